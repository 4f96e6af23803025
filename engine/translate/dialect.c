#include "engine/translate/dialect.h"

#include "engine/algebra/path_parts.h"

const char *dialect_name(Dialect dialect)
{
    static const char *const NAMES[] = {"sparql", "psparql", "nsparql", "rpl"};
    return NAMES[dialect];
}

bool dialect_refuse(Dialect dialect, const char *what, GError **error)
{
    return error_set(error, RHO_ERROR_UNSUPPORTED, "%s cannot express %s", dialect_name(dialect),
                     what);
}

bool needs_select(const Op *op)
{
    return op->kind == OP_GROUP || op->kind == OP_ORDER || op->kind == OP_PROJECT ||
           op->kind == OP_DISTINCT || op->kind == OP_REDUCED || op->kind == OP_SLICE;
}

bool language_has_path(const PathLanguage *language, const Path *path)
{
    if (path->kind == PATH_STEP)
        return language->has_step(path);
    if (!path->n_parts)
        return path_is_identity(path) ? language->has_identity
                                      : language->dialect == DIALECT_NSPARQL;
    for (size_t i = 0; i < path->n_parts; i++)
        if (!language_has_path(language, path->parts[i]))
            return false;
    return true;
}

bool test_lists_iris(const Test *test)
{
    bool lists = test->kind == TEST_TERMS && test->count;
    for (size_t i = 0; lists && i < test->count; i++)
        lists = term_kind(test->terms[i]) == TERM_IRI;
    return lists;
}

static bool sparql_has_step(const Path *step)
{
    const Test *test = step->test;
    return step->axis == AXIS_NEXT &&
           (test->kind == TEST_ANY ||
            test_lists_iris(test->kind == TEST_NOT ? test->tests[0] : test));
}

const PathLanguage SPARQL_PATHS = {
    .dialect = DIALECT_SPARQL,
    .zero_length = ZERO_LENGTH_AS_SPARQL,
    .has_step = sparql_has_step,
    .limits = "steps along listed predicates",
};

/* A step's test may be on its edge, or on the node that it stays on. */
static bool psparql_has_step(const Path *step)
{
    return step->axis == AXIS_NEXT || step->axis == AXIS_SELF;
}

const PathLanguage PSPARQL_PATHS = {
    .dialect = DIALECT_PSPARQL,
    .zero_length = ZERO_LENGTH_AS_SPARQL,
    .has_identity = true,
    .has_step = psparql_has_step,
    .limits = "steps between subjects and objects",
};

static bool nsparql_has_step(const Path *step);

static bool nsparql_has_test(const Test *test)
{
    if (test->kind == TEST_PATH)
        return path_all_steps(test->path, nsparql_has_step);
    for (size_t i = 0; (test->kind == TEST_NOT || test->kind == TEST_ALL) && i < test->count; i++)
        if (!nsparql_has_test(test->tests[i]))
            return false;
    return test->kind != TEST_VARIABLE && test->kind != TEST_PATTERN && test->kind != TEST_REGEX;
}

static bool nsparql_has_step(const Path *step)
{
    return nsparql_has_test(step->test);
}

const PathLanguage NSPARQL_PATHS = {
    .dialect = DIALECT_NSPARQL,
    .zero_length = ZERO_LENGTH_ON_TERMS,
    .has_identity = true,
    .has_step = nsparql_has_step,
    .limits = "steps that test for a term or a nested path",
};

bool test_is_rpl_atom(const Test *test)
{
    return test->kind == TEST_ANY || test->kind == TEST_REGEX ||
           (test->kind == TEST_TERMS && test->count);
}

static bool rpl_has_node_test(const Test *test)
{
    if (test->kind == TEST_PATH)
        return language_has_path(&RPL_PATHS, test->path);
    if (test->kind != TEST_NOT && test->kind != TEST_ALL)
        return test_is_rpl_atom(test);
    for (size_t i = 0; i < test->count; i++)
        if (!rpl_has_node_test(test->tests[i]))
            return false;
    return true;
}

/* Whether only subjects and objects can pass a test that rpl_has_node_test() accepts. */
static bool passes_only_nodes(const Test *test)
{
    for (size_t i = 0; test->kind == TEST_ALL && i < test->count; i++)
        if (passes_only_nodes(test->tests[i]))
            return true;
    return test->kind == TEST_PATH && !path_is_nullable(test->path);
}

static bool rpl_has_step(const Path *step)
{
    const Test *test = step->test;
    if (step->axis == AXIS_NEXT)
        return test_is_rpl_atom(test) || (rpl_has_node_test(test) && passes_only_nodes(test));
    return step->axis == AXIS_SELF && rpl_has_node_test(test);
}

const PathLanguage RPL_PATHS = {
    .dialect = DIALECT_RPL,
    .zero_length = ZERO_LENGTH_ON_NODES,
    .has_identity = true,
    .has_step = rpl_has_step,
    .limits = "steps between subjects and objects that test for a term, a label or a nested path",
};

static bool has_any_step(const Path *step)
{
    return true;
}

const PathLanguage ALL_PATHS = {
    .dialect = DIALECT_NSPARQL,
    .zero_length = ZERO_LENGTH_ANY,
    .has_identity = true,
    .has_step = has_any_step,
};
