#include "reasoner/remote/update_deletes.h"

#include "engine/rdf/vocab.h"
#include "reasoner/remote/capabilities.h"

/* The other form in which a store may hold a string (see string_forms.h), or NULL. */
static const char *other_form(const char *term, bool splits_strings, Arena *arena)
{
    TermParts parts = term_split(span_of(term));
    if (parts.kind != TERM_LITERAL || parts.datatype.length)
        return NULL;
    if (!parts.language.length)
        return splits_strings
                   ? ARENA_OWN(arena, g_strconcat(term, "^^" XSD("string"), NULL), g_free)
                   : NULL;
    char *lower = arena_strdup(arena, term);
    for (char *at = strrchr(lower, '@'); *at; at++)
        *at = g_ascii_tolower(*at);
    return g_str_equal(lower, term) ? NULL : lower;
}

bool update_delete_both_forms(const UpdateRequest *request, UpdateOperation *operation,
                              GError **error)
{
    Arena *arena = operation->query->arena;
    QuadTemplate given = operation->deleted;
    QuadTemplate both = {0, ARENA_NEW(arena, TemplateQuad, 2 * given.count)};
    for (size_t i = 0; i < given.count; i++) {
        TemplateQuad quad = both.quads[both.count++] = given.quads[i];
        const char *object = quad.triple.o.term;
        bool has_one_form = true;
        if (object && g_str_has_suffix(object, "\"") &&
            !capability_test(request->remote->client, CAPABILITY_ONE_STRING_FORM, &has_one_form,
                             request->task, error))
            return false;
        quad.triple.o.term = object ? other_form(object, !has_one_form, arena) : NULL;
        if (quad.triple.o.term)
            both.quads[both.count++] = quad;
    }
    operation->deleted = both;
    return true;
}

/* Whether the operation is DELETE WHERE on one triple pattern. Reasoning cannot change what that
 * deletes: it adds only matches that are not asserted. */
static bool deletes_own_matches(const UpdateRequest *request, const UpdateOperation *operation)
{
    const Query *where = operation->query;
    if (operation->kind != UPDATE_MODIFY || operation->deleted.count != 1 ||
        operation->inserted.count || where->n_from || where->n_from_named ||
        request->options->has_dataset)
        return false;
    const TemplateQuad *quad = operation->deleted.quads;
    const Op *op = where->root;
    if (quad->has_graph && (op->kind != OP_GRAPH || !var_or_term_equal(op->name, quad->graph)))
        return false;
    op = quad->has_graph ? op->inputs[0] : op;
    return op->kind == OP_TRIPLE && var_or_term_equal(op->s, quad->triple.s) &&
           var_or_term_equal(op->p, quad->triple.p) && var_or_term_equal(op->o, quad->triple.o);
}

bool update_simplify_delete_where(const UpdateRequest *request, UpdateOperation *operation)
{
    if (!deletes_own_matches(request, operation))
        return true;
    const TemplateQuad *quad = operation->deleted.quads;
    const char *object = quad->triple.o.term;
    if (quad->triple.s.term && quad->triple.p.term && object &&
        (!quad->has_graph || quad->graph.term))
        operation->kind = UPDATE_DELETE_DATA;
    return object && other_form(object, true, operation->query->arena);
}

static char *key_of(const TemplateQuad *quad)
{
    const VarOrTerm nodes[] = {quad->triple.s, quad->triple.p, quad->triple.o, quad->graph};
    GString *key = g_string_new(NULL);
    for (size_t i = 0; i < 3U + quad->has_graph; i++) {
        if (nodes[i].term)
            g_string_append_printf(key, "%s ", nodes[i].term);
        else
            g_string_append_printf(key, "?%u ", nodes[i].var);
    }
    return g_string_free(key, FALSE);
}

void update_drop_reinserted(UpdateOperation *operation)
{
    QuadTemplate given = operation->deleted;
    if (!given.count || !operation->inserted.count)
        return;
    g_autoptr(GHashTable) inserted = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    for (size_t i = 0; i < operation->inserted.count; i++)
        g_hash_table_add(inserted, key_of(&operation->inserted.quads[i]));
    operation->deleted.count = 0;
    for (size_t i = 0; i < given.count; i++) {
        g_autofree char *key = key_of(&given.quads[i]);
        if (!g_hash_table_contains(inserted, key))
            given.quads[operation->deleted.count++] = given.quads[i];
    }
}
