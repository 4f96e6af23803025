#include "rewrite/sparql11/clauses.h"

#include "engine/translate/property_path.h"
#include "rewrite/compile/inline.h"
#include "rewrite/sparql11/aliases.h"
#include "rewrite/sparql11/plain_path.h"
#include "rewrite/sparql11/redundancy.h"
#include "rewrite/sparql11/same_value.h"
#include "rewrite/sparql11/tables.h"
#include "rewrite/sparql11/ucq.h"

typedef struct {
    UnionBuilder *branches;
    const Definition *definition;
    VarOrTerm member; /* Where its head is unary. */
    const ResidualClause *clause;
    bool is_binary;    /* Its head is. */
    uint64_t assigned; /* The variables that have a place in the query. */
    VarOrTerm places[CLAUSE_MAX_VARIABLES];
    GPtrArray *joined;
    GPtrArray *tests;
} ClauseJoin;

static VarOrTerm place_of(ClauseJoin *join, VarOrId arg)
{
    UnionBuilder *branches = join->branches;
    if (arg.term) {
        if (schema_view_kind(branches->schema, arg.term) == TERM_BLANK)
            branches_refuse_rule(branches, join->clause->rule, "which needs a blank node by name");
        branches_check_constant(branches, arg.term);
        return branches_constant(branches, arg.term);
    }
    if (!(join->assigned & arg_variables(arg)))
        join->places[arg.var] = branches_helper(branches, "via");
    join->assigned |= arg_variables(arg);
    return join->places[arg.var];
}

/* Returns false if they cannot be the same term. */
static bool unify(ClauseJoin *join, VarOrId arg, VarOrTerm target)
{
    UnionBuilder *branches = join->branches;
    if (!arg.term && !(join->assigned & arg_variables(arg))) {
        join->assigned |= arg_variables(arg);
        join->places[arg.var] = target;
        return true;
    }
    if (arg.term && branches->compared_value && var_or_term_equal(branches->compared, target) &&
        !same_value_holds(branches->schema->context.terms, arg.term, branches->compared_value))
        return false;
    VarOrTerm other = arg.term ? (VarOrTerm){0} : join->places[arg.var];
    Id value = arg.term ? arg.term : schema_view_id(branches->schema, other.term);
    if (!value) {
        if (!var_or_term_equal(other, target))
            branches_refuse_rule(branches, join->clause->rule, "which relates a term to itself");
        return true;
    }
    branches_check_constant(branches, arg.term);
    Op *table = branches_table(branches, &target, 1, &(IdVec){&value, 1});
    if (table && !target.term)
        g_ptr_array_add(join->joined, table);
    return table != NULL;
}

static void substitute(ClauseJoin *join, const PlanFilter *filter, Expr *expr)
{
    for (size_t i = 0; i < expr->n_args; i++)
        substitute(join, filter, expr->args[i]);
    if (expr->kind == EXPR_CALL && expr->function == FN_BOUND) { /* It takes no constant. */
        *expr = *expr_term(join->branches->arena, "\"true\"^^" XSD("boolean"));
    } else if (expr->kind == EXPR_VARIABLE) {
        Id constant = filter->replaced >> expr->var & 1U ? filter->constants[expr->var] : NO_ID;
        VarOrTerm place = place_of(join, (VarOrId){constant, expr->var});
        *expr = place.term ? *expr_term(join->branches->arena, place.term)
                           : *expr_variable(join->branches->arena, place.var);
    }
}

/* The constant of a comparison by value that standard SPARQL can say, or NO_ID. */
static Id compared_constant(const UnionBuilder *branches, const PlanFilter *filter)
{
    Id constant = filter->a.term ? filter->a.term : filter->b.term;
    return filter->joins_values && constant && !branches->lowering->own_literals &&
                   same_value_is_standard(branches->schema->context.terms, constant)
               ? constant
               : NO_ID;
}

static Expr *filter_of(ClauseJoin *join, const PlanFilter *filter)
{
    Arena *arena = join->branches->arena;
    Id constant = compared_constant(join->branches, filter);
    if (constant) {
        VarOrTerm place = place_of(join, filter->a.term ? filter->b : filter->a);
        Expr *operand = place.term ? expr_term(arena, place.term) : expr_variable(arena, place.var);
        return same_value_to_standard(arena, operand, join->branches->schema->context.terms,
                                      constant);
    }
    if (filter->expr) {
        Expr *copy = expr_copy(arena, filter->expr);
        substitute(join, filter, copy);
        return copy;
    }
    Expr *args[2];
    for (size_t i = 0; i < G_N_ELEMENTS(args); i++) {
        VarOrTerm place = place_of(join, i ? filter->b : filter->a);
        args[i] = place.term ? expr_term(arena, place.term) : expr_variable(arena, place.var);
    }
    Expr *same = expr_call(arena, FN_SAME_TERM, args, 2);
    return expr_call(arena, FN_NOT, &same, 1);
}

/* Whether a unary atom's definition includes that end of a binary atom of the clause. */
static bool is_implied(const ResidualClause *clause, const ResidualAtom *unary)
{
    const Definition *class = unary->relation->definition;
    for (const ResidualAtom *atom = clause->atoms; atom < clause->atoms + clause->n_atoms; atom++) {
        RelationKey key = atom->relation->key;
        if (key.shape == SHAPE_PAIRS &&
            ((arg_equal(atom->s, unary->s) &&
              definition_includes_end(class, key.table, key.predicate, SHAPE_SUBJECTS)) ||
             (arg_equal(atom->o, unary->s) &&
              definition_includes_end(class, key.table, key.predicate, SHAPE_OBJECTS))))
            return true;
    }
    return false;
}

static size_t size_of(const ResidualAtom *atom)
{
    return atom->relation->definition->body.n_stored;
}

/* Whether a unary atom only tests a term that another binds: a binary one, or else the smallest
 * unary one. */
static bool is_test(const ResidualClause *clause, const ResidualAtom *unary)
{
    for (const ResidualAtom *atom = clause->atoms; atom < clause->atoms + clause->n_atoms; atom++) {
        bool is_before =
            size_of(atom) < size_of(unary) || (size_of(atom) == size_of(unary) && atom < unary);
        if (relation_is_unary(atom->relation)
                ? arg_equal(atom->s, unary->s) && is_before
                : arg_equal(atom->s, unary->s) || arg_equal(atom->o, unary->s))
            return true;
    }
    return false;
}

/* Whether the patterns that the query joins imply such a test. */
static bool is_given(const ClauseJoin *join, const ResidualAtom *unary)
{
    const UnionBuilder *branches = join->branches;
    return is_test(join->clause, unary) && join->assigned & arg_variables(unary->s) &&
           conjunction_implies(branches->schema, branches->given, unary->relation->definition,
                               join->places[unary->s.var]);
}

/* Whether it has the form `C(x) <- D(x)`. */
static bool is_inclusion(const ResidualClause *clause)
{
    return clause->n_atoms == 1 && !clause->n_filters && !clause->s.term &&
           relation_is_unary(clause->atoms->relation) && arg_equal(clause->atoms->s, clause->s);
}

/* Returns false if it has no solutions. */
static bool add_atom(ClauseJoin *join, const ResidualAtom *atom)
{
    bool is_unary = relation_is_unary(atom->relation);
    if (is_unary && (is_implied(join->clause, atom) || is_given(join, atom)))
        return true;
    g_autoptr(GPtrArray) ops = g_ptr_array_new();
    UnionBuilder own = branches_nested(join->branches, ops);
    Unfolding in_join = {NULL, own.unfolding};
    if (join->is_binary || !is_inclusion(join->clause))
        own.unfolding = &in_join;
    if (!join->is_binary && !own.absorbing && !own.lowering->finds_equations) {
        own.absorbing = join->definition;
        own.absorbed_member = join->member;
    }
    for (size_t i = 0; !is_unary && i < join->clause->n_filters; i++) {
        const PlanFilter *filter = &join->clause->filters[i];
        if (!compared_constant(&own, filter) ||
            !arg_equal(filter->a.term ? filter->b : filter->a, atom->o))
            continue;
        own.compared = place_of(join, atom->o);
        own.compared_value = compared_constant(&own, filter);
    }
    VarOrTerm s = place_of(join, atom->s);
    ucq_add_definition(&own, atom->relation->definition, s, is_unary ? s : place_of(join, atom->o));
    Op *op = branches_unite(&own);
    if (op && is_unary && own.repeats == MATCHES_MANY && is_test(join->clause, atom))
        g_ptr_array_add(join->tests, lowered_exists(own.query, op));
    else if (op)
        g_ptr_array_add(join->joined, op);
    return op != NULL;
}

static bool calls_own_function(const Expr *expr)
{
    for (size_t i = 0; expr && i < expr->n_args; i++)
        if (calls_own_function(expr->args[i]))
            return true;
    return expr && expr->kind == EXPR_EXTENSION &&
           g_str_has_prefix(expr->term, "<" RHO_FUNCTION_NS);
}

/* Lists the clause's standard filters on the atom's variables alone, and returns their number. */
static size_t filters_on(const ResidualClause *clause, const ResidualAtom *atom,
                         PlanFilter *filters)
{
    size_t count = 0;
    for (size_t i = 0; i < clause->n_filters; i++)
        if (!(clause->filters[i].variables & ~(arg_variables(atom->s) | arg_variables(atom->o))) &&
            !calls_own_function(clause->filters[i].expr))
            filters[count++] = clause->filters[i];
    return count;
}

/* Adds a pattern that has a match if the clause has one: its atom with the most filters of its own.
 * Unlike a join, that costs the store one scan. */
static void add_precondition(UnionBuilder *branches, const ResidualClause *clause)
{
    g_autofree PlanFilter *filters = g_new(PlanFilter, clause->n_filters);
    const ResidualAtom *best = clause->atoms;
    for (size_t i = 1; i < clause->n_atoms; i++)
        if (filters_on(clause, &clause->atoms[i], filters) > filters_on(clause, best, filters))
            best = &clause->atoms[i];
    ResidualClause weaker = {.rule = clause->rule,
                             .s = best->s,
                             .o = best->o,
                             .n_atoms = 1,
                             .atoms = best,
                             .n_filters = filters_on(clause, best, filters),
                             .filters = filters};
    UnionBuilder own = branches_nested(branches, branches->preconditions);
    VarOrTerm s = branches_helper(branches, "via"), o = branches_helper(branches, "via");
    clause_add(&own, best->relation->definition, &weaker, s, o);
}

/* No store can run a clause that calls one of rhopath's own functions. So this refuses it, or in a
 * search for equations adds its precondition. Returns false for any other clause. */
static bool set_aside(UnionBuilder *branches, const ResidualClause *clause)
{
    size_t at = 0;
    while (at < clause->n_filters && (!calls_own_function(clause->filters[at].expr) ||
                                      compared_constant(branches, &clause->filters[at])))
        at++;
    if (at == clause->n_filters)
        return false;
    if (branches->preconditions && clause->n_atoms)
        add_precondition(branches, clause);
    else
        branches_refuse_rule(branches, clause->rule,
                             "which calls a function that only rhopath has");
    return true;
}

void clause_add(UnionBuilder *branches, const Definition *definition, const ResidualClause *clause,
                VarOrTerm s, VarOrTerm o)
{
    if (set_aside(branches, clause))
        return;
    g_autoptr(GPtrArray) joined = g_ptr_array_new();
    g_autoptr(GPtrArray) tests = g_ptr_array_new();
    bool is_binary = !relation_is_unary(definition->relation), object_first = is_binary && o.term;
    ClauseJoin join = {.branches = branches,
                       .definition = definition,
                       .member = s,
                       .clause = clause,
                       .is_binary = is_binary,
                       .joined = joined,
                       .tests = tests};
    if ((object_first && !unify(&join, clause->o, o)) || !unify(&join, clause->s, s) ||
        (is_binary && !object_first && !unify(&join, clause->o, o)))
        return;
    for (int unary = 0; unary <= 1; unary++)
        for (size_t i = 0; i < clause->n_atoms; i++)
            if (relation_is_unary(clause->atoms[i].relation) == unary &&
                !add_atom(&join, &clause->atoms[i]))
                return;
    for (size_t i = 0; i < clause->n_filters; i++)
        g_ptr_array_add(tests, filter_of(&join, &clause->filters[i]));
    Arena *arena = branches->arena;
    Op *op = op_flattened(arena, OP_JOIN, (Op **)joined->pdata, joined->len);
    if (tests->len)
        op = op_filter(arena, op,
                       tests->len == 1
                           ? tests->pdata[0]
                           : expr_call(arena, FN_AND, (Expr **)tests->pdata, tests->len));
    branches_add(branches, op, MATCHES_MANY);
}

void clause_refuse_recursion(UnionBuilder *branches, const Definition *definition)
{
    const PlanRule *rule = definition->obstacle;
    for (size_t i = 0; i < definition->body.n_clauses && !rule; i++) {
        const ResidualClause *clause = &definition->body.clauses[i];
        for (size_t k = 0; k < clause->n_atoms; k++)
            if (schema_view_has_trait(branches->schema, clause->atoms[k].relation->definition,
                                      TRAIT_RECURSIVE))
                rule = clause->rule;
    }
    for (size_t i = 0; i < definition->body.n_clauses && !rule; i++)
        rule = definition->body.clauses[i].n_atoms ? definition->body.clauses[i].rule : NULL;
    branches_refuse_rule(branches, rule, "whose recursion no property path expresses");
}

static Op *along(UnionBuilder *branches, const Definition *definition, VarOrTerm s,
                 const Path *inlined, VarOrTerm o)
{
    const Path *path = plain_path(branches, inlined);
    if (!path) {
        clause_refuse_recursion(branches, definition);
        return NULL;
    }
    if (plain_path_sources(branches, path).schema)
        branches_refuse(branches, "a repetition cannot mix the schema's triples with the store's",
                        NULL, 0);
    if (path_is_nothing(path))
        return NULL;
    path = aliases_in_path(branches, path);
    Arena *arena = branches->arena;
    const Path *inverse = path_inverse(arena, path);
    Op *op = property_path_expand(branches->query, "via", s, path, o);
    if (path_without_literal_subjects(arena, path) != path)
        op = branches_guard(branches, op, s);
    return path_without_literal_subjects(arena, inverse) != inverse
               ? branches_guard(branches, op, o)
               : op;
}

void clause_add_recursive_property(UnionBuilder *branches, const Definition *definition,
                                   VarOrTerm s, VarOrTerm o)
{
    branches_add(branches, along(branches, definition, s, definition->inlined, o), MATCHES_FEW);
}

/* The binary atom of a step, or NULL. */
static const ResidualAtom *step_of(const Definition *definition, const ResidualClause *clause)
{
    if (!relation_is_unary(definition->relation) || clause->n_atoms != 2 || clause->n_filters)
        return NULL;
    for (size_t i = 0; i < 2; i++) {
        const ResidualAtom *step = &clause->atoms[i], *self = &clause->atoms[1 - i];
        uint64_t ends = arg_variables(clause->s) | arg_variables(self->s);
        if (self->relation == definition->relation && !relation_is_unary(step->relation) &&
            __builtin_popcountll(ends) == 2 &&
            ends == (arg_variables(step->s) | arg_variables(step->o)))
            return step;
    }
    return NULL;
}

bool clause_is_step(const Definition *definition, const ResidualClause *clause)
{
    return step_of(definition, clause) != NULL;
}

Op *clause_steps(UnionBuilder *branches, const Definition *definition, VarOrTerm s, VarOrTerm *end)
{
    Arena *arena = branches->schema->scope->arena;
    const Path *steps = path_nothing();
    for (size_t i = 0; i < definition->body.n_clauses; i++) {
        const ResidualClause *clause = &definition->body.clauses[i];
        const ResidualAtom *step = step_of(definition, clause);
        const Path *path = step ? step->relation->definition->inlined : NULL;
        if (path)
            steps = ALTERNATIVE(arena, steps,
                                arg_equal(step->s, clause->s) ? path : path_inverse(arena, path));
    }
    if (path_is_nothing(steps))
        return NULL;
    *end = branches_helper(branches, "member");
    return along(branches, definition, s, path_repeat(arena, PATH_PLUS, steps), *end);
}
