#include "engine/rdf/imports.h"

#include "engine/rdf/vocab.h"

enum {
    MAX_NAMED = 3,
    STRING_BYTES = 48, /* Beside its text: the allocator's share, and a table's. */
};

struct Imports {
    GPtrArray *wanted;     /* Terms, in the order of their first import. */
    GHashTable *importers; /* From the key of each to the name of that document. */
    GHashTable *supplied;  /* Keys. */
};

Imports *imports_new(void)
{
    Imports *imports = g_new(Imports, 1);
    imports->wanted = g_ptr_array_new_with_free_func(g_free);
    imports->importers = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    imports->supplied = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    return imports;
}

void imports_free(Imports *imports)
{
    if (!imports)
        return;
    g_ptr_array_unref(imports->wanted);
    g_hash_table_unref(imports->importers);
    g_hash_table_unref(imports->supplied);
    g_free(imports);
}

/* An ontology is often imported by its namespace, which has one character more than its name. */
static char *key_of(const char *term)
{
    bool is_namespace = g_str_has_suffix(term, "#>") || g_str_has_suffix(term, "/>");
    return g_strndup(term, strlen(term) - g_str_has_suffix(term, ">") - is_namespace);
}

static void want(Imports *imports, const char *name, const char *term, Budget *budget)
{
    g_autofree char *key = key_of(term);
    if (g_hash_table_contains(imports->importers, key) ||
        !budget_charge(budget, 3 * STRING_BYTES + 2 * strlen(term) + strlen(name)))
        return;
    g_hash_table_insert(imports->importers, g_steal_pointer(&key), g_strdup(name));
    g_ptr_array_add(imports->wanted, g_strdup(term));
}

void imports_note(Imports *imports, const char *name, const Quads *quads, size_t first)
{
    const Dict *terms = quads->terms;
    Id import = dict_find(terms, span_of(OWL("imports")));
    Id ontology = dict_find(terms, span_of(OWL("Ontology")));
    Id version = dict_find(terms, span_of(OWL("versionIRI")));
    Id type = dict_find(terms, span_of(RDF("type")));
    g_autoptr(GHashTable) imported = g_hash_table_new(NULL, NULL);
    g_autoptr(GArray) declared = g_array_new(FALSE, FALSE, sizeof(Id));
    for (size_t i = first; (import || ontology) && i < quads_count(quads); i++) {
        const Id *triple = quads->triples.ids + 3 * i;
        if (triple[1] == import && g_hash_table_add(imported, GUINT_TO_POINTER(triple[2])))
            want(imports, name, dict_text(terms, triple[2]).data, quads->budget);
        else if (triple[2] == ontology && triple[1] == type)
            g_array_append_val(declared, triple[0]);
        else if (triple[1] == version)
            g_array_append_val(declared, triple[2]);
    }
    /* A document may give a type to what it imports, which supplies nothing. */
    for (guint i = 0; i < declared->len; i++) {
        Id id = g_array_index(declared, Id, i);
        Span term = dict_text(terms, id);
        if (!g_hash_table_contains(imported, GUINT_TO_POINTER(id)) &&
            g_hash_table_add(imports->supplied, key_of(term.data)) &&
            !budget_charge(quads->budget, STRING_BYTES + term.length))
            break;
    }
}

char *imports_lacking(const Imports *imports)
{
    g_autoptr(GString) message = g_string_new(NULL);
    size_t count = 0;
    for (guint i = 0; i < imports->wanted->len; i++) {
        const char *term = imports->wanted->pdata[i];
        g_autofree char *key = key_of(term);
        if (g_hash_table_contains(imports->supplied, key))
            continue;
        if (!count)
            g_string_printf(message, "%s: owl:imports is not followed; load what you need of",
                            (const char *)g_hash_table_lookup(imports->importers, key));
        if (count++ < MAX_NAMED)
            g_string_append_printf(message, " %s", term);
    }
    if (count > MAX_NAMED)
        g_string_append_printf(message, " and %zu more", count - MAX_NAMED);
    return count ? g_string_free(g_steal_pointer(&message), FALSE) : NULL;
}
