#include "rewrite/compile/definition.h"

#include "engine/algebra/path_parts.h"

static const char *text_of(const CompilerState *state, Id term)
{
    return term ? dict_text(state->terms, term).data : NULL;
}

/* As in `class(:Person)`, `property(:knows)` and `subjects(:colour :red)`. The number after a label
 * is that of a helper's table or of a restricted one. */
static NamedRelation name_of(const CompilerState *state, const Relation *relation)
{
    static const char *const LABELS[] = {
        [SHAPE_PAIRS] = "property", [SHAPE_SUBJECTS] = "subjects", [SHAPE_OBJECTS] = "objects"};
    RelationKey key = relation->key;
    const RuleProgram *program = state->split->program;
    uint32_t base = program->tables[key.table].base;
    bool is_class = base == TABLE_GRAPH && key.predicate == state->split->type && key.anchor &&
                    key.shape == SHAPE_SUBJECTS;
    bool is_anonymous = base != TABLE_GRAPH && !program->plan->helpers->pdata[base];
    const char *label = is_class ? "class" : LABELS[key.shape];
    g_autofree char *numbered =
        key.table == TABLE_GRAPH ? g_strdup(label) : g_strdup_printf("%s%u", label, key.table);
    g_autofree char *unique =
        g_strdup_printf("#%u %u %u %u", key.table, key.shape, key.predicate, key.anchor);
    const char *predicate = text_of(state, key.predicate), *object = text_of(state, key.anchor);
    bool has_predicate = !is_class && !is_anonymous;
    return (NamedRelation){
        .label = arena_strdup(state->arena, numbered),
        .terms = {has_predicate ? predicate : object, has_predicate ? object : NULL},
        .key = arena_strdup(state->arena, unique),
    };
}

Definition *definition_of(CompilerState *state, Relation *leader)
{
    if (!leader->definition) {
        Definition named = {.name = name_of(state, leader), .relation = leader};
        leader->definition = compiler_keep(state, &named, sizeof named);
        leader->definition->call = path_call(state->arena, &leader->definition->name);
    }
    return leader->definition;
}

bool path_any_call(const Path *path, bool (*visit)(const Path *call, void *data), void *data)
{
    for (size_t i = 0; i < path->n_parts; i++)
        if (path_any_call(path->parts[i], visit, data))
            return true;
    if (path->kind != PATH_STEP)
        return false;
    if (path->axis == AXIS_CALL)
        return visit(path, data);
    return path->test->kind == TEST_PATH && path_any_call(path->test->path, visit, data);
}

const Path *path_map_calls(Arena *arena, const Path *path,
                           const Path *(*map)(const Path *call, void *data), void *data)
{
    if (path->kind == PATH_STEP && path->axis == AXIS_CALL)
        return map(path, data);
    if (path->kind == PATH_STEP) {
        const Path *nested = path->test->kind == TEST_PATH ? path->test->path : NULL;
        const Path *mapped = nested ? path_map_calls(arena, nested, map, data) : NULL;
        if (mapped == nested)
            return path;
        return path_is_nothing(mapped)
                   ? mapped
                   : path_step(arena, path->axis, path->inverse, test_path(arena, mapped));
    }
    g_autofree const Path **parts = g_new(const Path *, path->n_parts);
    bool changed = false;
    for (size_t i = 0; i < path->n_parts; i++) {
        parts[i] = path_map_calls(arena, path->parts[i], map, data);
        changed |= parts[i] != path->parts[i];
    }
    return changed ? path_with_parts(arena, path, parts) : path;
}
