#include "tests/reasoner/naive_closure.h"

#include "engine/expr/evaluate.h"
#include "engine/rdf/vocab.h"

enum {
    MAX_TERMS = 128,
    MAX_TABLES = 24, /* The graph, and each helper. */
    MAX_FACTS = 3000,
    MAX_STEPS = 1000000,
    MAX_PASSES = 10,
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

typedef struct Facts {
    Dict *terms;
    struct Facts *earlier; /* The result of the last pass, which negations and aggregates read. */
    Table tables[MAX_TABLES];
    size_t n_tables;
    TermSet nodes; /* The graph's subjects and objects. */
    size_t n_facts, n_steps;
} Facts;

/* An atom with its terms looked up. A position holds a constant or points to a variable's value. */
typedef struct {
    const Atom *atom;
    size_t table;
    Id constants[3];
    Id *values[3];
} Pattern;

typedef struct {
    const Clause *clause;
    Pattern body[CLAUSE_MAX_ATOMS], head;
    Id values[CLAUSE_MAX_VARIABLES]; /* NO_ID while unbound. */
    Evaluator *evaluator;
    Program **filters;
    Program *expressions[CLAUSE_MAX_STEPS];
    GPtrArray *branches[CLAUSE_MAX_STEPS]; /* Of Rule, for each step. */
    GArray *matches;                       /* Of Row, while it is matched as a branch. */
} Rule;

typedef struct {
    Id values[CLAUSE_MAX_VARIABLES];
} Row;

static bool too_costly(const Facts *facts)
{
    return facts->n_facts > MAX_FACTS || facts->n_steps > MAX_STEPS ||
           dict_end(facts->terms) > MAX_TERMS;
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

static size_t table_of(Facts *facts, const char *helper)
{
    for (size_t i = 0; i < facts->n_tables; i++)
        if (g_strcmp0(facts->tables[i].helper, helper) == 0)
            return i;
    g_assert(facts->n_tables < MAX_TABLES);
    facts->tables[facts->n_tables].helper = helper;
    return facts->n_tables++;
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

/* ---- Steps, in their order ---- */

static void join(Facts *facts, Rule *rule, size_t step);
static void run_steps(Facts *facts, Rule *rule, size_t index);

/* Sets `*value`, if there is one, and otherwise tests the expression. */
static bool evaluate(Rule *rule, Program *program, Id *value)
{
    const Id *columns[CLAUSE_MAX_VARIABLES];
    for (size_t i = 0; i < CLAUSE_MAX_VARIABLES; i++)
        columns[i] = &rule->values[i];
    if (!value)
        return program_filter(program, columns, 1, &(uint32_t){0});
    program_evaluate(program, columns, 1, value);
    return true;
}

static Id typed_literal(const Facts *facts, const char *text, const char *type)
{
    g_autofree char *term = g_strdup_printf("\"%s\"^^%s", text, type);
    return dict_intern(facts->terms, span_of(term), NULL);
}

/* An aggregate's branches see no outer variable. */
static GArray *match_branches(Facts *facts, const Rule *rule, size_t index)
{
    const RuleStep *step = &rule->clause->steps[index];
    Facts *source = facts->earlier ? facts->earlier : facts;
    GArray *matches = g_array_new(FALSE, FALSE, sizeof(Row));
    for (size_t i = 0; i < step->n_branches; i++) {
        Rule *branch = rule->branches[index]->pdata[i];
        for (Var v = 0; v < CLAUSE_MAX_VARIABLES; v++)
            branch->values[v] = step->kind != STEP_GROUP && step->inputs & variable_bit(v)
                                    ? rule->values[v]
                                    : NO_ID;
        branch->matches = matches;
        source->n_steps = facts->n_steps;
        join(source, branch, 0);
        facts->n_steps = source->n_steps;
    }
    return matches;
}

static bool unify(Id *slot, Id value)
{
    *slot = *slot ? *slot : value;
    return *slot == value;
}

static bool take_columns(const RuleStep *step, const Row *match, Id *values)
{
    bool fits = true;
    for (size_t i = 0; i < step->n_columns; i++)
        fits &= unify(&values[step->columns[i].outer], match->values[step->columns[i].inner]);
    return fits;
}

/* The first of the matches that has the values of number `at` for these variables. */
static size_t first_alike(const GArray *matches, size_t at, uint64_t variables)
{
    const Row *rows = (const Row *)(void *)matches->data;
    for (size_t i = 0;; i++) {
        bool alike = true;
        for (uint64_t rest = variables; rest; rest &= rest - 1)
            alike &=
                rows[i].values[__builtin_ctzll(rest)] == rows[at].values[__builtin_ctzll(rest)];
        if (alike)
            return i;
    }
}

/* Goes on with the group whose first match is number `first`, if there is one. */
static void count_group(Facts *facts, Rule *rule, size_t index, const GArray *matches, size_t first)
{
    const RuleStep *step = &rule->clause->steps[index];
    const Row *rows = (const Row *)(void *)matches->data;
    uint64_t keys = 0;
    for (size_t i = 0; i < step->n_columns; i++)
        keys |= variable_bit(step->columns[i].inner);
    if (matches->len && (first_alike(matches, first, keys) != first ||
                         !take_columns(step, &rows[first], rule->values)))
        return;
    for (size_t i = 0; i < step->n_aggregates; i++) {
        const StepAggregate *aggregate = &step->aggregates[i];
        g_assert(aggregate->function->kind == AGGREGATE_COUNT);
        size_t count = 0;
        for (size_t at = first; at < matches->len; at++, facts->n_steps++)
            count += first_alike(matches, at, keys) == first &&
                     (!aggregate->function->expr ||
                      rows[at].values[__builtin_ctzll(aggregate->arguments)]) &&
                     (!aggregate->function->distinct ||
                      first_alike(matches, at, keys | aggregate->arguments) == at);
        g_autofree char *text = g_strdup_printf("%zu", count);
        if (!unify(&rule->values[aggregate->result], typed_literal(facts, text, XSD("integer"))))
            return;
    }
    run_steps(facts, rule, index + 1);
}

/* For a step with one result at most. Returns whether the match survives. */
static bool run_simple_step(Facts *facts, Rule *rule, size_t index, const GArray *matches)
{
    const RuleStep *step = &rule->clause->steps[index];
    Id value = NO_ID;
    switch (step->kind) {
    case STEP_FILTER:
        return evaluate(rule, rule->expressions[index], NULL);
    case STEP_NOT_EXISTS:
        return !matches->len;
    case STEP_EXISTS:
        value = typed_literal(facts, matches->len ? "true" : "false", XSD("boolean"));
        break;
    case STEP_UNIFY:
        if (!(value = rule->values[__builtin_ctzll(step->inputs)]))
            return true;
        break;
    default:
        g_assert(step->kind == STEP_BIND);
        evaluate(rule, rule->expressions[index], &value);
    }
    return unify(&rule->values[step->target], value);
}

static void conclude(Facts *facts, Rule *rule)
{
    if (!rule->clause->head) {
        g_array_append_vals(rule->matches, rule->values, 1);
        return;
    }
    Triple fact = fact_of(&rule->head);
    if (fact.s && fact.p && fact.o)
        add_fact(facts, &facts->tables[rule->head.table], fact);
}

static void run_steps(Facts *facts, Rule *rule, size_t index)
{
    if (too_costly(facts))
        return;
    if (index == rule->clause->n_steps) {
        conclude(facts, rule);
        return;
    }
    const RuleStep *step = &rule->clause->steps[index];
    g_autoptr(GArray) matches = match_branches(facts, rule, index);
    Row before;
    memcpy(before.values, rule->values, sizeof before.values);
    size_t n_results = step_counts_matches(step) ? matches->len : 1;
    n_results += !n_results && (step->kind == STEP_OPTIONAL || !step->n_columns);
    for (size_t i = 0; i < n_results && !too_costly(facts); i++) {
        if (step->kind == STEP_GROUP)
            count_group(facts, rule, index, matches, i);
        else if (step->kind == STEP_OPTIONAL
                     ? take_columns(step,
                                    matches->len ? &g_array_index(matches, Row, i) : &(Row){0},
                                    rule->values)
                     : run_simple_step(facts, rule, index, matches))
            run_steps(facts, rule, index + 1);
        memcpy(rule->values, before.values, sizeof before.values);
    }
}

/* ---- Nested-loop joins, in the order of the atoms ---- */

static bool passes_filters(Rule *rule)
{
    for (size_t i = 0; i < rule->clause->n_filters; i++)
        if (!evaluate(rule, rule->filters[i], NULL))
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
        return facts->tables[pattern->table].predicates;
    const Matrix *matrix = facts->tables[pattern->table].matrices[known.p];
    return position == 0 ? matrix->subjects : matrix->objects[known.s];
}

/* `step` counts three for each atom. */
static void join(Facts *facts, Rule *rule, size_t step)
{
    if (step == 3 * rule->clause->n_atoms) {
        bool is_known = rule->clause->head && !rule->clause->n_steps &&
                        has_fact(&facts->tables[rule->head.table], fact_of(&rule->head));
        if (!is_known && passes_filters(rule))
            run_steps(facts, rule, 0);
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

static void rule_free(void *data)
{
    Rule *rule = data;
    for (size_t i = 0; i < rule->clause->n_steps; i++)
        g_ptr_array_unref(rule->branches[i]);
    g_free(rule->filters);
    evaluator_free(rule->evaluator);
    g_free(rule);
}

static Rule *rule_new(Facts *facts, const Clause *clause)
{
    Rule *rule = g_new0(Rule, 1);
    rule->clause = clause;
    for (size_t i = 0; i < clause->n_atoms; i++)
        pattern_init(&rule->body[i], facts, &clause->atoms[i], rule->values);
    if (clause->head)
        pattern_init(&rule->head, facts, clause->head, rule->values);
    if (!clause->n_filters && !clause->n_steps)
        return rule;
    rule->evaluator = evaluator_new(clause->query, facts->terms, NULL);
    rule->filters = g_new(Program *, clause->n_filters);
    for (size_t i = 0; i < clause->n_filters; i++)
        rule->filters[i] = evaluator_compile(rule->evaluator, clause->filters[i], NULL, NULL, NULL);
    for (size_t i = 0; i < clause->n_steps; i++) {
        const RuleStep *step = &clause->steps[i];
        if (step->expr)
            rule->expressions[i] = evaluator_compile(rule->evaluator, step->expr, NULL, NULL, NULL);
        rule->branches[i] = g_ptr_array_new_with_free_func(rule_free);
        for (size_t k = 0; k < step->n_branches; k++)
            g_ptr_array_add(rule->branches[i], rule_new(facts, &step->branches[k]));
    }
    return rule;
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
    for (size_t before = SIZE_MAX; before != facts->n_facts && !too_costly(facts);) {
        before = facts->n_facts;
        for (size_t i = 0; i < rules->len; i++)
            join(facts, rules->pdata[i], 0);
    }
}

static void facts_clear(Facts *facts)
{
    for (size_t i = 0; i < facts->n_tables; i++)
        for (Id p = 0; p < MAX_TERMS; p++)
            g_free(facts->tables[i].matrices[p]);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Facts, facts_clear)

static bool same_facts(const Facts *a, const Facts *b)
{
    for (size_t i = 0; i < a->n_tables; i++) {
        const Table *left = &a->tables[i], *right = &b->tables[i];
        if (left->predicates != right->predicates)
            return false;
        for (Id p = 0; p < MAX_TERMS; p++)
            if (left->matrices[p] &&
                memcmp(left->matrices[p], right->matrices[p], sizeof(Matrix)) != 0)
                return false;
    }
    return true;
}

Layer *naive_closure_new(const RuleSet *rules, Dict *terms, const GArray *triples)
{
    Facts empty = {.terms = terms, .n_tables = 1};
    g_autoptr(GPtrArray) deriving = g_ptr_array_new_with_free_func(rule_free);
    bool monotone = true;
    for (size_t i = 0; i < rules->clauses->len; i++) {
        if (!ruleset_clause(rules, i)->head)
            continue;
        g_ptr_array_add(deriving, rule_new(&empty, ruleset_clause(rules, i)));
        monotone &= clause_is_monotone(ruleset_clause(rules, i));
    }
    g_autofree Pattern *axioms = g_new(Pattern, rules->axioms->len);
    for (size_t i = 0; i < rules->axioms->len; i++)
        pattern_init(&axioms[i], &empty, ruleset_axiom(rules, i), (Id[1]){NO_ID});

    g_auto(Facts) earlier = empty;
    for (int pass = 0; pass < MAX_PASSES && !too_costly(&earlier); pass++) {
        Facts facts = empty;
        facts.earlier = &earlier;
        for (size_t i = 0; i < rules->axioms->len; i++)
            add_fact(&facts, &facts.tables[axioms[i].table], fact_of(&axioms[i]));
        for (size_t i = 0; i < triples->len; i++)
            add_fact(&facts, &facts.tables[0], g_array_index(triples, Triple, i));
        run_to_fixpoint(&facts, deriving);
        bool is_stable = monotone || same_facts(&facts, &earlier);
        facts_clear(&earlier);
        earlier = facts;
        earlier.earlier = NULL;
        if (is_stable && !too_costly(&earlier))
            return visible_triples(&earlier);
    }
    return NULL;
}
