/* The rewriter against a naive fixpoint, on random graphs and queries. */
#include "engine/exec/cursor.h"
#include "engine/rdf/vocab.h"
#include "engine/syntax/parse.h"
#include "rewrite/entail.h"
#include "rewrite/prune.h"
#include "tests/rewrite/fixpoint.h"
#include "tests/support/data.h"
#include "tests/support/isomorphic.h"
#include "tests/support/main.h"
#include "tests/support/random_rdf.h"

enum {
    N_GRAPHS = 3, /* The default graph, :g1 and :g2. */
    QUERIES_PER_WORLD = 10
};

/* The part of the axioms of RDFS that is about the terms which the random graphs use. */
static const char *const AXIOMS[] = {
    RDF("type"),        RDFS("domain"),   RDFS("Resource"),   RDF("type"),           RDFS("range"),
    RDFS("Class"),      RDFS("domain"),   RDFS("domain"),     RDF("Property"),       RDFS("range"),
    RDFS("range"),      RDFS("Class"),    RDFS("subClassOf"), RDFS("domain"),        RDFS("Class"),
    RDFS("subClassOf"), RDFS("range"),    RDFS("Class"),      RDFS("subPropertyOf"), RDFS("range"),
    RDF("Property"),    RDFS("Datatype"), RDFS("subClassOf"), RDFS("Class"),
};

typedef struct {
    GRand *rand;
    Arena *arena;
    RandomStyle style;
    Regime regime;
    char *text;
    size_t n_schemas; /* 0 to rewrite without them. */
    const Schema *schemas[N_GRAPHS];
    const Graph *graphs[2][N_GRAPHS];
    Dataset rewritten, closed;
} World;

#define KEEP(world, object, destroy)                                                               \
    arena_defer((world)->arena, (object), (GDestroyNotify)(destroy))

/* The schema, which joins every graph, is the graph :schema. */
static char *random_dataset(World *world)
{
    static const char *const openings[] = {"{", ":g1 { :a :p :b .", ":g2 { :b :q :c .",
                                           ":schema { :c :r :d ."};
    GString *text = g_string_new(NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(openings); i++) {
        g_string_append_printf(text, "%s\n", openings[i]);
        random_triples(world->rand, world->style,
                       g_rand_int_range(world->rand, 0, i % N_GRAPHS ? 5 : 10), text);
        g_string_append(text, "}\n");
    }
    return KEEP(world, g_string_free(text, FALSE), g_free);
}

static void add_graph(World *world, const TestData *data, size_t number, const Graph *base,
                      const Schema *shared)
{
    const Layer *own = number ? data->layers->named[number - 1] : data->layers->default_layer;
    const Graph *graph = KEEP(world, graph_new(base, own), graph_free);
    g_autoptr(GError) error = NULL;
    g_autoptr(Budget) budget = budget_new(0, 0);
    Schema *schema = schema_extend(shared, &world->regime, graph, data->terms, budget, &error);
    ASSERT_NO_ERROR(error);
    world->schemas[number] = KEEP(world, schema, schema_free);
    world->graphs[0][number] = world->n_schemas ? schema_graph(schema) : graph;
    const Layer *closure =
        KEEP(world, naive_closure(&world->regime, graph, data->terms), layer_free);
    world->graphs[1][number] = KEEP(world, graph_new(NULL, closure), graph_free);
}

static void populate(World *world)
{
    world->text = random_dataset(world);
    TestData *data = KEEP(world, test_data_new(world->text), test_data_free);
    regime_intern(&world->regime, data->terms, NULL);
    ck_assert_uint_eq(data->layers->names[N_GRAPHS - 1], test_data_id(data, ":schema"));
    const Graph *base = data->dataset.named[N_GRAPHS - 1];
    const Schema *shared =
        KEEP(world, schema_new(&world->regime, base, data->terms, NULL, NULL), schema_free);
    for (size_t i = 0; i < N_GRAPHS; i++)
        add_graph(world, data, i, base, i ? shared : NULL);
    Dataset *datasets[] = {&world->rewritten, &world->closed};
    for (size_t i = 0; i < 2; i++)
        *datasets[i] = (Dataset){data->terms, world->graphs[i][0], N_GRAPHS - 1,
                                 data->layers->names, world->graphs[i] + 1};
}

static char *answer(const Query *query, const Dataset *dataset, bool unoptimised)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(Budget) budget = budget_new(0, 0);
    g_autoptr(Cursor) cursor =
        cursor_new(query, dataset, &(ExecOptions){.unoptimised = unoptimised}, budget, &error);
    g_autoptr(GPtrArray) all = rows_new();
    for (Rows rows; cursor && cursor_next(cursor, &rows, &error) && rows.n_rows;) {
        g_autofree Id *row = g_new(Id, rows.n_columns + 1);
        for (size_t i = 0; i < rows.n_rows; i++) {
            for (size_t column = 0; column < rows.n_columns; column++)
                row[column] = rows.columns[column][i];
            rows_add_ids(all, cursor_terms(cursor), row, rows.n_columns);
        }
    }
    if (error)
        ck_abort_msg("%s", error->message);
    g_autofree char *text = rows_to_text(all);
    return g_strdup_printf("%u rows\n%s", all->len, text);
}

/* Returns whether the query has a row. */
static bool check_query(const World *world, const Query *query, int seed)
{
    g_autoptr(Query) rewritten = query_copy(query);
    g_autoptr(GPtrArray) dropped = g_ptr_array_new();
    if (seed % 4 < 2)
        rewrite_prune(rewritten, &world->regime, world->schemas, world->n_schemas,
                      world->rewritten.terms, NULL, dropped);
    if (!rewrite_entailment(rewritten, &world->regime, world->schemas, world->n_schemas, NULL))
        ck_abort_msg("seed %d is refused", seed);
    g_autofree char *expected = answer(query, &world->closed, true);
    g_autofree char *actual = answer(rewritten, &world->rewritten, seed % 8 == 7);
    if (!g_str_equal(expected, actual)) {
        g_autofree char *text = g_strndup(query->source.text, query->source.length);
        g_printerr("rules %x\n%s\n%s\nexpected %s\ngot %s\n", world->regime.rules, world->text,
                   text, expected, actual);
        ck_abort_msg("seed %d differs", seed);
    }
    return expected[0] != '0';
}

static Query *sparql_query(const World *world)
{
    g_autofree char *body = random_query(world->rand, world->style);
    g_autofree char *text = g_strconcat(RANDOM_PREFIXES, body, NULL);
    g_autoptr(GError) error = NULL;
    Query *query = parse_query(&(Source){"query", text, strlen(text)}, &(ParseOptions){0}, &error);
    if (error)
        ck_abort_msg("%s", error->message);
    return query;
}

/* `?x PATH ?y` with a path over all the axes, as the dialects have them. */
static Query *nested_path_query(const World *world)
{
    static const char *const terms[] = {
        "<" TEST_NS "p>", "<" TEST_NS "q>",   "<" TEST_NS "a>",      "<" TEST_NS "A>",
        RDF("type"),      RDFS("subClassOf"), RDFS("subPropertyOf"), RDFS("Resource"),
    };
    static const char *const texts[] = {"SELECT * { ?x <urn:p> ?y }", "SELECT * { ?x <urn:p> ?x }",
                                        "SELECT * { <" TEST_NS "a> <urn:p> ?y }",
                                        "SELECT * { ?x <urn:p> <" TEST_NS "A> }"};
    const char *text = texts[g_rand_int_range(world->rand, 0, G_N_ELEMENTS(texts))];
    Query *query = parse_query(&(Source){"query", text, strlen(text)}, &(ParseOptions){0}, NULL);
    Op *op = query->root;
    while (op->n_inputs)
        op = op->inputs[0];
    const Path *path = random_path(world->rand, query->arena, terms, G_N_ELEMENTS(terms),
                                   g_rand_int_range(world->rand, 0, 4));
    *op = *op_path(query->arena, op->s, path, op->o);
    op->over_terms = true;
    return query;
}

static Query *everything_query(void)
{
    static const char text[] = "SELECT * { { ?s ?p ?o } UNION { GRAPH ?g { ?s ?p ?o } } }";
    return parse_query(&(Source){"query", text, strlen(text)}, &(ParseOptions){0}, NULL);
}

static void check_worlds(int n_worlds, void (*choose)(World *world, int seed))
{
    int with_rows = 0;
    n_worlds = random_cases(n_worlds);
    for (int seed = 0; seed < n_worlds; seed++) {
        g_autoptr(GRand) rand = g_rand_new_with_seed((guint32)seed);
        g_autoptr(Arena) arena = arena_new();
        World world = {rand, arena, .regime = regime_standard(RULES_RHODF), .n_schemas = N_GRAPHS};
        choose(&world, seed);
        populate(&world);
        for (int i = 0; i < QUERIES_PER_WORLD; i++) {
            /* Without its schema a graph may lack the term rdf:type, which `self` ranges over. */
            g_autoptr(Query) query = i == 0                      ? everything_query()
                                     : i <= 2 && world.n_schemas ? nested_path_query(&world)
                                                                 : sparql_query(&world);
            with_rows += check_query(&world, query, seed);
        }
    }
    ck_assert_int_gt(with_rows, n_worlds * QUERIES_PER_WORLD / 3);
}

static void choose_rhodf(World *world, int seed)
{
    world->style = seed % 2 ? RANDOM_UNTIDY : RANDOM_TIDY;
}

static void choose_part_of_rhodf(World *world, int seed)
{
    world->style = seed % 2 ? RANDOM_UNTIDY : RANDOM_TIDY;
    world->regime.rules = g_rand_int(world->rand) & RULES_RHODF;
}

static void choose_no_schema(World *world, int seed)
{
    world->n_schemas = 0;
    if (seed % 2)
        world->regime.rules = g_rand_int(world->rand) & RULES_RHODF;
}

static void choose_part_of_rdfs(World *world, int seed)
{
    world->style = seed % 4 ? RANDOM_RDFS : RANDOM_TIDY;
    world->regime.rules = seed % 3 ? g_rand_int(world->rand) & RULES_RDFS : RULES_RDFS;
    world->regime.axioms = AXIOMS;
    world->regime.n_axioms = g_rand_boolean(world->rand) ? G_N_ELEMENTS(AXIOMS) / 3 : 0;
}

START_TEST(rhodf_is_exact)
{
    check_worlds(600, choose_rhodf);
}
END_TEST

START_TEST(any_part_of_rhodf_is_exact)
{
    check_worlds(300, choose_part_of_rhodf);
}
END_TEST

START_TEST(tidy_graphs_need_no_schema)
{
    check_worlds(150, choose_no_schema);
}
END_TEST

START_TEST(any_part_of_rdfs_is_exact)
{
    check_worlds(200, choose_part_of_rdfs);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, rhodf_is_exact);
    tcase_add_test(tests, any_part_of_rhodf_is_exact);
    tcase_add_test(tests, tidy_graphs_need_no_schema);
    tcase_add_test(tests, any_part_of_rdfs_is_exact);
}
