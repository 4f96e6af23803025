#include "rewrite/sparql11/aliases.h"

#include "engine/algebra/path_parts.h"
#include "rewrite/sparql11/tables.h"

/* Replaces `*end` by a new variable, and returns the table that relates the two as different names
 * of one thing. NULL if `*end` has no other name. */
static Op *rename_end(UnionBuilder *branches, VarOrTerm *end)
{
    SchemaView *view = branches->schema;
    Id constant = schema_view_id(view, end->term);
    Ids terms = {view->equality->aliased->ids, view->equality->aliased->count};
    if (constant)
        terms = (Ids){&constant, 1};
    g_auto(IdVec) rows = {.budget = view->context.budget};
    for (size_t i = 0; i < terms.count && !view->overflowed; i++) {
        Names names = schema_view_names(view, &terms.ids[i]);
        for (size_t k = 0; k < names.count; k++)
            if (names.ids[k] != terms.ids[i])
                idvec_append(&rows, (Id[]){names.ids[k], terms.ids[i]}, 2);
        view->overflowed |= rows.count / 2 > SCHEMA_MAX_ROWS;
    }
    if (!rows.count)
        return NULL;
    const VarOrTerm columns[] = {branches_helper(branches, "name"), *end};
    *end = columns[0];
    return branches_exact_table(branches, columns, 2, &rows);
}

static void add_variant(UnionBuilder *branches, const StoredPattern *pattern, bool renames_subject,
                        bool renames_object, Multiplicity repeats)
{
    Arena *arena = branches->arena;
    VarOrTerm s = pattern->s, o = pattern->o;
    Op *inputs[4];
    size_t count = 0;
    if (renames_subject && !(inputs[count++] = rename_end(branches, &s)))
        return;
    if (renames_object && !(inputs[count++] = rename_end(branches, &o)))
        return;
    if (pattern->keys)
        inputs[count++] = op_copy(arena, pattern->keys);
    inputs[count++] = op_triple(arena, s, pattern->p, o);
    Op *op = count > 1 ? op_new(arena, OP_JOIN, inputs, count) : inputs[0];
    branches_add(branches, branches_guard(branches, op, o), repeats);
}

/* A search for new equations needs none of the names that it already has for a stated one. */
static bool lists_equations(UnionBuilder *branches, const StoredPattern *pattern)
{
    return branches->lowering->finds_equations && !branches->unfolding &&
           schema_view_id(branches->schema, pattern->p.term) == branches->schema->known->equality;
}

void aliases_add_pattern(UnionBuilder *branches, const StoredPattern *pattern, Multiplicity repeats)
{
    if (pattern->s.term && term_kind(pattern->s.term) == TERM_LITERAL)
        return;
    bool renames = branches->schema->equality && !lists_equations(branches, pattern);
    for (int subject = 0; subject <= (renames && pattern->renames_subject); subject++)
        for (int object = 0; object <= (renames && pattern->renames_object); object++)
            add_variant(branches, pattern, subject, object, repeats);
}

/* `(sameAs|^sameAs)*` */
static const Path *other_names(UnionBuilder *branches)
{
    Arena *arena = branches->arena;
    const Path *link =
        path_link(arena, branches_constant(branches, branches->schema->known->equality).term);
    return path_repeat(arena, PATH_STAR, ALTERNATIVE(arena, link, path_inverse(arena, link)));
}

static const Path *step_under_all_names(const Path *step, void *data)
{
    UnionBuilder *branches = data;
    Arena *arena = branches->arena;
    const Path *steps = step;
    for (size_t i = 0; step->test->kind == TEST_TERMS && i < step->test->count; i++) {
        Id predicate = schema_view_id(branches->schema, step->test->terms[i]);
        Names names = schema_view_names(branches->schema, &predicate);
        for (size_t k = 0; k < names.count; k++) {
            if (names.ids[k] == predicate)
                continue;
            const Test *test = test_term(arena, branches_constant(branches, names.ids[k]).term);
            steps = ALTERNATIVE(arena, steps, path_step(arena, AXIS_NEXT, step->inverse, test));
        }
    }
    return SEQUENCE(arena, other_names(branches), steps, other_names(branches));
}

const Path *aliases_in_path(UnionBuilder *branches, const Path *path)
{
    if (!branches->schema->equality)
        return path;
    if (branches->lowering->avoids_equation_paths)
        branches_refuse(branches, "a repetition would have to follow equalities at each step", NULL,
                        0);
    if (!branches->schema->known->states_equations)
        branches_refuse(branches,
                        "a repetition cannot follow equalities that the store may not state",
                        "Leave out the rules of equality", 0);
    return path_map_steps(branches->arena, path, step_under_all_names, branches);
}
