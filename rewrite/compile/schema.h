/* Evaluates schema atoms on a graph's closure, by a bind join: each atom gets all the bindings so
 * far as one batch of goals for the magic-sets engine.
 *
 * The answers are exact wherever the schema comes from, instance data included, and only the part
 * of it that a query reaches is derived. The cost is that of the goals plus the rows.
 *
 * Example: the atom `?p rdfs:domain ?c`, on the rows ?c = :Person and ?c = :Student, solves two
 * goals and gives a row for each property with one of those domains. */
#pragma once

#include "rewrite/compile/read_set.h"
#include "rules/datalog/demand.h"

/* For one thread and one budget. */
typedef struct SchemaOracle SchemaOracle;

SchemaOracle *schema_oracle_new(const RuleProgram *program, const Graph *graph, Budget *budget);
void schema_oracle_free(SchemaOracle *oracle);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(SchemaOracle, schema_oracle_free)

/* Partial matches of one rule's body. A row is the value of each variable or NO_ID, then a tag. */
typedef struct {
    const PlanRule *rule;
    uint64_t bound; /* The variables that have a value, which are the same in every row. */
    size_t width;
    IdVec cells;
} Bindings;

/* No rows yet. Free the result with bindings_clear(). */
Bindings bindings_new(const PlanRule *rule, uint64_t bound, Budget *budget);
void bindings_clear(Bindings *bindings);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Bindings, bindings_clear)

/* Appends a row with no values, and returns it. It stays in place until the next is added. */
Id *bindings_add(Bindings *bindings, Id tag);

static inline size_t bindings_count(const Bindings *bindings)
{
    return bindings->cells.count / bindings->width;
}

static inline Id *bindings_row(const Bindings *bindings, size_t row)
{
    return bindings->cells.ids + row * bindings->width;
}

static inline Id bindings_tag(const Bindings *bindings, size_t row)
{
    return bindings_row(bindings, row)[bindings->width - 1];
}

/* Gives a variable its value, unless it has another or `place` is another term. */
static inline bool bindings_unify(Id *row, VarOrId place, Id value)
{
    if (!arg_value(place, row))
        row[place.var] = value;
    return arg_value(place, row) == value;
}

/* Joins the rows with the rule's atoms that have a bit in `atoms`, and applies each filter whose
 * variables are then bound. The rows may be too few if the budget fails. */
void schema_join(SchemaOracle *oracle, Bindings *bindings, uint32_t atoms);

/* Appends the values that `var` has in the matches of one atom. */
void schema_project(SchemaOracle *oracle, const PlanPattern *atom, Var var, IdVec *values);

/* Whether the graph stores a triple like `pattern`, where NO_ID is any term. */
bool schema_stores(SchemaOracle *oracle, Triple pattern);

/* Adds what the oracle has read from the graph. */
void schema_oracle_note_reads(const SchemaOracle *oracle, ReadSet *reads);
