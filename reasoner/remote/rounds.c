#include "reasoner/remote/rounds.h"

#include "reasoner/remote/triple_cache.h"

enum {
    FACTS_PER_ROW = 8 /* Deriving so many facts takes about as long as fetching a row. */
};

struct Rounds {
    Traffic *traffic;
    const StoreSchema *schema;
    TripleCache *cache;
    SchemaView *view;           /* NULL if the schema's definitions cannot be used. */
    const RuleProgram *program; /* The rules as they are written, or over representatives. */
};

/* A pattern as a goal of the program. */
typedef struct {
    const Definition *definition; /* NULL for a goal on the graph's table. */
    bool inverse;
    Goal goal;
} PatternGoal;

Rounds *rounds_new(Arena *arena, Traffic *traffic, DatasetPart part, const char *graph)
{
    const StoreSchema *schema = traffic->schemas->parts[part];
    const KnownSchema *known = schema->known;
    Rounds *rounds = ARENA_NEW(arena, Rounds, 1);
    *rounds = (Rounds){.traffic = traffic,
                       .schema = schema,
                       .cache = triple_cache_new(arena, traffic, part, graph),
                       .program = schema->why_equalities_unknown ? schema->as_written
                                                                 : known->listing->program};
    if (!schema->why_equalities_unknown && !schema->left_in_store)
        rounds->view =
            ARENA_OWN(arena, schema_view_new(known, known->listing, task_budget(traffic->task)),
                      schema_view_free);
    return rounds;
}

Dict *rounds_terms(Rounds *rounds)
{
    return triple_cache_terms(rounds->cache);
}

static Triple over_representatives(const Rounds *rounds, Triple pattern)
{
    const Equality *equality = rounds->schema->known->graph->equality;
    return (Triple){equality_representative(equality, pattern.s),
                    equality_representative(equality, pattern.p),
                    equality_representative(equality, pattern.o)};
}

static PatternGoal find_definition(SchemaView *view, Triple pattern)
{
    PatternGoal found = {schema_view_subjects(view, pattern.p, pattern.o)};
    if (!found.definition && pattern.p != view->split->type && !schema_view_is_new(view, pattern.p))
        found.definition = schema_view_property(view, pattern.p, &found.inverse);
    if (found.definition && found.definition->relation->opaque)
        return (PatternGoal){0};
    return found;
}

/* Fills in the goals, and returns the program that they are for. NULL if the budget fails. */
static const RuleProgram *make_goals(Rounds *rounds, const Triple *patterns, size_t count,
                                     PatternGoal *goals)
{
    SchemaView *view = rounds->view;
    const ProgramVersion *version = NULL;
    for (size_t i = 0; i < count; i++) {
        goals[i] = view ? find_definition(view, patterns[i]) : (PatternGoal){0};
        if (goals[i].definition &&
            !(version = definitions_program(view->definitions, goals[i].definition)))
            return NULL;
    }
    if (version && schema_view_unknown_read(view)) {
        rounds->view = NULL;
        version = NULL;
    }
    for (size_t i = 0; i < count; i++) {
        Triple key = over_representatives(rounds, patterns[i]);
        bool inverse = goals[i].inverse;
        if (version && goals[i].definition)
            goals[i].goal = on_demand_goal(version, goals[i].definition, inverse ? key.o : key.s,
                                           inverse ? key.s : key.o);
        else
            goals[i] = (PatternGoal){.goal = {TABLE_GRAPH, key}};
    }
    return version ? &version->program : rounds->program;
}

/* The names that a term of an answer has in a match. */
static Names names_in_match(const Rounds *rounds, const Id *wanted, const Id *found, unsigned kinds)
{
    const Id *term = *wanted ? wanted : found;
    if (!(dict_kind(triple_cache_terms(rounds->cache), *term) & kinds))
        return (Names){0};
    return *wanted ? (Names){wanted, 1}
                   : equality_names(rounds->schema->known->graph->equality, found, kinds);
}

typedef struct {
    MatchFunc found;
    void *data;
    IdVec answers;
} Reporter;

static void report(const Rounds *rounds, Demand *demand, const PatternGoal *goal,
                   const Triple *pattern, size_t number, Reporter *reporter)
{
    IdVec *answers = &reporter->answers;
    answers->count = 0;
    demand_answers(demand, goal->goal, answers);
    for (size_t at = 0; at < answers->count; at += 3) {
        const Id *ids = answers->ids + at;
        Names s = names_in_match(rounds, &pattern->s, ids + (goal->inverse ? 2 : 0), SUBJECT_KINDS);
        Names p = names_in_match(rounds, &pattern->p, ids + 1, PREDICATE_KINDS);
        Names o = names_in_match(rounds, &pattern->o, ids + (goal->inverse ? 0 : 2), OBJECT_KINDS);
        for (size_t i = 0; i < s.count; i++)
            for (size_t j = 0; j < p.count; j++)
                for (size_t k = 0; k < o.count; k++)
                    reporter->found(reporter->data, number, (Triple){s.ids[i], p.ids[j], o.ids[k]});
    }
}

/* Runs the rounds, and returns the evaluation of the last. NULL on a failure. */
static Demand *run_rounds(Rounds *rounds, const RuleProgram *program, const Goal *goals,
                          size_t count)
{
    Budget *budget = task_budget(rounds->traffic->task);
    g_auto(IdVec) reads = {.budget = budget};
    while (traffic_ok(rounds->traffic)) {
        g_autoptr(Demand) demand = demand_new(program, triple_cache_graph(rounds->cache), budget);
        GError *failure = NULL;
        demand_solve(demand, goals, count);
        if (!demand_check(demand, &failure)) {
            rounds->traffic->is_fatal = true;
            traffic_fail(rounds->traffic, failure);
            return NULL;
        }
        reads.count = 0;
        demand_read_set(demand, &reads);
        if (!triple_cache_fetch(rounds->cache, &reads, demand_n_facts(demand) / FACTS_PER_ROW))
            return traffic_ok(rounds->traffic) ? g_steal_pointer(&demand) : NULL;
    }
    return NULL;
}

bool rounds_solve(Rounds *rounds, const Triple *patterns, size_t count, MatchFunc found, void *data)
{
    if (!triple_cache_has_graph(rounds->cache)) /* Then it has no axioms or schema either. */
        return traffic_ok(rounds->traffic);
    g_autofree PatternGoal *pattern_goals = g_new(PatternGoal, count);
    const RuleProgram *compiled = make_goals(rounds, patterns, count, pattern_goals);
    if (!compiled)
        return traffic_ok(rounds->traffic);
    ClosurePlan plan = *compiled->plan;
    plan.terms = rounds_terms(rounds);
    plan.growing = plan.generates_terms ? rounds_terms(rounds) : NULL;
    RuleProgram program = *compiled;
    program.plan = &plan;
    program.is_external = true;
    program.lookup_only =
        rounds->schema->why_equalities_unknown ? rounds->schema->known->equality : NO_ID;
    g_autofree Goal *goals = g_new(Goal, count);
    for (size_t i = 0; i < count; i++)
        goals[i] = pattern_goals[i].goal;
    g_autoptr(Demand) demand = run_rounds(rounds, &program, goals, count);
    Reporter reporter = {found, data, {.budget = task_budget(rounds->traffic->task)}};
    for (size_t i = 0; demand && i < count; i++)
        report(rounds, demand, &pattern_goals[i], &patterns[i], i, &reporter);
    idvec_clear(&reporter.answers);
    return traffic_ok(rounds->traffic);
}
