#include "rewrite/printable.h"

#include "engine/algebra/path_parts.h"
#include "engine/base/remedy.h"
#include "engine/store/active_domain.h"

enum {
    MAX_PRINTED_STEPS = 1000000 /* That the definitions add to one query. */
};

/* A query's paths as trees, which is how they are printed. In memory their tests are shared. */
typedef struct {
    size_t n_steps; /* Counting stops at `max_steps`. */
    size_t max_steps;
    bool has_blank;
} PrintedSize;

static void measure_op(Op *op, void *data);
static void measure_path(const Path *path, PrintedSize *size);

static void measure_test(const Test *test, PrintedSize *size)
{
    for (size_t i = 0; test->kind == TEST_TERMS && i < test->count; i++)
        size->has_blank |= term_kind(test->terms[i]) == TERM_BLANK;
    for (size_t i = 0; (test->kind == TEST_NOT || test->kind == TEST_ALL) && i < test->count; i++)
        measure_test(test->tests[i], size);
    if (test->kind == TEST_PATH)
        measure_path(test->path, size);
    if (test->kind == TEST_PATTERN)
        op_walk(test->pattern, measure_op, size);
}

static void measure_path(const Path *path, PrintedSize *size)
{
    if (size->n_steps > size->max_steps)
        return;
    for (size_t i = 0; i < path->n_parts; i++)
        measure_path(path->parts[i], size);
    if (path->kind == PATH_STEP) {
        size->n_steps++;
        measure_test(path->test, size);
    }
}

static void measure_op(Op *op, void *data)
{
    PrintedSize *size = data;
    if (op->kind == OP_PATH)
        measure_path(op->path, size);
    if (op->view)
        measure_path(op->view->up, size);
    for (size_t i = 0; op->view && i < op->view->n_derived; i++) {
        size->has_blank |= term_kind(op->view->derived[i].predicate) == TERM_BLANK;
        measure_path(op->view->derived[i].path, size);
    }
}

static bool check_size(Query *original, Query *rewritten, GError **error)
{
    PrintedSize before = {.max_steps = SIZE_MAX};
    query_walk(original, measure_op, &before);
    PrintedSize after = {.max_steps = before.n_steps + MAX_PRINTED_STEPS};
    query_walk(rewritten, measure_op, &after);
    if (after.n_steps > after.max_steps)
        return error_with_remedies(error, RHO_ERROR_UNSUPPORTED, RHO_REMEDY_EVALUATE,
                                   "with each definition written out where it is used, the query "
                                   "has over %d steps\nRun the query instead of printing it.",
                                   MAX_PRINTED_STEPS);
    return !after.has_blank ||
           error_with_remedies(error, RHO_ERROR_UNSUPPORTED, RHO_REMEDY_EVALUATE,
                               "the query depends on a class or property that is a blank node, "
                               "which no query can name\nRun the query instead of printing it.");
}

/* In a dialect, a path starts only at the terms of the graph. For the axiom `:a :p :b`, the path
 * `self:::a / jump:::b` then has no match on a graph without :a. */
typedef struct {
    const VirtualClosure *closure;
    const char *found;
} AbsentStart;

static bool find_start(AbsentStart *start, const Path *path, bool is_open);

static void scan_test(AbsentStart *start, const Test *test)
{
    const Dict *terms = virtual_closure_terms(start->closure);
    const SplitProgram *split = virtual_closure_rules(start->closure);
    for (size_t i = 0; test->kind == TEST_TERMS && i < test->count; i++) {
        Id term = dict_find(terms, span_of(test->terms[i]));
        bool is_node = frozen_set_has(split->node_constants, term);
        bool may_start = is_node || (split->predicates_become_nodes &&
                                     frozen_set_has(split->head_constants, term));
        if (may_start && !active_domain_has(is_node ? DOMAIN_NODES : DOMAIN_TERMS,
                                            virtual_closure_given(start->closure), terms, term))
            start->found = test->terms[i];
    }
    for (size_t i = 0; test->kind == TEST_ALL && i < test->count; i++)
        scan_test(start, test->tests[i]);
    if (test->kind == TEST_PATH)
        find_start(start, test->path, true);
}

/* A position is open if the term there comes from the graph's domain, and from no step. Returns
 * whether the end of the path can be open. */
static bool find_start(AbsentStart *start, const Path *path, bool is_open)
{
    if (path->kind == PATH_STEP) {
        if (path->axis == AXIS_SELF && is_open)
            scan_test(start, path->test);
        return path->axis == AXIS_SELF ? is_open
                                       : path->axis == AXIS_JUMP && path->test->kind == TEST_ANY;
    }
    bool is_sequence = path->kind == PATH_SEQUENCE;
    bool ends_open = is_open && path->kind != PATH_ALTERNATIVE && path->kind != PATH_PLUS;
    for (size_t i = 0; i < path->n_parts; i++) {
        bool part = find_start(start, path->parts[i], is_sequence ? ends_open : is_open);
        ends_open = part || (ends_open && !is_sequence);
    }
    return ends_open;
}

static void scan_op(Op *op, void *start);

static void scan_constraint(const Test *test, void *start)
{
    if (test->kind == TEST_PATTERN)
        op_walk(test->pattern, scan_op, start);
}

static void scan_op(Op *op, void *start)
{
    if (op->kind == OP_PATH) {
        find_start(start, op->path, true);
        path_walk_tests(op->path, scan_constraint, start);
    }
    for (size_t i = 0; op->view && i < op->view->n_derived; i++)
        find_start(start, op->view->derived[i].path, true);
}

bool printable_check(Query *original, Query *rewritten, const VirtualClosure *closure,
                     GError **error)
{
    if (!check_size(original, rewritten, error))
        return false;
    AbsentStart start = {closure};
    query_walk(rewritten, scan_op, &start);
    return !start.found ||
           error_with_remedies(error, RHO_ERROR_UNSUPPORTED, RHO_REMEDY_EVALUATE,
                               "the query depends on what the rules say of %s, which the graph "
                               "lacks\nRun the query instead of printing it.",
                               start.found);
}
