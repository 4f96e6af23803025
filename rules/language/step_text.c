#include "rules/language/step_text.h"

#include "engine/rdf/vocab.h"
#include "engine/syntax/print.h"
#include "rules/language/inline_data.h"

/* One level of nesting. */
typedef struct {
    const Query *query;
    GString *out;
    const char *texts[CLAUSE_MAX_VARIABLES]; /* NULL for a variable with no value. */
} Writer;

static void write_step(const Writer *writer, const RuleStep *step);

static VarOrTerm substituted(const Writer *writer, VarOrTerm arg)
{
    return arg.term ? arg : (VarOrTerm){writer->texts[arg.var], arg.var};
}

static void write_arg(const Writer *writer, VarOrTerm arg)
{
    arg = substituted(writer, arg);
    if (arg.term)
        prefixes_append_term(writer->query->prefixes, writer->out, span_of(arg.term));
    else
        g_string_append_printf(writer->out, "?%s", query_variable(writer->query, arg.var)->name);
}

static void write_variables(const Writer *writer, uint64_t variables)
{
    for (uint64_t rest = variables; rest; rest &= rest - 1) {
        g_string_append(writer->out, rest == variables ? "" : ", ");
        write_arg(writer, (VarOrTerm){.var = __builtin_ctzll(rest)});
    }
}

static void substitute(const Writer *writer, Expr *expr)
{
    if (expr->kind == EXPR_VARIABLE && writer->texts[expr->var])
        *expr = (Expr){EXPR_TERM, writer->texts[expr->var]};
    for (size_t i = 0; i < expr->n_args; i++)
        substitute(writer, expr->args[i]);
}

static void write_expr(const Writer *writer, const char *before, const Expr *expr,
                       const char *after)
{
    g_autoptr(Arena) arena = arena_new();
    Expr *copy = expr_copy(arena, expr);
    substitute(writer, copy);
    g_autofree char *text = print_expr(writer->query, copy);
    g_string_append_printf(writer->out, "%s%s%s", before, text, after);
}

static void write_atom(const Writer *writer, const Atom *atom)
{
    if (inline_data_is_column(atom->helper)) {
        write_arg(writer, atom->o);
        g_string_append(writer->out, " in VALUES");
        return;
    }
    bool is_ternary = atom->helper && g_strcmp0(atom->p.term, atom->helper) != 0;
    write_arg(writer, atom->s);
    g_string_append_c(writer->out, ' ');
    g_autofree char *path = atom->path ? print_path(writer->query, atom->path) : NULL;
    if (path || g_strcmp0(atom->p.term, RDF("type")) == 0)
        g_string_append(writer->out, path ? path : "a");
    else
        write_arg(writer, is_ternary ? (VarOrTerm){atom->helper} : atom->p);
    g_string_append(writer->out, is_ternary ? " (" : " ");
    if (is_ternary) {
        write_arg(writer, atom->p);
        g_string_append_c(writer->out, ' ');
    }
    write_arg(writer, atom->o);
    g_string_append(writer->out, is_ternary ? ")" : "");
}

static void write_branches(const Writer *outer, const RuleStep *step)
{
    Writer writer = {outer->query, outer->out};
    for (uint64_t rest = step->inputs; rest; rest &= rest - 1)
        writer.texts[__builtin_ctzll(rest)] = outer->texts[__builtin_ctzll(rest)];
    for (size_t i = 0; i < step->n_columns; i++)
        if (outer->texts[step->columns[i].outer])
            writer.texts[step->columns[i].inner] = outer->texts[step->columns[i].outer];
    for (size_t k = 0; k < step->n_branches; k++) {
        const Clause *branch = &step->branches[k];
        g_string_append(writer.out, k ? " UNION {" : "{");
        for (size_t i = 0; i < branch->n_atoms; i++) {
            g_string_append(writer.out, i ? " . " : " ");
            write_atom(&writer, &branch->atoms[i]);
        }
        for (size_t i = 0; i < branch->n_filters; i++)
            write_expr(&writer, " FILTER(", branch->filters[i], ")");
        for (size_t i = 0; i < branch->n_steps; i++) {
            g_string_append(writer.out, branch->steps[i].kind == STEP_UNIFY ? "" : " . ");
            write_step(&writer, &branch->steps[i]);
        }
        g_string_append(writer.out, " }");
    }
    g_string_append(writer.out, step->n_branches ? "" : "{ FILTER(false) }");
}

static void write_aggregates(const Writer *writer, const RuleStep *step)
{
    for (size_t i = 0; i < step->n_aggregates; i++) {
        const Aggregate *function = step->aggregates[i].function;
        g_autofree char *argument =
            function->expr ? print_expr(writer->query, function->expr) : g_strdup("*");
        write_variables(writer, variable_bit(step->aggregates[i].result));
        g_string_append_printf(writer->out, " = %s(%s%s)%s", aggregate_name(function->kind),
                               function->distinct ? "DISTINCT " : "", argument,
                               i + 1 < step->n_aggregates ? ", " : " of ");
    }
    g_string_append(writer->out, step->n_aggregates ? "" : "a group of ");
}

static void write_step(const Writer *writer, const RuleStep *step)
{
    if (step->kind == STEP_BIND || step->kind == STEP_SKOLEM || step->kind == STEP_EXISTS)
        write_variables(writer, variable_bit(step->target));
    switch (step->kind) {
    case STEP_UNIFY:
        return;
    case STEP_FILTER:
        write_expr(writer, "FILTER(", step->expr, ")");
        return;
    case STEP_BIND:
        write_expr(writer, " = ", step->expr, "");
        return;
    case STEP_SKOLEM:
        g_string_append(writer->out, step->inputs ? " is the new node for " : " is a new node");
        write_variables(writer, step->inputs);
        return;
    case STEP_GROUP:
        write_aggregates(writer, step);
        break;
    default:
        g_string_append(writer->out, step->kind == STEP_EXISTS     ? " = EXISTS "
                                     : step->kind == STEP_OPTIONAL ? "OPTIONAL "
                                                                   : "NOT EXISTS ");
    }
    write_branches(writer, step);
}

char *step_to_text(const RuleInstanceText *instance, const RuleStep *step)
{
    Query query = *instance->clause->query;
    query.prefixes = instance->prefixes ? (Prefixes *)instance->prefixes : query.prefixes;
    /* The printer would number the slots that stand for the user's variables. */
    g_autoptr(GArray) variables = g_array_copy(query.variables);
    for (Var var = 0; var < variables->len; var++)
        g_array_index(variables, Variable, var).hidden = false;
    query.variables = variables;
    Writer writer = {&query, g_string_new(NULL)};
    for (Var var = 0; var < CLAUSE_MAX_VARIABLES; var++)
        if (instance->values[var])
            writer.texts[var] = dict_text(instance->terms, instance->values[var]).data;
    write_step(&writer, step);
    return g_string_free(writer.out, !writer.out->len);
}

bool step_found_nothing(const RuleStep *step, const Id *values)
{
    bool has_value = false;
    for (size_t i = 0; i < step->n_columns; i++)
        has_value |= values[step->columns[i].outer] != NO_ID;
    return step->kind == STEP_NOT_EXISTS ||
           (step->kind == STEP_OPTIONAL && step->n_columns && !has_value);
}
