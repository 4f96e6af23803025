#include "rules/datalog/merge_terms.h"

static void add_facts(Fixpoint *fixpoint, uint32_t table, PairVec *pairs)
{
    for (size_t i = 0; i < pairs->count; i++)
        fixpoint_add_fact(
            fixpoint, table,
            (Triple){pairs->items[i].minor, ONLY_PREDICATE.term, pairs->items[i].major});
    pairs_clear(pairs, fixpoint_facts(fixpoint)->budget);
}

void merge_terms(Fixpoint *fixpoint, const ClosurePlan *plan, TermClasses *classes)
{
    if (!classes)
        return;
    const Facts *facts = fixpoint_facts(fixpoint);
    PairVec equal = facts_copy(facts, plan->equality->predicate, VERSION_DELTA);
    PairVec copies = {0}, aliases = {0};
    term_classes_merge(classes, &equal, &copies, &aliases);
    pairs_clear(&equal, facts->budget);
    add_facts(fixpoint, plan->equality->copy_table, &copies);
    add_facts(fixpoint, plan->equality->alias_table, &aliases);
}
