#include "rewrite/known_equality.h"

#include "engine/base/remedy.h"
#include "rules/datalog/generated_terms.h"
#include "rules/datalog/merged_graph.h"

static bool has_only_iris(const Equality *equality, const Dict *terms)
{
    for (size_t i = 0; i < equality->aliased->count; i++)
        if (dict_kind(terms, equality->aliased->ids[i]) != TERM_IRI)
            return false;
    return true;
}

/* Whether a query for new equations can do without the rule: one of the congruence, or a variant
 * that tries other names for the terms that it equates. A rewriting matches those under all
 * names. */
static bool is_implicit(const SplitRule *rule, const PlanEquality *equality)
{
    if (congruence_role(&equality->congruence, rule->rule->clause) != N_ROLES)
        return true;
    uint64_t in_schema =
        rule->parameters | rule_variables(rule->rule, rule->schema_atoms & ~rule->given_atoms);
    return rule->rule->purpose == PURPOSE_ALIAS && rule->rule->head.p.term == equality->predicate &&
           !(rule_variables(rule->rule, rule->given_atoms) & in_schema);
}

static const SplitProgram *split_for_equations(Arena *arena, const RuleProgram *program, Id type)
{
    SplitProgram *split = known_schema_listing(arena, split_program_new(arena, program, type));
    SplitTable *tables = ARENA_NEW(arena, SplitTable, program->n_tables);
    for (size_t t = 0; t < program->n_tables; t++) {
        const SplitTable *all = &split->tables[t];
        SplitRule *kept = ARENA_NEW(arena, SplitRule, all->n_rules);
        for (size_t r = 0; r < all->n_rules; r++)
            if (!is_implicit(&all->rules[r], program->plan->equality))
                kept[tables[t].n_rules++] = all->rules[r];
        tables[t].rules = kept;
    }
    split->tables = tables;
    return split;
}

/* The schema predicates of the merged graph, under all their names. The equations are found in
 * another way, so their predicate is not among them. */
static const FrozenSet *all_predicates(Arena *arena, const KnownSchema *merged, Budget *budget)
{
    g_auto(IdSet) predicates = {.list.budget = budget};
    idset_add_all(&predicates, merged->predicates->ids, merged->predicates->count);
    known_schema_find_predicates(merged, merged->equations, &predicates, budget);
    known_schema_find_predicates(merged, merged->listing, &predicates, budget);
    const Equality *equality = merged->graph->equality;
    for (size_t i = 0; equality && i < predicates.list.count; i++) {
        Id first = equality_representative(equality, predicates.list.ids[i]);
        Names names = equality_names(equality, &first, PREDICATE_KINDS);
        idset_add_all(&predicates, names.ids, names.count);
    }
    g_auto(IdVec) kept = {.budget = budget};
    for (size_t i = 0; i < predicates.list.count; i++)
        if (predicates.list.ids[i] != merged->equality)
            idvec_push(&kept, predicates.list.ids[i]);
    return ARENA_OWN(arena, frozen_set_new(kept.ids, kept.count), frozen_set_unref);
}

/* Whether stated equations connect the names of each class, by a search from one of them. */
static bool are_all_stated(const KnownSchema *known, Budget *budget)
{
    const Equality *equality = known->graph->equality;
    g_auto(IdSet) reached = {.list.budget = budget};
    for (size_t i = 0; i < equality->n_classes; i++)
        idset_add(&reached, equality->members[equality->classes[i].begin]);
    const Graph *stated = known->stated;
    for (size_t i = 0; i < reached.list.count; i++) {
        Id name = reached.list.ids[i];
        for (size_t k = 0; k < 2 * stated->n_layers; k++) {
            const Index *index = k % 2 ? &stated->layers[k / 2]->ops : &stated->layers[k / 2]->spo;
            for (Range at = index_range(index, name); at.begin < at.end; at.begin++)
                if (index->second[at.begin] == known->equality)
                    idset_add(&reached, index->third[at.begin]);
        }
    }
    return reached.list.count == equality->aliased->count;
}

static KnownSchema *refuse(const char *reason, GError **error)
{
    error_with_remedies(error, RHO_ERROR_UNSUPPORTED, RHO_REMEDY_EVALUATE,
                        "the graph has terms that are the same as each other, and %s\nLeave out "
                        "the rules of equality, or run the query instead of printing it.",
                        reason);
    return NULL;
}

KnownSchema *known_schema_merge(Arena *arena, KnownSchema *plain, Budget *budget, GError **error)
{
    if (!plain->written || !plain->stated->n_layers)
        return plain;
    const RuleProgram *program = rule_program_new(arena, plain->written);
    if (!program->with_equations)
        return refuse("these rules cannot be run on representatives", error);
    generated_terms_begin(plain->written);
    const MergedGraph *merged = ARENA_OWN(
        arena, merged_graph_new(program, plain->stated, budget, error), merged_graph_free);
    generated_terms_end(plain->written);
    if (!merged)
        return NULL;
    const Equality *equality = merged->graph->equality;
    if (merged->graph == plain->stated && !graph_has_predicate(plain->stated, plain->equality))
        return plain;
    if (equality && (equality->copies || !has_only_iris(equality, plain->terms)))
        return refuse("among them is a blank node, a literal or a term of the rules", error);
    if (plain->written->generates_terms)
        return refuse("the rules make new terms", error);
    KnownSchema *known = arena_copy(arena, plain, sizeof *plain);
    Id type = plain->listing->type;
    known->graph = merged->graph;
    known->walking = split_program_new(arena, program, type);
    known->listing = known_schema_listing(arena, known->walking);
    known->equations =
        split_for_equations(arena, rule_program_of_equations(arena, plain->written), type);
    known->pool = definitions_pool_new(arena, known->graph, known->terms);
    known->states_equations = equality && known->in_store && are_all_stated(known, budget);
    known->predicates = all_predicates(arena, known, budget);
    return budget_check(budget, error) ? known : NULL;
}

bool known_schema_equates(const KnownSchema *known, Id subject, Id object)
{
    const Equality *equality = known->graph->equality;
    return subject && object &&
           graph_contains(known->graph, (Triple){equality_representative(equality, subject),
                                                 equality_representative(equality, known->equality),
                                                 equality_representative(equality, object)});
}
