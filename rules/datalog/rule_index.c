#include "rules/datalog/rule_index.h"

/* In place of an atom's position: the rule is dormant. */
#define WAKE (-1)

/* A node of a linked list. */
typedef struct Watch {
    JoinTask task;
    struct Watch *next;
} Watch;

/* The watches on one relation, or on all relations of a table. */
typedef struct {
    uint32_t number;
    bool has_objects; /* Some of them are in the index's `by_object`. */
    size_t next_round;
    Watch *any_object;
} Watches;

typedef struct {
    const PlanRule *rule;
    const bool *retired;
} IndexedRule;

struct RuleIndex {
    Budget *budget;
    Arena *arena;
    size_t bytes;
    GArray *rules;    /* Of IndexedRule. */
    IdVec pending;    /* Rules that are new or have been woken, and watch nothing. */
    KeyMap relations; /* To Watches, from the table plus one and the predicate or NO_ID. */
    KeyMap by_object; /* To a list, from the number of a Watches and an object. */
    Watch *spare;
};

RuleIndex *rule_index_new(Budget *budget)
{
    RuleIndex *index = g_new(RuleIndex, 1);
    *index = (RuleIndex){.budget = budget,
                         .arena = arena_new(),
                         .rules = g_array_new(FALSE, FALSE, sizeof(IndexedRule)),
                         .pending.budget = budget,
                         .relations.budget = budget,
                         .by_object.budget = budget};
    return index;
}

void rule_index_free(RuleIndex *index)
{
    budget_release(index->budget, index->bytes);
    keymap_clear(&index->by_object);
    keymap_clear(&index->relations);
    idvec_clear(&index->pending);
    g_array_unref(index->rules);
    arena_free(index->arena);
    g_free(index);
}

void rule_index_add(RuleIndex *index, const PlanRule *rule, const bool *retired)
{
    size_t bytes = sizeof(IndexedRule) + rule->n_patterns * (sizeof(Watch) + sizeof(Watches));
    index->bytes += bytes;
    budget_charge(index->budget, bytes);
    IndexedRule indexed = {rule, retired};
    g_array_append_val(index->rules, indexed);
    idvec_push(&index->pending, index->rules->len - 1);
}

size_t rule_index_count(const RuleIndex *index)
{
    return index->rules->len;
}

const PlanRule *rule_index_get(const RuleIndex *index, uint32_t number)
{
    return g_array_index(index->rules, IndexedRule, number).rule;
}

static bool is_retired(const RuleIndex *index, uint32_t number)
{
    const bool *retired = g_array_index(index->rules, IndexedRule, number).retired;
    return retired && *retired;
}

static void watch(RuleIndex *index, const PlanPattern *pattern, JoinTask task)
{
    void **slot = keymap_put(&index->relations, key_of(pattern->table + 1, pattern->p.term));
    Watches *watches = *slot;
    if (!watches) {
        *slot = watches = ARENA_NEW(index->arena, Watches, 1);
        watches->number = index->relations.count;
    }
    Watch **list = &watches->any_object;
    if (pattern->p.term && pattern->o.term) {
        watches->has_objects = true;
        list = (Watch **)keymap_put(&index->by_object, key_of(watches->number, pattern->o.term));
    }
    Watch *node = index->spare ? index->spare : ARENA_NEW(index->arena, Watch, 1);
    index->spare = node->next;
    *node = (Watch){task, *list};
    *list = node;
}

static void notify(RuleIndex *index, Watch **list, GArray *tasks)
{
    for (Watch *node; (node = *list);) {
        if (node->task.delta_atom != WAKE && !is_retired(index, node->task.rule)) {
            g_array_append_val(tasks, node->task);
            list = &node->next;
            continue;
        }
        idvec_push(&index->pending, node->task.rule);
        *list = node->next;
        node->next = index->spare;
        index->spare = node;
    }
}

static void notify_relation(RuleIndex *index, const DerivedRelation *relation, Id predicate,
                            GArray *tasks)
{
    Watches *watches = keymap_get(&index->relations, key_of(relation->table + 1, predicate));
    if (!watches || watches->next_round > relation->round)
        return;
    watches->next_round = relation->round + 1;
    notify(index, &watches->any_object, tasks);
    const PairVec *delta = &relation->runs.items[relation->runs.count - 1].by_object;
    for (size_t at = 0; watches->has_objects && at < delta->count;) {
        Id object = delta->items[at].major;
        KeySlot *slot = keymap_probe(&index->by_object, key_of(watches->number, object));
        notify(index, (Watch **)&slot->value, tasks);
        at = pairs_gallop(delta->items, at + 1, delta->count, key_of(object + 1, 0));
    }
}

static bool can_match(const Facts *facts, const PlanPattern *pattern, FactVersion version)
{
    return facts_can_match(facts, pattern->table, version,
                           (Triple){pattern->s.term, pattern->p.term, pattern->o.term});
}

static void activate(RuleIndex *index, const Facts *facts, uint32_t number, GArray *tasks)
{
    const PlanRule *rule = rule_index_get(index, number);
    for (size_t i = 0; i < rule->n_patterns; i++) {
        if (!can_match(facts, &rule->patterns[i], VERSION_FULL)) {
            watch(index, &rule->patterns[i], (JoinTask){number, WAKE});
            return;
        }
    }
    bool has_old = true; /* Whether the atoms so far can match old facts. */
    for (size_t i = 0; i < rule->n_patterns; i++) {
        JoinTask task = {number, (int)i};
        watch(index, &rule->patterns[i], task);
        if (has_old && can_match(facts, &rule->patterns[i], VERSION_DELTA))
            g_array_append_val(tasks, task);
        has_old = has_old && (facts->round || facts->has_base) &&
                  can_match(facts, &rule->patterns[i], VERSION_OLD);
    }
}

void rule_index_list_tasks(RuleIndex *index, const Facts *facts, GArray *tasks)
{
    for (size_t i = 0; i < facts->delta->len; i++) {
        const DerivedRelation *relation = facts->delta->pdata[i];
        notify_relation(index, relation, relation->predicate, tasks);
        notify_relation(index, relation, NO_ID, tasks);
    }
    for (size_t i = 0; i < index->pending.count; i++)
        if (!is_retired(index, index->pending.ids[i]))
            activate(index, facts, index->pending.ids[i], tasks);
    index->pending.count = 0;
}
