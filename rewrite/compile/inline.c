#include "rewrite/compile/inline.h"

#include "engine/algebra/path_parts.h"

enum {
    MAX_STEPS = 1024,
    MAX_DEPTH = 32,
    MAX_COPIED_UNARY_STEPS = 24,
};

/* The size of an inlined path. Once it is past MAX_STEPS, the path is of no use. */
typedef struct {
    size_t n_steps;
    unsigned depth;
    const Definition *on_demand; /* One that it calls, or NULL. */
} InlineCost;

static const Path *inline_path(Arena *arena, const Path *path, InlineCost *cost);

static void note_use(InlineCost *cost, const Definition *used, size_t n_steps, unsigned depth)
{
    cost->n_steps += n_steps;
    cost->depth = MAX(cost->depth, depth);
    cost->on_demand = cost->on_demand ? cost->on_demand : used->on_demand;
}

static const Path *inline_call(Arena *arena, const Path *call, InlineCost *cost)
{
    const Definition *used = definition_called(call);
    if (used->test && used->n_steps > MAX_COPIED_UNARY_STEPS) {
        note_use(cost, used, 1, used->depth + 1);
        return path_step(arena, AXIS_SELF, false, used->test);
    }
    note_use(cost, used, used->n_steps, used->depth);
    return call->inverse && cost->n_steps <= MAX_STEPS ? path_inverse(arena, used->inlined)
                                                       : used->inlined;
}

static const Path *inline_step(Arena *arena, const Path *step, InlineCost *cost)
{
    if (step->axis == AXIS_CALL)
        return inline_call(arena, step, cost);
    cost->n_steps++;
    if (step->test->kind != TEST_PATH)
        return step;
    const Path *nested = step->test->path;
    const Definition *used =
        nested->kind == PATH_STEP && nested->axis == AXIS_CALL ? definition_called(nested) : NULL;
    if (used && used->test) {
        note_use(cost, used, 0, used->depth + 1);
        return path_is_nothing(used->inlined)
                   ? path_nothing()
                   : path_step(arena, step->axis, step->inverse, used->test);
    }
    InlineCost inner = {.n_steps = cost->n_steps, .on_demand = cost->on_demand};
    nested = inline_path(arena, nested, &inner);
    *cost = (InlineCost){inner.n_steps, MAX(cost->depth, inner.depth + 1), inner.on_demand};
    return path_is_nothing(nested)
               ? nested
               : path_step(arena, step->axis, step->inverse, test_path(arena, nested));
}

/* A path with the same reflexive transitive closure, without repetitions and loops of its own. */
static const Path *generators_of(Arena *arena, const Path *path)
{
    if (path_all_steps(path, path_is_self))
        return path_nothing();
    if (path->kind == PATH_STAR || path->kind == PATH_PLUS)
        return generators_of(arena, path->parts[0]);
    if (path->kind != PATH_ALTERNATIVE)
        return path;
    g_autofree const Path **parts = g_new(const Path *, path->n_parts);
    for (size_t i = 0; i < path->n_parts; i++)
        parts[i] = generators_of(arena, path->parts[i]);
    return path_alternative(arena, parts, path->n_parts);
}

const Path *path_closure(Arena *arena, const Path *path)
{
    return path_repeat(arena, PATH_STAR, generators_of(arena, path));
}

static const Path *inline_path(Arena *arena, const Path *path, InlineCost *cost)
{
    if (path->kind == PATH_STEP)
        return inline_step(arena, path, cost);
    g_autofree const Path **parts = g_new(const Path *, path->n_parts);
    for (size_t i = 0; i < path->n_parts; i++) {
        parts[i] = inline_path(arena, path->parts[i], cost);
        if (cost->n_steps > MAX_STEPS)
            return path;
    }
    return path->kind == PATH_STAR ? path_closure(arena, parts[0])
                                   : path_with_parts(arena, path, parts);
}

static void finish(Arena *arena, Definition *definition)
{
    Test test = {.kind = TEST_PATH, .path = definition->inlined, .relation = &definition->name};
    if (relation_is_unary(definition->relation))
        definition->test = arena_copy(arena, &test, sizeof test);
    definition->solved = true;
}

bool definition_set_path(Arena *arena, Definition *definition, const Path *path)
{
    InlineCost cost = {0};
    const Path *inlined = inline_path(arena, path, &cost);
    if (cost.n_steps > MAX_STEPS || cost.depth > MAX_DEPTH)
        return false;
    definition->path = path;
    definition->inlined = inlined;
    definition->n_steps = cost.n_steps;
    definition->depth = cost.depth;
    definition->on_demand = cost.on_demand;
    finish(arena, definition);
    return true;
}

void definition_set_on_demand(Arena *arena, Definition *definition, const PlanRule *obstacle)
{
    definition->obstacle = obstacle;
    definition->inlined = definition->call;
    definition->n_steps = 1;
    definition->on_demand = definition;
    finish(arena, definition);
}

/* What the start of a path says of the term that it leaves. The order is that of an alternative. */
typedef enum {
    START_NO_LITERAL,
    START_UNDECIDED, /* It may not have moved yet. */
    START_ANY,
} StartKind;

static StartKind start_of(const Path *path);

static StartKind start_of_step(const Path *step)
{
    const Test *test = step->test;
    if (step->axis == AXIS_EDGE || step->axis == AXIS_NEXT || step->axis == AXIS_NODE)
        return step->inverse && step->axis != AXIS_EDGE ? START_ANY : START_NO_LITERAL;
    if (step->axis != AXIS_SELF)
        return START_ANY;
    bool excludes = test->kind == TEST_TERMS || (test->kind == TEST_PATH && !test->relation &&
                                                 start_of(test->path) == START_NO_LITERAL);
    for (size_t i = 0; test->kind == TEST_TERMS && i < test->count; i++)
        excludes &= term_kind(test->terms[i]) != TERM_LITERAL;
    return excludes ? START_NO_LITERAL : START_UNDECIDED;
}

static StartKind start_of(const Path *path)
{
    if (path->kind == PATH_STEP)
        return start_of_step(path);
    bool is_sequence = path->kind == PATH_SEQUENCE;
    StartKind kind = path->kind == PATH_ALTERNATIVE || path->kind == PATH_PLUS ? START_NO_LITERAL
                                                                               : START_UNDECIDED;
    for (size_t i = 0; i < path->n_parts && (!is_sequence || kind == START_UNDECIDED); i++) {
        StartKind part = start_of(path->parts[i]);
        kind = is_sequence ? part : MAX(kind, part);
    }
    return kind;
}

const Path *path_without_literal_subjects(Arena *arena, const Path *path)
{
    if (start_of(path) == START_NO_LITERAL)
        return path;
    size_t n_guarded = path->kind == PATH_ALTERNATIVE ? path->n_parts : 0;
    if (path->kind == PATH_SEQUENCE && path->n_parts && path->parts[0]->kind == PATH_ALTERNATIVE)
        n_guarded = 1;
    if (!n_guarded)
        return SEQUENCE(
            arena, path_step(arena, AXIS_SELF, false, test_kinds(arena, TERM_IRI | TERM_BLANK)),
            path);
    const Path **parts = arena_copy(arena, path->parts, path->n_parts * sizeof(Path *));
    for (size_t i = 0; i < n_guarded; i++)
        parts[i] = path_without_literal_subjects(arena, parts[i]);
    return path_with_parts(arena, path, parts);
}
