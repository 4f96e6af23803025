#include "rewrite/known_schema.h"

#include "rewrite/recognise.h"
#include "rules/datalog/closure.h"
#include "rules/datalog/generated_terms.h"

static const FrozenSet *freeze(Arena *arena, const IdVec *ids)
{
    return ARENA_OWN(arena, frozen_set_new(ids->ids, ids->count), frozen_set_unref);
}

static const RuleSet *without_congruence(Arena *arena, const RuleSet *rules)
{
    RuleSet *copy = arena_copy(arena, rules, sizeof *rules);
    copy->clauses = ARENA_OWN(arena, g_array_copy(rules->clauses), g_array_unref);
    recognise_drop_congruences(copy, false);
    return copy;
}

static void add_classes(const SplitProgram *split, const PlanRule *rule, uint32_t atoms,
                        IdVec *classes)
{
    for (; atoms; atoms &= atoms - 1) {
        const PlanPattern *atom = &rule->patterns[__builtin_ctz(atoms)];
        if (split_is_on_graph(split, atom) && atom->p.term == split->type && atom->o.term)
            idvec_push(classes, atom->o.term);
    }
}

/* The classes in schema atoms; and if there are any, those from which a rule concludes a schema
 * triple. */
static const FrozenSet *find_declarations(Arena *arena, const SplitProgram *split)
{
    g_auto(IdVec) classes = {0};
    for (size_t t = 0; t < split->program->n_tables; t++)
        for (size_t r = 0; r < split->tables[t].n_rules; r++)
            add_classes(split, split->tables[t].rules[r].rule,
                        split->tables[t].rules[r].schema_atoms, &classes);
    const SplitTable *graph = &split->tables[TABLE_GRAPH];
    for (size_t r = 0; r < graph->n_rules && classes.count; r++) {
        const PlanRule *rule = graph->rules[r].rule;
        if (rule->n_patterns == 1 && frozen_set_has(split->schema_predicates, rule->head.p.term))
            add_classes(split, rule, 1, &classes);
    }
    return freeze(arena, &classes);
}

static void add_predicate(const KnownSchema *known, Id predicate, IdSet *predicates)
{
    if (predicate && predicate < known->any_predicate && predicate != known->listing->type &&
        dict_kind(known->terms, predicate) == TERM_IRI)
        idset_add(predicates, predicate);
}

/* Those of the schema atoms, those that the compiler reads for any class or property, and whatever
 * they include. */
void known_schema_find_predicates(const KnownSchema *known, const SplitProgram *split,
                                  IdSet *predicates, Budget *budget)
{
    g_autoptr(Definitions) definitions = definitions_new(split, known->graph, known->terms);
    if (!definitions_acquire(definitions, budget))
        return;
    bool inverse;
    RelationKey any_class = {
        .predicate = split->type, .anchor = known->any_class, .shape = SHAPE_SUBJECTS};
    definitions_relation(definitions, any_class, &inverse);
    definitions_relation(definitions, (RelationKey){.predicate = known->any_predicate}, &inverse);
    const TupleTable *reads = &definitions_reads(definitions)->patterns;
    for (uint32_t i = 0; i < reads->count; i++)
        add_predicate(known, tuple_table_get(reads, i)[1], predicates);
    idset_add_all(predicates, split->schema_predicates->ids, split->schema_predicates->count);
    for (size_t i = 0, n_seeds = predicates->list.count; i < n_seeds; i++) {
        RelationKey key = {.predicate = predicates->list.ids[i]};
        const Definition *definition = definitions_relation(definitions, key, &inverse);
        for (size_t k = 0; definition && k < definition->body.n_stored; k++)
            add_predicate(known, definition->body.stored[k].relation->key.predicate, predicates);
    }
    definitions_release(definitions);
}

SplitProgram *known_schema_listing(Arena *arena, const SplitProgram *split)
{
    SplitProgram *listing = arena_copy(arena, split, sizeof *listing);
    listing->never_walks = true;
    listing->n_hierarchies = 0;
    return listing;
}

KnownSchema *known_schema_new(Arena *arena, const RuleSet *rules, const char *const *vocabulary,
                              const Graph *graph, const Dict *terms, Budget *budget, GError **error)
{
    Dict *own = ARENA_OWN(arena, dict_new(terms), dict_free);
    KnownSchema *known = ARENA_NEW(arena, KnownSchema, 1);
    *known = (KnownSchema){.stated = graph, .graph = graph, .terms = own};
    Congruence congruence;
    if (congruence_find(rules, &congruence)) {
        known->equality = dict_intern(own, span_of(congruence.predicate), budget);
        known->written =
            ARENA_OWN(arena, closure_plan_new(rules, own, budget, error), closure_plan_free);
        if (!known->written)
            return NULL;
        rules = without_congruence(arena, rules);
    }
    for (VocabRole role = 0; role < N_VOCAB; role++)
        known->vocabulary[role] = dict_intern(own, span_of(vocabulary[role]), budget);
    ClosurePlan *plan =
        ARENA_OWN(arena, closure_plan_new(rules, own, budget, error), closure_plan_free);
    if (!plan)
        return NULL;
    for (Id *fresh = &known->any_predicate; !known->any_class && budget_ok(budget);
         fresh = &known->any_class) {
        g_autofree char *uuid = g_uuid_string_random();
        g_autofree char *iri = g_strdup_printf("<urn:uuid:%s>", uuid);
        *fresh = dict_intern(own, span_of(iri), budget);
    }
    if (!budget_check(budget, error))
        return NULL;
    known->walking =
        split_program_new(arena, rule_program_new(arena, plan), known->vocabulary[VOCAB_TYPE]);
    generated_terms_begin(plan);
    bool has_terms = generated_terms_add(known->walking->program, graph, budget, error);
    generated_terms_end(plan);
    if (!has_terms)
        return NULL;
    known->listing = known->equations = known_schema_listing(arena, known->walking);
    known->pool = definitions_pool_new(arena, graph, own);
    known->declarations = find_declarations(arena, known->listing);
    g_auto(IdSet) predicates = {.list.budget = budget};
    known_schema_find_predicates(known, known->listing, &predicates, budget);
    known->predicates = freeze(arena, &predicates.list);
    return budget_check(budget, error) ? known : NULL;
}

bool known_schema_covers(const KnownSchema *known, Id predicate, Id object)
{
    if (!predicate)
        return false;
    if (predicate != known->listing->type)
        return frozen_set_has(known->predicates, predicate) ||
               dict_kind(known->terms, predicate) != TERM_IRI;
    return object && known->declarations->count &&
           (frozen_set_has(known->declarations, object) ||
            dict_kind(known->terms, object) == TERM_BLANK);
}

bool known_schema_is_about_vocabulary(const KnownSchema *known, const Id *pattern)
{
    for (VocabRole role = 0; role < N_VOCAB; role++)
        if (pattern[0] == known->vocabulary[role] || pattern[2] == known->vocabulary[role])
            return true;
    return false;
}
