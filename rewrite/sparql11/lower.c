/* Query rewriting under bag semantics: replaces each pattern by a union of branches, and keeps the
 * multiplicity of every solution. It is one pass over the algebra, plus the cost of each pattern.
 *
 * The solutions of a basic graph pattern are a set. So SELECT DISTINCT of its own variables, around
 * its lowered patterns, drops the helper variables and the extra matches and nothing else. It is
 * left out where nothing can match twice, and where no operator above counts solutions.
 *
 * Example: under `:mother sp :parent`, the pattern `?x :parent ?y` becomes
 * `{ ?x :parent ?y } UNION { ?x :mother ?y }`, with DISTINCT in a SELECT and without it in an ASK.
 */
#include "rewrite/sparql11/lower.h"

#include "engine/base/remedy.h"
#include "rewrite/sparql11/list_filters.h"
#include "rewrite/sparql11/paths.h"
#include "rewrite/sparql11/quirks_jena.h"
#include "rewrite/sparql11/redundancy.h"

typedef struct {
    Query *query;
    const Lowering *lowering;
    SchemaView *named;
    size_t n_branches;
    GError *error;
} Lowerer;

/* What the operators above a pattern mean for it. */
typedef struct {
    SchemaView *schema;
    const NonBlankVars *non_blank;
    bool counted;    /* How often a solution occurs can change the result. */
    bool duplicates; /* The active graph may match a triple several times. */
} Context;

typedef struct {
    const Op *pattern;
    Op *op; /* NULL if it has no solutions. */
    Multiplicity repeats;
    bool is_semi_join; /* It becomes FILTER EXISTS. */
} Lowered;

static void lower_op(Lowerer *lowerer, Op *op, Context context);

static bool is_pattern(const Op *op)
{
    return op->kind == OP_TRIPLE || op->kind == OP_PATH;
}

static Op *distinct(Arena *arena, Op *op, const VarSet *vars)
{
    Op *project = op_project(arena, op, vars->vars, vars->count);
    return op_new(arena, OP_DISTINCT, &project, 1);
}

static Lowered lower_pattern(Lowerer *lowerer, const Op *op, PatternList given, const VarSet *nodes,
                             Context context)
{
    Query *query = lowerer->query;
    g_autoptr(GPtrArray) ops = g_ptr_array_new();
    UnionBuilder branches = {
        .query = query,
        .arena = query->arena,
        .lowering = lowerer->lowering,
        .schema = context.schema,
        .non_blank = context.non_blank,
        .nodes = nodes,
        .pattern = op,
        .given = given,
        .n_branches = &lowerer->n_branches,
        .error = &lowerer->error,
        .ops = ops,
    };
    if (!branches_ok(&branches))
        return (Lowered){op};
    if (op->kind == OP_TRIPLE)
        lower_triple(&branches, op->s, op->p, op->o);
    else
        lower_path(&branches, op->s, op->path, op->o);
    if (branches_ok(&branches) && schema_view_unknown_read(context.schema))
        branches_refuse(&branches,
                        "the schema or a rule turns data into statements about classes and "
                        "properties",
                        NULL, 0);
    Multiplicity least = context.duplicates ? MATCHES_FEW : MATCHES_ONCE;
    Op *lowered = branches_unite(&branches);
    if (lowered && lowerer->lowering->lists_as_filters)
        lists_to_filters(query, lowered);
    return (Lowered){op, lowered, MAX(branches.repeats, least)};
}

static bool only_checks(const Op *op)
{
    return op->kind == OP_TRIPLE && op->p.term && op->o.term && !op->s.term;
}

/* Chooses the patterns that become semi-joins (FILTER EXISTS): one with no variables, and `?x a
 * :C`, where ?x may have very many triples that imply it and another pattern binds ?x anyway. */
static void choose_semi_joins(Lowered *patterns, size_t count)
{
    g_auto(VarSet) bound = {0};
    for (size_t i = 0; i < count; i++) {
        const Op *op = patterns[i].pattern;
        if (op->kind == OP_TRIPLE && (op->p.term || op->s.term || op->o.term) &&
            !(only_checks(op) && patterns[i].repeats == MATCHES_MANY))
            varset_add_scope(&bound, op);
    }
    for (size_t i = 0; i < count; i++) {
        const Op *op = patterns[i].pattern;
        bool is_ground = op->s.term && op->o.term && (op->kind == OP_PATH || op->p.term);
        if (is_ground)
            patterns[i].is_semi_join = patterns[i].repeats != MATCHES_ONCE;
        else if (only_checks(op) && patterns[i].repeats == MATCHES_MANY)
            patterns[i].is_semi_join = !varset_add(&bound, op->s.var);
    }
}

/* The join of the patterns. Extra matches multiply, so where several have very many, each gets a
 * DISTINCT of its own first. */
static Op *join_lowered(Query *query, const Lowered *patterns, size_t count, bool counted)
{
    Arena *arena = query->arena;
    size_t n_many = 0;
    for (size_t i = 0; i < count; i++)
        n_many += !patterns[i].is_semi_join && patterns[i].repeats == MATCHES_MANY;
    g_autoptr(GPtrArray) joined = g_ptr_array_new();
    g_autoptr(GPtrArray) tests = g_ptr_array_new();
    g_auto(VarSet) vars = {0};
    bool repeats = false;
    for (const Lowered *next = patterns; next < patterns + count; next++) {
        g_auto(VarSet) own = {0};
        varset_add_scope(&own, next->pattern);
        varset_add_all(&vars, own.vars, own.count);
        if (next->is_semi_join) {
            g_ptr_array_add(tests, lowered_exists(query, next->op));
        } else if (next->repeats == MATCHES_MANY && n_many > 1) {
            g_ptr_array_add(joined, distinct(arena, next->op, &own));
        } else {
            g_ptr_array_add(joined, next->op);
            repeats |= next->repeats != MATCHES_ONCE;
        }
    }
    Op *op = joined->len == 1 ? joined->pdata[0]
                              : op_new(arena, OP_JOIN, (Op **)joined->pdata, joined->len);
    if (tests->len)
        op = op_filter(arena, op,
                       tests->len == 1
                           ? tests->pdata[0]
                           : expr_call(arena, FN_AND, (Expr **)tests->pdata, tests->len));
    return repeats && counted ? distinct(arena, op, &vars) : op;
}

/* Whether it is `?x a :C`. */
static bool is_class_pattern(SchemaView *view, const Op *op)
{
    return view->split->never_walks && only_checks(op) &&
           schema_view_id(view, op->p.term) == view->split->type;
}

/* Whether `op` is the pattern of a class, and follows from the others. */
static bool is_redundant(SchemaView *view, PatternList all, const Op *op)
{
    Id id = is_class_pattern(view, op) ? schema_view_id(view, op->o.term) : NO_ID;
    const Definition *class =
        schema_view_is_new(view, id) ? NULL : schema_view_class(view, TABLE_GRAPH, id);
    return class && conjunction_implies(view, all, class, op->s);
}

/* Whether the variable is the subject of a triple pattern. */
static bool is_subject(PatternList all, Var var)
{
    for (size_t i = 0; i < all.count; i++)
        if (all.ops[i]->kind == OP_TRIPLE && !all.ops[i]->s.term && all.ops[i]->s.var == var)
            return true;
    return false;
}

static Op *lower_conjunction(Lowerer *lowerer, Op *const *ops, size_t count, Context context)
{
    Arena *arena = lowerer->query->arena;
    g_auto(VarSet) nodes = {0};
    for (size_t i = 0; i < count; i++) {
        if (ops[i]->kind == OP_TRIPLE && !ops[i]->s.term)
            varset_add(&nodes, ops[i]->s.var);
        if (ops[i]->kind == OP_TRIPLE && !ops[i]->o.term)
            varset_add(&nodes, ops[i]->o.var);
    }
    g_autofree Lowered *patterns = g_new(Lowered, count);
    for (size_t i = 0; i < count; i++) {
        PatternList given = {ops, is_class_pattern(context.schema, ops[i]) ? count : 0};
        patterns[i] = lower_pattern(lowerer, ops[i], given, &nodes, context);
        if (!patterns[i].op || lowerer->error)
            return op_new(arena, OP_UNION, NULL, 0);
    }
    if (count > 1 || context.counted)
        choose_semi_joins(patterns, count);
    return join_lowered(lowerer->query, patterns, count, context.counted);
}

static Op *lower_basic(Lowerer *lowerer, Op *const *ops, size_t count, Context context)
{
    g_autoptr(GPtrArray) kept = g_ptr_array_new();
    for (size_t i = 0; i < count; i++)
        if (!is_redundant(context.schema, (PatternList){ops, count}, ops[i]))
            g_ptr_array_add(kept, ops[i]);
    g_auto(VarSet) subjects = {0}; /* Those that only a dropped pattern kept from being literals. */
    for (size_t i = 0; i < count; i++)
        if (only_checks(ops[i]) &&
            !is_subject((PatternList){(Op **)kept->pdata, kept->len}, ops[i]->s.var))
            varset_add(&subjects, ops[i]->s.var);
    Op *op = lower_conjunction(lowerer, (Op **)kept->pdata, kept->len, context);
    Arena *arena = lowerer->query->arena;
    Op **body =
        op->kind == OP_DISTINCT && op->inputs[0]->kind == OP_PROJECT ? op->inputs[0]->inputs : &op;
    for (size_t i = 0; i < subjects.count; i++)
        *body = lowered_subject_filter(lowerer->lowering, arena, *body, subjects.vars[i]);
    return op;
}

/* The patterns of a join are lowered together, in the place of the first. */
static void lower_join(Lowerer *lowerer, Op *op, Context context)
{
    g_autoptr(GPtrArray) patterns = g_ptr_array_new();
    size_t n_kept = 0;
    size_t first = 0;
    size_t first_isolated = SIZE_MAX;
    jena_move_values_first(op);
    for (size_t i = 0; i < op->n_inputs; i++) {
        Op *input = op->inputs[i];
        if (!is_pattern(input)) {
            if (context.counted && !jena_rows_stay_distinct(input))
                first_isolated = MIN(first_isolated, jena_sees_values(input) ? 0 : n_kept + 1);
            lower_op(lowerer, input, context);
            op->inputs[n_kept++] = input;
            continue;
        }
        if (!patterns->len)
            first = n_kept++;
        g_ptr_array_add(patterns, input);
    }
    op->n_inputs = n_kept;
    if (patterns->len)
        op->inputs[first] = lower_basic(lowerer, (Op **)patterns->pdata, patterns->len, context);
    for (size_t i = first_isolated; i < n_kept; i++)
        jena_isolate_subqueries(lowerer->query->arena, op->inputs[i]);
    if (n_kept == 1)
        *op = *op->inputs[0];
}

/* Stores get a subquery inside GRAPH ?g wrong, so the DISTINCT of a basic graph pattern goes
 * around it. */
static void lower_graph(Lowerer *lowerer, Op *op, Context context)
{
    Op *body = op->inputs[0];
    bool is_basic = is_pattern(body) || body->kind == OP_JOIN;
    for (size_t i = 0; i < body->n_inputs; i++)
        is_basic &= is_pattern(body->inputs[i]);
    g_auto(VarSet) vars = {0};
    varset_add_scope(&vars, op);
    context.schema = lowerer->named;
    context.duplicates = false;
    lower_op(lowerer, body, context);
    if (is_basic && body->kind == OP_DISTINCT) {
        op->inputs[0] = body->inputs[0]->inputs[0];
        Arena *arena = lowerer->query->arena;
        *op = *distinct(arena, arena_copy(arena, op, sizeof *op), &vars);
    }
}

/* Lowers the patterns of EXISTS. Returns whether two equal rows may get different values. */
static bool lower_expr(Lowerer *lowerer, Expr *expr, Context context)
{
    if (!expr)
        return false;
    if (expr->kind == EXPR_EXISTS) {
        context.non_blank = NULL;
        context.counted = false;
        lower_op(lowerer, expr->pattern, context);
    }
    Function function = expr->function;
    bool varies = expr->kind == EXPR_CALL && (function == FN_BNODE || function == FN_RAND ||
                                              function == FN_UUID || function == FN_STRUUID);
    for (size_t i = 0; i < expr->n_args; i++)
        varies |= lower_expr(lowerer, expr->args[i], context);
    return varies;
}

static const NonBlankVars *add_non_blank(Arena *arena, const Expr *expr,
                                         const NonBlankVars *non_blank)
{
    if (expr->kind != EXPR_CALL)
        return non_blank;
    for (size_t i = 0; expr->function == FN_AND && i < expr->n_args; i++)
        non_blank = add_non_blank(arena, expr->args[i], non_blank);
    bool negated = expr->function == FN_NOT;
    const Expr *test = negated ? expr->args[0] : expr;
    bool excludes_blanks =
        test->kind == EXPR_CALL &&
        (negated ? test->function == FN_IS_BLANK
                 : test->function == FN_IS_IRI || test->function == FN_IS_LITERAL);
    if (!excludes_blanks || test->args[0]->kind != EXPR_VARIABLE)
        return non_blank;
    return arena_copy(arena, &(NonBlankVars){test->args[0]->var, non_blank}, sizeof(NonBlankVars));
}

static Context context_of_input(Lowerer *lowerer, const Op *op, size_t input, Context context)
{
    if (op->kind == OP_DISTINCT || (op->kind == OP_MINUS && input == 1))
        context.counted = false;
    if (op->kind == OP_GROUP || op->kind == OP_SLICE)
        context.counted = true;
    if (op->kind == OP_GROUP || op->kind == OP_SLICE || (op->kind != OP_UNION && input == 1))
        context.non_blank = NULL;
    if (op->expr && (op->kind == OP_FILTER || (op->kind == OP_LEFT_JOIN && input == 1)))
        context.non_blank = add_non_blank(lowerer->query->arena, op->expr, context.non_blank);
    return context;
}

/* A projection that keeps all the variables of a DISTINCT below it can be that DISTINCT's own. */
static void pull_up_distinct(Op *op)
{
    Op *below = op->n_inputs == 1 ? op->inputs[0] : NULL;
    if (!below || below->kind != OP_DISTINCT)
        return;
    if (op->kind == OP_DISTINCT || op->kind == OP_REDUCED)
        *op = *below;
    Op *inner = below->inputs[0];
    if (op->kind != OP_PROJECT || inner->inputs[0]->kind == OP_ORDER)
        return;
    g_auto(VarSet) kept = {0};
    varset_add_all(&kept, op->vars, op->n_vars);
    for (size_t i = 0; i < inner->n_vars; i++)
        if (!varset_has(&kept, inner->vars[i]))
            return;
    inner->n_vars = op->n_vars;
    inner->vars = op->vars;
    *op = *below;
}

static void lower_op(Lowerer *lowerer, Op *op, Context context)
{
    if (is_pattern(op)) {
        *op = *lower_basic(lowerer, &op, 1, context);
    } else if (op->kind == OP_JOIN) {
        lower_join(lowerer, op, context);
    } else if (op->kind == OP_GRAPH) {
        lower_graph(lowerer, op, context);
    } else {
        context.counted |= lower_expr(lowerer, op->expr, context);
        for (size_t i = 0; i < op->n_keys; i++)
            lower_expr(lowerer, op->keys[i].expr, context);
        for (size_t i = 0; i < op->n_aggregates; i++)
            lower_expr(lowerer, op->aggregates[i].expr, context);
        for (size_t i = 0; i < op->n_inputs; i++)
            lower_op(lowerer, op->inputs[i], context_of_input(lowerer, op, i, context));
        pull_up_distinct(op);
    }
}

/* A blank node in a template is a new one for each solution. */
static bool counts_solutions(const Query *query)
{
    for (size_t i = 0; i < query->n_template; i++) {
        const TemplateTriple *triple = &query->template[i];
        if ((triple->s.term && term_kind(triple->s.term) == TERM_BLANK) ||
            (triple->o.term && term_kind(triple->o.term) == TERM_BLANK))
            return true;
    }
    return query->form == FORM_SELECT;
}

static SchemaView *open_view(const Lowering *lowering, GraphSchema schema, Budget *budget)
{
    const KnownSchema *known = schema.known;
    const SplitProgram *split = lowering->finds_equations ? known->equations : known->listing;
    return schema_view_new(known, schema.walks ? known->walking : split, budget);
}

bool rewrite_to_sparql(Query *query, const Lowering *lowering, Budget *budget, GError **error)
{
    bool apart = lowering->named_schema.known != lowering->default_schema.known;
    g_autoptr(SchemaView) schema = open_view(lowering, lowering->default_schema, budget);
    g_autoptr(SchemaView) named =
        apart ? open_view(lowering, lowering->named_schema, budget) : NULL;
    if (query->form == FORM_DESCRIBE)
        return error_with_remedies(
            error, RHO_ERROR_UNSUPPORTED, RHO_REMEDY_EVALUATE,
            "a store's DESCRIBE would not reason, and no pattern in standard SPARQL "
            "follows blank nodes to any depth, as a description does\nWrite CONSTRUCT "
            "WHERE { <resource> ?p ?o }, or run the query instead of printing it.");
    Lowerer lowerer = {query, lowering, apart ? named : schema};
    lower_op(&lowerer, query->root,
             (Context){.schema = schema,
                       .counted = counts_solutions(query),
                       .duplicates = lowering->duplicates});
    g_autoptr(GError) refusal = lowerer.error;
    if (!budget_check(budget, error))
        return false;
    if (refusal)
        g_propagate_error(error, g_error_copy(refusal));
    return !refusal;
}
