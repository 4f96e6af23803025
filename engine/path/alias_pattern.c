#include "engine/path/alias_pattern.h"

#include "engine/algebra/path_parts.h"

typedef struct {
    Arena *arena;
    const Equality *equality;
    const Dict *terms;
} AliasContext;

/* For each axis over triples, the kinds of term that it leaves, tests and reaches. */
static const struct {
    unsigned from, tested, to;
} AXIS_KINDS[] = {
    [AXIS_NEXT] = {SUBJECT_KINDS, PREDICATE_KINDS, OBJECT_KINDS},
    [AXIS_EDGE] = {SUBJECT_KINDS, OBJECT_KINDS, PREDICATE_KINDS},
    [AXIS_NODE] = {PREDICATE_KINDS, SUBJECT_KINDS, OBJECT_KINDS},
};

static const Path *expand_step(const Path *step, void *data);

static const char *representative_of(const AliasContext *context, const char *term)
{
    Id id = term ? dict_find(context->terms, span_of(term)) : NO_ID;
    const Equality *equality = context->equality;
    if (!equality_has(equality, id))
        return term;
    return dict_text(context->terms, equality_representative(equality, id)).data;
}

/* The same test of a name, with the paths in it restated. A graph pattern in a test has matchers of
 * its own. */
static const Test *expand_test(const AliasContext *context, const Test *test)
{
    if (test->kind != TEST_PATH && test->kind != TEST_NOT && test->kind != TEST_ALL)
        return test;
    Test *copy = arena_copy(context->arena, test, sizeof *test);
    if (test->kind == TEST_PATH) {
        copy->path = path_map_steps(context->arena, test->path, expand_step, (void *)context);
        return copy;
    }
    const Test **parts = ARENA_NEW(context->arena, const Test *, test->count);
    for (size_t i = 0; i < test->count; i++)
        parts[i] = expand_test(context, test->tests[i]);
    copy->tests = parts;
    return copy;
}

static const Test *representatives_of(const AliasContext *context, const Test *listed,
                                      unsigned kinds)
{
    g_autofree const char **terms = g_new(const char *, listed->count);
    size_t count = 0;
    for (size_t i = 0; i < listed->count; i++)
        if (term_kind(listed->terms[i]) & kinds)
            terms[count++] = representative_of(context, listed->terms[i]);
    return test_terms(context->arena, terms, count);
}

/* Those of the listed terms whose class has no other name of `kinds` than listed ones. */
static const Test *whole_classes_of(const AliasContext *context, const Test *listed, unsigned kinds)
{
    const Equality *equality = context->equality;
    g_auto(IdSet) ids = {0};
    for (size_t i = 0; i < listed->count; i++)
        idset_add(&ids, dict_find(context->terms, span_of(listed->terms[i])));
    g_autofree const char **terms = g_new(const char *, listed->count);
    size_t count = 0;
    for (size_t i = 0; i < listed->count; i++) {
        Id id = dict_find(context->terms, span_of(listed->terms[i]));
        Id representative = equality_representative(equality, id);
        Names names = equality_names(equality, &representative, kinds);
        while (names.count && idset_has(&ids, names.ids[names.count - 1]))
            names.count--;
        if (!names.count)
            terms[count++] = listed->terms[i];
    }
    return test_terms(context->arena, terms, count);
}

static const Path *alias_step(const AliasContext *context, bool to_names)
{
    return path_step(context->arena, AXIS_ALIAS, to_names, test_any());
}

/* Passes a representative if `test` passes one of its names of `kinds`. */
static const Test *some_name_passes(const AliasContext *context, const Test *test, unsigned kinds)
{
    Arena *arena = context->arena;
    if (test->kind == TEST_ANY)
        return test;
    if (test->kind == TEST_TERMS)
        return representatives_of(context, test, kinds);
    if (test->kind == TEST_NOT && test->tests[0]->kind == TEST_TERMS)
        return test_not(arena, whole_classes_of(context, test->tests[0], kinds));
    const Test *parts[] = {test_kinds(arena, kinds), expand_test(context, test)};
    return test_path(arena,
                     SEQUENCE(arena, alias_step(context, true),
                              path_step(arena, AXIS_SELF, false, test_all(arena, parts, 2))));
}

/* Keeps the names that can stand in a position. */
static const Path *only_kinds(const AliasContext *context, unsigned kinds)
{
    if (kinds == OBJECT_KINDS || (kinds == SUBJECT_KINDS && !context->equality->has_literals))
        return path_identity();
    return path_step(context->arena, AXIS_SELF, false, test_kinds(context->arena, kinds));
}

static const Path *expand_only_test(const Path *step, void *data)
{
    const AliasContext *context = data;
    return path_step(context->arena, step->axis, step->inverse, expand_test(context, step->test));
}

static const Path *expand_step(const Path *step, void *data)
{
    const AliasContext *context = data;
    Arena *arena = context->arena;
    Axis axis = step->axis;
    if (axis != AXIS_NEXT && axis != AXIS_EDGE && axis != AXIS_NODE)
        return expand_only_test(step, data);
    const Test *test = some_name_passes(context, step->test, AXIS_KINDS[axis].tested);
    const Path *forward =
        SEQUENCE(arena, only_kinds(context, AXIS_KINDS[axis].from), alias_step(context, false),
                 path_step(arena, axis, false, test), alias_step(context, true),
                 only_kinds(context, AXIS_KINDS[axis].to));
    return step->inverse ? path_inverse(arena, forward) : forward;
}

const Op *alias_pattern(Arena *arena, const Op *pattern, const Equality *equality,
                        const Dict *terms)
{
    const AliasContext *context = &(AliasContext){arena, equality, terms};
    Op *copy = arena_copy(arena, pattern, sizeof *pattern);
    if (pattern->stateful_path) {
        copy->stateful_path =
            path_map_steps(arena, pattern->stateful_path, expand_only_test, (void *)context);
    } else if (pattern->kind == OP_PATH) {
        copy->path = path_map_steps(arena, pattern->path, expand_step, (void *)context);
    } else {
        copy->s.term = representative_of(context, pattern->s.term);
        copy->p.term = representative_of(context, pattern->p.term);
        copy->o.term = representative_of(context, pattern->o.term);
    }
    return copy;
}
