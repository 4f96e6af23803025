/* The RDF 1.1 Semantics tests for RDFS that need no reasoning about datatypes.
 *
 * By appendix A of that standard, a graph entails another if its closure holds an instance of it,
 * where the closure has the axioms for each rdf:_n of either graph. */
#include "engine/rdf/vocab.h"
#include "rules/datalog/closure.h"
#include "tests/support/main.h"
#include "tests/support/manifest.h"

enum {
    N_SELECTED = 13
};

typedef struct {
    const Graph *closed;
    const Dict *terms;
    const GPtrArray *rows;
    GHashTable *blanks; /* From the label of each that has a value to that value. */
} Instance;

static bool has_instance(const Instance *instance, size_t row)
{
    if (row == instance->rows->len)
        return true;
    char **terms = instance->rows->pdata[row];
    Id ids[3];
    for (size_t i = 0; i < 3; i++) {
        bool blank = term_kind(terms[i]) == TERM_BLANK;
        ids[i] = blank ? GPOINTER_TO_UINT(g_hash_table_lookup(instance->blanks, terms[i]))
                       : dict_find(instance->terms, span_of(terms[i]));
        if (!blank || ids[i])
            continue;
        for (Id value = 1; value < dict_end(instance->terms); value++) {
            g_hash_table_insert(instance->blanks, terms[i], GUINT_TO_POINTER(value));
            if (has_instance(instance, row))
                return true;
        }
        g_hash_table_remove(instance->blanks, terms[i]);
        return false;
    }
    return graph_contains(instance->closed, (Triple){ids[0], ids[1], ids[2]}) &&
           has_instance(instance, row + 1);
}

static TestData *load_premises(const char *path, const GPtrArray *conclusions)
{
    g_autoptr(GString) mentions = g_string_new(NULL);
    for (size_t i = 0; conclusions && i < conclusions->len; i++)
        for (char **term = conclusions->pdata[i]; *term; term++)
            if (g_str_has_prefix(*term, "<" RDF_NS "_"))
                g_string_append_printf(mentions, "%s %s %s .\n", *term, RDF("type"),
                                       RDFS("Resource"));
    Quads *quads = test_data_start();
    ck_assert(load_path(quads, path, NULL, NULL));
    ck_assert(load_memory(quads, "mentions.nt", mentions->str, mentions->len, NULL, NULL));
    return test_data_finish(quads);
}

/* With no conclusion, whether the premises are inconsistent. */
static bool entails(const RuleSet *rdfs, const char *premises, const char *conclusion)
{
    g_autoptr(TestData) wanted = conclusion ? test_data_load(conclusion, NULL) : NULL;
    g_autoptr(GPtrArray) rows = wanted ? test_data_rows(wanted) : NULL;
    g_autoptr(TestData) data = load_premises(premises, rows);
    g_autoptr(ClosurePlan) plan = closure_plan_new(rdfs, data->terms, NULL, NULL);
    g_autoptr(Closure) closure = closure_new(plan, data->dataset.default_graph, NULL, NULL, NULL);
    g_autoptr(Graph) closed = graph_new(data->dataset.default_graph, closure->inferred);
    g_autoptr(GHashTable) blanks = g_hash_table_new(g_str_hash, g_str_equal);
    return rows ? has_instance(&(Instance){closed, data->terms, rows, blanks}, 0)
                : closure->n_contradictions > 0;
}

static bool passes(const RuleSet *rdfs, Manifest *manifest, Id test)
{
    Id result = manifest_value(manifest, test, "mf:result");
    g_autofree char *premises =
        manifest_path(manifest, manifest_value(manifest, test, "mf:action"));
    g_autofree char *conclusion =
        dict_kind(manifest->terms, result) == TERM_IRI ? manifest_path(manifest, result) : NULL;
    return entails(rdfs, premises, conclusion) ==
           manifest_has(manifest, test, "a", "mf:PositiveEntailmentTest");
}

START_TEST(rdfs_entailment)
{
    g_autofree char *path = shared_path("w3c/rdf/rdf11/rdf-mt/manifest.ttl");
    if (!path)
        return;
    g_autoptr(RuleSet) rdfs = ruleset_load("rdfs", NULL);
    g_autoptr(Manifest) manifest = manifest_read(path);
    g_autoptr(GArray) tests = manifest_entries(manifest);
    size_t n_selected = 0;
    for (size_t i = 0; i < tests->len; i++) {
        Id test = g_array_index(tests, Id, i);
        if (!manifest_has(manifest, test, "mf:entailmentRegime", "\"RDFS\"") ||
            !manifest_has(manifest, test, "mf:recognizedDatatypes", "rdf:nil"))
            continue;
        g_autofree char *name = manifest_local_name(manifest, test);
        ck_assert_msg(passes(rdfs, manifest, test), "%s fails", name);
        n_selected++;
    }
    ck_assert_uint_eq(n_selected, N_SELECTED);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, rdfs_entailment);
}
