#include "tests/reasoner/oracle.h"

#include "engine/base/text.h"
#include "engine/exec/cursor.h"
#include "engine/syntax/parse.h"
#include "tests/reasoner/naive_closure.h"
#include "tests/support/data.h"
#include "tests/support/main.h"

enum {
    MAX_ROWS = 5000,
    MAX_BYTES = 32 << 20,
};

/* A query whose unoptimised plan takes longer is left out. */
static const double MAX_SECONDS = 0.25;

typedef enum {
    GRAPH_G1,
    GRAPH_G2,
    GRAPH_DEFAULT,
    GRAPH_MERGE, /* Of :g1 and :g2. */
    N_GRAPHS,
} GraphNumber;

typedef struct {
    const char *text;
    GraphNumber default_graph;
    bool named[2];
} DatasetClause;

static const DatasetClause CLAUSES[] = {
    {"FROM :g1 FROM :g2 ", GRAPH_MERGE, {false, false}},
    {"FROM :g2 FROM :g1 FROM NAMED :g1 ", GRAPH_MERGE, {true, false}},
    {"FROM :g1 FROM NAMED :g2 ", GRAPH_G1, {false, true}},
    {NULL, GRAPH_DEFAULT, {true, true}},
};

struct Oracle {
    Dict *terms;
    Id names[2];
    Layer *layers[N_GRAPHS];
    Graph *graphs[N_GRAPHS]; /* NULL for one that the data lacks. */
};

const char *oracle_dataset_clause(size_t index)
{
    return CLAUSES[index].text;
}

/* Each graph with the schema, read through the library so that blank nodes have its labels. */
static void read_graphs(Oracle *oracle, const RhoData *data, GArray **triples)
{
    g_autoptr(RhoRules) none = rho_rules_load("none", NULL);
    g_autoptr(RhoReasoner) reasoner = rho_reasoner_new(data, none, RHO_STRATEGY_AUTO, NULL);
    g_autoptr(RhoQuery) query = rho_query_parse(
        "SELECT ?s ?p ?o ?g { { ?s ?p ?o } UNION { GRAPH ?g { ?s ?p ?o } } }", NULL);
    g_autoptr(GError) error = NULL;
    g_autoptr(RhoResults) results = rho_reasoner_query(reasoner, query, NULL, NULL, &error);
    while (results && rho_results_next(results, &error)) {
        Id ids[4] = {NO_ID};
        for (size_t i = 0; i < 4 && rho_results_term(results, i); i++)
            ids[i] = dict_intern(oracle->terms, span_of(rho_results_term(results, i)), NULL);
        Triple triple = {ids[0], ids[1], ids[2]};
        GraphNumber graph = !ids[3]                      ? GRAPH_DEFAULT
                            : ids[3] == oracle->names[0] ? GRAPH_G1
                                                         : GRAPH_G2;
        g_array_append_val(triples[graph], triple);
        if (graph != GRAPH_DEFAULT)
            g_array_append_val(triples[GRAPH_MERGE], triple);
    }
    ASSERT_NO_ERROR(error);
}

Oracle *oracle_new(const RuleSet *rules, const RhoData *data)
{
    g_autoptr(Oracle) oracle = g_new0(Oracle, 1);
    oracle->terms = dict_new(NULL);
    oracle->names[GRAPH_G1] = dict_intern(oracle->terms, span_of("<" TEST_NS "g1>"), NULL);
    oracle->names[GRAPH_G2] = dict_intern(oracle->terms, span_of("<" TEST_NS "g2>"), NULL);
    GArray *triples[N_GRAPHS];
    for (size_t i = 0; i < N_GRAPHS; i++)
        triples[i] = g_array_new(FALSE, FALSE, sizeof(Triple));
    read_graphs(oracle, data, triples);
    bool closed = true;
    for (size_t i = 0; i < N_GRAPHS; i++) {
        if (closed && (triples[i]->len || i == GRAPH_DEFAULT)) {
            oracle->layers[i] = naive_closure_new(rules, oracle->terms, triples[i]);
            closed = oracle->layers[i] != NULL;
        }
        if (oracle->layers[i])
            oracle->graphs[i] = graph_new(NULL, oracle->layers[i]);
        g_array_unref(triples[i]);
    }
    return closed ? g_steal_pointer(&oracle) : NULL;
}

void oracle_free(Oracle *oracle)
{
    if (!oracle)
        return;
    for (size_t i = 0; i < N_GRAPHS; i++) {
        graph_free(oracle->graphs[i]);
        layer_free(oracle->layers[i]);
    }
    dict_free(oracle->terms);
    g_free(oracle);
}

static void append_term(GString *line, const char *term)
{
    g_string_append(line, line->len ? " " : "");
    g_string_append(line, term ? term : "-");
}

static GPtrArray *evaluate(const Query *query, const Dataset *dataset)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(Budget) budget = budget_new(MAX_SECONDS, MAX_BYTES);
    g_autoptr(Cursor) cursor =
        cursor_new(query, dataset, &(ExecOptions){.unoptimised = true}, budget, &error);
    g_autoptr(GPtrArray) lines = g_ptr_array_new_with_free_func(g_free);
    for (Rows rows; cursor && cursor_next(cursor, &rows, &error) && rows.n_rows;) {
        if (lines->len + rows.n_rows > MAX_ROWS)
            return NULL;
        for (size_t i = 0; i < rows.n_rows; i++) {
            GString *line = g_string_new(NULL);
            for (size_t column = 0; column < rows.n_columns; column++) {
                Id id = rows.columns[column][i];
                append_term(line, id ? dict_text(cursor_terms(cursor), id).data : NULL);
            }
            g_ptr_array_add(lines, g_string_free(line, FALSE));
        }
    }
    if (error && (error->code == RHO_ERROR_LIMIT || error->code == RHO_ERROR_TIMEOUT))
        return NULL;
    if (error)
        ck_abort_msg("%s", error->message);
    g_ptr_array_sort(lines, text_order);
    return g_steal_pointer(&lines);
}

GPtrArray *oracle_rows(Oracle *oracle, const char *query, RhoDialect dialect)
{
    static const Dialect DIALECTS[] = {
        [RHO_DIALECT_SPARQL] = DIALECT_SPARQL,
        [RHO_DIALECT_PSPARQL] = DIALECT_PSPARQL,
        [RHO_DIALECT_NSPARQL] = DIALECT_NSPARQL,
        [RHO_DIALECT_RPL] = DIALECT_RPL,
    };
    const DatasetClause *clause = CLAUSES;
    while (clause->text && !strstr(query, clause->text))
        clause++;
    if (clause->text && !(oracle->graphs[GRAPH_G1] && oracle->graphs[GRAPH_G2]))
        return NULL;
    Id names[2];
    const Graph *named[2];
    Dataset dataset = {.terms = oracle->terms,
                       .default_graph = oracle->graphs[clause->default_graph],
                       .names = names,
                       .named = named};
    for (size_t i = 0; i < 2; i++) {
        names[dataset.n_named] = oracle->names[i];
        named[dataset.n_named] = oracle->graphs[i];
        dataset.n_named += clause->named[i] && oracle->graphs[i];
    }

    g_autoptr(Prefixes) prefixes = prefixes_new();
    prefixes_add_standard(prefixes);
    g_autoptr(GError) error = NULL;
    ParseOptions options = {.dialect = DIALECTS[dialect], .prefixes = prefixes};
    g_autoptr(Query) parsed =
        parse_query(&(Source){"query", query, strlen(query)}, &options, &error);
    if (error)
        ck_abort_msg("%s", error->message);
    return evaluate(parsed, &dataset);
}

GPtrArray *results_rows(RhoResults *results, GError **error)
{
    g_autoptr(GPtrArray) lines = g_ptr_array_new_with_free_func(g_free);
    GError *failure = NULL;
    while (rho_results_next(results, &failure)) {
        GString *line = g_string_new(NULL);
        for (size_t i = 0; i < rho_results_n_columns(results); i++)
            append_term(line, rho_results_term(results, i));
        g_ptr_array_add(lines, g_string_free(line, FALSE));
    }
    if (failure) {
        g_propagate_error(error, failure);
        return NULL;
    }
    g_ptr_array_sort(lines, text_order);
    return g_steal_pointer(&lines);
}
