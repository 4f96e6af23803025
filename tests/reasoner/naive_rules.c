#include "tests/reasoner/naive_rules.h"

#include "engine/expr/evaluate.h"

void factset_add_layer(FactSet *set, const Layer *layer)
{
    for (uint32_t k = 0; layer && k < layer->pso.n_keys; k++)
        for (size_t i = layer->pso.offsets[k]; i < layer->pso.offsets[k + 1]; i++)
            factset_add(
                set,
                (NaiveFact){0, {layer->pso.second[i], layer->pso.keys[k], layer->pso.third[i]}});
}

uint32_t factset_nodes(const FactSet *set)
{
    uint32_t nodes = 0;
    for (Id p = 0; p < NAIVE_MAX_TERMS; p++)
        for (Id s = 0; s < NAIVE_MAX_TERMS; s++)
            nodes |= set->bits[0][p][s] ? set->bits[0][p][s] | 1U << s : 0;
    return nodes;
}

static Id value_of(VarOrTerm slot, const Dict *terms, const Id *values)
{
    return slot.term ? dict_find(terms, span_of(slot.term)) : values[slot.var];
}

NaiveFact naive_fact(const Atom *atom, const Dict *terms, const Id *values)
{
    return (NaiveFact){!atom->helper                                ? 0
                       : g_strcmp0(atom->helper, atom->p.term) == 0 ? 1
                                                                    : 2,
                       {value_of(atom->s, terms, values),
                        atom->path ? NO_ID : value_of(atom->p, terms, values),
                        value_of(atom->o, terms, values)}};
}

typedef struct {
    const Clause *clause;
    const Dict *terms;
    const FactSet *facts;
    uint32_t nodes;
    FactSet *heads;
    Id values[CLAUSE_MAX_VARIABLES];
    bool matched;
} Search;

static bool passes(const Search *search, const Test *test, Id term)
{
    if (test->kind == TEST_NOT)
        return !passes(search, test->tests[0], term);
    bool found = test->kind == TEST_ANY;
    for (size_t i = 0; i < test->count; i++)
        found |= dict_find(search->terms, span_of(test->terms[i])) == term;
    return found;
}

static uint32_t take_step(const Search *search, const Path *step, uint32_t from)
{
    uint32_t to = 0;
    for (Id p = 1; p < dict_end(search->terms); p++) {
        if (!passes(search, step->test, p))
            continue;
        for (Id s = 1; s < dict_end(search->terms); s++) {
            uint32_t objects = search->facts->bits[0][p][s];
            if (step->inverse ? objects & from : from >> s & 1U)
                to |= step->inverse ? 1U << s : objects;
        }
    }
    return to;
}

static uint32_t walk(const Search *search, const Path *path, uint32_t from)
{
    if (path->kind == PATH_STEP)
        return take_step(search, path, from);
    uint32_t to = path->kind == PATH_PLUS || path->kind == PATH_ALTERNATIVE ? 0 : from;
    for (size_t i = 0; i < path->n_parts; i++)
        to = path->kind == PATH_SEQUENCE ? walk(search, path->parts[i], to)
                                         : to | walk(search, path->parts[i], from);
    for (uint32_t before = 0;
         (path->kind == PATH_STAR || path->kind == PATH_PLUS) && before != to;) {
        before = to;
        to |= walk(search, path->parts[0], to);
    }
    return to;
}

static bool passes_filters(const Search *search)
{
    const Id *columns[CLAUSE_MAX_VARIABLES];
    for (size_t i = 0; i < CLAUSE_MAX_VARIABLES; i++)
        columns[i] = &search->values[i];
    bool all = true;
    for (size_t i = 0; i < search->clause->n_filters && all; i++) {
        g_autoptr(Dict) terms = dict_new(search->terms);
        g_autoptr(Evaluator) evaluator = evaluator_new(search->clause->query, terms, NULL);
        Program *program =
            evaluator_compile(evaluator, search->clause->filters[i], NULL, NULL, NULL);
        all = program_filter(program, columns, 1, &(uint32_t){0});
    }
    return all;
}

static bool holds(const Search *search, const Atom *atom)
{
    NaiveFact fact = naive_fact(atom, search->terms, search->values);
    if (!atom->path)
        return factset_has(search->facts, fact);
    bool may_start = atom->s.term || atom->o.term || search->nodes >> fact.triple.s & 1U;
    return may_start && walk(search, atom->path, 1U << fact.triple.s) >> fact.triple.o & 1U;
}

/* Tries every term for every variable, atom by atom. */
static void match(Search *search, size_t index, uint64_t bound)
{
    const Clause *clause = search->clause;
    if (index == clause->n_atoms) {
        NaiveFact head =
            clause->head ? naive_fact(clause->head, search->terms, search->values) : (NaiveFact){0};
        bool known = search->matched && (!clause->head || factset_has(search->heads, head));
        if (known || !passes_filters(search))
            return;
        search->matched = true;
        if (clause->head)
            factset_add(search->heads, head);
        return;
    }
    uint64_t unbound = atom_variables(&clause->atoms[index]) & ~bound;
    if (!unbound && holds(search, &clause->atoms[index]))
        match(search, index + 1, bound);
    for (Id term = 1; unbound && term < dict_end(search->terms); term++) {
        search->values[__builtin_ctzll(unbound)] = term;
        match(search, index, bound | (unbound & -unbound));
    }
}

bool naive_apply(const Clause *clause, const Dict *terms, const FactSet *facts, uint32_t nodes,
                 FactSet *heads)
{
    g_assert(dict_end(terms) <= NAIVE_MAX_TERMS);
    Search search = {
        .clause = clause, .terms = terms, .facts = facts, .nodes = nodes, .heads = heads};
    match(&search, 0, 0);
    return search.matched;
}
