#include "rules/datalog/merge_terms.h"

static void add_facts(Fixpoint *fixpoint, uint32_t table, PairVec *pairs)
{
    for (size_t i = 0; i < pairs->count; i++)
        fixpoint_add_fact(
            fixpoint, table,
            (Triple){pairs->items[i].minor, ONLY_PREDICATE.term, pairs->items[i].major});
    pairs_clear(pairs, fixpoint_facts(fixpoint)->budget);
}

void merge_terms_in(Fixpoint *fixpoint, MergeTables tables, FactVersion version,
                    TermClasses *classes)
{
    FactMatches matches;
    facts_match(fixpoint_facts(fixpoint), tables.equations, version,
                (Triple){.p = tables.predicate}, &matches);
    PairVec copies = {0}, aliases = {0};
    for (const FactSegment *from = matches.segments; from < matches.segments + matches.n_segments;
         from++)
        for (size_t at = 0; at < from->count * from->stride; at += from->stride)
            term_classes_equate(classes, from->subjects[at], from->objects[at], &copies);
    term_classes_take_changes(classes, &copies, &aliases);
    add_facts(fixpoint, tables.copies, &copies);
    add_facts(fixpoint, tables.aliases, &aliases);
}

void merge_terms(Fixpoint *fixpoint, const ClosurePlan *plan, TermClasses *classes)
{
    if (!classes)
        return;
    MergeTables tables = {.predicate = plan->equality->predicate,
                          .equations = TABLE_GRAPH,
                          .copies = plan->equality->copy_table,
                          .aliases = plan->equality->alias_table};
    merge_terms_in(fixpoint, tables, VERSION_DELTA, classes);
}
