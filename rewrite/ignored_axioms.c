#include "rewrite/ignored_axioms.h"

#include "engine/base/tuple_table.h"
#include "engine/rdf/vocab.h"
#include "rewrite/owl_clauses.h"
#include "rewrite/schema_match.h"
#include "rules/proof/stored_matches.h"

typedef struct {
    const IdClause *clause;
    uint32_t ignored; /* One bit for each atom with an ignored term. */
} OwlRule;

struct AxiomFinder {
    const Dict *terms;
    Id type;
    IdClauses own, owl;
    size_t n_live;
    const OwlRule *live; /* The rules that have an ignored term and can conclude instances. */
};

static bool is_owl(const char *term)
{
    return term && g_str_has_prefix(term, "<" OWL_NS);
}

/* The variables that stand for a predicate or a class. */
static uint64_t parameters_of(const AxiomFinder *finder, const PlanPattern *atom)
{
    if (atom->table != TABLE_GRAPH)
        return 0;
    return arg_variables(atom->p) | (atom->p.term == finder->type ? arg_variables(atom->o) : 0);
}

static uint64_t clause_parameters(const AxiomFinder *finder, const IdClause *clause)
{
    uint64_t parameters = parameters_of(finder, &clause->head);
    for (size_t i = 0; i < clause->source->n_atoms; i++)
        parameters |= parameters_of(finder, &clause->atoms[i]);
    return parameters;
}

static GHashTable *terms_read_by(const RuleSet *set)
{
    GHashTable *read = g_hash_table_new(g_str_hash, g_str_equal);
    for (size_t i = 0; i < set->clauses->len; i++) {
        const Clause *clause = ruleset_clause(set, i);
        for (const Atom *atom = clause->atoms; atom < clause->atoms + clause->n_atoms; atom++) {
            if (is_owl(atom->p.term))
                g_hash_table_add(read, (char *)atom->p.term);
            if (is_owl(atom->o.term))
                g_hash_table_add(read, (char *)atom->o.term);
        }
    }
    return read;
}

static void find_live_rules(AxiomFinder *finder, Arena *arena, const RuleSet *set)
{
    g_autoptr(GHashTable) read = terms_read_by(set);
    OwlRule *live = ARENA_NEW(arena, OwlRule, finder->owl.count);
    for (size_t i = 0; i < finder->owl.count; i++) {
        const IdClause *clause = &finder->owl.items[i];
        OwlRule rule = {clause};
        for (size_t k = 0; k < clause->source->n_atoms; k++) {
            const Atom *atom = &clause->source->atoms[k];
            const char *term = is_owl(atom->p.term) ? atom->p.term : atom->o.term;
            if (is_owl(term) && !g_hash_table_contains(read, term))
                rule.ignored |= 1U << k;
        }
        if (rule.ignored && clause->head.table == TABLE_GRAPH && clause_parameters(finder, clause))
            live[finder->n_live++] = rule;
    }
    finder->live = live;
}

const AxiomFinder *axiom_finder_new(Arena *arena, const RuleSet *set, const char *type,
                                    const Dict *terms)
{
    AxiomFinder *finder = ARENA_NEW(arena, AxiomFinder, 1);
    finder->terms = terms;
    Id found = dict_find(terms, span_of(type));
    finder->type = found ? found : ABSENT_TERM;
    finder->owl = id_clauses_new(arena, owl_clauses, n_owl_clauses, terms, finder->type);
    find_live_rules(finder, arena, set);
    if (finder->n_live)
        finder->own = id_clauses_new(arena, (const Clause *)set->clauses->data, set->clauses->len,
                                     terms, NO_ID);
    return finder;
}

bool axiom_finder_is_idle(const AxiomFinder *finder)
{
    return !finder->n_live;
}

/* Those of `atoms` that have no parameter, and that are connected to one or to a bound variable. */
static uint32_t schema_atoms(const AxiomFinder *finder, const IdClause *clause, uint32_t atoms,
                             const Id *values)
{
    uint64_t known = clause_parameters(finder, clause);
    for (TriplePlace place = 0; place < N_PLACES; place++)
        if (arg_value(pattern_arg(&clause->head, place), values))
            known |= arg_variables(pattern_arg(&clause->head, place));
    uint32_t found = 0;
    for (bool grew = true; grew;) {
        grew = false;
        for (uint32_t rest = atoms & ~found; rest; rest &= rest - 1) {
            const PlanPattern *atom = &clause->atoms[__builtin_ctz(rest)];
            if (parameters_of(finder, atom) || !(pattern_variables(atom) & known))
                continue;
            found |= rest & -rest;
            known |= pattern_variables(atom);
            grew = true;
        }
    }
    return found;
}

typedef struct {
    const Graph *graph;
    const OwlRule *rule;
    uint32_t atoms;
    Triple axiom;
} AxiomMatch;

static bool take_axiom(const Id *values, void *data)
{
    AxiomMatch *match = data;
    const PlanPattern *atom =
        &match->rule->clause->atoms[__builtin_ctz(match->atoms & match->rule->ignored)];
    Triple triple = pattern_triple(atom, values);
    if (atom->table != TABLE_GRAPH) { /* A member of the list that (s, p) has. */
        StoredMatches lists = stored_matches(match->graph, (Triple){triple.s, triple.p});
        stored_next(&lists, &triple);
    } else if (!graph_contains(match->graph, triple)) { /* It followed by symmetry. */
        triple = (Triple){triple.o, triple.p, triple.s};
    }
    if (triple.s && triple.p && triple.o)
        match->axiom = triple;
    return false;
}

Triple axiom_finder_probe(const AxiomFinder *finder, const Graph *graph, Triple pattern,
                          size_t *steps)
{
    AxiomMatch match = {graph};
    for (size_t i = 0; i < finder->n_live && !match.axiom.s; i++) {
        const OwlRule *rule = match.rule = &finder->live[i];
        Id values[CLAUSE_MAX_VARIABLES] = {0};
        if (!pattern_unify(&rule->clause->head, pattern, values))
            continue;
        uint32_t atoms = rule->ignored; /* The other helpers hold instances. */
        for (size_t k = 0; k < rule->clause->source->n_atoms; k++)
            atoms |= rule->clause->atoms[k].table == TABLE_GRAPH ? 1U << k : 0;
        match.atoms = schema_atoms(finder, rule->clause, atoms, values);
        if (match.atoms & rule->ignored)
            schema_match(&(MatchSource){graph, &finder->owl, steps}, rule->clause, match.atoms,
                         values, take_axiom, &match);
    }
    return match.axiom;
}

typedef struct {
    const AxiomFinder *finder;
    TupleTable goals; /* A table, a predicate and a class. NO_ID is any. */
    const IdClause *clause;
} Search;

static void add_goal(Search *search, uint32_t table, Id predicate, Id object)
{
    bool has_class = table == TABLE_GRAPH && predicate == search->finder->type;
    tuple_table_add(&search->goals, (Id[]){table, predicate, has_class ? object : NO_ID});
}

static void add_path_goal(const char *predicate, void *data)
{
    Search *search = data;
    Id id = predicate ? dict_find(search->finder->terms, span_of(predicate)) : NO_ID;
    if (id || !predicate)
        add_goal(search, TABLE_GRAPH, id, NO_ID);
}

/* It leaves out the OWL vocabulary: through owl:sameAs, every pattern would reach every key. */
static bool add_body_goals(const Id *values, void *data)
{
    Search *search = data;
    const Clause *source = search->clause->source;
    for (size_t i = 0; i < source->n_atoms; i++) {
        Triple triple = pattern_triple(&search->clause->atoms[i], values);
        if (source->atoms[i].path)
            path_walk_predicates(source->atoms[i].path, add_path_goal, search);
        else if (!is_owl(source->atoms[i].p.term))
            add_goal(search, search->clause->atoms[i].table, triple.p, triple.o);
    }
    return true;
}

static void expand_goal(Search *search, const MatchSource *source, uint32_t table, Triple goal)
{
    const IdClauses *own = &search->finder->own;
    for (const IdClause *clause = own->items; clause < own->items + own->count; clause++) {
        Id values[CLAUSE_MAX_VARIABLES] = {0};
        if (clause->head.table != table || !pattern_unify(&clause->head, goal, values))
            continue;
        uint32_t atoms = 0;
        for (size_t i = 0; i < clause->source->n_atoms; i++)
            atoms |= clause->source->atoms[i].path ? 0 : 1U << i;
        search->clause = clause;
        /* A rule without parameters leads to the same goals whatever the graph has. */
        atoms = clause_parameters(search->finder, clause)
                    ? schema_atoms(search->finder, clause, atoms, values)
                    : 0;
        schema_match(source, clause, atoms, values, add_body_goals, search);
    }
}

Triple axiom_finder_search(const AxiomFinder *finder, const Graph *graph, Triple pattern,
                           size_t *steps)
{
    Search search = {finder};
    tuple_table_init(&search.goals, 3, NULL);
    add_goal(&search, TABLE_GRAPH, pattern.p, pattern.o);
    Triple axiom = {0};
    for (uint32_t i = 0; i < search.goals.count && *steps && !axiom.s; i++) {
        const Id *key = tuple_table_get(&search.goals, i);
        uint32_t table = key[0];
        Triple goal = {NO_ID, key[1], key[2]};
        if (table == TABLE_GRAPH)
            axiom = axiom_finder_probe(finder, graph, goal, steps);
        if (!axiom.s)
            expand_goal(&search, &(MatchSource){graph, &finder->own, steps}, table, goal);
    }
    tuple_table_clear(&search.goals);
    return axiom;
}

void path_walk_predicates(const Path *path, void (*visit)(const char *predicate, void *data),
                          void *data)
{
    for (size_t i = 0; i < path->n_parts; i++)
        path_walk_predicates(path->parts[i], visit, data);
    if (path->kind != PATH_STEP)
        return;
    const Test *test = path->test;
    if (test->kind == TEST_PATH)
        path_walk_predicates(test->path, visit, data);
    if (path->axis == AXIS_NEXT && test->kind == TEST_TERMS)
        for (size_t i = 0; i < test->count; i++)
            visit(test->terms[i], data);
    else if (path->axis != AXIS_SELF)
        visit(NULL, data);
}
