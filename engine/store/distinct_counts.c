/* Exact numbers of distinct values (NDV) of a layer and of each predicate, for the planner. The
 * indexes are sorted, so counting runs in one O(n) scan of PSO and one of OPS is enough.
 *
 * Example: a predicate whose subjects in PSO are [1, 1, 4] has two runs, so 2 distinct subjects. */
#include "engine/store/build.h"

#include <stdatomic.h>

enum {
    MAX_PARTS = 16
};

/* Task 0 counts the subjects, and each other the objects in a part of OPS. */
typedef struct {
    const Index *spo, *pso, *ops;
    const uint32_t *ranks; /* Each predicate's key number in PSO, or NULL to search for it. */
    size_t n_parts;
    DistinctCounts *predicate_ndv;
    atomic_uint *n_objects; /* For each predicate. */
    uint32_t all_subjects;
    atomic_uint all_objects;
} Counter;

static uint32_t count_used_keys(const Index *index, size_t begin, size_t end)
{
    uint32_t used = 0;
    for (size_t k = begin; k < end; k++)
        used += index->offsets[k] != index->offsets[k + 1];
    return used;
}

static void count_subjects(Counter *counter)
{
    const Index *pso = counter->pso;
    for (size_t k = 0; k < pso->n_keys; k++) {
        uint32_t distinct = 1;
        for (size_t i = pso->offsets[k] + 1; i < pso->offsets[k + 1]; i++)
            distinct += pso->second[i] != pso->second[i - 1];
        counter->predicate_ndv[k].subjects = distinct;
    }
    counter->all_subjects = count_used_keys(counter->spo, 0, counter->spo->n_keys);
}

static size_t rank_of(const Counter *counter, Id predicate)
{
    const Index *pso = counter->pso;
    return counter->ranks ? counter->ranks[predicate]
                          : ids_lower_bound(pso->keys, 0, pso->n_keys, predicate);
}

static void count_objects(Counter *counter, size_t part)
{
    const Index *ops = counter->ops;
    size_t begin = (uint64_t)ops->n_keys * part / counter->n_parts;
    size_t end = (uint64_t)ops->n_keys * (part + 1) / counter->n_parts;
    size_t n_predicates = counter->pso->n_keys;
    g_autofree uint32_t *counts = g_new0(uint32_t, n_predicates);
    for (size_t k = begin; k < end; k++) {
        Range rest = {ops->offsets[k], ops->offsets[k + 1]};
        while (rest.begin < rest.end) {
            Id p = ops->second[rest.begin];
            counts[rank_of(counter, p)]++;
            if (p == ops->second[rest.end - 1])
                break;
            while (ops->second[++rest.begin] == p)
                continue;
        }
    }
    for (size_t k = 0; k < n_predicates; k++)
        if (counts[k])
            counter->n_objects[k] += counts[k];
    counter->all_objects += count_used_keys(ops, begin, end);
}

static void count(void *data, size_t task, unsigned worker)
{
    if (task)
        count_objects(data, task - 1);
    else
        count_subjects(data);
}

DistinctCounts *distinct_counts_measure(const Index *spo, const Index *pso, const Index *ops,
                                        ThreadPool *pool, DistinctCounts *whole)
{
    g_autofree uint32_t *ranks = ops->keys ? NULL : g_new(uint32_t, pso->keys[pso->n_keys - 1] + 1);
    for (uint32_t k = 0; ranks && k < pso->n_keys; k++)
        ranks[pso->keys[k]] = k;
    g_autofree atomic_uint *n_objects = g_new0(atomic_uint, pso->n_keys);
    Counter counter = {.spo = spo,
                       .pso = pso,
                       .ops = ops,
                       .ranks = ranks,
                       .n_parts = pool ? MAX_PARTS : 1,
                       .predicate_ndv = g_new0(DistinctCounts, MAX(pso->n_keys, 1)),
                       .n_objects = n_objects};
    thread_pool_run(pool, 1 + counter.n_parts, count, &counter);
    for (size_t k = 0; k < pso->n_keys; k++)
        counter.predicate_ndv[k].objects = n_objects[k];
    *whole = (DistinctCounts){counter.all_subjects, counter.all_objects};
    return counter.predicate_ndv;
}
