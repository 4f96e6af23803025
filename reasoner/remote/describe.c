#include "reasoner/remote/describe.h"

#include "engine/algebra/scope.h"

/* A fresh variable. It may be projected, so its name must be unique. */
static VarOrTerm new_slot(Query *query, const char *role)
{
    g_autofree char *name = g_strdup_printf("rhopath_%s%u", role, query->variables->len);
    return (VarOrTerm){.var = query_add_variable(query, arena_strdup(query->arena, name), false)};
}

/* The pattern once, however many of its variables are described: it may have a LIMIT. The subject
 * is a copy even of one variable, or Jena tests it before all of the pattern has been matched. */
static Op *described_values(Query *query, const VarSet *vars, VarOrTerm subject)
{
    Arena *arena = query->arena;
    Op *values = query->root;
    Expr *value = expr_variable(arena, vars->vars[0]);
    if (vars->count > 1) {
        Var choice = new_slot(query, "choice").var;
        Op **choices = ARENA_NEW(arena, Op *, vars->count);
        Expr **options = ARENA_NEW(arena, Expr *, vars->count);
        for (size_t i = 0; i < vars->count; i++) {
            g_autofree char *name = g_strdup_printf("\"%zu\"", i);
            choices[i] = op_value(arena, choice, arena_strdup(arena, name));
            Expr *sides[] = {expr_variable(arena, choice), expr_term(arena, choices[i]->cells[0])};
            Expr *args[] = {expr_call(arena, FN_EQUAL, sides, 2),
                            expr_variable(arena, vars->vars[i]),
                            expr_variable(arena, new_slot(query, "none").var)};
            options[i] = expr_call(arena, FN_IF, args, 3);
        }
        Op *both[] = {values, op_new(arena, OP_UNION, choices, vars->count)};
        values = op_new(arena, OP_JOIN, both, 2);
        value = expr_call(arena, FN_COALESCE, options, vars->count);
    }
    values = op_extend(arena, values, subject.var, value);
    Expr *bound = expr_call(arena, FN_BOUND, (Expr *[]){expr_variable(arena, subject.var)}, 1);
    Op *project = op_project(arena, op_filter(arena, values, bound), &subject.var, 1);
    return op_new(arena, OP_DISTINCT, &project, 1);
}

static Op *add_description(Query *query, VarOrTerm subject)
{
    TemplateTriple triple = {subject, new_slot(query, "predicate"), new_slot(query, "object")};
    query->template[query->n_template++] = triple;
    return op_triple(query->arena, triple.s, triple.p, triple.o);
}

void describe_by_construct(Query *query)
{
    Arena *arena = query->arena;
    g_auto(VarSet) vars = {0};
    g_autofree Op **branches = g_new(Op *, query->n_described);
    size_t count = 0;
    query->template = ARENA_NEW(arena, TemplateTriple, query->n_described);
    for (size_t i = 0; i < query->n_described; i++) {
        if (query->described[i].term)
            branches[count++] = add_description(query, query->described[i]);
        else
            varset_add(&vars, query->described[i].var);
    }
    if (vars.count) {
        VarOrTerm subject = new_slot(query, "subject");
        Op *both[] = {described_values(query, &vars, subject), add_description(query, subject)};
        branches[count++] = op_new(arena, OP_JOIN, both, 2);
    }
    query->root = count == 1 ? branches[0] : op_new(arena, OP_UNION, branches, count);
    query->form = FORM_CONSTRUCT;
    query->description = NULL;
    query->n_described = 0;
}
