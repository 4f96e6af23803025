#include "reasoner/remote/respell.h"

#include "engine/algebra/path_parts.h"
#include "engine/algebra/scope.h"

enum {
    MAX_CLAUSE_COPIES = 4096
};

typedef struct {
    Query *query;
    Spellings *spellings;
    VarSet joined;   /* Variables whose value may have to match the end of a pattern. */
    VarSet carriers; /* Those among them that may hold a typed literal of the query. */
    bool grew;       /* Either set has grown in this walk. */
    /* By variable: how many operators give it such a literal, outside the other branches of the
     * unions around the current operator. */
    int *n_sources;
    int step;                    /* What count_sources() adds. */
    GHashTable *representatives; /* By spelling. */
    GPtrArray *aliases;          /* Pairs: a spelling, and its representative if that differs. */
} Respeller;

static void respell_op(Respeller *respeller, Op *op);

static bool is_pattern(const Op *op)
{
    return op->kind == OP_TRIPLE || op->kind == OP_PATH;
}

/* Data flow: which variables carry constants to patterns. */

/* Called for a constant in `term`, or else for the variable `from`, that may become `to`. */
typedef void FlowVisitor(Respeller *respeller, const char **term, Var from, Var to);

static void visit_results(Respeller *respeller, Expr *expr, Var to, FlowVisitor *visit)
{
    if (expr->kind == EXPR_VARIABLE)
        visit(respeller, NULL, expr->var, to);
    if (expr->kind == EXPR_TERM && spellings_may_vary(expr->term))
        visit(respeller, &expr->term, 0, to);
    if (expr->kind == EXPR_CALL && (expr->function == FN_IF || expr->function == FN_COALESCE))
        for (size_t i = expr->function == FN_IF; i < expr->n_args; i++)
            visit_results(respeller, expr->args[i], to, visit);
}

static void visit_flows(Respeller *respeller, Op *op, FlowVisitor *visit)
{
    if (op->kind == OP_EXTEND)
        visit_results(respeller, op->expr, op->var, visit);
    for (size_t i = 0; op->kind == OP_VALUES && i < op->n_rows * op->n_vars; i++)
        if (spellings_may_vary(op->cells[i]))
            visit(respeller, &op->cells[i], 0, op->vars[i % op->n_vars]);
    if (op->kind != OP_PATH || !op->s.term == !op->o.term || !path_is_nullable(op->path))
        return;
    const char *end = op->s.term ? op->s.term : op->o.term; /* A copy: the end stays as it is. */
    if (spellings_may_vary(end))
        visit(respeller, &end, 0, op->s.term ? op->o.var : op->s.var);
}

static void propagate(Respeller *respeller, const char **term, Var from, Var to)
{
    if (!varset_has(&respeller->joined, to))
        return;
    if (!term)
        respeller->grew |= varset_add(&respeller->joined, from);
    if (term || varset_has(&respeller->carriers, from))
        respeller->grew |= varset_add(&respeller->carriers, to);
}

static void find_carriers(Op *op, void *data)
{
    Respeller *respeller = data;
    if (is_pattern(op) && !op->o.term)
        respeller->grew |= varset_add(&respeller->joined, op->o.var);
    if (op->kind == OP_PATH && !op->s.term)
        respeller->grew |= varset_add(&respeller->joined, op->s.var);
    visit_flows(respeller, op, propagate);
}

/* Constants with a spelling in common share their representative. */
static void represent(Respeller *respeller, const char **term, Var from, Var to)
{
    (void)from;
    if (!term || !varset_has(&respeller->joined, to))
        return;
    TermChoices choices = spellings_of(respeller->spellings, *term);
    const char *chosen = NULL;
    for (size_t i = 0; !chosen && i < choices.count; i++)
        chosen = g_hash_table_lookup(respeller->representatives, choices.terms[i]);
    *term = chosen ? chosen : choices.terms[0];
    for (size_t i = 0; i < choices.count; i++) {
        void *spelling = (void *)choices.terms[i];
        if (g_hash_table_contains(respeller->representatives, spelling))
            continue;
        g_hash_table_insert(respeller->representatives, spelling, (void *)*term);
        if (g_str_equal(spelling, *term))
            continue;
        g_ptr_array_add(respeller->aliases, spelling);
        g_ptr_array_add(respeller->aliases, (void *)*term);
    }
}

static void represent_constants(Op *op, void *respeller)
{
    visit_flows(respeller, op, represent);
}

static void count_source(Respeller *respeller, const char **term, Var from, Var to)
{
    if (varset_has(&respeller->carriers, to) && (term || varset_has(&respeller->carriers, from)))
        respeller->n_sources[to] += respeller->step;
}

static void count_sources(Op *op, void *respeller)
{
    visit_flows(respeller, op, count_source);
}

static void add_sources(Respeller *respeller, Op *op, int step)
{
    respeller->step = step;
    op_walk(op, count_sources, respeller);
}

/* The constants in the tests of path dialects. */

static const Path *respell_step(const Path *step, void *data);

static const Test *respell_test(Respeller *respeller, const Test *test)
{
    Arena *arena = respeller->query->arena;
    Test *copy = arena_copy(arena, test, sizeof *test);
    if (test->kind == TEST_TERMS) {
        g_autoptr(GPtrArray) terms = g_ptr_array_new();
        for (size_t i = 0; i < test->count; i++) {
            TermChoices choices = spellings_may_vary(test->terms[i])
                                      ? spellings_of(respeller->spellings, test->terms[i])
                                      : (TermChoices){1, &test->terms[i]};
            for (size_t j = 0; j < choices.count; j++)
                g_ptr_array_add(terms, (void *)choices.terms[j]);
        }
        copy->count = terms->len;
        copy->terms = arena_copy(arena, terms->pdata, terms->len * sizeof(char *));
    } else if (test->kind == TEST_PATH) {
        copy->path = path_map_steps(arena, test->path, respell_step, respeller);
    } else if (test->kind == TEST_PATTERN) {
        copy->pattern = op_copy(arena, test->pattern);
        respell_op(respeller, copy->pattern);
    } else if (test->tests) {
        const Test **tests = ARENA_NEW(arena, const Test *, test->count);
        for (size_t i = 0; i < test->count; i++)
            tests[i] = respell_test(respeller, test->tests[i]);
        copy->tests = tests;
    }
    return copy;
}

static const Path *respell_step(const Path *step, void *data)
{
    Respeller *respeller = data;
    return path_step(respeller->query->arena, step->axis, step->inverse,
                     respell_test(respeller, step->test));
}

/* The ends of patterns. */

static VarOrTerm *end_of(Op *pattern, bool object)
{
    return object ? &pattern->o : &pattern->s;
}

/* VALUES over the aliases: the spellings alone, or with their representatives. */
static Op *alias_table(const Respeller *respeller, const Var *vars, size_t n_vars)
{
    Arena *arena = respeller->query->arena;
    Op *table = op_new(arena, OP_VALUES, NULL, 0);
    table->n_vars = n_vars;
    table->vars = arena_copy(arena, vars, n_vars * sizeof *vars);
    table->n_rows = respeller->aliases->len / 2;
    table->cells = ARENA_NEW(arena, const char *, table->n_rows *n_vars);
    for (size_t i = 0; i < table->n_rows * n_vars; i++)
        table->cells[i] = respeller->aliases->pdata[i / n_vars * 2 + i % n_vars];
    return table;
}

static bool is_carrier(const Respeller *respeller, VarOrTerm end)
{
    return !end.term && respeller->aliases->len && varset_has(&respeller->carriers, end.var) &&
           respeller->n_sources[end.var] > 0;
}

static Op *expand_end(Respeller *respeller, const Op *pattern, bool object);

/* `pattern` with `end` in place, and after the object its subject expanded too. */
static Op *with_end(Respeller *respeller, const Op *pattern, bool object, VarOrTerm end)
{
    Op *copy = op_copy(respeller->query->arena, pattern);
    *end_of(copy, object) = end;
    return object && pattern->kind == OP_PATH ? expand_end(respeller, copy, false) : copy;
}

/* A bag with the solutions of `pattern`, and maybe helper variables. */
static Op *expand_end(Respeller *respeller, const Op *pattern, bool object)
{
    Arena *arena = respeller->query->arena;
    VarOrTerm end = object ? pattern->o : pattern->s;
    if (spellings_may_vary(end.term)) {
        TermChoices choices = spellings_of(respeller->spellings, end.term);
        Op **branches = ARENA_NEW(arena, Op *, choices.count);
        for (size_t i = 0; i < choices.count; i++)
            branches[i] = with_end(respeller, pattern, object, (VarOrTerm){choices.terms[i]});
        return choices.count == 1 ? branches[0] : op_new(arena, OP_UNION, branches, choices.count);
    }
    Op *direct = with_end(respeller, pattern, object, end);
    if (!is_carrier(respeller, end))
        return direct;
    Var alias = query_add_variable(respeller->query, "spelling", true);
    Expr *is_alias = expr_exists(arena, alias_table(respeller, &end.var, 1));
    Op *mapped[] = {alias_table(respeller, (Var[]){alias, end.var}, 2),
                    with_end(respeller, pattern, object, (VarOrTerm){.var = alias})};
    Op *branches[] = {op_filter(arena, direct, expr_call(arena, FN_NOT, &is_alias, 1)),
                      op_new(arena, OP_JOIN, mapped, 2)};
    return op_new(arena, OP_UNION, branches, 2);
}

static void respell_pattern(Respeller *respeller, Op *op)
{
    Arena *arena = respeller->query->arena;
    if (op->path)
        op->path = path_map_steps(arena, op->path, respell_step, respeller);
    if (op->stateful_path)
        op->stateful_path = path_map_steps(arena, op->stateful_path, respell_step, respeller);
    Op *expanded = expand_end(respeller, op, true);
    if (!is_pattern(expanded)) {
        g_auto(VarSet) vars = {0};
        varset_add_scope(&vars, op);
        Op *project = op_project(arena, expanded, vars.vars, vars.count);
        expanded = op_new(arena, OP_DISTINCT, &project, 1);
    }
    *op = *expanded;
}

static void respell_expr(Respeller *respeller, Expr *expr)
{
    if (expr && expr->pattern)
        respell_op(respeller, expr->pattern);
    for (size_t i = 0; expr && i < expr->n_args; i++)
        respell_expr(respeller, expr->args[i]);
}

/* A branch never meets the constants of another. Respelling adds sources, so the counts come from a
 * copy. */
static void respell_union(Respeller *respeller, Op *op)
{
    g_autoptr(Arena) arena = arena_new();
    Op *before = op_copy(arena, op);
    add_sources(respeller, before, -1);
    for (size_t i = 0; i < op->n_inputs; i++) {
        add_sources(respeller, before->inputs[i], 1);
        respell_op(respeller, op->inputs[i]);
        add_sources(respeller, before->inputs[i], -1);
    }
    add_sources(respeller, before, 1);
}

static void respell_op(Respeller *respeller, Op *op)
{
    if (is_pattern(op)) {
        respell_pattern(respeller, op);
        return;
    }
    if (op->kind == OP_UNION && respeller->aliases->len) {
        respell_union(respeller, op);
        return;
    }
    respell_expr(respeller, op->expr);
    for (size_t i = 0; i < op->n_keys; i++)
        respell_expr(respeller, op->keys[i].expr);
    for (size_t i = 0; i < op->n_aggregates; i++)
        respell_expr(respeller, op->aggregates[i].expr);
    for (size_t i = 0; i < op->n_inputs; i++)
        respell_op(respeller, op->inputs[i]);
}

void respell_query(Query *query, Spellings *spellings)
{
    for (size_t i = 0; i < query->n_from_queries; i++)
        respell_query(query->from_queries[i], spellings);
    g_autoptr(GHashTable) representatives = g_hash_table_new(g_str_hash, g_str_equal);
    g_autoptr(GPtrArray) aliases = g_ptr_array_new();
    Respeller respeller = {
        .query = query,
        .spellings = spellings,
        .n_sources = ARENA_NEW(query->arena, int, query->variables->len),
        .representatives = representatives,
        .aliases = aliases,
    };
    do {
        respeller.grew = false;
        op_walk(query->root, find_carriers, &respeller);
    } while (respeller.grew);
    op_walk(query->root, represent_constants, &respeller);
    add_sources(&respeller, query->root, 1);
    respell_op(&respeller, query->root);
    varset_clear(&respeller.joined);
    varset_clear(&respeller.carriers);
}

/* Rules. */

/* Expands the clauses from `first` on, which are copies of one, at one end of one atom. */
static void respell_atom(GArray *clauses, guint first, size_t index, bool object,
                         Spellings *spellings, Arena *arena)
{
    const Atom *atom = &g_array_index(clauses, Clause, first).atoms[index];
    const char *term = object ? atom->o.term : atom->s.term;
    if (!spellings_may_vary(term))
        return;
    TermChoices choices = spellings_of(spellings, term);
    for (guint i = first, end = clauses->len; i < end; i++) {
        for (size_t j = 0; j < choices.count; j++) {
            Clause copy = g_array_index(clauses, Clause, i);
            Atom *atoms = arena_copy(arena, copy.atoms, copy.n_atoms * sizeof *atoms);
            (object ? &atoms[index].o : &atoms[index].s)->term = choices.terms[j];
            copy.atoms = atoms;
            if (j)
                g_array_append_val(clauses, copy);
            else
                g_array_index(clauses, Clause, i) = copy;
        }
    }
}

/* Appends a copy of the clause for each combination of spellings, and does the same within its
 * steps. Returns false if there are too many. */
static bool respell_clause(GArray *clauses, Clause clause, Spellings *spellings, Arena *arena)
{
    RuleStep *steps = arena_copy(arena, clause.steps, clause.n_steps * sizeof *steps);
    for (RuleStep *step = steps; step < steps + clause.n_steps; step++) {
        g_autoptr(GArray) branches = g_array_new(FALSE, FALSE, sizeof(Clause));
        for (size_t i = 0; i < step->n_branches; i++)
            if (!respell_clause(branches, step->branches[i], spellings, arena))
                return false;
        step->n_branches = branches->len;
        step->branches = arena_copy(arena, branches->data, branches->len * sizeof(Clause));
    }
    clause.steps = steps;
    guint first = clauses->len;
    g_array_append_val(clauses, clause);
    for (size_t end = 0; end < 2 * clause.n_atoms; end++) {
        respell_atom(clauses, first, end / 2, end % 2, spellings, arena);
        if (clauses->len - first > MAX_CLAUSE_COPIES)
            return false;
    }
    return true;
}

RuleSet *respell_rules(const RuleSet *rules, Spellings *spellings, Arena *arena, GError **error)
{
    RuleSet *copy = arena_copy(arena, rules, sizeof *rules);
    copy->clauses = ARENA_OWN(arena, g_array_new(FALSE, FALSE, sizeof(Clause)), g_array_unref);
    for (guint i = 0; i < rules->clauses->len; i++) {
        const Clause *clause = ruleset_clause(rules, i);
        if (respell_clause(copy->clauses, *clause, spellings, arena))
            continue;
        error_set(error, RHO_ERROR_LIMIT,
                  "%s: the store spells the literals of the rule %s in over %d combinations\n"
                  "Compare them with FILTER.",
                  clause->place, clause->rule, MAX_CLAUSE_COPIES);
        return NULL;
    }
    return copy;
}

static bool atom_has_literal(const Atom *atom)
{
    return atom && (spellings_may_vary(atom->s.term) || spellings_may_vary(atom->p.term) ||
                    spellings_may_vary(atom->o.term));
}

static void note_literal(const Atom *atom, void *found)
{
    *(bool *)found |= atom_has_literal(atom);
}

bool respell_affects_rules(const RuleSet *set)
{
    bool found = false;
    for (size_t i = 0; i < set->axioms->len; i++)
        found |= atom_has_literal(ruleset_axiom(set, i));
    for (size_t i = 0; i < set->clauses->len; i++) {
        const Clause *clause = ruleset_clause(set, i);
        found |= atom_has_literal(clause->head);
        clause_walk_atoms(clause, note_literal, &found);
    }
    return found;
}
