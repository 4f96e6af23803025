#include "rules/language/inline_data.h"

#include "engine/rdf/vocab.h"

#define COLUMN_PREFIX "<urn:rhopath:values:"

typedef struct {
    SlotAllocator *allocator;
    const Op *values;
    const char *digest; /* Of the cells, so that a helper's name says what it holds. */
    GArray *axioms;
} Table;

static const char *cell_at(const Op *values, size_t row, size_t column)
{
    return values->cells[row * values->n_vars + column];
}

/* A bit for each column in which the row is not UNDEF. */
static uint64_t defined_columns(const Op *values, size_t row)
{
    uint64_t columns = 0;
    for (size_t i = 0; i < values->n_vars; i++)
        columns |= cell_at(values, row, i) ? UINT64_C(1) << i : 0;
    return columns;
}

static bool has_helper(const GArray *axioms, const char *helper)
{
    for (size_t i = 0; i < axioms->len; i++)
        if (g_strcmp0(g_array_index(axioms, Atom, i).helper, helper) == 0)
            return true;
    return false;
}

/* The helper for one column of the rows that define just `columns`. If that is none, it pairs each
 * row's number with itself. */
static const char *store_column(const Table *table, uint64_t columns, size_t column)
{
    Arena *arena = table->allocator->query->arena;
    g_autofree char *name = g_strdup_printf(COLUMN_PREFIX "%.32s:%" G_GINT64_MODIFIER "x:%zu>",
                                            table->digest, columns, column);
    const char *helper = arena_strdup(arena, name);
    if (has_helper(table->axioms, helper))
        return helper;
    for (size_t row = 0; row < table->values->n_rows; row++) {
        if (defined_columns(table->values, row) != columns)
            continue;
        g_autofree char *text = g_strdup_printf("\"%zu\"^^" XSD("integer"), row + 1);
        const char *number = arena_strdup(arena, text);
        Atom axiom = {.s.term = number,
                      .p.term = helper,
                      .o.term = columns ? cell_at(table->values, row, column) : number,
                      .helper = helper};
        g_array_append_val(table->axioms, axiom);
    }
    return helper;
}

static void fill_branch(const Table *table, const Var *slots, uint64_t columns, RuleBranch *branch)
{
    const Op *values = table->values;
    VarOrTerm row = {.var = slot_for(table->allocator, &values->n_rows, NO_MODEL)};
    for (size_t i = 0; i < MAX(values->n_vars, 1); i++) {
        bool is_defined = columns >> i & 1U;
        if (is_defined || (!columns && !i)) {
            const char *helper = store_column(table, columns, i);
            Atom atom = {.s = row,
                         .p.term = helper,
                         .o = is_defined ? (VarOrTerm){.var = slots[i]} : row,
                         .helper = helper};
            g_array_append_val(branch->atoms, atom);
        }
        if (i < values->n_vars)
            branch_bind(table->allocator, branch, NULL, values->vars[i],
                        is_defined ? slots[i] : slot_unbound(table->allocator), is_defined);
    }
}

void inline_data_split(SlotAllocator *allocator, const Op *values, const Var *slots, GArray *axioms,
                       GPtrArray *branches)
{
    g_autoptr(GChecksum) checksum = g_checksum_new(G_CHECKSUM_SHA256);
    g_autofree char *size = g_strdup_printf("%zu %zu\n", values->n_rows, values->n_vars);
    g_checksum_update(checksum, (const guchar *)size, -1);
    for (size_t i = 0; i < values->n_rows * values->n_vars; i++) {
        const char *cell = values->cells[i] ? values->cells[i] : "";
        g_checksum_update(checksum, (const guchar *)cell, (gssize)strlen(cell) + 1);
    }
    Table table = {.allocator = allocator,
                   .values = values,
                   .digest = g_checksum_get_string(checksum),
                   .axioms = axioms};
    g_autoptr(GHashTable) seen = g_hash_table_new_full(g_int64_hash, g_int64_equal, g_free, NULL);
    for (size_t row = 0; row < values->n_rows && branches->len <= RULE_MAX_BRANCHES; row++) {
        uint64_t columns = defined_columns(values, row);
        if (g_hash_table_add(seen, g_memdup2(&columns, sizeof columns)))
            fill_branch(&table, slots, columns, branch_list_add(branches, NULL));
    }
}

bool inline_data_is_column(const char *helper)
{
    return helper && g_str_has_prefix(helper, COLUMN_PREFIX);
}
