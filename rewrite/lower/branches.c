#include "rewrite/lower/branches.h"

#include "engine/base/text.h"
#include "engine/syntax/print.h"

#include <stdlib.h>

enum {
    MAX_WIDTH = 3,
    MAX_BLOCKS = 20, /* Of VALUES in one table, where the store limits their size. */
};

typedef struct {
    Id cells[MAX_WIDTH];
} Row;

void branches_add(Branches *branches, Op *op, Repeats repeats)
{
    if (!op)
        return;
    if (branches->ops->len)
        repeats = MAX(repeats, MATCHES_FEW);
    branches->repeats = MAX(branches->repeats, repeats);
    if (op->kind != OP_UNION)
        g_ptr_array_add(branches->ops, op);
    for (size_t i = 0; op->kind == OP_UNION && i < op->n_inputs; i++)
        g_ptr_array_add(branches->ops, op->inputs[i]);
}

static Op *unite(Arena *arena, Op *const *ops, size_t count)
{
    return count > 1 ? op_new(arena, OP_UNION, ops, count) : count ? ops[0] : NULL;
}

Op *branches_unite(Branches *branches)
{
    Op *op = unite(branches->arena, (Op **)branches->ops->pdata, branches->ops->len);
    g_ptr_array_set_size(branches->ops, 0);
    return op;
}

void branches_refuse(Branches *branches, const char *reason, const char *remedy)
{
    if (*branches->error)
        return;
    g_autofree char *pattern = print_pattern(branches->query, branches->pattern);
    g_autofree char *shown = text_shorten(pattern, 300);
    error_set(branches->error, RHO_ERROR_UNSUPPORTED,
              "standard SPARQL cannot express `%s` under these rules: %s\n%s%sse 'rhopath "
              "query', which can evaluate it on files or with --endpoint.",
              shown, reason, remedy ? remedy : "", remedy ? ", or u" : "U");
}

Slot branches_helper(Branches *branches, const char *name)
{
    return (Slot){.var = query_add_variable(branches->query, name, true)};
}

Slot branches_constant(Branches *branches, Id term)
{
    return (Slot){arena_strdup(branches->arena, hierarchy_term(branches->hierarchy, term))};
}

Slot branches_role(Branches *branches, VocabRole role)
{
    return (Slot){arena_strdup(branches->arena, branches->lowering->regime->vocabulary[role])};
}

Op *branches_join(Branches *branches, Op *left, Op *right)
{
    return left && right ? op_new(branches->arena, OP_JOIN, (Op *[]){left, right}, 2) : NULL;
}

static Op *where(Arena *arena, Op *op, Function is_kind, Slot slot, bool wanted)
{
    TermKind kind = is_kind == FN_IS_IRI     ? TERM_IRI
                    : is_kind == FN_IS_BLANK ? TERM_BLANK
                                             : TERM_LITERAL;
    if (!op || slot.term)
        return op && (term_kind(slot.term) == kind) == wanted ? op : NULL;
    Expr *test = expr_call(arena, is_kind, (Expr *[]){expr_variable(arena, slot.var)}, 1);
    return op_filter(arena, op, wanted ? test : expr_call(arena, FN_NOT, &test, 1));
}

Op *branches_where(Branches *branches, Op *op, Function is_kind, Slot slot)
{
    return where(branches->arena, op, is_kind, slot, true);
}

Op *branches_where_not(Branches *branches, Op *op, Function is_kind, Slot slot)
{
    return where(branches->arena, op, is_kind, slot, false);
}

static bool is_guarded(const Branches *branches, Var var)
{
    for (const Guard *guard = branches->guards; guard; guard = guard->next)
        if (guard->var == var)
            return true;
    return false;
}

/* How the places of a table map to the columns of its VALUES block. */
typedef struct {
    size_t width;
    Id constants[MAX_WIDTH];   /* NO_ID where a place has a variable, and then */
    size_t columns[MAX_WIDTH]; /* this is the variable's column. */
    size_t n_vars;
    Var vars[MAX_WIDTH];
} Layout;

static Layout layout_of(Branches *branches, const Slot *slots, size_t width)
{
    Layout layout = {width};
    for (size_t i = 0; i < width; i++) {
        layout.constants[i] = hierarchy_id(branches->hierarchy, slots[i].term);
        if (slots[i].term)
            continue;
        while (layout.columns[i] < layout.n_vars && layout.vars[layout.columns[i]] != slots[i].var)
            layout.columns[i]++;
        if (layout.columns[i] == layout.n_vars)
            layout.vars[layout.n_vars++] = slots[i].var;
    }
    return layout;
}

/* Whether the ids fit the constants and the repeated variables, and the guards let them through. */
static bool fill_row(Branches *branches, const Layout *layout, const Id *ids, Row *row)
{
    bool has_blank = false;
    for (size_t i = 0; i < layout->width; i++) {
        Id known = layout->constants[i] ? layout->constants[i] : row->cells[layout->columns[i]];
        if (known && known != ids[i])
            return false;
        if (known)
            continue;
        row->cells[layout->columns[i]] = ids[i];
        if (hierarchy_kind(branches->hierarchy, ids[i]) != TERM_BLANK)
            continue;
        if (is_guarded(branches, layout->vars[layout->columns[i]]))
            return false;
        has_blank = true;
    }
    if (has_blank)
        branches_refuse(branches, "it can match a blank node of the schema, which has no name",
                        "Keep blank nodes out with FILTER(isIRI(...))");
    return !has_blank;
}

static int compare_rows(const void *a, const void *b)
{
    const Id *left = ((const Row *)a)->cells;
    const Id *right = ((const Row *)b)->cells;
    for (size_t i = 0; i < MAX_WIDTH; i++)
        if (left[i] != right[i])
            return left[i] < right[i] ? -1 : 1;
    return 0;
}

static size_t sort_unique(Row *rows, size_t count)
{
    size_t kept = 0;
    if (count)
        qsort(rows, count, sizeof *rows, compare_rows);
    for (size_t i = 0; i < count; i++)
        if (!kept || compare_rows(&rows[kept - 1], &rows[i]) != 0)
            rows[kept++] = rows[i];
    return kept;
}

static Op *values_block(Branches *branches, const Layout *layout, const Row *rows, size_t count)
{
    Arena *arena = branches->arena;
    Op *op = op_new(arena, OP_VALUES, NULL, 0);
    op->n_vars = layout->n_vars;
    op->vars = arena_copy(arena, layout->vars, sizeof layout->vars);
    op->n_rows = count;
    op->cells = ARENA_NEW(arena, const char *, count * op->n_vars);
    for (size_t i = 0; i < count * op->n_vars; i++) {
        op->cells[i] = branches_constant(branches, rows[i / op->n_vars].cells[i % op->n_vars]).term;
        if (!budget_charge(branches->hierarchy->context.budget, strlen(op->cells[i])))
            return NULL;
    }
    return op;
}

Op *branches_table(Branches *branches, const Slot *slots, size_t width, const IdVec *rows)
{
    Layout layout = layout_of(branches, slots, width);
    g_autofree Row *kept = g_new(Row, rows->count / width);
    size_t count = 0;
    for (size_t i = 0; i < rows->count; i += width) {
        kept[count] = (Row){{NO_ID}};
        count += fill_row(branches, &layout, rows->ids + i, &kept[count]);
    }
    count = sort_unique(kept, count);
    size_t block = branches->lowering->max_values ? branches->lowering->max_values : count;
    if (branches->hierarchy->overflowed || count > block * MAX_BLOCKS)
        branches_refuse(branches, "it would list too much of the schema",
                        "Name the class or the property");
    if (!count || *branches->error)
        return NULL;
    if (!layout.n_vars)
        return op_new(branches->arena, OP_JOIN, NULL, 0);
    Op *blocks[MAX_BLOCKS];
    size_t n_blocks = 0;
    for (size_t at = 0; at < count; at += block)
        if (!(blocks[n_blocks++] =
                  values_block(branches, &layout, kept + at, MIN(block, count - at))))
            return NULL;
    return unite(branches->arena, blocks, n_blocks);
}

void lower_triple(Branches *branches, Slot s, Slot p, Slot o)
{
    if (s.term && term_kind(s.term) == TERM_LITERAL)
        return;
    if (branches->hierarchy)
        specialise_triple(branches, s, p, o);
    else
        walk_triple(branches, s, p, o);
}
