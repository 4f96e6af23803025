/* The evaluator against the definitions, worked out on boolean matrices. */
#include "engine/path/materialised_path.h"
#include "tests/path/matching.h"
#include "tests/support/main.h"
#include "tests/support/random_rdf.h"

enum {
    MAX_TERMS = 48,
    MAX_TRIPLES = 120,
    N_LAYERS = 2,
    N_INPUT_ROWS = 200
};

/* Bit y of row x is the pair (x, y). */
typedef struct {
    uint64_t rows[MAX_TERMS + 1];
} Pairs;

typedef struct {
    GRand *rand;
    Arena *arena;
    Dict *dict;
    const char *terms[MAX_TERMS]; /* Term i has the id i + 1. The last is in no triple. */
    Id n_terms;
    Triple triples[MAX_TRIPLES];
    int n_triples;
    uint64_t nodes, mentioned;
    const Graph *graph;
} RandomGraph;

static uint64_t bit(Id id)
{
    return UINT64_C(1) << id;
}

static Pairs pairs_of(const RandomGraph *sample, const Path *path);

static bool passes(const RandomGraph *sample, const Test *test, const Pairs *nested, Id id);

static uint64_t passing(const RandomGraph *sample, const Test *test)
{
    uint64_t set = test->kind == TEST_ALL ? UINT64_MAX : 0;
    if (test->kind == TEST_NOT)
        return ~passing(sample, test->tests[0]);
    for (size_t i = 0; test->kind == TEST_ALL && i < test->count; i++)
        set &= passing(sample, test->tests[i]);
    Pairs nested = test->kind == TEST_PATH ? pairs_of(sample, test->path) : (Pairs){0};
    for (Id id = 1; test->kind != TEST_ALL && id <= sample->n_terms; id++)
        set |= passes(sample, test, &nested, id) ? bit(id) : 0;
    return set;
}

static bool passes(const RandomGraph *sample, const Test *test, const Pairs *nested, Id id)
{
    if (test->kind == TEST_TERMS)
        return test->terms[0] == sample->terms[id - 1] ||
               test->terms[test->count - 1] == sample->terms[id - 1];
    if (test->kind == TEST_KINDS)
        return test->kinds & term_kind(sample->terms[id - 1]);
    return test->kind == TEST_ANY || nested->rows[id];
}

static Pairs pairs_of_step(const RandomGraph *sample, const Path *step)
{
    Pairs pairs = {0};
    uint64_t set = passing(sample, step->test);
    for (Id id = 1; step->axis == AXIS_SELF && id <= sample->n_terms; id++)
        pairs.rows[id] = set & bit(id);
    for (int i = 0; step->axis != AXIS_SELF && i < sample->n_triples; i++) {
        Triple t = sample->triples[i];
        Triple hop = step->axis == AXIS_NEXT   ? t
                     : step->axis == AXIS_EDGE ? (Triple){t.s, t.o, t.p}
                                               : (Triple){t.p, t.s, t.o};
        if (set & bit(hop.p))
            pairs.rows[step->inverse ? hop.o : hop.s] |= bit(step->inverse ? hop.s : hop.o);
    }
    return pairs;
}

static Pairs compose(const Pairs *first, const Pairs *second)
{
    Pairs pairs = {0};
    for (Id x = 1; x <= MAX_TERMS; x++)
        for (uint64_t via = first->rows[x]; via; via &= via - 1)
            pairs.rows[x] |= second->rows[__builtin_ctzll(via)];
    return pairs;
}

static Pairs pairs_of(const RandomGraph *sample, const Path *path)
{
    if (path->kind == PATH_STEP)
        return pairs_of_step(sample, path);
    Pairs pairs = pairs_of(sample, path->parts[0]);
    for (size_t i = 1; i < path->n_parts; i++) {
        Pairs part = pairs_of(sample, path->parts[i]);
        if (path->kind == PATH_SEQUENCE)
            pairs = compose(&pairs, &part);
        for (Id x = 1; path->kind == PATH_ALTERNATIVE && x <= sample->n_terms; x++)
            pairs.rows[x] |= part.rows[x];
    }
    for (Id via = 1; via <= sample->n_terms; via++) {
        for (Id x = 1; x <= sample->n_terms; x++)
            if ((path->kind == PATH_STAR || path->kind == PATH_PLUS) && (pairs.rows[x] & bit(via)))
                pairs.rows[x] |= pairs.rows[via];
        if (path->kind == PATH_STAR || path->kind == PATH_OPTIONAL)
            pairs.rows[via] |= bit(via);
    }
    return pairs;
}

static Id random_id(const RandomGraph *sample, Id highest)
{
    return (Id)g_rand_int_range(sample->rand, 1, (int)highest + 1);
}

static void add_layer(RandomGraph *sample, int count)
{
    Triple *triples = g_new(Triple, count);
    for (int i = 0; i < count; i++) {
        Triple t = {0, random_id(sample, 4), random_id(sample, sample->n_terms - 1)};
        do
            t.s = random_id(sample, sample->n_terms - 1);
        while (dict_kind(sample->dict, t.s) == TERM_LITERAL);
        triples[i] = sample->triples[sample->n_triples++] = t;
        sample->nodes |= bit(t.s) | bit(t.o);
        sample->mentioned |= bit(t.s) | bit(t.p) | bit(t.o);
    }
    Layer *layer = layer_new(triples, (size_t)count, NULL, NULL);
    arena_defer(sample->arena, layer, (GDestroyNotify)layer_free);
    sample->graph =
        arena_defer(sample->arena, graph_new(sample->graph, layer), (GDestroyNotify)graph_free);
}

static RandomGraph make_random_graph(GRand *rand, Arena *arena)
{
    RandomGraph sample = {rand, arena,
                          arena_defer(arena, dict_new(NULL), (GDestroyNotify)dict_free)};
    sample.n_terms = (Id)g_rand_int_range(rand, 6, g_rand_boolean(rand) ? 9 : MAX_TERMS);
    for (Id i = 0; i < sample.n_terms; i++) {
        g_autofree char *term = i % 7 == 4   ? g_strdup_printf("\"%u\"", i)
                                : i % 7 == 6 ? g_strdup_printf("_:b%u", i)
                                             : g_strdup_printf("<urn:t%u>", i);
        sample.terms[i] = arena_strdup(arena, term);
        if (i + 1 < sample.n_terms)
            ck_assert_uint_eq(dict_intern(sample.dict, span_of(term), NULL), i + 1);
    }
    for (int i = 0; i < N_LAYERS; i++)
        add_layer(&sample, g_rand_int_range(rand, 0, (int)sample.n_terms + 8));
    return sample;
}

static bool is_expected(const RandomGraph *sample, const Op *op, const Pairs *pairs,
                        const Id given[2], Id x, Id y)
{
    bool repeats = !op->s.term && !op->o.term && op->s.var == op->o.var;
    if ((given[0] && given[0] != x) || (given[1] && given[1] != y) || (repeats && x != y))
        return false;
    uint64_t domain = op->over_terms             ? sample->mentioned
                      : op->s.term || op->o.term ? UINT64_MAX
                                                 : sample->nodes;
    return (pairs->rows[x] & bit(y)) && (domain & bit(x));
}

/* Takes the matches of one row off the front of `found`, and compares them. */
static const Id *check_row(const RandomGraph *sample, const Op *op, const Pairs *pairs,
                           const Id given[2], size_t n_vars, Id row, const Id *found, const Id *end)
{
    Pairs seen = {0};
    for (; found < end && found[0] == row; found += 1 + n_vars) {
        Id x = op->s.term ? given[0] : found[1];
        Id y = op->o.term ? given[1] : found[n_vars];
        if ((seen.rows[x] & bit(y)) || !is_expected(sample, op, pairs, given, x, y))
            return NULL;
        seen.rows[x] |= bit(y);
    }
    for (Id x = 1; x <= sample->n_terms; x++)
        for (uint64_t missed = pairs->rows[x] & ~seen.rows[x]; missed; missed &= missed - 1)
            if (is_expected(sample, op, pairs, given, x, (Id)__builtin_ctzll(missed)))
                return NULL;
    return found;
}

static bool agrees(const RandomGraph *sample, const Op *op, const Pairs *pairs,
                   const Id constants[2])
{
    GRand *rand = sample->rand;
    g_autoptr(Dict) terms = dict_new(sample->dict);
    dict_intern(terms, span_of(sample->terms[sample->n_terms - 1]), NULL);
    MatchContext context = {terms};
    g_autoptr(Matcher) matcher = matcher_new(op, &context);
    const Var *vars = NULL;
    size_t n_vars = matcher_variables(matcher, &vars);
    matcher_set_graph(matcher, sample->graph);
    double distinct[2];
    if (g_rand_boolean(rand) && !(matcher_estimate(matcher, distinct) >= 0))
        return false;

    size_t n_rows = g_rand_boolean(rand) ? 3 : N_INPUT_ROWS;
    Id cells[2][N_INPUT_ROWS] = {{0}};
    const Id *inputs[2] = {0};
    for (size_t v = 0; v < n_vars; v++) {
        inputs[v] = g_rand_boolean(rand) ? cells[v] : NULL;
        for (size_t row = 0; inputs[v] && row < n_rows; row++)
            cells[v][row] = (Id)g_rand_int_range(rand, 0, (int)sample->n_terms + 1);
    }
    n_rows = inputs[0] || inputs[1] ? n_rows : 2;
    g_auto(IdVec) found = {0};
    idvec_reserve(&found, 1);
    match_rows(matcher, inputs, n_rows, g_rand_boolean(rand) ? 3 : 256, &found);
    const Id *at = found.ids;
    for (Id row = 0; at && row < n_rows; row++) {
        Id given[] = {op->s.term ? constants[0] : cells[0][row],
                      op->o.term ? constants[1] : cells[n_vars - 1][row]};
        at = check_row(sample, op, pairs, given, n_vars, row, at, found.ids + found.count);
    }
    return at == found.ids + found.count;
}

static uint64_t bits_of(Ids ids)
{
    uint64_t bits = 0;
    for (size_t i = 0; i < ids.count; i++)
        bits |= bit(ids.ids[i]);
    return bits;
}

/* True too for a path that cannot be materialised. */
static bool materialised_agrees(const RandomGraph *sample, const Path *path, const Pairs *pairs,
                                int *n_materialised)
{
    g_autoptr(Dict) terms = dict_new(sample->dict);
    dict_intern(terms, span_of(sample->terms[sample->n_terms - 1]), NULL);
    MatchContext match_context = {terms};
    g_autoptr(PathContext) context = path_context_new(&match_context, sample->graph);
    MaterialisedPath *materialised = materialised_path_new(context, path);
    materialised_path_advance(materialised, 100);
    if (!materialised_path_advance(materialised, SIZE_MAX))
        return true;
    ++*n_materialised;
    for (Id x = 1; x <= sample->n_terms; x++) {
        uint64_t subjects = 0;
        for (Id y = 1; y <= sample->n_terms; y++)
            subjects |= pairs->rows[y] & bit(x) ? bit(y) : 0;
        /* A nested path ranges over the terms of the graph only. */
        uint64_t compared = ~(bit(x) & ~sample->mentioned);
        if ((bits_of(materialised_path_from(materialised, x, false)) ^ pairs->rows[x]) & compared ||
            (bits_of(materialised_path_from(materialised, x, true)) ^ subjects) & compared)
            return false;
    }
    return true;
}

START_TEST(random_paths_have_the_pairs_of_their_definition)
{
    int n_materialised = 0;
    for (int seed = 0; seed < random_cases(4000); seed++) {
        g_autoptr(GRand) rand = g_rand_new_with_seed((guint32)seed);
        g_autoptr(Arena) arena = arena_new();
        RandomGraph sample = make_random_graph(rand, arena);
        const char *named[] = {sample.terms[0], sample.terms[1], sample.terms[2],
                               sample.terms[3], sample.terms[4], sample.terms[sample.n_terms - 1]};
        const Path *path = random_path(rand, arena, named, G_N_ELEMENTS(named), seed % 5);
        Pairs pairs = pairs_of(&sample, path);
        if (!materialised_agrees(&sample, path, &pairs, &n_materialised))
            ck_abort_msg("seed %d, materialised", seed);
        Id constants[] = {random_id(&sample, sample.n_terms), random_id(&sample, sample.n_terms)};
        VarOrTerm s = {sample.terms[constants[0] - 1]};
        VarOrTerm o = {sample.terms[constants[1] - 1]};
        VarOrTerm x = {.var = 0};
        VarOrTerm y = {.var = 1};
        const VarOrTerm ends[][2] = {{x, y}, {x, y}, {x, x}, {s, y}, {x, o}, {x, o}, {s, o}};
        for (size_t i = 0; i < G_N_ELEMENTS(ends); i++) {
            Op *op = op_path(arena, ends[i][0], path, ends[i][1]);
            op->over_terms = seed % 2;
            /* SPARQL's paths cannot leave a term that is no node, so it has no rule for them. */
            if (!op->over_terms && sample.nodes != sample.mentioned)
                continue;
            if (!agrees(&sample, op, &pairs, constants))
                ck_abort_msg("seed %d, ends %zu", seed, i);
        }
    }
    ck_assert_int_gt(n_materialised, random_cases(1000));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, random_paths_have_the_pairs_of_their_definition);
}
