/* Times path queries on a random graph, beside a bare breadth-first search over the same arrays.
 * The nodes are :n0, :n1 and so on, every edge is :p, and one node in eight has `:mark :yes`.
 *
 *     paths EDGES DEGREE [DIALECT QUERY]...
 *
 * The first line is the bare search from :n0. Each run of a query has a cold cache. */
#include "bench/timing.h"
#include "engine/exec/cursor.h"
#include "engine/syntax/parse.h"

#include <rhopath/rhopath.h>

#include <stdlib.h>

#define NS "http://example.org/"

typedef struct {
    Dict *terms;
    Layer *edges, *marks;
    const Query *query;
} Workload;

/* Node k has the id k + 1. */
static Workload make_workload(size_t n_edges, size_t degree)
{
    Workload workload = {dict_new(NULL)};
    size_t n_nodes = n_edges / degree;
    g_autoptr(GString) term = g_string_new(NULL);
    for (size_t i = 0; i < n_nodes; i++) {
        g_string_printf(term, "<" NS "n%zu>", i);
        dict_intern(workload.terms, span_of(term->str), NULL);
    }
    Id p = dict_intern(workload.terms, span_of("<" NS "p>"), NULL);
    Id mark = dict_intern(workload.terms, span_of("<" NS "mark>"), NULL);
    Id yes = dict_intern(workload.terms, span_of("<" NS "yes>"), NULL);
    g_autoptr(GRand) rand = g_rand_new_with_seed(1);
    Triple *edges = g_new(Triple, n_nodes * degree);
    for (size_t i = 0; i < n_nodes * degree; i++)
        edges[i] =
            (Triple){(Id)(i / degree + 1), p, (Id)g_rand_int_range(rand, 0, (int)n_nodes) + 1};
    workload.edges = layer_new(edges, n_nodes * degree, NULL, NULL);
    Triple *marks = g_new(Triple, n_nodes / 8);
    for (size_t i = 0; i < n_nodes / 8; i++)
        marks[i] = (Triple){(Id)(i * 8 + 1), mark, yes};
    workload.marks = layer_new(marks, n_nodes / 8, NULL, NULL);
    return workload;
}

static int64_t bare_search(void *data)
{
    const Workload *workload = data;
    const Index *spo = &workload->edges->spo;
    g_autofree uint64_t *seen = g_new0(uint64_t, dict_end(workload->terms) / 64 + 1);
    g_autofree Id *queue = g_new(Id, dict_end(workload->terms) + 1);
    size_t tail = 0;
    queue[tail++] = 1;
    for (size_t head = 0; head < tail; head++) {
        Range range = index_range(spo, queue[head]);
        for (uint32_t i = range.begin; i < range.end; i++) {
            Id next = spo->third[i];
            if (seen[next / 64] >> (next % 64) & 1U)
                continue;
            seen[next / 64] |= UINT64_C(1) << (next % 64);
            queue[tail++] = next;
        }
    }
    return (int64_t)tail - 1;
}

static int64_t answer(void *data)
{
    const Workload *workload = data;
    g_autoptr(Graph) edges = graph_new(NULL, workload->edges);
    g_autoptr(Graph) graph = graph_new(edges, workload->marks);
    g_autoptr(Budget) budget = budget_new(0, 0);
    Dataset dataset = {workload->terms, graph};
    g_autoptr(Cursor) cursor =
        cursor_new(workload->query, &dataset, &(ExecOptions){0}, budget, NULL);
    int64_t count = 0;
    for (Rows rows; cursor && cursor_next(cursor, &rows, NULL); count += (int64_t)rows.n_rows)
        if (!rows.n_rows)
            return count;
    return -1;
}

static Query *parse(const char *dialect_name, const char *text, GError **error)
{
    RhoDialect dialect = RHO_DIALECT_SPARQL;
    if (!rho_dialect_from_name(dialect_name, &dialect, error))
        return NULL;
    g_autoptr(Prefixes) prefixes = prefixes_new();
    prefixes_set(prefixes, "ex", NS);
    ParseOptions options = {.dialect = (Dialect)dialect, .prefixes = prefixes};
    return parse_query(&(Source){"<query>", text, strlen(text)}, &options, error);
}

int main(int argc, char **argv)
{
    guint64 n_edges = 0;
    guint64 degree = 0;
    if (argc < 3 || !g_ascii_string_to_unsigned(argv[1], 10, 1, G_MAXINT, &n_edges, NULL) ||
        !g_ascii_string_to_unsigned(argv[2], 10, 1, n_edges, &degree, NULL))
        return 2;
    Workload workload = make_workload(n_edges, degree);
    print_timing(bare_search, &workload);
    g_autoptr(GError) error = NULL;
    for (int i = 3; i + 1 < argc && !error; i += 2) {
        g_autoptr(Query) query = parse(argv[i], argv[i + 1], &error);
        workload.query = query;
        if (query)
            print_timing(answer, &workload);
        else
            g_printerr("paths: %s\n", error->message);
    }
    layer_free(workload.edges);
    layer_free(workload.marks);
    dict_free(workload.terms);
    return error ? EXIT_FAILURE : EXIT_SUCCESS;
}
