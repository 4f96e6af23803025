#include "engine/rdf/prefixes.h"

#include "engine/rdf/names.h"
#include "engine/rdf/namespace_index.h"
#include "engine/rdf/vocab.h"

#include <stdatomic.h>

/* What a declaration takes beside its text: the allocator's header and padding, a pointer, its
 * share of the hash table, and its entry in the index. */
enum {
    DECLARATION_BYTES = 16 + 8 + 32 + sizeof(Namespace),
    CONFLICT_BYTES = 4 * 24 + 32, /* Likewise: four allocations and a share of a table. */
};

typedef struct {
    size_t count;
    Namespace entries[];
} WritableNamespaces;

struct Prefixes {
    GPtrArray *in_order;   /* Each item is a name and its namespace, both ending in NUL. */
    GHashTable *positions; /* From each name to its index plus one. */
    GHashTable *conflicts; /* From a name to its PrefixConflict. NULL until there is one. */
    size_t bytes;
    _Atomic(WritableNamespaces *) index; /* Built on first use, by any thread. */

    const Prefixes *first, *second; /* Of a union, whose `in_order` is NULL. */
};

Prefixes *prefixes_new(void)
{
    Prefixes *prefixes = g_new0(Prefixes, 1);
    prefixes->in_order = g_ptr_array_new_with_free_func(g_free);
    prefixes->positions = g_hash_table_new(g_str_hash, g_str_equal);
    return prefixes;
}

Prefixes *prefixes_union(const Prefixes *first, const Prefixes *second)
{
    Prefixes *prefixes = g_new0(Prefixes, 1);
    prefixes->first = first;
    prefixes->second = second;
    return prefixes;
}

void prefixes_free(Prefixes *prefixes)
{
    if (!prefixes)
        return;
    g_clear_pointer(&prefixes->positions, g_hash_table_unref);
    g_clear_pointer(&prefixes->conflicts, g_hash_table_unref);
    g_clear_pointer(&prefixes->in_order, g_ptr_array_unref);
    g_free(prefixes->index);
    g_free(prefixes);
}

size_t prefixes_bytes(const Prefixes *prefixes)
{
    return prefixes ? prefixes->bytes : 0;
}

static const char *iri_of(const char *declaration)
{
    return declaration + strlen(declaration) + 1;
}

void prefixes_set(Prefixes *prefixes, const char *name, const char *iri)
{
    size_t name_size = strlen(name) + 1, iri_size = strlen(iri) + 1;
    char *declaration = g_malloc(name_size + iri_size);
    memcpy(mempcpy(declaration, name, name_size), iri, iri_size);
    guint position = GPOINTER_TO_UINT(g_hash_table_lookup(prefixes->positions, name));
    if (!position) {
        g_ptr_array_add(prefixes->in_order, NULL);
        position = prefixes->in_order->len;
        prefixes->bytes += DECLARATION_BYTES + name_size;
    }
    g_hash_table_replace(prefixes->positions, declaration, GUINT_TO_POINTER(position));
    char *old = prefixes->in_order->pdata[position - 1];
    prefixes->in_order->pdata[position - 1] = declaration;
    prefixes->bytes = prefixes->bytes + iri_size - (old ? strlen(iri_of(old)) + 1 : 0);
    g_free(old);
    if (prefixes->index)
        g_free(atomic_exchange(&prefixes->index, NULL));
}

static void conflict_free(void *data)
{
    PrefixConflict *conflict = data;
    g_free(conflict->iri);
    g_free(conflict->source);
    g_free(conflict);
}

void prefixes_declare(Prefixes *prefixes, const char *name, const char *iri, const char *source)
{
    const char *known = prefixes_get(prefixes, name);
    if (!known)
        prefixes_set(prefixes, name, iri);
    if (!known || strcmp(known, iri) == 0 || prefixes_conflict(prefixes, name))
        return;
    if (!prefixes->conflicts)
        prefixes->conflicts = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, conflict_free);
    PrefixConflict conflict = {g_strdup(iri), g_strdup(source)};
    g_hash_table_insert(prefixes->conflicts, g_strdup(name), g_memdup2(&conflict, sizeof conflict));
    prefixes->bytes += CONFLICT_BYTES + strlen(name) + strlen(iri) + strlen(source);
}

const PrefixConflict *prefixes_conflict(const Prefixes *prefixes, const char *name)
{
    if (prefixes && !prefixes->in_order)
        return prefixes_conflict(
            prefixes_get(prefixes->first, name) ? prefixes->first : prefixes->second, name);
    return prefixes && prefixes->conflicts ? g_hash_table_lookup(prefixes->conflicts, name) : NULL;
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
    if (!prefixes)
        return NULL;
    if (!prefixes->in_order) {
        const char *iri = prefixes_get(prefixes->first, name);
        return iri ? iri : prefixes_get(prefixes->second, name);
    }
    void *declaration = NULL;
    return g_hash_table_lookup_extended(prefixes->positions, name, &declaration, NULL)
               ? iri_of(declaration)
               : NULL;
}

size_t prefixes_count(const Prefixes *prefixes)
{
    if (!prefixes)
        return 0;
    return prefixes->in_order ? prefixes->in_order->len
                              : prefixes_count(prefixes->first) + prefixes_count(prefixes->second);
}

const char *prefixes_name(const Prefixes *prefixes, size_t index)
{
    g_assert(prefixes);
    if (prefixes->in_order)
        return prefixes->in_order->pdata[index];
    size_t n_first = prefixes_count(prefixes->first);
    return index < n_first ? prefixes_name(prefixes->first, index)
                           : prefixes_name(prefixes->second, index - n_first);
}

const char *prefixes_iri(const Prefixes *prefixes, size_t index)
{
    return iri_of(prefixes_name(prefixes, index));
}

/* RDF/XML allows prefixes that Turtle cannot write. Of threads that race, the first one wins. */
static const WritableNamespaces *writable_namespaces(const Prefixes *prefixes)
{
    WritableNamespaces *known = prefixes->index;
    if (known)
        return known;
    WritableNamespaces *index =
        g_malloc(sizeof *index + prefixes->in_order->len * sizeof(Namespace));
    index->count = 0;
    for (guint i = 0; i < prefixes->in_order->len; i++) {
        const char *name = prefixes->in_order->pdata[i];
        if (g_utf8_validate(name, -1, NULL) && name_is_prefix(span_of(name)))
            index->entries[index->count++] =
                (Namespace){iri_of(name), (uint32_t)strlen(iri_of(name)), i};
    }
    namespace_index_build(index->entries, index->count);
    if (atomic_compare_exchange_strong(&((Prefixes *)prefixes)->index, &known, index))
        return index;
    g_free(index);
    return known;
}

/* A list of the parts of a union that come before the one being searched. */
typedef struct EarlierParts {
    const Prefixes *part;
    const struct EarlierParts *next;
} EarlierParts;

static bool is_shadowed(const char *name, const EarlierParts *earlier)
{
    while (earlier && !prefixes_get(earlier->part, name))
        earlier = earlier->next;
    return earlier;
}

typedef struct {
    const char *name; /* NULL if no prefix fits. */
    size_t index;
    size_t length; /* Of the namespace. */
} Abbreviation;

static Abbreviation search_declarations(const Prefixes *prefixes, Span iri,
                                        const EarlierParts *earlier)
{
    const WritableNamespaces *index = writable_namespaces(prefixes);
    const Namespace *entries = index->entries;
    for (uint32_t at = namespace_index_find(entries, index->count, iri); at != NO_NAMESPACE;
         at = entries[at].shorter) {
        size_t length = entries[at].length;
        if (!name_is_local((Span){iri.data + length, iri.length - length}))
            continue;
        for (size_t i = at; i < index->count && entries[i].first == at; i++) {
            const char *name = prefixes->in_order->pdata[entries[i].position];
            if (!is_shadowed(name, earlier))
                return (Abbreviation){name, entries[i].position, length};
        }
    }
    return (Abbreviation){0};
}

/* Of the prefixes that fit, the longest namespace wins, and then the first declared. */
static Abbreviation abbreviate(const Prefixes *prefixes, Span iri, const EarlierParts *earlier)
{
    if (!prefixes)
        return (Abbreviation){0};
    if (prefixes->in_order)
        return search_declarations(prefixes, iri, earlier);
    Abbreviation first = abbreviate(prefixes->first, iri, earlier);
    Abbreviation second =
        abbreviate(prefixes->second, iri, &(EarlierParts){prefixes->first, earlier});
    if (!second.name || (first.name && first.length >= second.length))
        return first;
    second.index += prefixes_count(prefixes->first);
    return second;
}

static gssize append_iri(const Prefixes *prefixes, GString *out, Span iri)
{
    Abbreviation best = abbreviate(prefixes, iri, NULL);
    if (!best.name) {
        term_append_iri(out, iri);
        return -1;
    }
    span_append(out, span_of(best.name));
    g_string_append_c(out, ':');
    span_append(out, (Span){iri.data + best.length, iri.length - best.length});
    return (gssize)best.index;
}

gssize prefixes_append_term(const Prefixes *prefixes, GString *out, Span term)
{
    TermParts parts = term_split(term);
    if (parts.kind == TERM_IRI)
        return append_iri(prefixes, out, parts.value);
    if (!parts.datatype.length || term_is_triple(term.data)) {
        span_append(out, term);
        return -1;
    }
    const char *bare = name_bare_datatype(parts.value);
    if (bare && span_equal(parts.datatype, span_of(bare))) {
        span_append(out, parts.value);
        return -1;
    }
    span_append(out, (Span){term.data, parts.value.length + strlen("\"\"^^")});
    return append_iri(prefixes, out, parts.datatype);
}
