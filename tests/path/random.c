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
} World;

static uint64_t bit(Id id)
{
    return UINT64_C(1) << id;
}

static Pairs pairs_of(const World *world, const Path *path);

static bool passes(const World *world, const Test *test, const Pairs *nested, Id id);

static uint64_t passing(const World *world, const Test *test)
{
    uint64_t set = test->kind == TEST_ALL ? UINT64_MAX : 0;
    if (test->kind == TEST_NOT)
        return ~passing(world, test->tests[0]);
    for (size_t i = 0; test->kind == TEST_ALL && i < test->count; i++)
        set &= passing(world, test->tests[i]);
    Pairs nested = test->kind == TEST_PATH ? pairs_of(world, test->path) : (Pairs){0};
    for (Id id = 1; test->kind != TEST_ALL && id <= world->n_terms; id++)
        set |= passes(world, test, &nested, id) ? bit(id) : 0;
    return set;
}

static bool passes(const World *world, const Test *test, const Pairs *nested, Id id)
{
    if (test->kind == TEST_TERMS)
        return test->terms[0] == world->terms[id - 1] ||
               test->terms[test->count - 1] == world->terms[id - 1];
    if (test->kind == TEST_KINDS)
        return test->kinds & term_kind(world->terms[id - 1]);
    return test->kind == TEST_ANY || nested->rows[id];
}

static Pairs pairs_of_step(const World *world, const Path *step)
{
    Pairs pairs = {0};
    uint64_t set = passing(world, step->test);
    for (Id id = 1; step->axis == AXIS_SELF && id <= world->n_terms; id++)
        pairs.rows[id] = set & bit(id);
    for (int i = 0; step->axis != AXIS_SELF && i < world->n_triples; i++) {
        Triple t = world->triples[i];
        Triple move = step->axis == AXIS_NEXT   ? t
                      : step->axis == AXIS_EDGE ? (Triple){t.s, t.o, t.p}
                                                : (Triple){t.p, t.s, t.o};
        if (set & bit(move.p))
            pairs.rows[step->inverse ? move.o : move.s] |= bit(step->inverse ? move.s : move.o);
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

static Pairs pairs_of(const World *world, const Path *path)
{
    if (path->kind == PATH_STEP)
        return pairs_of_step(world, path);
    Pairs pairs = pairs_of(world, path->parts[0]);
    for (size_t i = 1; i < path->n_parts; i++) {
        Pairs part = pairs_of(world, path->parts[i]);
        if (path->kind == PATH_SEQUENCE)
            pairs = compose(&pairs, &part);
        for (Id x = 1; path->kind == PATH_ALTERNATIVE && x <= world->n_terms; x++)
            pairs.rows[x] |= part.rows[x];
    }
    for (Id via = 1; via <= world->n_terms; via++) {
        for (Id x = 1; x <= world->n_terms; x++)
            if ((path->kind == PATH_STAR || path->kind == PATH_PLUS) && (pairs.rows[x] & bit(via)))
                pairs.rows[x] |= pairs.rows[via];
        if (path->kind == PATH_STAR || path->kind == PATH_OPTIONAL)
            pairs.rows[via] |= bit(via);
    }
    return pairs;
}

static Id random_id(const World *world, Id highest)
{
    return (Id)g_rand_int_range(world->rand, 1, (int)highest + 1);
}

static void add_layer(World *world, int count)
{
    Triple *triples = g_new(Triple, count);
    for (int i = 0; i < count; i++) {
        Triple t = {0, random_id(world, 4), random_id(world, world->n_terms - 1)};
        do
            t.s = random_id(world, world->n_terms - 1);
        while (dict_kind(world->dict, t.s) == TERM_LITERAL);
        triples[i] = world->triples[world->n_triples++] = t;
        world->nodes |= bit(t.s) | bit(t.o);
        world->mentioned |= bit(t.s) | bit(t.p) | bit(t.o);
    }
    Layer *layer = layer_new(triples, (size_t)count, NULL, NULL);
    arena_defer(world->arena, layer, (GDestroyNotify)layer_free);
    world->graph =
        arena_defer(world->arena, graph_new(world->graph, layer), (GDestroyNotify)graph_free);
}

static World make_world(GRand *rand, Arena *arena)
{
    World world = {rand, arena, arena_defer(arena, dict_new(NULL), (GDestroyNotify)dict_free)};
    world.n_terms = (Id)g_rand_int_range(rand, 6, g_rand_boolean(rand) ? 9 : MAX_TERMS);
    for (Id i = 0; i < world.n_terms; i++) {
        g_autofree char *term = i % 7 == 4   ? g_strdup_printf("\"%u\"", i)
                                : i % 7 == 6 ? g_strdup_printf("_:b%u", i)
                                             : g_strdup_printf("<urn:t%u>", i);
        world.terms[i] = arena_strdup(arena, term);
        if (i + 1 < world.n_terms)
            ck_assert_uint_eq(dict_intern(world.dict, span_of(term), NULL), i + 1);
    }
    for (int i = 0; i < N_LAYERS; i++)
        add_layer(&world, g_rand_int_range(rand, 0, (int)world.n_terms + 8));
    return world;
}

static bool is_expected(const World *world, const Op *op, const Pairs *pairs, const Id given[2],
                        Id x, Id y)
{
    bool repeats = !op->s.term && !op->o.term && op->s.var == op->o.var;
    if ((given[0] && given[0] != x) || (given[1] && given[1] != y) || (repeats && x != y))
        return false;
    uint64_t universe = op->over_terms             ? world->mentioned
                        : op->s.term || op->o.term ? UINT64_MAX
                                                   : world->nodes;
    return (pairs->rows[x] & bit(y)) && (universe & bit(x));
}

/* Takes the matches of one row off the front of `found`, and compares them. */
static const Id *check_row(const World *world, const Op *op, const Pairs *pairs, const Id given[2],
                           size_t n_vars, Id row, const Id *found, const Id *end)
{
    Pairs seen = {0};
    for (; found < end && found[0] == row; found += 1 + n_vars) {
        Id x = op->s.term ? given[0] : found[1];
        Id y = op->o.term ? given[1] : found[n_vars];
        if ((seen.rows[x] & bit(y)) || !is_expected(world, op, pairs, given, x, y))
            return NULL;
        seen.rows[x] |= bit(y);
    }
    for (Id x = 1; x <= world->n_terms; x++)
        for (uint64_t missed = pairs->rows[x] & ~seen.rows[x]; missed; missed &= missed - 1)
            if (is_expected(world, op, pairs, given, x, (Id)__builtin_ctzll(missed)))
                return NULL;
    return found;
}

static bool agrees(const World *world, const Op *op, const Pairs *pairs, const Id constants[2])
{
    GRand *rand = world->rand;
    g_autoptr(Dict) terms = dict_new(world->dict);
    dict_intern(terms, span_of(world->terms[world->n_terms - 1]), NULL);
    MatchContext context = {terms};
    g_autoptr(Matcher) matcher = matcher_new(op, &context);
    const Var *vars = NULL;
    size_t n_vars = matcher_variables(matcher, &vars);
    matcher_set_graph(matcher, world->graph);
    double distinct[2];
    if (g_rand_boolean(rand) && !(matcher_estimate(matcher, distinct) >= 0))
        return false;

    size_t n_rows = g_rand_boolean(rand) ? 3 : N_INPUT_ROWS;
    Id cells[2][N_INPUT_ROWS] = {{0}};
    const Id *inputs[2] = {0};
    for (size_t v = 0; v < n_vars; v++) {
        inputs[v] = g_rand_boolean(rand) ? cells[v] : NULL;
        for (size_t row = 0; inputs[v] && row < n_rows; row++)
            cells[v][row] = (Id)g_rand_int_range(rand, 0, (int)world->n_terms + 1);
    }
    n_rows = inputs[0] || inputs[1] ? n_rows : 2;
    g_auto(IdVec) found = {0};
    idvec_reserve(&found, 1);
    match_rows(matcher, inputs, n_rows, g_rand_boolean(rand) ? 3 : 256, &found);
    const Id *at = found.ids;
    for (Id row = 0; at && row < n_rows; row++) {
        Id given[] = {op->s.term ? constants[0] : cells[0][row],
                      op->o.term ? constants[1] : cells[n_vars - 1][row]};
        at = check_row(world, op, pairs, given, n_vars, row, at, found.ids + found.count);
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

/* True too for a path that cannot be listed. */
static bool listing_agrees(const World *world, const Path *path, const Pairs *pairs, int *n_listed)
{
    g_autoptr(Dict) terms = dict_new(world->dict);
    MatchContext context = {terms};
    g_autoptr(PathContext) scope = path_context_new(&context, world->graph);
    Listing *listing = listing_new(scope, path);
    listing_advance(listing, 100);
    if (!listing_advance(listing, SIZE_MAX))
        return true;
    ++*n_listed;
    for (Id x = 1; x <= world->n_terms; x++) {
        uint64_t subjects = 0;
        for (Id y = 1; y <= world->n_terms; y++)
            subjects |= pairs->rows[y] & bit(x) ? bit(y) : 0;
        if (bits_of(listing_from(listing, x, false)) != pairs->rows[x] ||
            bits_of(listing_from(listing, x, true)) != subjects)
            return false;
    }
    return true;
}

START_TEST(random_paths_have_the_pairs_of_their_definition)
{
    int n_listed = 0;
    for (int seed = 0; seed < random_cases(4000); seed++) {
        g_autoptr(GRand) rand = g_rand_new_with_seed((guint32)seed);
        g_autoptr(Arena) arena = arena_new();
        World world = make_world(rand, arena);
        const char *named[] = {world.terms[0], world.terms[1], world.terms[2],
                               world.terms[3], world.terms[4], world.terms[world.n_terms - 1]};
        const Path *path = random_path(rand, arena, named, G_N_ELEMENTS(named), seed % 5);
        Pairs pairs = pairs_of(&world, path);
        if (!listing_agrees(&world, path, &pairs, &n_listed))
            ck_abort_msg("seed %d, listed", seed);
        Id constants[] = {random_id(&world, world.n_terms), random_id(&world, world.n_terms)};
        VarOrTerm s = {world.terms[constants[0] - 1]};
        VarOrTerm o = {world.terms[constants[1] - 1]};
        VarOrTerm x = {.var = 0};
        VarOrTerm y = {.var = 1};
        const VarOrTerm ends[][2] = {{x, y}, {x, y}, {x, x}, {s, y}, {x, o}, {x, o}, {s, o}};
        for (size_t i = 0; i < G_N_ELEMENTS(ends); i++) {
            Op *op = op_path(arena, ends[i][0], path, ends[i][1]);
            op->over_terms = seed % 2;
            /* SPARQL's paths cannot leave a term that is no node, so it has no rule for them. */
            if (!op->over_terms && world.nodes != world.mentioned)
                continue;
            if (!agrees(&world, op, &pairs, constants))
                ck_abort_msg("seed %d, ends %zu", seed, i);
        }
    }
    ck_assert_int_gt(n_listed, random_cases(1000));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, random_paths_have_the_pairs_of_their_definition);
}
