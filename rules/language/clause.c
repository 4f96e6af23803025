/* Canonical labelling of a clause by brute force: the clause is written in each of the k! orders of
 * its k <= 5 atoms, with variables numbered by first occurrence, and the least text is kept. A
 * longer clause is written in its own order only.
 *
 * Example: `?x :p ?y . ?y :q ?z => ?x :r ?z` and `?b :q ?c . ?a :p ?b => ?a :r ?c` give one
 * text. */
#include "rules/language/clause.h"

enum {
    MAX_PERMUTED_ATOMS = 5
};

static uint64_t arg_variables(VarOrTerm arg)
{
    return arg.term ? 0 : UINT64_C(1) << arg.var;
}

uint64_t atom_variables(const Atom *atom)
{
    return arg_variables(atom->s) | arg_variables(atom->o) |
           (atom->path ? 0 : arg_variables(atom->p));
}

uint64_t filter_variables(const Expr *filter)
{
    uint64_t variables = filter->kind == EXPR_VARIABLE ? UINT64_C(1) << filter->var : 0;
    for (size_t i = 0; i < filter->n_args; i++)
        variables |= filter_variables(filter->args[i]);
    return variables;
}

uint64_t step_outputs(const RuleStep *step)
{
    bool has_target = step->kind == STEP_BIND || step->kind == STEP_UNIFY ||
                      step->kind == STEP_SKOLEM || step->kind == STEP_EXISTS;
    uint64_t outputs = has_target ? variable_bit(step->target) : 0;
    for (size_t i = 0; i < step->n_columns; i++)
        outputs |= variable_bit(step->columns[i].outer);
    for (size_t i = 0; i < step->n_aggregates; i++)
        outputs |= variable_bit(step->aggregates[i].result);
    return outputs;
}

uint64_t step_keys(const RuleStep *step)
{
    uint64_t keys = 0;
    for (size_t i = 0; step->kind == STEP_GROUP && i < step->n_columns; i++)
        if (step->columns[i].inner == step->columns[i].outer)
            keys |= variable_bit(step->columns[i].outer);
    return keys;
}

uint64_t clause_variables(const Clause *clause)
{
    uint64_t variables = 0;
    for (size_t i = 0; i < clause->n_atoms; i++)
        variables |= atom_variables(&clause->atoms[i]);
    for (size_t i = 0; i < clause->n_steps; i++)
        variables |= clause->steps[i].inputs | step_outputs(&clause->steps[i]);
    return variables;
}

bool clause_is_monotone(const Clause *clause)
{
    for (size_t i = 0; i < clause->n_steps; i++)
        if (!step_is_monotone(&clause->steps[i]))
            return false;
    return true;
}

void clause_walk_atoms(const Clause *clause, void (*visit)(const Atom *atom, void *data),
                       void *data)
{
    for (size_t i = 0; i < clause->n_atoms; i++)
        visit(&clause->atoms[i], data);
    for (size_t i = 0; i < clause->n_steps; i++)
        for (size_t k = 0; k < clause->steps[i].n_branches; k++)
            clause_walk_atoms(&clause->steps[i].branches[k], visit, data);
}

/* Writes a clause with its variables numbered in the order in which they come. */
typedef struct {
    GString *out;
    unsigned n_seen;
    uint8_t numbers[CLAUSE_MAX_VARIABLES]; /* From 1. */
} ClauseWriter;

static void write_arg(ClauseWriter *writer, VarOrTerm arg)
{
    if (arg.term) {
        g_string_append(writer->out, arg.term);
    } else {
        if (!writer->numbers[arg.var])
            writer->numbers[arg.var] = ++writer->n_seen;
        g_string_append_c(writer->out, '?');
        g_string_append_c(writer->out, '0' + writer->numbers[arg.var]);
    }
    g_string_append_c(writer->out, ' ');
}

static void write_test(ClauseWriter *writer, const Test *test)
{
    if (test->kind == TEST_NOT) {
        g_string_append_c(writer->out, '!');
        write_test(writer, test->tests[0]);
    }
    if (test->kind == TEST_ANY)
        g_string_append(writer->out, "any");
    for (size_t i = 0; test->kind == TEST_TERMS && i < test->count; i++)
        g_string_append(writer->out, test->terms[i]);
}

static void write_path(ClauseWriter *writer, const Path *path)
{
    static const char *const operators[] = {
        [PATH_STEP] = "(",  [PATH_SEQUENCE] = "(/", [PATH_ALTERNATIVE] = "(|",
        [PATH_STAR] = "(*", [PATH_PLUS] = "(+",     [PATH_OPTIONAL] = "(?",
    };
    g_string_append(writer->out,
                    path->kind == PATH_STEP && path->inverse ? "(^" : operators[path->kind]);
    if (path->kind == PATH_STEP)
        write_test(writer, path->test);
    for (size_t i = 0; i < path->n_parts; i++)
        write_path(writer, path->parts[i]);
    g_string_append_c(writer->out, ')');
}

static void write_atom(ClauseWriter *writer, const Atom *atom)
{
    g_string_append(writer->out, atom->helper ? atom->helper : "");
    g_string_append_c(writer->out, '{');
    write_arg(writer, atom->s);
    if (atom->path)
        write_path(writer, atom->path);
    else
        write_arg(writer, atom->p);
    write_arg(writer, atom->o);
    g_string_append_c(writer->out, '}');
}

static void write_expr(ClauseWriter *writer, const Expr *expr)
{
#define SPELLING(id, spelling, fewest, most) spelling,
    static const char *const spellings[] = {OPERATORS(SPELLING) BUILT_INS(SPELLING)};
#undef SPELLING
    if (expr->kind == EXPR_TERM || expr->kind == EXPR_VARIABLE) {
        write_arg(writer, (VarOrTerm){expr->kind == EXPR_TERM ? expr->term : NULL, expr->var});
        return;
    }
    g_string_append(writer->out, expr->kind == EXPR_CALL ? spellings[expr->function] : expr->term);
    g_string_append_c(writer->out, '(');
    for (size_t i = 0; i < expr->n_args; i++)
        write_expr(writer, expr->args[i]);
    g_string_append_c(writer->out, ')');
}

static void write_variables(ClauseWriter *writer, uint64_t variables)
{
    for (; variables; variables &= variables - 1)
        write_arg(writer, (VarOrTerm){.var = __builtin_ctzll(variables)});
    g_string_append_c(writer->out, ';');
}

static void write_conditions(ClauseWriter *writer, const Clause *clause);

static void write_step(ClauseWriter *writer, const RuleStep *step)
{
    g_string_append_printf(writer->out, "[%d %s ", step->kind, step->symbol ? step->symbol : "");
    write_variables(writer, step->inputs);
    write_variables(writer, step_outputs(step));
    if (step->expr)
        write_expr(writer, step->expr);
    for (size_t i = 0; i < step->n_arguments; i++)
        write_variables(writer, variable_bit(step->arguments[i]));
    for (size_t k = 0; k < step->n_branches; k++) {
        const Clause *branch = &step->branches[k];
        for (size_t i = 0; i < branch->n_atoms; i++)
            write_atom(writer, &branch->atoms[i]);
        write_conditions(writer, branch);
        g_string_append_c(writer->out, '|');
    }
    for (size_t i = 0; i < step->n_columns; i++) {
        write_variables(writer, variable_bit(step->columns[i].inner));
        write_variables(writer, variable_bit(step->columns[i].outer));
    }
    for (size_t i = 0; i < step->n_aggregates; i++) {
        const Aggregate *function = step->aggregates[i].function;
        g_string_append_printf(writer->out, "%s %d %d %s ", aggregate_name(function->kind),
                               function->distinct, function->expr != NULL,
                               function->separator ? function->separator : "");
        write_variables(writer, step->aggregates[i].arguments);
        write_variables(writer, variable_bit(step->aggregates[i].result));
    }
    g_string_append_c(writer->out, ']');
}

static void write_conditions(ClauseWriter *writer, const Clause *clause)
{
    for (size_t i = 0; i < clause->n_filters; i++)
        write_expr(writer, clause->filters[i]);
    for (size_t i = 0; i < clause->n_steps; i++)
        write_step(writer, &clause->steps[i]);
}

/* Writes the atoms that are not in `written` after what the writer has, in each order that is
 * tried, and keeps the least of the whole texts. */
static void write_orders(const Clause *clause, ClauseWriter writer, uint64_t written,
                         GString *least)
{
    size_t length = writer.out->len;
    if ((size_t)__builtin_popcountll(written) == clause->n_atoms) {
        write_conditions(&writer, clause);
        if (!least->len || strcmp(writer.out->str, least->str) < 0)
            g_string_assign(least, writer.out->str);
        return;
    }
    for (size_t i = 0; i < clause->n_atoms; i++) {
        if (written >> i & 1U)
            continue;
        ClauseWriter longer = writer;
        g_string_truncate(writer.out, length);
        write_atom(&longer, &clause->atoms[i]);
        write_orders(clause, longer, written | UINT64_C(1) << i, least);
        if (clause->n_atoms > MAX_PERMUTED_ATOMS)
            return;
    }
}

char *clause_shape(const Clause *clause)
{
    g_autoptr(GString) text = g_string_new(NULL);
    ClauseWriter writer = {text};
    if (clause->head)
        write_atom(&writer, clause->head);
    g_string_append(text, " if ");
    GString *least = g_string_new(NULL);
    write_orders(clause, writer, 0, least);
    return g_string_free(least, FALSE);
}
