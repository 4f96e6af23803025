/* DESCRIBE (SPARQL 1.1, section 16.4), as a concise bounded description without reifications: a
 * resource's triples, and the descriptions of the blank nodes that are their objects. It is a
 * breadth-first search that expands each subject once, so it is linear in its output and emits
 * each triple once.
 *
 * Example: describing :a in `:a :p _:b . _:b :q :c . :c :r :d` gives the first two triples. */
#include "engine/base/idset.h"
#include "engine/exec/operators.h"

typedef struct {
    Operator base;
    Operand *resources;
    Pipeline *description;
    IdSet subjects;
    size_t n_started;
} DescribeOperator;

static void add_subjects(DescribeOperator *describe, const Id *ids, size_t count, unsigned kinds)
{
    for (size_t i = 0; i < count; i++)
        if (ids[i] != NO_ID && dict_kind(describe->base.exec->terms, ids[i]) & kinds)
            idset_add(&describe->subjects, ids[i]);
}

static void describe_feed(Operator *oper)
{
    DescribeOperator *describe = (DescribeOperator *)oper;
    for (size_t i = 0; i < oper->exec->query->n_described; i++)
        add_subjects(describe, operand_read(&describe->resources[i], oper->n_input), oper->n_input,
                     TERM_IRI | TERM_BLANK);
}

/* A resource that the query names is described even if the pattern has no solution. */
static void describe_finish(Operator *oper)
{
    DescribeOperator *describe = (DescribeOperator *)oper;
    for (size_t i = 0; i < oper->exec->query->n_described; i++)
        if (describe->resources[i].constant)
            add_subjects(describe, describe->resources[i].constant, 1, TERM_IRI);
}

static bool start_subjects(DescribeOperator *describe)
{
    Operator *seed = describe->description->seed;
    size_t count = MIN(describe->subjects.list.count - describe->n_started, seed->exec->batch_max);
    if (!count)
        return false;
    operator_reserve(seed, count);
    memcpy(operator_write(seed, 0), describe->subjects.list.ids + describe->n_started,
           count * sizeof(Id));
    describe->n_started += count;
    pipeline_start(describe->description, count);
    return true;
}

static size_t describe_next(Operator *oper)
{
    DescribeOperator *describe = (DescribeOperator *)oper;
    size_t n_rows;
    while (!(n_rows = pipeline_next(describe->description)))
        if (!start_subjects(describe))
            return 0;
    for (size_t i = 0; i < 3; i++)
        oper->columns[i] =
            *pipeline_operand(describe->description, oper->exec->query->about[i]).ref;
    add_subjects(describe, oper->columns[2], n_rows, TERM_BLANK);
    return n_rows;
}

static const OperatorType DESCRIBE = {
    .name = "description", .feed = describe_feed, .finish = describe_finish, .next = describe_next};

static void clear_subjects(void *subjects)
{
    idset_clear(subjects);
}

Operator *describe_operator(Pipeline *pipeline, VarSet triple)
{
    Execution *exec = pipeline->context->exec;
    const Query *query = exec->query;
    Operand *resources = ARENA_NEW(exec->arena, Operand, query->n_described);
    for (size_t i = 0; i < query->n_described; i++)
        resources[i] = pipeline_term_operand(pipeline, query->described[i]);
    DescribeOperator *describe =
        pipeline_add(pipeline, &DESCRIBE, sizeof(DescribeOperator), triple);
    describe->resources = resources;
    describe->description = pipeline_new_seeded(
        pipeline->context, NULL, varset_of(exec->arena, query->about, 1), &describe->base);
    describe->subjects.list.budget = exec->budget;
    arena_defer(exec->arena, &describe->subjects, clear_subjects);
    return &describe->base;
}
