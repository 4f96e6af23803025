/* Rows that the schema gives, as VALUES.
 *
 * A query cannot name a blank node. But a store that holds the schema can be led to one from an
 * anchor, which is an IRI one statement away. Under `:Cat sc :Pet . :Pet sc _:r`, the rows
 * (:Cat, _:r) and (:Pet, _:r) for ?a and ?b become
 *
 *     VALUES (?a ?anchor) { (:Cat :Pet) (:Pet :Pet) } ?anchor sc ?b FILTER(isBlank(?b))
 *
 * That is exact if each blank node to which an anchor leads makes a row of the table too. */
#include "rewrite/sparql11/branches.h"

#include <stdlib.h>

enum {
    MAX_WIDTH = 3,
    MAX_BLOCKS = 20, /* Of VALUES in one table, where the store limits their size. */
};

typedef struct {
    Id cells[MAX_WIDTH];
} Row;

typedef struct {
    Row *rows;
    size_t count;
} RowList;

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

static Layout layout_of(Branches *branches, const VarOrTerm *slots, size_t width)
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
    for (size_t i = 0; i < layout->width; i++) {
        Id known = layout->constants[i] ? layout->constants[i] : row->cells[layout->columns[i]];
        if (known && known != ids[i])
            return false;
        if (known)
            continue;
        row->cells[layout->columns[i]] = ids[i];
        if (hierarchy_kind(branches->hierarchy, ids[i]) == TERM_BLANK &&
            is_guarded(branches, layout->vars[layout->columns[i]]))
            return false;
    }
    return true;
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

static void add_values(Branches *table, const Layout *layout, RowList list, Op *onward,
                       VarOrTerm blank)
{
    size_t block = table->lowering->max_values ? table->lowering->max_values : list.count;
    for (size_t at = 0; at < list.count; at += block) {
        Op *op = values_block(table, layout, list.rows + at, MIN(block, list.count - at));
        if (onward)
            op = branches_where(table, branches_join(table, op, op_copy(table->arena, onward)),
                                FN_IS_BLANK, blank);
        branches_add(table, op, MATCHES_ONCE);
    }
}

static size_t count_blanks(const Hierarchy *hierarchy, const Row *row)
{
    size_t count = 0;
    for (size_t i = 0; i < MAX_WIDTH; i++)
        count += row->cells[i] && hierarchy_kind(hierarchy, row->cells[i]) == TERM_BLANK;
    return count;
}

/* One way from anchors to the blank nodes of one column. */
typedef struct {
    Hierarchy *hierarchy;
    RowList list;
    bool *done; /* For each row: some branch has it. */
    size_t column;
    const Path *path;
    IdVec anchors, reached; /* Pairs, as hierarchy_pairs() gives them. */
} Approach;

/* Marks the rows that `anchor` leads to in place of this one's blank node, if it leads to no
 * others. */
static bool try_anchor(Approach *way, Row row, Id anchor)
{
    way->reached.count = 0;
    hierarchy_pairs(way->hierarchy, way->path, anchor, NO_ID, &way->reached);
    for (int marking = 0; marking <= 1; marking++) {
        for (size_t i = 1; i < way->reached.count; i += 2) {
            row.cells[way->column] = way->reached.ids[i];
            if (hierarchy_kind(way->hierarchy, way->reached.ids[i]) != TERM_BLANK)
                continue;
            const Row *found =
                bsearch(&row, way->list.rows, way->list.count, sizeof row, compare_rows);
            if (!found)
                return false;
            way->done[found - way->list.rows] |= marking;
        }
    }
    return true;
}

/* An anchor for the row, or NO_ID. */
static Id find_anchor(Approach *way, Row row)
{
    Hierarchy *hierarchy = way->hierarchy;
    Id blank = row.cells[way->column];
    if (hierarchy_kind(hierarchy, blank) != TERM_BLANK || count_blanks(hierarchy, &row) > 1)
        return NO_ID;
    way->anchors.count = 0;
    hierarchy_pairs(hierarchy, way->path, NO_ID, blank, &way->anchors);
    for (size_t i = 0; i < way->anchors.count && budget_ok(hierarchy->context.budget); i += 2)
        if (hierarchy_kind(hierarchy, way->anchors.ids[i]) == TERM_IRI &&
            try_anchor(way, row, way->anchors.ids[i]))
            return way->anchors.ids[i];
    return NO_ID;
}

/* Adds the rows whose anchors are the subjects of a role's statements, or with `backward`, their
 * objects. */
static void add_anchored(Branches *table, Layout layout, Approach *way, VocabRole role,
                         bool backward)
{
    Arena *arena = way->hierarchy->scope->arena;
    VarOrTerm predicate = branches_role(table, role);
    const Path *link = path_link(arena, predicate.term);
    way->path = backward ? path_inverse(arena, link) : link;
    g_autofree Row *rows = g_new(Row, way->list.count);
    size_t count = 0;
    for (size_t i = 0; i < way->list.count; i++) {
        rows[count] = way->list.rows[i];
        Id anchor = way->done[i] ? NO_ID : find_anchor(way, rows[count]);
        if (anchor)
            rows[count++].cells[way->column] = anchor;
    }
    if (!count)
        return;
    VarOrTerm blank = {.var = layout.vars[way->column]};
    VarOrTerm anchor = branches_helper(table, "anchor");
    layout.vars[way->column] = anchor.var;
    Op *onward = backward ? op_triple(table->arena, blank, predicate, anchor)
                          : op_triple(table->arena, anchor, predicate, blank);
    add_values(table, &layout, (RowList){rows, count}, onward, blank);
}

/* `list` is ascending, and each of its rows has a blank node. */
static void add_blank_rows(Branches *table, const Layout *layout, RowList list)
{
    Hierarchy *hierarchy = table->hierarchy;
    Budget *budget = hierarchy->context.budget;
    g_autofree bool *done = g_new0(bool, list.count);
    Approach way = {hierarchy, list, done, .anchors.budget = budget, .reached.budget = budget};
    for (; hierarchy->as_stated && way.column < layout->n_vars; way.column++)
        for (VocabRole role = 0; role < N_VOCAB; role++)
            for (int backward = 0; backward <= 1 && regime_reads(hierarchy->regime, role);
                 backward++)
                add_anchored(table, *layout, &way, role, backward);
    idvec_clear(&way.anchors);
    idvec_clear(&way.reached);
    if (memchr(done, false, list.count))
        branches_refuse(table, "it can match a blank node of the schema, which has no name",
                        hierarchy->in_store ? "Keep blank nodes out with FILTER(isIRI(...))"
                                            : "Keep blank nodes out with FILTER(isIRI(...)), "
                                              "leave out --schema if the store holds it");
}

/* The rows that fit the layout and have a blank node, or that have none: ascending, each once. The
 * caller frees them. */
static RowList rows_that_fit(Branches *branches, const Layout *layout, const IdVec *ids, bool blank)
{
    Row *rows = g_new(Row, ids->count / layout->width);
    size_t count = 0;
    for (size_t i = 0; i < ids->count; i += layout->width) {
        rows[count] = (Row){{NO_ID}};
        count += fill_row(branches, layout, ids->ids + i, &rows[count]) &&
                 (count_blanks(branches->hierarchy, &rows[count]) > 0) == blank;
    }
    return (RowList){rows, sort_unique(rows, count)};
}

Op *branches_table(Branches *branches, const VarOrTerm *slots, size_t width, const IdVec *rows)
{
    Layout layout = layout_of(branches, slots, width);
    RowList named = rows_that_fit(branches, &layout, rows, false);
    RowList blank = rows_that_fit(branches, &layout, rows, true);
    g_autoptr(GPtrArray) ops = g_ptr_array_new();
    Branches table = *branches;
    table.ops = ops;
    size_t block = branches->lowering->max_values;
    if (branches->hierarchy->overflowed ||
        (block && named.count + blank.count > block * MAX_BLOCKS))
        branches_refuse(branches, "it would list too much of the schema",
                        "Name the class or the property");
    else if (layout.n_vars)
        add_values(&table, &layout, named, NULL, (VarOrTerm){0});
    else if (named.count)
        branches_add(&table, op_new(branches->arena, OP_JOIN, NULL, 0), MATCHES_ONCE);
    if (blank.count && !*branches->error) {
        add_blank_rows(&table, &layout, blank);
        branches->repeats = MAX(branches->repeats, MATCHES_FEW);
    }
    g_free(named.rows);
    g_free(blank.rows);
    return *branches->error ? NULL : branches_unite(&table);
}
