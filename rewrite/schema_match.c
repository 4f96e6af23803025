#include "rewrite/schema_match.h"

#include "engine/rdf/vocab.h"

enum {
    MAX_DEPTH = 64 /* Of goals, and so of the cells of a list. */
};

typedef struct {
    const Dict *terms;
    Id type;
    GPtrArray *helpers; /* The table of each is one more than its index. */
    bool lacks_owl_term;
} Interner;

static VarOrId intern_arg(Interner *interner, VarOrTerm arg)
{
    if (!arg.term)
        return (VarOrId){.var = arg.var};
    if (interner->type && g_str_equal(arg.term, RDF("type")))
        return (VarOrId){interner->type};
    Id id = dict_find(interner->terms, span_of(arg.term));
    interner->lacks_owl_term |= !id && g_str_has_prefix(arg.term, "<" OWL_NS);
    return (VarOrId){id ? id : ABSENT_TERM};
}

static PlanPattern intern_atom(Interner *interner, const Atom *atom)
{
    guint index = 0;
    if (atom->helper &&
        !g_ptr_array_find_with_equal_func(interner->helpers, atom->helper, g_str_equal, &index)) {
        index = interner->helpers->len;
        g_ptr_array_add(interner->helpers, (char *)atom->helper);
    }
    return (PlanPattern){.table = atom->helper ? index + 1 : TABLE_GRAPH,
                         .s = intern_arg(interner, atom->s),
                         .p = atom->path ? (VarOrId){ABSENT_TERM} : intern_arg(interner, atom->p),
                         .o = intern_arg(interner, atom->o)};
}

IdClauses id_clauses_new(Arena *arena, const Clause *clauses, size_t count, const Dict *terms,
                         Id type)
{
    g_autoptr(GPtrArray) helpers = g_ptr_array_new();
    IdClause *items = ARENA_NEW(arena, IdClause, count);
    size_t n_kept = 0;
    for (const Clause *clause = clauses; clause < clauses + count; clause++) {
        Interner interner = {terms, type, helpers};
        PlanPattern *atoms = ARENA_NEW(arena, PlanPattern, clause->n_atoms);
        for (size_t i = 0; i < clause->n_atoms && !interner.lacks_owl_term; i++)
            atoms[i] = intern_atom(&interner, &clause->atoms[i]);
        if (clause->head && !interner.lacks_owl_term)
            items[n_kept++] = (IdClause){clause, intern_atom(&interner, clause->head), atoms};
    }
    return (IdClauses){n_kept, items};
}

static bool unify(VarOrId place, Id value, Id *values)
{
    if (value && !arg_value(place, values))
        values[place.var] = value;
    return !value || arg_value(place, values) == value;
}

bool pattern_unify(const PlanPattern *pattern, Triple triple, Id *values)
{
    return unify(pattern->p, triple.p, values) && unify(pattern->s, triple.s, values) &&
           unify(pattern->o, triple.o, values);
}

/* A goal that is being solved: an atom, whose answers extend `values` to the other atoms. */
typedef struct MatchGoal {
    const MatchSource *source;
    const struct MatchGoal *parent; /* The goal that the clause answers, or NULL. */
    unsigned depth;
    const IdClause *clause;
    const PlanPattern *atom;
    uint32_t others;
    const Id *values;
    Triple key;
    SchemaVisitor visit;
    void *data;
} MatchGoal;

static bool match_atoms(MatchGoal goal);

static bool take_step(const MatchSource *source)
{
    if (!*source->steps)
        return false;
    --*source->steps;
    return true;
}

/* Like the rest, it returns whether to go on. */
static bool take_answer(const MatchGoal *goal, Triple answer)
{
    Id values[CLAUSE_MAX_VARIABLES];
    memcpy(values, goal->values, sizeof values);
    MatchGoal next = *goal;
    next.values = values;
    return take_step(goal->source) &&
           (!pattern_unify(goal->atom, answer, values) || match_atoms(next));
}

static bool match_layer(const MatchGoal *goal, const Layer *layer)
{
    Triple key = goal->key;
    const Index *index = key.s ? &layer->spo : key.o ? &layer->ops : &layer->pso;
    Range range = key.s || key.o
                      ? index_narrow(index, index_range(index, key.s ? key.s : key.o), key.p)
                      : index_range(index, key.p);
    if (key.s && key.o)
        return !index_holds(index, range, key.o) || take_answer(goal, key);
    for (uint32_t at = range.begin; at < range.end; at++) {
        Triple found = key.o ? (Triple){index->third[at], key.p, key.o}
                             : (Triple){key.s ? key.s : index->second[at], key.p, index->third[at]};
        if (!take_answer(goal, found))
            return false;
    }
    return true;
}

/* Whether the clause copies or inverts the pairs of one predicate to another. */
static bool is_inclusion(const IdClause *clause)
{
    const PlanPattern *head = &clause->head, *atom = clause->atoms;
    return clause->source->n_atoms == 1 && head->p.term && atom->p.term &&
           atom->table == TABLE_GRAPH && __builtin_popcountll(pattern_variables(head)) == 2;
}

static bool match_rules(const MatchGoal *goal)
{
    uint32_t table = goal->atom->table;
    if (goal->depth == MAX_DEPTH || (table == TABLE_GRAPH && goal->parent))
        return true;
    for (const MatchGoal *above = goal->parent; above; above = above->parent)
        if (above->atom->table == table && !memcmp(&above->key, &goal->key, sizeof(Triple)))
            return true;
    const IdClauses *clauses = goal->source->clauses;
    for (const IdClause *rule = clauses->items; rule < clauses->items + clauses->count; rule++) {
        if (rule->head.table != table || (table == TABLE_GRAPH && !is_inclusion(rule)))
            continue;
        Id values[CLAUSE_MAX_VARIABLES] = {0};
        MatchGoal body = {.source = goal->source,
                          .parent = goal,
                          .depth = goal->depth + 1,
                          .clause = rule,
                          .others = (uint32_t)((UINT64_C(1) << rule->source->n_atoms) - 1),
                          .values = values};
        if (pattern_unify(&rule->head, goal->key, values) && !match_atoms(body))
            return false;
    }
    return true;
}

/* The atom with most bound ends, and of those one that is stored. */
static unsigned next_atom(const MatchGoal *goal)
{
    int best = -1;
    unsigned chosen = 0;
    for (uint32_t rest = goal->others; rest; rest &= rest - 1) {
        const PlanPattern *atom = &goal->clause->atoms[__builtin_ctz(rest)];
        Triple key = pattern_triple(atom, goal->values);
        int score = 2 * ((key.s != NO_ID) + (key.o != NO_ID)) + (atom->table == TABLE_GRAPH);
        chosen = score > best ? (unsigned)__builtin_ctz(rest) : chosen;
        best = MAX(best, score);
    }
    return chosen;
}

static bool match_atoms(MatchGoal goal)
{
    if (!goal.others)
        return goal.parent
                   ? take_answer(goal.parent, pattern_triple(&goal.clause->head, goal.values))
                   : goal.visit(goal.values, goal.data);
    unsigned next = next_atom(&goal);
    goal.others &= ~(1U << next);
    goal.atom = &goal.clause->atoms[next];
    goal.key = pattern_triple(goal.atom, goal.values);
    if (!take_step(goal.source))
        return false;
    const Graph *graph = goal.source->graph;
    for (size_t i = 0; goal.atom->table == TABLE_GRAPH && goal.key.p && i < graph->n_layers; i++)
        if (!match_layer(&goal, graph->layers[i]))
            return false;
    return match_rules(&goal);
}

void schema_match(const MatchSource *source, const IdClause *clause, uint32_t atoms,
                  const Id *values, SchemaVisitor visit, void *data)
{
    match_atoms((MatchGoal){.source = source,
                            .clause = clause,
                            .others = atoms,
                            .values = values,
                            .visit = visit,
                            .data = data});
}
