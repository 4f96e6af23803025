/* Quantifier elimination: CPSPARQL's constraints become plain tests within a path (Alkhateeb's
 * thesis, definition 6.2.9), so the evaluator prunes on them during its search, and needs no state.
 * The result may be larger than the path by a factor of its depth, and for EXISTS also of the
 * logarithm of its length.
 *
 * Examples, with T for the `self` step that tests a node:
 *
 *     (p . q)%]ALL]%       p / T / q / T
 *     p+%]ALL[%            p / (T / p)*
 *     p+%]EXISTS]%         p* / p / T / p*
 */
#include "engine/algebra/path_parts.h"
#include "engine/syntax/parser/dialects.h"

typedef struct {
    size_t parts, height;
} Weight;

void parser_weigh_test(Parser *parser, const Test *test, size_t parts)
{
    Weight weight = {parts, parser->height};
    g_hash_table_insert(parser->weights, (Test *)test,
                        arena_copy(parser->arena, &weight, sizeof weight));
}

static void add_weight(Weight *whole, Weight part)
{
    whole->parts += part.parts;
    whole->height = MAX(whole->height, part.height + 1);
}

static Weight weigh_test(const Parser *parser, const Test *test)
{
    const Weight *known = g_hash_table_lookup(parser->weights, test);
    Weight weight = known ? *known : (Weight){0};
    for (size_t i = 0; test->kind == TEST_ALL && i < test->count; i++)
        add_weight(&weight, weigh_test(parser, test->tests[i]));
    return weight;
}

/* The size of the path as a tree, with shared nodes counted at each use. Stops past the limit. */
static Weight weigh(const Parser *parser, const Path *path)
{
    Weight weight = {1, 0};
    if (path->kind == PATH_STEP)
        add_weight(&weight, weigh_test(parser, path->test));
    for (size_t i = 0; i < path->n_parts && weight.parts <= QUERY_MAX_PARTS; i++)
        add_weight(&weight, weigh(parser, path->parts[i]));
    return weight;
}

void parser_count_path(Parser *parser, const Path *path)
{
    if (parser->error)
        return;
    Weight weight = weigh(parser, path);
    parser_count_parts(parser, weight.parts);
    parser_hold(parser, weight.height);
}

typedef struct {
    Arena *arena;
    const Test *test;
    const Path *before, *after; /* Go around the hop at which EXISTS is met. */
} Marks;

static const Path *constrain_edge(const Path *step, void *data)
{
    const Marks *marks = data;
    if (path_is_self(step))
        return step;
    const Test *test = step->test;
    size_t count = test->kind == TEST_ALL ? test->count : 1;
    const Test **tests = ARENA_NEW(marks->arena, const Test *, count + 1);
    for (size_t i = 0; i < count; i++)
        tests[i] = test->kind == TEST_ALL ? test->tests[i] : test;
    tests[count] = marks->test;
    Test all = {.kind = TEST_ALL, .count = count + 1, .tests = tests, .point = test->point};
    return path_step(marks->arena, AXIS_NEXT, step->inverse,
                     arena_copy(marks->arena, &all, sizeof all));
}

/* The words on which the test is met once: at one hop, or, if both marks are NULL, at a node
 * between two hops. */
static const Path *somewhere(const Marks *marks, const Path *path);

static const Path *at_junction(const Marks *marks, const Path *first, const Path *second)
{
    Arena *arena = marks->arena;
    if (marks->before)
        return path_nothing();
    return SEQUENCE(arena, path_nonempty_part(arena, first, path_identity()),
                    path_step(arena, AXIS_SELF, false, marks->test),
                    path_nonempty_part(arena, second, path_identity()));
}

static const Path *somewhere(const Marks *marks, const Path *path)
{
    Arena *arena = marks->arena;
    if (path->kind == PATH_STEP && !path_is_self(path) && marks->before)
        return SEQUENCE(arena, marks->before, path, marks->after);
    if (!path->n_parts)
        return path_nothing();
    if (path->kind == PATH_SEQUENCE) {
        const Path *first = path_half(arena, path, false);
        const Path *second = path_half(arena, path, true);
        return ALTERNATIVE(arena, SEQUENCE(arena, somewhere(marks, first), second),
                           at_junction(marks, first, second),
                           SEQUENCE(arena, first, somewhere(marks, second)));
    }
    if (path->kind == PATH_STAR || path->kind == PATH_PLUS) {
        const Path *body = path->parts[0];
        const Path *any = path_repeat(arena, PATH_STAR, body);
        return SEQUENCE(arena, any,
                        ALTERNATIVE(arena, somewhere(marks, body), at_junction(marks, body, body)),
                        any);
    }
    g_autofree const Path **parts = g_new(const Path *, path->n_parts);
    for (size_t i = 0; i < path->n_parts; i++)
        parts[i] = somewhere(marks, path->parts[i]);
    return path_alternative(arena, parts, path->n_parts);
}

static const Path *for_some(Arena *arena, const Path *path, const Constraint *constraint)
{
    const Path *check = path_step(arena, AXIS_SELF, false, constraint->test);
    Marks marks = {arena, constraint->test};
    if (constraint->with_first || constraint->with_last) {
        marks.before = constraint->with_last ? path_identity() : check;
        marks.after = constraint->with_last ? check : path_identity();
    }
    const Path *met = somewhere(&marks, path);
    return constraint->with_first && constraint->with_last
               ? ALTERNATIVE(arena, SEQUENCE(arena, check, path), met)
               : met;
}

static const Path *for_all(Arena *arena, const Path *path, const Constraint *constraint)
{
    const Path *check = path_step(arena, AXIS_SELF, false, constraint->test);
    const Path *none = path_identity();
    if (constraint->with_last)
        return SEQUENCE(arena, constraint->with_first ? check : none,
                        path_around_hops(arena, path, none, check));
    if (constraint->with_first)
        return path_around_hops(arena, path, check, none);
    return ALTERNATIVE(arena, path_zero_length_part(arena, path),
                       path_nonempty_part(arena, path, check));
}

const Path *parser_constrain(Parser *parser, const Path *path, const Constraint *constraint)
{
    Weight weight = parser->error ? (Weight){0} : weigh(parser, path);
    parser_count_parts(parser, weight.parts * weight.height); /* About the work that follows. */
    if (parser->error)
        return path;
    Arena *arena = parser->arena;
    if (constraint->quantifier == QUANTIFIER_EDGE)
        path = path_map_steps(arena, path, constrain_edge, &(Marks){arena, constraint->test});
    else
        path = (constraint->quantifier == QUANTIFIER_ALL ? for_all : for_some)(arena, path,
                                                                               constraint);
    parser_count_path(parser, path);
    return parser->error ? path_identity() : path;
}
