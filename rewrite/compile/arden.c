#include "rewrite/compile/arden.h"

enum {
    MAX_SUBSTITUTED_STEPS = 4096
};

/* A path as `base | left/X | X/right`, with X itself and X/X as further alternatives. */
typedef struct {
    const Path *base, *left, *right;
    bool itself, transitive;
} LinearForm;

typedef struct {
    Arena *arena;
    const Definition *unknown;
    const Path *solution; /* For substitution. */
} Elimination;

static bool is_call_of(const Path *call, void *unknown)
{
    return definition_called(call) == unknown;
}

static bool mentions(const Elimination *step, const Path *path)
{
    return path_any_call(path, is_call_of, (void *)step->unknown);
}

static bool is_unknown(const Elimination *step, const Path *path)
{
    return path->kind == PATH_STEP && path->axis == AXIS_CALL &&
           definition_called(path) == step->unknown &&
           (!path->inverse || step->unknown->relation->symmetric);
}

static LinearForm empty_form(void)
{
    return (LinearForm){path_nothing(), path_nothing(), path_nothing()};
}

static bool add_linear(const Elimination *step, const Path *path, LinearForm *form);

/* The unknown may be in the first part, in the last, or be both of two. */
static bool add_sequence(const Elimination *step, const Path *path, LinearForm *form)
{
    Arena *arena = step->arena;
    size_t last = path->n_parts - 1;
    if (last == 1 && is_unknown(step, path->parts[0]) && is_unknown(step, path->parts[1]))
        return form->transitive = true;
    bool at_end = mentions(step, path->parts[last]);
    const Path *rest = path_sequence(arena, path->parts + !at_end, last);
    LinearForm inner = empty_form();
    if (mentions(step, rest) || !add_linear(step, path->parts[at_end ? last : 0], &inner) ||
        inner.transitive || !path_is_nothing(at_end ? inner.right : inner.left))
        return false;
    const Path *alone = inner.itself ? rest : path_nothing();
    if (at_end) {
        form->base = ALTERNATIVE(arena, form->base, SEQUENCE(arena, rest, inner.base));
        form->left = ALTERNATIVE(arena, form->left, alone, SEQUENCE(arena, rest, inner.left));
    } else {
        form->base = ALTERNATIVE(arena, form->base, SEQUENCE(arena, inner.base, rest));
        form->right = ALTERNATIVE(arena, form->right, alone, SEQUENCE(arena, inner.right, rest));
    }
    return true;
}

static bool add_linear(const Elimination *step, const Path *path, LinearForm *form)
{
    if (!mentions(step, path)) {
        form->base = ALTERNATIVE(step->arena, form->base, path);
        return true;
    }
    if (path->kind == PATH_SEQUENCE)
        return add_sequence(step, path, form);
    if (path->kind != PATH_ALTERNATIVE)
        return form->itself = is_unknown(step, path);
    for (size_t i = 0; i < path->n_parts; i++)
        if (!add_linear(step, path->parts[i], form))
            return false;
    return true;
}

/* NULL unless the equation is linear in its own unknown. */
static const Path *solve_for_unknown(const Elimination *step, const Path *equation)
{
    Arena *arena = step->arena;
    LinearForm form = empty_form();
    if (!add_linear(step, equation, &form))
        return NULL;
    const Path *once = SEQUENCE(arena, path_repeat(arena, PATH_STAR, form.left), form.base,
                                path_repeat(arena, PATH_STAR, form.right));
    return form.transitive ? path_repeat(arena, PATH_PLUS, once) : once;
}

static const Path *substitute(const Path *call, void *data)
{
    const Elimination *step = data;
    if (definition_called(call) != step->unknown)
        return call;
    return call->inverse ? path_inverse(step->arena, step->solution) : step->solution;
}

/* Takes the path's steps off `*allowed`, and says whether there were no more than that. */
static bool fits(const Path *path, size_t *allowed)
{
    for (size_t i = 0; i < path->n_parts; i++)
        if (!fits(path->parts[i], allowed))
            return false;
    if (path->kind != PATH_STEP)
        return true;
    return (*allowed)-- && (path->test->kind != TEST_PATH || fits(path->test->path, allowed));
}

bool arden_solve(Arena *arena, Definition *const *definitions, const Path **equations, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        Elimination step = {arena, definitions[i]};
        if (!fits(equations[i], &(size_t){MAX_SUBSTITUTED_STEPS}))
            return false;
        step.solution = equations[i] = solve_for_unknown(&step, equations[i]);
        if (!step.solution)
            return false;
        for (size_t k = i + 1; k < count; k++) {
            equations[k] = path_map_calls(arena, equations[k], substitute, &step);
            if (!fits(equations[k], &(size_t){MAX_SUBSTITUTED_STEPS}))
                return false;
        }
    }
    return true;
}
