#include "rules/language/branches.h"

#include "engine/expr/evaluate.h"
#include "rules/language/inline_data.h"

/* Where in the body an operator stands. */
typedef struct {
    const RuleBody *body;
    SlotAllocator *allocator;
    GHashTable *checked; /* The expressions that are known to compile. */
    uint64_t bindable;   /* The variables that some operator of the rule binds. */
    size_t *n_splits;
    GError **error;

    const RuleBranch *outer; /* In EXISTS: the branch whose variables are substituted. */
    const Expr *semi_join;   /* The innermost EXISTS that becomes atoms, or NULL. */
    bool counts;             /* An aggregate above counts duplicates. */
} Splitter;

enum {
    /* An EXISTS is split once for each branch around it, so nesting multiplies the work. */
    MAX_SPLITS = 1 << 16
};

static bool split(const Splitter *splitter, const Op *op, GPtrArray *out);

static Arena *arena_of(const Splitter *splitter)
{
    return splitter->allocator->query->arena;
}

static bool check_limit(const Splitter *splitter, bool within, const char *what, int limit,
                        const char *unit)
{
    const YamlNode *node = splitter->body->node;
    return within || error_at(splitter->error, RHO_ERROR_LIMIT, node->source, node->begin,
                              "%s %d %s", what, limit, unit);
}

static bool check_count(const Splitter *splitter, size_t n_branches)
{
    return check_limit(splitter, n_branches <= RULE_MAX_BRANCHES,
                       "the UNIONs and `|` of this rule multiply out to more than",
                       RULE_MAX_BRANCHES, "branches");
}

static bool check_size(const Splitter *splitter, const RuleBranch *branch)
{
    return check_limit(splitter, branch->atoms->len <= CLAUSE_MAX_ATOMS, "a rule can join at most",
                       CLAUSE_MAX_ATOMS, "patterns") &&
           check_limit(splitter, branch->steps->len <= CLAUSE_MAX_STEPS, "a rule can have at most",
                       CLAUSE_MAX_STEPS, "BINDs, negations, OPTIONALs and tests on their results");
}

/* The branches of `op`, or NULL. */
static GPtrArray *split_new(const Splitter *splitter, const Op *op)
{
    g_autoptr(GPtrArray) branches = branch_list_new();
    return split(splitter, op, branches) ? g_steal_pointer(&branches) : NULL;
}

/* Adds the join of each left branch with each right one. */
static bool distribute(const Splitter *splitter, const void *origin, const GPtrArray *left,
                       const GPtrArray *right, GPtrArray *out)
{
    if (!check_count(splitter, out->len + (size_t)left->len * right->len))
        return false;
    for (size_t k = 0; k < (size_t)left->len * right->len; k++) {
        RuleBranch *both = branch_list_add(out, NULL);
        branch_join(splitter->allocator, both, origin, left->pdata[k / right->len]);
        branch_join(splitter->allocator, both, origin, right->pdata[k % right->len]);
        if (!check_size(splitter, both))
            return false;
    }
    return true;
}

/* The same, where the left is one branch with no atoms and the scope of `outer`. */
static bool correlate(const Splitter *splitter, const void *origin, const RuleBranch *outer,
                      const GPtrArray *right, GPtrArray *out)
{
    g_autoptr(GPtrArray) left = branch_list_new();
    branch_list_add(left, outer);
    return distribute(splitter, origin, left, right, out);
}

/* Appends a step that holds the `inner` branches, and reads what they use of `correlated`. */
static bool add_nested(const Splitter *splitter, RuleBranch *branch, RuleStep step,
                       const GPtrArray *inner, uint64_t correlated)
{
    const RuleBody *body = splitter->body;
    Clause *clauses = ARENA_NEW(arena_of(splitter), Clause, inner->len);
    for (size_t i = 0; i < inner->len; i++) {
        const RuleBranch *nested = inner->pdata[i];
        if (!check_size(splitter, nested) || !body->finish_atoms(nested->atoms, body->data))
            return false;
        clauses[i] = branch_to_clause(nested, body->origin);
        step.inputs |= clause_variables(&clauses[i]) & correlated;
    }
    for (size_t i = 0; i < step.n_columns; i++)
        step.inputs |= variable_bit(step.columns[i].inner) & correlated;
    step.n_branches = inner->len;
    step.branches = clauses;
    g_array_append_val(branch->steps, step);
    return true;
}

/* ---- Expressions ---- */

static bool fail_at_variable(const Splitter *splitter, Var var, const char *verb, const char *how)
{
    g_autofree char *name =
        g_strconcat("?", query_variable(splitter->allocator->query, var)->name, NULL);
    return snippet_fail(splitter->body->node, name, splitter->error,
                        "%s %s, which the patterns of its group do not bind%s", verb, name, how);
}

static bool add_existence_test(const Splitter *splitter, RuleBranch *branch, const Expr *exists,
                               RuleStep step)
{
    Splitter inside = *splitter;
    inside.outer = branch;
    inside.counts = false;
    g_autoptr(GPtrArray) inner = split_new(&inside, exists->pattern);
    return inner && add_nested(splitter, branch, step, inner, branch_slots(branch));
}

/* Puts slots in place of the variables of `expr`, and the result of a step in place of an EXISTS.
 */
static bool use_slots(const Splitter *splitter, RuleBranch *branch, const Expr *original,
                      Expr *expr)
{
    if (expr->kind == EXPR_EXISTS) {
        RuleStep step = {.kind = STEP_EXISTS,
                         .target = slot_for(splitter->allocator, original, NO_MODEL)};
        *expr = *expr_variable(arena_of(splitter), step.target);
        return add_existence_test(splitter, branch, original, step);
    }
    if (expr->kind == EXPR_VARIABLE) {
        if (!(splitter->bindable >> expr->var & 1U))
            return fail_at_variable(splitter, expr->var, "an expression reads", "");
        expr->var = branch->scope >> expr->var & 1U ? branch->slots[expr->var]
                                                    : slot_unbound(splitter->allocator);
    }
    for (size_t i = 0; i < expr->n_args; i++)
        if (!use_slots(splitter, branch, original->args[i], expr->args[i]))
            return false;
    if (expr->kind == EXPR_CALL && (expr->function == FN_NOW || expr_is_volatile(expr)))
        return snippet_fail(splitter->body->node, "NOW RAND UUID STRUUID BNODE", splitter->error,
                            "a rule cannot use a function whose value changes from call to call");
    return true;
}

/* The expression over the branch's slots, or NULL. The evaluator gets to refuse an unknown function
 * now, while its place in the file is known. */
static Expr *translate(const Splitter *splitter, RuleBranch *branch, const Expr *original)
{
    Expr *expr = expr_copy(arena_of(splitter), original);
    if (!use_slots(splitter, branch, original, expr))
        return NULL;
    if (!g_hash_table_add(splitter->checked, (Expr *)original))
        return expr;
    g_autoptr(GError) inner = NULL;
    g_autoptr(Dict) terms = dict_new(NULL);
    g_autoptr(Evaluator) evaluator = evaluator_new(splitter->allocator->query, terms, NULL);
    if (evaluator_compile(evaluator, expr, NULL, NULL, &inner))
        return expr;
    snippet_relocate(splitter->body->node, inner, splitter->error);
    return NULL;
}

/* ---- Filters ---- */

/* Adds the joins of the branch with those of an EXISTS, whose own variables get other slots. */
static bool add_semi_join(const Splitter *splitter, const RuleBranch *branch, const Expr *exists,
                          GPtrArray *out)
{
    Splitter inside = *splitter;
    inside.outer = branch;
    inside.semi_join = exists;
    g_autoptr(GPtrArray) inner = split_new(&inside, exists->pattern);
    for (size_t i = 0; inner && i < inner->len; i++) {
        RuleBranch *both = branch_list_add(out, NULL), *nested = inner->pdata[i];
        nested->scope = 0;
        branch_join(splitter->allocator, both, exists, branch);
        branch_join(splitter->allocator, both, exists, nested);
        if (!check_size(splitter, both) || !check_count(splitter, out->len))
            return false;
    }
    return inner != NULL;
}

static bool apply_semi_join(const Splitter *splitter, GPtrArray *branches, const Expr *exists)
{
    g_autoptr(GPtrArray) joined = branch_list_new();
    for (size_t i = 0; i < branches->len; i++)
        if (!add_semi_join(splitter, branches->pdata[i], exists, joined))
            return false;
    g_ptr_array_set_size(branches, 0);
    g_ptr_array_extend_and_steal(branches, g_steal_pointer(&joined));
    return true;
}

/* Each side of && is a filter of its own, to be tried as soon as its variables are bound. */
static bool apply_filter(const Splitter *splitter, GPtrArray *branches, const Expr *expr)
{
    bool is_call = expr->kind == EXPR_CALL;
    if (is_call && expr->function == FN_AND) {
        for (size_t i = 0; i < expr->n_args; i++)
            if (!apply_filter(splitter, branches, expr->args[i]))
                return false;
        return true;
    }
    if (expr->kind == EXPR_EXISTS && !splitter->counts)
        return apply_semi_join(splitter, branches, expr);
    bool is_negation = is_call && expr->function == FN_NOT && expr->args[0]->kind == EXPR_EXISTS;
    for (size_t i = 0; i < branches->len; i++) {
        RuleBranch *branch = branches->pdata[i];
        Expr *condition = is_negation ? NULL : translate(splitter, branch, expr);
        if (condition)
            branch_add_filter(branch, condition);
        else if (!is_negation || !add_existence_test(splitter, branch, expr->args[0],
                                                     (RuleStep){.kind = STEP_NOT_EXISTS}))
            return false;
    }
    return true;
}

static bool split_filter(const Splitter *splitter, const Op *op, GPtrArray *out)
{
    g_autoptr(GPtrArray) branches = split_new(splitter, op->inputs[0]);
    for (size_t i = 0; branches && !splitter->outer && i < branches->len; i++) {
        uint64_t unbound = filter_variables(op->expr) & ~((RuleBranch *)branches->pdata[i])->scope;
        if (unbound)
            return fail_at_variable(splitter, __builtin_ctzll(unbound), "FILTER tests",
                                    branches->len > 1 ? " in every branch" : "");
    }
    if (!branches || !apply_filter(splitter, branches, op->expr))
        return false;
    g_ptr_array_extend_and_steal(out, g_steal_pointer(&branches));
    return true;
}

/* ---- Operators that add a step to each branch of their first input ---- */

static bool apply_bind(const Splitter *splitter, const Op *op, RuleBranch *branch)
{
    Expr *expr = translate(splitter, branch, op->expr);
    if (!expr)
        return false;
    bool is_copy = expr->kind == EXPR_VARIABLE;
    Var slot = is_copy ? expr->var : slot_for(splitter->allocator, op, op->var);
    if (!is_copy)
        branch_add_assignment(branch, slot, expr);
    bool certain = op->expr->kind == EXPR_VARIABLE && branch->certain >> op->expr->var & 1U;
    branch_bind(splitter->allocator, branch, &op->var, op->var, slot, certain);
    return true;
}

static bool apply_optional(const Splitter *splitter, const Op *op, const GPtrArray *right,
                           RuleBranch *branch)
{
    g_autoptr(GPtrArray) inner = branch_list_new();
    if (!correlate(splitter, &op->inputs[1], branch, right, inner) ||
        (op->expr && !apply_filter(splitter, inner, op->expr)))
        return false;
    uint64_t added = 0;
    for (size_t i = 0; i < right->len; i++)
        added |= ((const RuleBranch *)right->pdata[i])->scope & ~branch->certain;
    StepColumn *columns = ARENA_NEW(arena_of(splitter), StepColumn, __builtin_popcountll(added));
    RuleStep step = {.kind = STEP_OPTIONAL, .columns = columns};
    for (uint64_t rest = added; rest; rest &= rest - 1) {
        Var var = __builtin_ctzll(rest);
        columns[step.n_columns++] =
            (StepColumn){branches_common_slot(splitter->allocator, inner, &op->expr, var),
                         slot_for(splitter->allocator, op, var)};
    }
    if (!add_nested(splitter, branch, step, inner, branch_slots(branch)))
        return false;
    for (; added; added &= added - 1)
        branch_bind(splitter->allocator, branch, &op->inputs[0], __builtin_ctzll(added),
                    (columns++)->outer, false);
    return true;
}

/* The condition that two solutions both bind one of the `shared` variables. */
static Expr *domains_overlap(Arena *arena, const RuleBranch *left, const RuleBranch *right,
                             uint64_t shared)
{
    Expr *any = NULL;
    for (; shared; shared &= shared - 1) {
        Var var = __builtin_ctzll(shared);
        Expr *slots[] = {expr_variable(arena, left->slots[var]),
                         expr_variable(arena, right->slots[var])};
        Expr *same = expr_call(arena, FN_SAME_TERM, slots, 2);
        any = any ? expr_call(arena, FN_OR, (Expr *[]){any, same}, 2) : same;
    }
    return any;
}

static bool apply_minus(const Splitter *splitter, const Op *op, const GPtrArray *right,
                        RuleBranch *branch)
{
    g_autoptr(GPtrArray) inner = branch_list_new();
    uint64_t substituted = splitter->outer ? splitter->outer->certain : 0;
    for (size_t i = 0; i < right->len; i++) {
        const RuleBranch *other = right->pdata[i];
        uint64_t shared = branch->scope & other->scope & ~substituted;
        if (!shared)
            continue;
        RuleBranch *both = branch_list_add(inner, branch);
        branch_join(splitter->allocator, both, op, other);
        if (!(shared & branch->certain & other->certain))
            branch_add_filter(both, domains_overlap(arena_of(splitter), branch, other, shared));
    }
    return !inner->len || add_nested(splitter, branch, (RuleStep){.kind = STEP_NOT_EXISTS}, inner,
                                     branch_slots(branch));
}

static void apply_projection(const Splitter *splitter, const Op *op, RuleBranch *branch)
{
    uint64_t kept = splitter->outer ? splitter->outer->scope : 0;
    for (size_t i = 0; i < op->n_vars; i++)
        kept |= variable_bit(op->vars[i]);
    branch->scope &= kept;
    branch->certain &= kept;
}

static bool split_chained(const Splitter *splitter, const Op *op, GPtrArray *out)
{
    size_t first = out->len;
    if (!split(splitter, op->inputs[0], out))
        return false;
    Splitter operand = *splitter;
    operand.counts &= op->kind != OP_MINUS;
    g_autoptr(GPtrArray) right = op->n_inputs > 1 ? split_new(&operand, op->inputs[1]) : NULL;
    bool ok = right || op->n_inputs == 1;
    for (size_t i = first; ok && i < out->len; i++) {
        RuleBranch *branch = out->pdata[i];
        if (op->kind == OP_PROJECT)
            apply_projection(splitter, op, branch);
        else if (op->kind == OP_EXTEND)
            ok = apply_bind(splitter, op, branch);
        else if (right)
            ok = (op->kind == OP_MINUS ? apply_minus : apply_optional)(splitter, op, right, branch);
    }
    return ok;
}

/* ---- Grouping ---- */

/* Computes the aggregate's argument in each inner branch. */
static bool add_aggregate(const Splitter *splitter, const Op *op, const Aggregate *function,
                          const GPtrArray *inner, StepAggregate *aggregate)
{
    SlotAllocator *allocator = splitter->allocator;
    *aggregate = (StepAggregate){.function = function, .result = function->result};
    const Expr *argument = function->expr;
    for (size_t i = 0; !argument && function->distinct && i < op->n_star; i++)
        aggregate->arguments |=
            variable_bit(branches_common_slot(allocator, inner, function, op->star[i]));
    if (!argument)
        return true;
    if (argument->kind == EXPR_VARIABLE && splitter->bindable >> argument->var & 1U) {
        aggregate->arguments =
            variable_bit(branches_common_slot(allocator, inner, function, argument->var));
        return true;
    }
    Var slot = slot_for(allocator, function, NO_MODEL);
    aggregate->arguments = variable_bit(slot);
    for (size_t i = 0; i < inner->len; i++) {
        Expr *expr = translate(splitter, inner->pdata[i], argument);
        if (!expr)
            return false;
        branch_add_assignment(inner->pdata[i], slot, expr);
    }
    return true;
}

/* A key that every solution binds keeps its slot, so that the outer atoms can select its groups. */
static StepColumn key_column(const Splitter *splitter, const Op *op, const GPtrArray *inner,
                             Var key)
{
    Var slot = branches_common_slot(splitter->allocator, inner, &op->vars, key);
    bool certain = true;
    for (size_t i = 0; i < inner->len; i++)
        certain &= ((const RuleBranch *)inner->pdata[i])->certain >> key & 1U;
    return (StepColumn){slot, certain ? slot : slot_for(splitter->allocator, op, key)};
}

/* For an OP_GROUP; or for an OP_PROJECT, whose duplicates it then removes. */
static bool split_group(const Splitter *splitter, const Op *op, GPtrArray *out)
{
    Splitter inside = *splitter;
    inside.outer = NULL;
    inside.counts = true;
    g_autoptr(GPtrArray) inner = split_new(&inside, op->inputs[0]);
    if (!inner)
        return false;
    g_autoptr(GPtrArray) result = branch_list_new();
    RuleBranch *branch = branch_list_add(result, NULL);
    StepColumn *keys = ARENA_NEW(arena_of(splitter), StepColumn, op->n_vars);
    for (size_t i = 0; i < op->n_vars; i++) {
        keys[i] = key_column(splitter, op, inner, op->vars[i]);
        branch_bind(splitter->allocator, branch, NULL, op->vars[i], keys[i].outer,
                    keys[i].inner == keys[i].outer);
    }
    StepAggregate *aggregates = ARENA_NEW(arena_of(splitter), StepAggregate, op->n_aggregates);
    for (size_t i = 0; i < op->n_aggregates; i++) {
        if (!add_aggregate(&inside, op, &op->aggregates[i], inner, &aggregates[i]))
            return false;
        branch_bind(splitter->allocator, branch, NULL, aggregates[i].result, aggregates[i].result,
                    false);
    }
    RuleStep step = {.kind = STEP_GROUP,
                     .n_columns = op->n_vars,
                     .columns = keys,
                     .n_aggregates = op->n_aggregates,
                     .aggregates = aggregates};
    return add_nested(splitter, branch, step, inner, 0) &&
           correlate(splitter, &op->inputs[0], splitter->outer, result, out);
}

/* A step joins its groups to the matches of all the atoms. Where those meet only in the keys, that
 * would be a cross product, so the atoms that produce the keys are joined in too. */
static void connect_group_keys(RuleBranch *branch)
{
    for (size_t i = 0; i < branch->steps->len; i++) {
        const RuleStep *step = &g_array_index(branch->steps, RuleStep, i);
        if (step->n_branches == 1 &&
            __builtin_popcountll(step_keys(step) & branch_variables(branch)) > 1 &&
            branch->atoms->len + step->branches->n_atoms <= CLAUSE_MAX_ATOMS)
            g_array_append_vals(branch->atoms, step->branches->atoms, step->branches->n_atoms);
    }
}

/* ---- Patterns and joins ---- */

/* The slot that an atom binds for a variable. */
static Var atom_slot(const Splitter *splitter, Var var)
{
    if (splitter->outer && splitter->outer->certain >> var & 1U)
        return splitter->outer->slots[var];
    return splitter->semi_join && !query_variable(splitter->allocator->query, var)->hidden
               ? slot_for(splitter->allocator, splitter->semi_join, var)
               : var;
}

static void split_pattern(const Splitter *splitter, const Op *op, GPtrArray *out)
{
    RuleBranch *branch = branch_list_add(out, splitter->outer);
    Atom atom = {.s = op->s, .p = op->p, .o = op->o, .path = op->kind == OP_PATH ? op->path : NULL};
    VarOrTerm *places[] = {&atom.s, &atom.o, &atom.p};
    for (size_t i = 0; i < G_N_ELEMENTS(places) - (atom.path != NULL); i++) {
        Var var = places[i]->var;
        if (places[i]->term || query_variable(splitter->allocator->query, var)->hidden)
            continue;
        places[i]->var = atom_slot(splitter, var);
        branch_bind(splitter->allocator, branch, op, var, places[i]->var, true);
    }
    g_array_append_val(branch->atoms, atom);
}

static bool split_values(const Splitter *splitter, const Op *op, GPtrArray *out)
{
    Var slots[CLAUSE_MAX_VARIABLES];
    for (size_t i = 0; i < op->n_vars; i++)
        slots[i] = atom_slot(splitter, op->vars[i]);
    g_autoptr(GPtrArray) rows = branch_list_new();
    inline_data_split(splitter->allocator, op, slots, splitter->body->axioms, rows);
    return correlate(splitter, op, splitter->outer, rows, out);
}

static bool split_join(const Splitter *splitter, const Op *op, GPtrArray *out)
{
    g_autoptr(GPtrArray) so_far = branch_list_new();
    branch_list_add(so_far, splitter->outer);
    for (size_t i = 0; i < op->n_inputs; i++) {
        g_autoptr(GPtrArray) left = g_steal_pointer(&so_far);
        g_autoptr(GPtrArray) right = split_new(splitter, op->inputs[i]);
        so_far = branch_list_new();
        if (!right || !distribute(splitter, &op->inputs[i], left, right, so_far))
            return false;
    }
    g_ptr_array_extend_and_steal(out, g_steal_pointer(&so_far));
    return true;
}

static bool refuse(const Splitter *splitter, const Op *op)
{
    if (op->kind == OP_SLICE)
        return snippet_fail(splitter->body->node, "LIMIT OFFSET", splitter->error,
                            "a rule cannot use LIMIT or OFFSET, whose rows depend on the order of "
                            "evaluation: use MIN or MAX");
    const char *keyword = op->kind == OP_GRAPH ? "GRAPH" : "SERVICE";
    return snippet_fail(splitter->body->node, keyword, splitter->error,
                        "a rule cannot use %s: it sees only the graph that it is applied to",
                        keyword);
}

/* Adds the branches of `op` to `out`. */
static bool split(const Splitter *splitter, const Op *op, GPtrArray *out)
{
    if (!check_limit(splitter, ++*splitter->n_splits <= MAX_SPLITS,
                     "the nested patterns of this rule multiply out to more than", MAX_SPLITS,
                     "operators"))
        return false;
    switch (op->kind) {
    case OP_TRIPLE:
    case OP_PATH:
        split_pattern(splitter, op, out);
        return true;
    case OP_VALUES:
        return split_values(splitter, op, out);
    case OP_JOIN:
        return split_join(splitter, op, out);
    case OP_UNION:
        for (size_t i = 0; i < op->n_inputs; i++)
            if (!split(splitter, op->inputs[i], out) || !check_count(splitter, out->len))
                return false;
        return true;
    case OP_FILTER:
        return split_filter(splitter, op, out);
    case OP_GROUP:
        return split_group(splitter, op, out);
    case OP_DISTINCT:
    case OP_REDUCED:
        return (splitter->counts ? split_group : split)(splitter, op->inputs[0], out);
    case OP_ORDER:
        return split(splitter, op->inputs[0], out);
    case OP_EXTEND:
    case OP_LEFT_JOIN:
    case OP_MINUS:
    case OP_PROJECT:
        return split_chained(splitter, op, out);
    default:
        return refuse(splitter, op);
    }
}

static void note_bindable(Op *op, void *data)
{
    uint64_t *bindable = data;
    if (op->kind == OP_TRIPLE || op->kind == OP_PATH)
        *bindable |= atom_variables(&(Atom){.s = op->s, .p = op->p, .o = op->o, .path = op->path});
    if (op->kind == OP_EXTEND)
        *bindable |= variable_bit(op->var);
    for (size_t i = 0; op->kind == OP_VALUES && i < op->n_vars; i++)
        *bindable |= variable_bit(op->vars[i]);
    for (size_t i = 0; i < op->n_aggregates; i++)
        *bindable |= variable_bit(op->aggregates[i].result);
}

GPtrArray *branches_of(const RuleBody *body, GError **error)
{
    Op *root = body->origin->query->root;
    g_autoptr(GHashTable) checked = g_hash_table_new(NULL, NULL);
    size_t n_splits = 0;
    Splitter splitter = {.body = body,
                         .allocator = body->allocator,
                         .checked = checked,
                         .n_splits = &n_splits,
                         .error = error};
    op_walk(root, note_bindable, &splitter.bindable);
    g_autoptr(GPtrArray) branches = split_new(&splitter, root);
    for (size_t i = 0; branches && i < branches->len; i++) {
        RuleBranch *branch = branches->pdata[i];
        if (!check_size(&splitter, branch) || !body->finish_atoms(branch->atoms, body->data))
            return NULL;
        connect_group_keys(branch);
    }
    return g_steal_pointer(&branches);
}
