#include "engine/rdf/prefixes.h"

#include "engine/rdf/names.h"
#include "engine/rdf/vocab.h"

typedef struct {
    char *name;
    char *iri;
    size_t iri_length;
    bool writable; /* RDF/XML allows prefixes that Turtle does not. */
    PrefixConflict conflict;
} Prefix;

struct Prefixes {
    GPtrArray *in_order;
    GHashTable *by_name;
};

static void prefix_free(void *data)
{
    Prefix *prefix = data;
    g_free(prefix->name);
    g_free(prefix->iri);
    g_free(prefix->conflict.iri);
    g_free(prefix->conflict.source);
    g_free(prefix);
}

Prefixes *prefixes_new(void)
{
    Prefixes *prefixes = g_new(Prefixes, 1);
    prefixes->in_order = g_ptr_array_new_with_free_func(prefix_free);
    prefixes->by_name = g_hash_table_new(g_str_hash, g_str_equal);
    return prefixes;
}

void prefixes_free(Prefixes *prefixes)
{
    if (!prefixes)
        return;
    g_hash_table_unref(prefixes->by_name);
    g_ptr_array_unref(prefixes->in_order);
    g_free(prefixes);
}

static const Prefix *prefix_at(const Prefixes *prefixes, size_t index)
{
    return g_ptr_array_index(prefixes->in_order, index);
}

void prefixes_set(Prefixes *prefixes, const char *name, const char *iri)
{
    Prefix *prefix = g_hash_table_lookup(prefixes->by_name, name);
    if (!prefix) {
        prefix = g_new0(Prefix, 1);
        prefix->name = g_strdup(name);
        prefix->writable = g_utf8_validate(name, -1, NULL) && name_is_prefix(span_of(name));
        g_ptr_array_add(prefixes->in_order, prefix);
        g_hash_table_insert(prefixes->by_name, prefix->name, prefix);
    }
    char *copy = g_strdup(iri);
    g_free(prefix->iri);
    prefix->iri = copy;
    prefix->iri_length = strlen(copy);
}

void prefixes_declare(Prefixes *prefixes, const char *name, const char *iri, const char *source)
{
    Prefix *prefix = g_hash_table_lookup(prefixes->by_name, name);
    if (!prefix)
        prefixes_set(prefixes, name, iri);
    else if (!prefix->conflict.iri && strcmp(prefix->iri, iri) != 0)
        prefix->conflict = (PrefixConflict){g_strdup(iri), g_strdup(source)};
}

const PrefixConflict *prefixes_conflict(const Prefixes *prefixes, const char *name)
{
    const Prefix *prefix = g_hash_table_lookup(prefixes->by_name, name);
    return prefix && prefix->conflict.iri ? &prefix->conflict : NULL;
}

static void set_if_free(Prefixes *prefixes, const char *name, const char *iri)
{
    if (!prefixes_get(prefixes, name))
        prefixes_set(prefixes, name, iri);
}

void prefixes_merge(Prefixes *prefixes, const Prefixes *other)
{
    for (size_t i = 0; i < prefixes_count(other); i++)
        set_if_free(prefixes, prefixes_name(other, i), prefixes_iri(other, i));
}

void prefixes_add_standard(Prefixes *prefixes)
{
    set_if_free(prefixes, "rdf", RDF_NS);
    set_if_free(prefixes, "rdfs", RDFS_NS);
    set_if_free(prefixes, "owl", OWL_NS);
    set_if_free(prefixes, "xsd", XSD_NS);
}

const char *prefixes_get(const Prefixes *prefixes, const char *name)
{
    const Prefix *prefix = prefixes ? g_hash_table_lookup(prefixes->by_name, name) : NULL;
    return prefix ? prefix->iri : NULL;
}

size_t prefixes_count(const Prefixes *prefixes)
{
    return prefixes ? prefixes->in_order->len : 0;
}

const char *prefixes_name(const Prefixes *prefixes, size_t index)
{
    return prefix_at(prefixes, index)->name;
}

const char *prefixes_iri(const Prefixes *prefixes, size_t index)
{
    return prefix_at(prefixes, index)->iri;
}

static Span local_part(const Prefix *prefix, Span iri)
{
    return (Span){iri.data + prefix->iri_length, iri.length - prefix->iri_length};
}

/* Of the prefixes that fit, the longest namespace wins, and then the first declared. */
static gssize append_iri(const Prefixes *prefixes, GString *out, Span iri)
{
    const Prefix *best = NULL;
    gssize index = -1;
    for (size_t i = 0; i < prefixes_count(prefixes); i++) {
        const Prefix *prefix = prefix_at(prefixes, i);
        if (prefix->writable && prefix->iri_length <= iri.length &&
            (!best || prefix->iri_length > best->iri_length) &&
            memcmp(prefix->iri, iri.data, prefix->iri_length) == 0 &&
            name_is_local(local_part(prefix, iri))) {
            best = prefix;
            index = (gssize)i;
        }
    }
    if (best) {
        span_append(out, span_of(best->name));
        g_string_append_c(out, ':');
        span_append(out, local_part(best, iri));
    } else {
        term_append_iri(out, iri);
    }
    return index;
}

static bool skip_one_of(const char **at, const char *end, char one, char other)
{
    bool found = *at < end && (**at == one || **at == other);
    *at += found;
    return found;
}

static bool skip_digits(const char **at, const char *end)
{
    const char *from = *at;
    while (*at < end && g_ascii_isdigit(**at))
        ++*at;
    return *at > from;
}

/* The datatype that Turtle gives this text when it stands bare (productions 19 to 21), or NULL. */
static const char *bare_datatype(Span text)
{
    if (span_equal(text, span_of("true")) || span_equal(text, span_of("false")))
        return XSD_NS "boolean";
    const char *at = text.data;
    const char *end = at + text.length;
    skip_one_of(&at, end, '+', '-');
    bool whole = skip_digits(&at, end);
    if (at == end)
        return whole ? XSD_NS "integer" : NULL;
    bool fraction = skip_one_of(&at, end, '.', '.') && skip_digits(&at, end);
    if (at == end)
        return fraction ? XSD_NS "decimal" : NULL;
    if (!(whole || fraction) || !skip_one_of(&at, end, 'e', 'E'))
        return NULL;
    skip_one_of(&at, end, '+', '-');
    return skip_digits(&at, end) && at == end ? XSD_NS "double" : NULL;
}

gssize prefixes_append_term(const Prefixes *prefixes, GString *out, Span term)
{
    TermParts parts = term_split(term);
    if (parts.kind == TERM_IRI)
        return append_iri(prefixes, out, parts.value);
    if (!parts.datatype.length) {
        span_append(out, term);
        return -1;
    }
    const char *bare = bare_datatype(parts.value);
    if (bare && span_equal(parts.datatype, span_of(bare))) {
        span_append(out, parts.value);
        return -1;
    }
    span_append(out, (Span){term.data, parts.value.length + strlen("\"\"^^")});
    return append_iri(prefixes, out, parts.datatype);
}
