#include "tests/reasoner/naive_closure.h"

#include "engine/expr/evaluate.h"

enum {
    MAX_TERMS = 128,
    MAX_TABLES = 16, /* The graph, and each helper. */
    MAX_FACTS = 3000,
    MAX_STEPS = 1000000,
};

/* One bit for each term. */
__extension__ typedef unsigned __int128 TermSet;

#define ONLY(id) ((TermSet)1 << (id))

/* Removes the first term from a set that is not empty. */
static Id take_term(TermSet *set)
{
    uint64_t low = (uint64_t)*set;
    Id id = low ? __builtin_ctzll(low) : 64 + __builtin_ctzll((uint64_t)(*set >> 64));
    *set &= *set - 1;
    return id;
}

typedef struct {
    TermSet subjects;
    TermSet objects[MAX_TERMS]; /* Of each subject. */
} Matrix;

typedef struct {
    const char *helper; /* NULL for the graph. */
    TermSet predicates;
    Matrix *matrices[MAX_TERMS];
} Table;

typedef struct {
    Dict *terms;
    Table tables[MAX_TABLES];
    size_t n_tables;
    TermSet nodes; /* The graph's subjects and objects. */
    size_t n_facts, n_steps;
} Facts;

/* An atom with its terms looked up. A position holds a constant or points to a variable's value. */
typedef struct {
    const Atom *atom;
    Table *table;
    Id constants[3];
    Id *values[3];
} Pattern;

typedef struct {
    const Clause *clause;
    Pattern body[CLAUSE_MAX_ATOMS], head;
    Id values[CLAUSE_MAX_VARIABLES]; /* NO_ID while unbound. */
    Dict *scratch;                   /* For the terms that filters make. */
    Evaluator *evaluator;
    Program **filters;
} Rule;

static bool too_costly(const Facts *facts)
{
    return facts->n_facts > MAX_FACTS || facts->n_steps > MAX_STEPS;
}

static bool has_fact(const Table *table, Triple fact)
{
    return table->matrices[fact.p] && table->matrices[fact.p]->objects[fact.s] & ONLY(fact.o);
}

static void add_fact(Facts *facts, Table *table, Triple fact)
{
    facts->n_facts += !has_fact(table, fact);
    if (!table->matrices[fact.p])
        table->matrices[fact.p] = g_new0(Matrix, 1);
    table->predicates |= ONLY(fact.p);
    table->matrices[fact.p]->subjects |= ONLY(fact.s);
    table->matrices[fact.p]->objects[fact.s] |= ONLY(fact.o);
    if (!table->helper)
        facts->nodes |= ONLY(fact.s) | ONLY(fact.o);
}

static Table *table_of(Facts *facts, const char *helper)
{
    for (size_t i = 0; i < facts->n_tables; i++)
        if (g_strcmp0(facts->tables[i].helper, helper) == 0)
            return &facts->tables[i];
    g_assert(facts->n_tables < MAX_TABLES);
    facts->tables[facts->n_tables].helper = helper;
    return &facts->tables[facts->n_tables++];
}

static void pattern_init(Pattern *pattern, Facts *facts, const Atom *atom, Id *values)
{
    *pattern = (Pattern){.atom = atom, .table = table_of(facts, atom->helper)};
    const VarOrTerm slots[] = {atom->s, atom->p, atom->o};
    for (size_t i = 0; i < 3; i++) {
        pattern->values[i] = &pattern->constants[i];
        if (i == 1 && atom->path)
            continue;
        if (slots[i].term)
            pattern->constants[i] = dict_intern(facts->terms, span_of(slots[i].term), NULL);
        else
            pattern->values[i] = &values[slots[i].var];
    }
}

static Triple fact_of(const Pattern *pattern)
{
    return (Triple){*pattern->values[0], *pattern->values[1], *pattern->values[2]};
}

/* ---- Paths ---- */

static TermSet predicates_passing(const Facts *facts, const Test *test)
{
    if (test->kind == TEST_NOT)
        return ~predicates_passing(facts, test->tests[0]);
    TermSet set = test->kind == TEST_ANY ? ~(TermSet)0 : 0;
    for (size_t i = 0; i < test->count; i++)
        set |= ONLY(dict_find(facts->terms, span_of(test->terms[i])));
    return set;
}

static TermSet take_step(Facts *facts, const Path *step, TermSet from)
{
    const Table *graph = &facts->tables[0];
    TermSet to = 0;
    for (TermSet predicates = graph->predicates & predicates_passing(facts, step->test);
         predicates;) {
        const Matrix *matrix = graph->matrices[take_term(&predicates)];
        for (TermSet subjects = matrix->subjects; subjects; facts->n_steps++) {
            Id s = take_term(&subjects);
            if (step->inverse ? matrix->objects[s] & from : from & ONLY(s))
                to |= step->inverse ? ONLY(s) : matrix->objects[s];
        }
    }
    return to;
}

static TermSet reach(Facts *facts, const Path *path, TermSet from)
{
    if (path->kind == PATH_STEP)
        return take_step(facts, path, from);
    if (path->kind == PATH_SEQUENCE) {
        for (size_t i = 0; i < path->n_parts; i++)
            from = reach(facts, path->parts[i], from);
        return from;
    }
    TermSet to = path->kind == PATH_STAR || path->kind == PATH_OPTIONAL ? from : 0;
    for (size_t i = 0; i < path->n_parts; i++)
        to |= reach(facts, path->parts[i], from);
    if (path->kind == PATH_STAR || path->kind == PATH_PLUS)
        for (TermSet more; (more = reach(facts, path->parts[0], to) & ~to);)
            to |= more;
    return to;
}

/* ---- Nested-loop joins, in the order of the atoms ---- */

static bool passes_filters(Rule *rule)
{
    const Id *columns[CLAUSE_MAX_VARIABLES];
    for (size_t i = 0; rule->filters && i < CLAUSE_MAX_VARIABLES; i++)
        columns[i] = &rule->values[i];
    for (size_t i = 0; i < rule->clause->n_filters; i++)
        if (!program_filter(rule->filters[i], columns, 1, &(uint32_t){0}))
            return false;
    return true;
}

/* The values for one position, given those before it in the order predicate, subject, object. */
static TermSet candidates(Facts *facts, const Pattern *pattern, size_t position)
{
    const Atom *atom = pattern->atom;
    Triple known = fact_of(pattern);
    if (atom->path && position == 0) {
        /* A path of length zero matches the graph's nodes, and a constant at either end. */
        return facts->nodes | (atom->s.term ? ONLY(known.s) : 0) |
               (atom->o.term ? ONLY(known.o) : 0);
    }
    if (atom->path)
        return reach(facts, atom->path, ONLY(known.s));
    if (position == 1)
        return pattern->table->predicates;
    const Matrix *matrix = pattern->table->matrices[known.p];
    return position == 0 ? matrix->subjects : matrix->objects[known.s];
}

/* `step` counts three for each atom. */
static void join(Facts *facts, Rule *rule, size_t step)
{
    if (step == 3 * rule->clause->n_atoms) {
        Triple fact = fact_of(&rule->head);
        if (!has_fact(rule->head.table, fact) && passes_filters(rule))
            add_fact(facts, rule->head.table, fact);
        return;
    }
    const Pattern *pattern = &rule->body[step / 3];
    size_t position = step % 3 == 2 ? 2 : 1 - step % 3;
    if (pattern->atom->path && position == 1) {
        join(facts, rule, step + 1);
        return;
    }
    Id *value = pattern->values[position];
    Id before = *value;
    TermSet set = candidates(facts, pattern, position) & (before ? ONLY(before) : ~(TermSet)0);
    for (; set && !too_costly(facts); facts->n_steps++) {
        *value = take_term(&set);
        join(facts, rule, step + 1);
    }
    *value = before;
}

static Rule *rule_new(Facts *facts, const Clause *clause)
{
    Rule *rule = g_new0(Rule, 1);
    rule->clause = clause;
    for (size_t i = 0; i < clause->n_atoms; i++)
        pattern_init(&rule->body[i], facts, &clause->atoms[i], rule->values);
    pattern_init(&rule->head, facts, clause->head, rule->values);
    return rule;
}

/* After this the dictionary must not grow. */
static void compile_filters(Rule *rule, const Dict *terms)
{
    const Clause *clause = rule->clause;
    if (!clause->n_filters)
        return;
    rule->scratch = dict_new(terms);
    rule->evaluator = evaluator_new(clause->query, rule->scratch, NULL);
    rule->filters = g_new(Program *, clause->n_filters);
    for (size_t i = 0; i < clause->n_filters; i++)
        rule->filters[i] = evaluator_compile(rule->evaluator, clause->filters[i], NULL, NULL, NULL);
}

static void rule_free(void *data)
{
    Rule *rule = data;
    g_free(rule->filters);
    evaluator_free(rule->evaluator);
    dict_free(rule->scratch);
    g_free(rule);
}

static Layer *visible_triples(const Facts *facts)
{
    const Table *graph = &facts->tables[0];
    Triple *triples = g_new(Triple, facts->n_facts + 1);
    size_t count = 0;
    for (TermSet predicates = graph->predicates; predicates;) {
        Id p = take_term(&predicates);
        for (TermSet subjects = graph->matrices[p]->subjects; subjects;) {
            Id s = take_term(&subjects);
            if (dict_kind(facts->terms, s) == TERM_LITERAL ||
                dict_kind(facts->terms, p) != TERM_IRI)
                continue;
            for (TermSet objects = graph->matrices[p]->objects[s]; objects;)
                triples[count++] = (Triple){s, p, take_term(&objects)};
        }
    }
    return layer_new(triples, count, NULL, NULL);
}

static void run_to_fixpoint(Facts *facts, const GPtrArray *rules)
{
    for (size_t i = 0; i < rules->len; i++)
        compile_filters(rules->pdata[i], facts->terms);
    for (size_t before = SIZE_MAX; before != facts->n_facts && !too_costly(facts);) {
        before = facts->n_facts;
        for (size_t i = 0; i < rules->len; i++)
            join(facts, rules->pdata[i], 0);
    }
}

Layer *naive_closure_new(const RuleSet *rules, Dict *terms, const GArray *triples)
{
    Facts facts = {.terms = terms, .n_tables = 1};
    g_autoptr(GPtrArray) deriving = g_ptr_array_new_with_free_func(rule_free);
    for (size_t i = 0; i < rules->clauses->len; i++)
        if (ruleset_clause(rules, i)->head)
            g_ptr_array_add(deriving, rule_new(&facts, ruleset_clause(rules, i)));
    g_autofree Pattern *axioms = g_new(Pattern, rules->axioms->len);
    for (size_t i = 0; i < rules->axioms->len; i++)
        pattern_init(&axioms[i], &facts, ruleset_axiom(rules, i), (Id[1]){NO_ID});
    if (dict_end(terms) > MAX_TERMS)
        return NULL;

    for (size_t i = 0; i < rules->axioms->len; i++)
        add_fact(&facts, axioms[i].table, fact_of(&axioms[i]));
    for (size_t i = 0; i < triples->len; i++)
        add_fact(&facts, &facts.tables[0], g_array_index(triples, Triple, i));
    run_to_fixpoint(&facts, deriving);
    Layer *closure = too_costly(&facts) ? NULL : visible_triples(&facts);
    for (size_t i = 0; i < facts.n_tables; i++)
        for (Id p = 0; p < MAX_TERMS; p++)
            g_free(facts.tables[i].matrices[p]);
    return closure;
}
