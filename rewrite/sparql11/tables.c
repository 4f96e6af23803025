/* Writes rows of the schema as VALUES: sorted and without duplicates, in O(n log n) for n rows. A
 * row with a blank node also costs a lookup for each neighbour of each anchor that is tried.
 *
 * A query cannot name a blank node. But a store that holds the schema can be led to one from an
 * anchor, which is an IRI one statement away. Under `:Cat sc :Pet . :Pet sc _:r`, the rows (:Cat,
 * _:r) and (:Pet, _:r) for ?a and ?b become
 *
 *     VALUES (?a ?anchor) { (:Cat :Pet) (:Pet :Pet) } ?anchor sc ?b FILTER(isBlank(?b))
 *
 * That is exact if each blank node to which an anchor leads makes a row of the table too. */
#include "rewrite/sparql11/tables.h"

#include "engine/base/remedy.h"
#include "engine/translate/property_path.h"

#include <stdlib.h>

enum {
    MAX_WIDTH = 3,
    MAX_KEY_DISTANCE = 4, /* From an anchor to a blank key, in triples. */
    MAX_BLOCKS = 20,      /* Of VALUES in one table, where the store limits their size. */
};

typedef struct {
    Id cells[MAX_WIDTH];
} Row;

typedef struct {
    Row *rows;
    size_t count;
} RowList;

/* How the positions of a pattern map to the columns of its VALUES block. */
typedef struct {
    size_t width;
    Id constants[MAX_WIDTH];   /* For each position: its term, or NO_ID for a variable. */
    size_t columns[MAX_WIDTH]; /* For each position with a variable: that variable's column. */
    size_t n_vars;
    Var vars[MAX_WIDTH];
    bool has_key; /* In its first column. */
} Layout;

static Layout layout_of(UnionBuilder *branches, const VarOrTerm *pattern, size_t width)
{
    Layout layout = {width};
    for (size_t i = 0; i < width; i++) {
        layout.constants[i] = schema_view_id(branches->schema, pattern[i].term);
        if (pattern[i].term)
            continue;
        while (layout.columns[i] < layout.n_vars &&
               layout.vars[layout.columns[i]] != pattern[i].var)
            layout.columns[i]++;
        if (layout.columns[i] == layout.n_vars)
            layout.vars[layout.n_vars++] = pattern[i].var;
    }
    return layout;
}

/* Whether the ids fit the constants and the repeated variables, and no blank node is filtered out.
 */
static bool fill_row(UnionBuilder *branches, const Layout *layout, const Id *ids, Row *row)
{
    for (size_t i = 0; i < layout->width; i++) {
        Id known = layout->constants[i] ? layout->constants[i] : row->cells[layout->columns[i]];
        if (known && known != ids[i])
            return false;
        if (known)
            continue;
        row->cells[layout->columns[i]] = ids[i];
        if (!branches_may_bind(branches, layout->vars[layout->columns[i]], ids[i]))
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

static Op *values_block(UnionBuilder *branches, const Layout *layout, const Row *rows, size_t count)
{
    Arena *arena = branches->arena;
    Op *op = op_new(arena, OP_VALUES, NULL, 0);
    op->n_vars = layout->n_vars;
    op->vars = arena_copy(arena, layout->vars, sizeof layout->vars);
    op->n_rows = count;
    op->cells = ARENA_NEW(arena, const char *, count * op->n_vars);
    for (size_t i = 0; i < count * op->n_vars; i++) {
        op->cells[i] = branches_constant(branches, rows[i / op->n_vars].cells[i % op->n_vars]).term;
        if (!budget_charge(branches->schema->context.budget, strlen(op->cells[i])))
            return NULL;
    }
    return op;
}

static void add_values(UnionBuilder *table, const Layout *layout, RowList list, Op *onward,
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

static size_t count_blanks(const SchemaView *schema, const Row *row)
{
    size_t count = 0;
    for (size_t i = 0; i < MAX_WIDTH; i++)
        count += row->cells[i] && schema_view_kind(schema, row->cells[i]) == TERM_BLANK;
    return count;
}

/* The search for anchors that lead along `path` to the blank nodes of one column. */
typedef struct {
    SchemaView *schema;
    RowList list;
    bool *done; /* For each row: some branch has it. */
    size_t column;
    const Path *path;
    IdVec anchors, reached; /* Pairs, as schema_view_pairs() gives them. */
} AnchorSearch;

/* Marks the rows that `anchor` leads to in place of this one's blank node, if it leads to no
 * others. */
static bool try_anchor(AnchorSearch *search, Row row, Id anchor)
{
    search->reached.count = 0;
    schema_view_stated_pairs(search->schema, search->path, anchor, NO_ID, &search->reached);
    for (int marking = 0; marking <= 1; marking++) {
        for (size_t i = 1; i < search->reached.count; i += 2) {
            row.cells[search->column] = search->reached.ids[i];
            if (schema_view_kind(search->schema, search->reached.ids[i]) != TERM_BLANK)
                continue;
            const Row *found =
                bsearch(&row, search->list.rows, search->list.count, sizeof row, compare_rows);
            if (!found)
                return false;
            search->done[found - search->list.rows] |= marking;
        }
    }
    return true;
}

/* An anchor for the row, or NO_ID. */
static Id find_anchor(AnchorSearch *search, Row row)
{
    SchemaView *schema = search->schema;
    Id blank = row.cells[search->column];
    if (schema_view_kind(schema, blank) != TERM_BLANK || count_blanks(schema, &row) > 1)
        return NO_ID;
    search->anchors.count = 0;
    schema_view_stated_pairs(schema, search->path, NO_ID, blank, &search->anchors);
    for (size_t i = 0; i < search->anchors.count && budget_ok(schema->context.budget); i += 2)
        if (schema_view_kind(schema, search->anchors.ids[i]) == TERM_IRI &&
            try_anchor(search, row, search->anchors.ids[i]))
            return search->anchors.ids[i];
    return NO_ID;
}

/* Adds the rows whose anchors are the subjects of a chain of triples with this predicate, or with
 * `backward`, its objects. */
static void add_anchored(UnionBuilder *table, Layout layout, AnchorSearch *search, Id predicate,
                         size_t length, bool backward)
{
    Arena *arena = table->arena;
    const Path *link = path_link(arena, branches_constant(table, predicate).term), *chain = link;
    while (--length)
        chain = SEQUENCE(arena, chain, link);
    search->path = backward ? path_inverse(arena, chain) : chain;
    g_autofree Row *rows = g_new(Row, search->list.count);
    size_t count = 0;
    for (size_t i = 0; i < search->list.count; i++) {
        rows[count] = search->list.rows[i];
        Id anchor = search->done[i] ? NO_ID : find_anchor(search, rows[count]);
        if (anchor)
            rows[count++].cells[search->column] = anchor;
    }
    if (!count)
        return;
    VarOrTerm blank = {.var = layout.vars[search->column]};
    VarOrTerm anchor = branches_helper(table, "anchor");
    layout.vars[search->column] = anchor.var;
    Op *onward = property_path_expand(table->query, "via", backward ? blank : anchor, chain,
                                      backward ? anchor : blank);
    add_values(table, &layout, (RowList){rows, count}, onward, blank);
}

/* `list` is ascending, and each of its rows has a blank node. */
static void add_blank_rows(UnionBuilder *table, const Layout *layout, RowList list)
{
    SchemaView *schema = table->schema;
    Budget *budget = schema->context.budget;
    g_autofree bool *done = g_new0(bool, list.count);
    AnchorSearch search = {.schema = schema,
                           .list = list,
                           .done = done,
                           .anchors.budget = budget,
                           .reached.budget = budget};
    const FrozenSet *predicates = schema->known->predicates;
    for (size_t length = 1; layout->has_key && length <= MAX_KEY_DISTANCE; length++)
        for (size_t i = 0; i < predicates->count; i++)
            add_anchored(table, *layout, &search, predicates->ids[i], length, true);
    for (; schema->known->in_store && search.column < layout->n_vars; search.column++)
        for (size_t i = 0; i < predicates->count; i++)
            for (int backward = 0; backward <= 1; backward++)
                add_anchored(table, *layout, &search, predicates->ids[i], 1, backward);
    idvec_clear(&search.anchors);
    idvec_clear(&search.reached);
    if (memchr(done, false, list.count))
        branches_refuse(table, "it can match a blank node of the schema, which has no name",
                        schema->known->in_store ? "Keep blank nodes out with FILTER(isIRI(...))"
                                                : "Keep blank nodes out with FILTER(isIRI(...)), "
                                                  "give no schema if the store holds it",
                        schema->known->in_store ? 0 : RHO_REMEDY_OMIT_SCHEMA);
}

/* The rows that fit the layout and have a blank node, or that have none: ascending, each once. The
 * caller frees them. */
static RowList rows_that_fit(UnionBuilder *branches, const Layout *layout, const IdVec *ids,
                             bool blank)
{
    Row *rows = g_new(Row, ids->count / layout->width);
    size_t count = 0;
    for (size_t i = 0; i < ids->count; i += layout->width) {
        rows[count] = (Row){{NO_ID}};
        count += fill_row(branches, layout, ids->ids + i, &rows[count]) &&
                 (count_blanks(branches->schema, &rows[count]) > 0) == blank;
    }
    return (RowList){rows, sort_unique(rows, count)};
}

/* Appends a row for each choice of names for the cells of `row`. */
static void add_all_names(SchemaView *schema, const Id *row, size_t width, IdVec *rows)
{
    Names names[MAX_WIDTH];
    size_t count = 1;
    for (size_t i = 0; i < width; i++) {
        names[i] = schema_view_names(schema, &row[i]);
        count *= names[i].count;
    }
    schema->overflowed |= rows->count / width + count > SCHEMA_MAX_ROWS;
    for (size_t choice = 0; choice < count && !schema->overflowed; choice++)
        for (size_t i = 0, rest = choice; i < width; rest /= names[i++].count)
            idvec_push(rows, names[i].ids[rest % names[i].count]);
}

static Op *table_of(UnionBuilder *branches, Layout layout, const IdVec *rows)
{
    RowList named = rows_that_fit(branches, &layout, rows, false);
    RowList blank = rows_that_fit(branches, &layout, rows, true);
    g_autoptr(GPtrArray) ops = g_ptr_array_new();
    UnionBuilder table = branches_nested(branches, ops);
    size_t block = branches->lowering->max_values;
    if (branches->schema->overflowed || (block && named.count + blank.count > block * MAX_BLOCKS))
        branches_refuse(branches, "it would list too much of the schema",
                        "Name the class or the property", 0);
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

static Op *table_of_names(UnionBuilder *branches, Layout layout, const IdVec *rows)
{
    SchemaView *schema = branches->schema;
    g_auto(IdVec) expanded = {.budget = schema->context.budget};
    for (size_t i = 0; schema->equality && i < rows->count; i += layout.width)
        add_all_names(schema, rows->ids + i, layout.width, &expanded);
    return table_of(branches, layout, schema->equality ? &expanded : rows);
}

Op *branches_table(UnionBuilder *branches, const VarOrTerm *pattern, size_t width,
                   const IdVec *rows)
{
    return table_of_names(branches, layout_of(branches, pattern, width), rows);
}

Op *branches_exact_table(UnionBuilder *branches, const VarOrTerm *pattern, size_t width,
                         const IdVec *rows)
{
    return table_of(branches, layout_of(branches, pattern, width), rows);
}

Op *branches_key_table(UnionBuilder *branches, VarOrTerm key, VarOrTerm value, const IdVec *rows)
{
    Layout layout = layout_of(branches, (VarOrTerm[]){key, value}, 2);
    layout.has_key = true;
    return table_of_names(branches, layout, rows);
}
