#include "reasoner/remote/path_rounds.h"

#include "engine/algebra/nfa.h"
#include "engine/path/evaluator.h"

/* The search in one direction. */
typedef struct {
    Nfa nfa;
    TupleTable visited; /* A state and a term, where NO_ID stands for every term. */
    uint32_t n_expanded;
} Frontier;

struct PathRounds {
    Rounds *rounds;
    Traffic *traffic;
    const Path *path;
    Frontier searches[2]; /* Forward and backward. */
    TupleTable edges;
    Layer *layer; /* Of the first so many edges, or NULL. */
};

/* One level of a search. */
typedef struct {
    PathRounds *owner;
    Frontier *search;
    GArray *patterns;       /* Of Triple. */
    GPtrArray *transitions; /* For each pattern. */
} Level;

static void drop_layer(PathRounds *search)
{
    if (search->layer)
        budget_release(search->edges.cells.budget, layer_bytes(search->layer));
    g_clear_pointer(&search->layer, layer_free);
}

static void path_rounds_clear(PathRounds *search)
{
    drop_layer(search);
    tuple_table_clear(&search->edges);
    for (size_t i = 0; i < G_N_ELEMENTS(search->searches); i++)
        tuple_table_clear(&search->searches[i].visited);
}

PathRounds *path_rounds_new(Arena *arena, Rounds *rounds, Traffic *traffic, const Path *path)
{
    Budget *budget = task_budget(traffic->task);
    PathRounds *search = ARENA_OWN(arena, ARENA_NEW(arena, PathRounds, 1), path_rounds_clear);
    *search = (PathRounds){.rounds = rounds, .traffic = traffic, .path = path};
    tuple_table_init(&search->edges, 3, budget);
    for (size_t i = 0; i < G_N_ELEMENTS(search->searches); i++) {
        search->searches[i].nfa =
            nfa_from_path(arena, i ? path_inverse(arena, path) : path, NFA_UNROLL_NONE);
        tuple_table_init(&search->searches[i].visited, 2, budget);
    }
    return search;
}

static void add_pattern(Level *level, const NfaTransition *transition, Id term, Id predicate)
{
    bool inverse = transition->step->inverse;
    Triple pattern = {inverse ? NO_ID : term, predicate, inverse ? term : NO_ID};
    g_array_append_val(level->patterns, pattern);
    g_ptr_array_add(level->transitions, (NfaTransition *)transition);
}

/* A step that does not list its predicates takes any, which can only add triples. */
static void follow(Level *level, const NfaTransition *transition, Id term)
{
    const Path *step = transition->step;
    Dict *terms = rounds_terms(level->owner->rounds);
    if (!step)
        tuple_table_add(&level->search->visited, (Id[]){transition->to, term});
    else if (step->test->kind != TEST_TERMS)
        add_pattern(level, transition, term, NO_ID);
    for (size_t i = 0; step && step->test->kind == TEST_TERMS && i < step->test->count; i++)
        add_pattern(
            level, transition, term,
            dict_intern(terms, span_of(step->test->terms[i]), level->search->visited.cells.budget));
}

static void reach(void *data, size_t pattern, Triple match)
{
    Level *level = data;
    const NfaTransition *transition = level->transitions->pdata[pattern];
    tuple_table_add(&level->owner->edges, (Id[]){match.s, match.p, match.o});
    tuple_table_add(&level->search->visited,
                    (Id[]){transition->to, transition->step->inverse ? match.s : match.o});
}

static bool expand_level(PathRounds *owner, Frontier *search)
{
    g_autoptr(GArray) patterns = g_array_new(FALSE, FALSE, sizeof(Triple));
    g_autoptr(GPtrArray) transitions = g_ptr_array_new();
    Level level = {
        .owner = owner, .search = search, .patterns = patterns, .transitions = transitions};
    for (; search->n_expanded < search->visited.count; search->n_expanded++) {
        const Id *entry = tuple_table_get(&search->visited, search->n_expanded);
        Id state = entry[0], term = entry[1];
        for (size_t i = 0; i < search->nfa.n_transitions; i++)
            if (search->nfa.transitions[i].from == state)
                follow(&level, &search->nfa.transitions[i], term);
    }
    return !patterns->len ||
           rounds_solve(owner->rounds, (Triple *)patterns->data, patterns->len, reach, &level);
}

static bool index_edges(PathRounds *search)
{
    size_t count = search->edges.count;
    if (count == (search->layer ? search->layer->n_triples : 0))
        return true;
    drop_layer(search);
    GError *failure = NULL;
    search->layer = layer_new(g_memdup2(search->edges.cells.ids, count * sizeof(Triple)), count,
                              search->edges.cells.budget, &failure);
    return search->layer || traffic_fail(search->traffic, failure);
}

static void report_pairs(PathRounds *search, const Triple *patterns, size_t count, MatchFunc found,
                         void *data)
{
    g_autoptr(Graph) graph = graph_new(NULL, search->layer);
    MatchContext matching = {rounds_terms(search->rounds), search->edges.cells.budget};
    g_autoptr(PathContext) context = path_context_new(&matching, graph);
    PathEvaluator *evaluator = path_evaluator_new(context, search->path, DOMAIN_NODES);
    for (size_t i = 0; i < count; i++) {
        path_evaluator_open(evaluator, patterns[i].s, patterns[i].o);
        for (MatchBatch matches; path_evaluator_next(evaluator, &matches);)
            for (size_t k = 0; k < matches.count; k++)
                found(data, i,
                      (Triple){.s = match_batch_get(&matches, SUBJECT, k),
                               .o = match_batch_get(&matches, OBJECT, k)});
    }
}

bool path_rounds_solve(PathRounds *search, const Triple *patterns, size_t count, MatchFunc found,
                       void *data)
{
    /* Of two bound ends it prefers the subject, unless that is the same in several patterns. */
    bool backward =
        patterns->o && (!patterns->s || (count > 1 && patterns->s == patterns[count - 1].s));
    Frontier *product = &search->searches[backward];
    for (size_t i = 0; i < count; i++)
        tuple_table_add(&product->visited,
                        (Id[]){NFA_START, backward ? patterns[i].o : patterns[i].s});
    while (product->n_expanded < product->visited.count)
        if (!expand_level(search, product))
            return false;
    if (index_edges(search))
        report_pairs(search, patterns, count, found, data);
    return traffic_ok(search->traffic);
}
