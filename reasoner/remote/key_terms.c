#include "reasoner/remote/key_terms.h"

#include "engine/rdf/iri.h"
#include "reasoner/remote/capabilities.h"

bool key_can_be_named(Client *client, const char *term, RhoTask *task)
{
    TermParts parts = term_split(span_of(term));
    if (parts.kind == TERM_IRI)
        return iri_is_writable(parts.value) && iri_is_absolute(parts.value);
    bool has_one_form = false;
    return parts.kind == TERM_LITERAL && !parts.language.length && !parts.datatype.length &&
           capability_test(client, CAPABILITY_ONE_STRING_FORM, &has_one_form, task, NULL) &&
           has_one_form;
}

TermChoices key_choices(Ids values, TermKind kind, const Dict *terms, GPtrArray *texts)
{
    g_ptr_array_set_size(texts, 0);
    for (size_t i = 0; i < values.count; i++)
        g_ptr_array_add(texts, (char *)dict_text(terms, values.ids[i]).data);
    return (TermChoices){texts->len, (const char *const *)texts->pdata, kind};
}
