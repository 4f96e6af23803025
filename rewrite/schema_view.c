#include "rewrite/schema_view.h"

#include "rules/datalog/demand.h"

SchemaView *schema_view_new(const KnownSchema *known, const SplitProgram *split, Budget *budget)
{
    SchemaView *view = g_new(SchemaView, 1);
    *view = (SchemaView){
        .known = known,
        .split = split,
        .definitions = definitions_pool_take(known->pool, split),
        .equality = known->graph->equality,
        .context = {dict_new(known->terms), budget},
        .evaluators = g_hash_table_new(NULL, NULL),
        .links = g_hash_table_new(NULL, NULL),
        .traits = g_hash_table_new(NULL, NULL),
        .cases.list.budget = budget,
    };
    definitions_acquire(view->definitions, budget);
    view->scope = path_context_new(&view->context, known->graph);
    return view;
}

void schema_view_free(SchemaView *view)
{
    if (!view)
        return;
    idset_clear(&view->cases);
    g_hash_table_unref(view->traits);
    g_hash_table_unref(view->links);
    g_hash_table_unref(view->evaluators);
    path_context_free(view->stated_scope);
    path_context_free(view->scope);
    bool is_reusable = !schema_view_unknown_read(view);
    definitions_release(view->definitions);
    if (is_reusable)
        definitions_pool_return(view->known->pool, view->split, view->definitions);
    else
        definitions_free(view->definitions);
    dict_free(view->context.terms);
    g_free(view);
}

Id schema_view_id(SchemaView *view, const char *term)
{
    return term ? dict_intern(view->context.terms, span_of(term), view->context.budget) : NO_ID;
}

const char *schema_view_term(const SchemaView *view, Id id)
{
    return dict_text(view->context.terms, id).data;
}

TermKind schema_view_kind(const SchemaView *view, Id id)
{
    return dict_kind(view->context.terms, id);
}

static Id representative(const SchemaView *view, Id term)
{
    return equality_representative(view->equality, term);
}

Names schema_view_names(const SchemaView *view, const Id *term)
{
    if (!equality_has(view->equality, *term))
        return (Names){term, 1};
    Id first = representative(view, *term);
    return equality_names(view->equality, &first, OBJECT_KINDS);
}

bool schema_view_covers(const SchemaView *view, Id predicate, Id object)
{
    const KnownSchema *known = view->known;
    bool lists_equations = view->split == known->listing && known->listing != known->equations;
    return (lists_equations && predicate == known->equality) ||
           known_schema_covers(known, predicate, object);
}

const Definition *schema_view_property(SchemaView *view, Id predicate, bool *inverse)
{
    RelationKey key = {.table = TABLE_GRAPH, .predicate = representative(view, predicate)};
    return predicate ? definitions_relation(view->definitions, key, inverse) : NULL;
}

static const Definition *subjects_of(SchemaView *view, uint32_t table, Id predicate, Id object)
{
    bool inverse;
    RelationKey key = {.table = table,
                       .predicate = representative(view, predicate),
                       .anchor = representative(view, object),
                       .shape = SHAPE_SUBJECTS};
    return object ? definitions_relation(view->definitions, key, &inverse) : NULL;
}

const Definition *schema_view_class(SchemaView *view, uint32_t table, Id class)
{
    return subjects_of(view, table, view->split->type, class);
}

const Definition *schema_view_subjects(SchemaView *view, Id predicate, Id object)
{
    if (!predicate || !object || schema_view_is_new(view, predicate) ||
        schema_view_is_new(view, object))
        return NULL;
    bool by_object = predicate == view->split->type;
    if (!by_object)
        definitions_are_by_object(view->definitions, representative(view, predicate), &by_object);
    return by_object ? subjects_of(view, TABLE_GRAPH, predicate, object) : NULL;
}

bool definition_includes_end(const Definition *definition, uint32_t table, Id predicate,
                             RelationShape end)
{
    for (size_t i = 0; i < definition->body.n_stored; i++) {
        RelationKey key = definition->body.stored[i].relation->key;
        if (key.table == table && key.predicate == predicate && key.shape == end && !key.anchor)
            return true;
    }
    return false;
}

bool schema_view_is_by_class(const SchemaView *view, const Definition *definition)
{
    RelationKey key = definition->relation->key;
    return definition->relation->opaque && key.predicate == view->split->type &&
           key.shape != SHAPE_SUBJECTS &&
           view->split->program->tables[key.table].base == TABLE_GRAPH;
}

/* A path is only ever evaluated in one scope. */
static PathEvaluator *evaluator_of(SchemaView *view, PathContext *scope, const Path *path)
{
    PathEvaluator *evaluator = g_hash_table_lookup(view->evaluators, path);
    if (!evaluator) {
        evaluator = path_evaluator_new(scope, path, DOMAIN_NODES);
        g_hash_table_insert(view->evaluators, (Path *)path, evaluator);
    }
    return evaluator;
}

static const Path *link_of(SchemaView *view, Id predicate)
{
    const Path *link = g_hash_table_lookup(view->links, GUINT_TO_POINTER(predicate));
    if (!link) {
        Arena *arena = view->scope->arena;
        link = path_link(arena, arena_strdup(arena, schema_view_term(view, predicate)));
        g_hash_table_insert(view->links, GUINT_TO_POINTER(predicate), (Path *)link);
    }
    return link;
}

static void append_pairs(SchemaView *view, PathEvaluator *evaluator, Id from, Id to, IdVec *pairs)
{
    path_evaluator_open(evaluator, from, to);
    for (MatchBatch matches; !view->overflowed && path_evaluator_next(evaluator, &matches);) {
        for (size_t i = 0; i < matches.count; i++) {
            idvec_push(pairs, match_batch_get(&matches, SUBJECT, i));
            idvec_push(pairs, match_batch_get(&matches, OBJECT, i));
        }
        view->overflowed = pairs->count / 2 > SCHEMA_MAX_ROWS;
    }
}

void schema_view_pairs(SchemaView *view, const Path *path, Id from, Id to, IdVec *pairs)
{
    append_pairs(view, evaluator_of(view, view->scope, path), representative(view, from),
                 representative(view, to), pairs);
}

void schema_view_stated_pairs(SchemaView *view, const Path *path, Id from, Id to, IdVec *pairs)
{
    if (view->equality && !view->stated_scope)
        view->stated_scope = path_context_new(&view->context, view->known->stated);
    append_pairs(view, evaluator_of(view, view->equality ? view->stated_scope : view->scope, path),
                 from, to, pairs);
}

void schema_view_stored(SchemaView *view, Id predicate, Id from, Id to, IdVec *pairs)
{
    schema_view_pairs(view, link_of(view, predicate), from, to, pairs);
}

bool schema_view_stores(SchemaView *view, Id predicate)
{
    PathEvaluator *evaluator = evaluator_of(view, view->scope, link_of(view, predicate));
    path_evaluator_open(evaluator, NO_ID, NO_ID);
    MatchBatch first;
    return path_evaluator_next(evaluator, &first);
}

void schema_view_closure(SchemaView *view, RelationKey key, Id from, Id to, IdVec *pairs)
{
    if (schema_view_is_new(view, from) || schema_view_is_new(view, to))
        return;
    Budget *budget = view->context.budget;
    bool objects = key.shape == SHAPE_OBJECTS;
    Goal goal = {.table = key.table, .key = relation_key_pattern(key)};
    *(objects ? &goal.key.o : &goal.key.s) = representative(view, from);
    goal.key.o = key.shape == SHAPE_PAIRS ? representative(view, to) : goal.key.o;
    g_autoptr(Demand) demand = demand_new(view->split->program, view->known->graph, budget);
    g_auto(IdVec) triples = {.budget = budget};
    if (demand_solve(demand, &goal, 1))
        demand_answers(demand, goal, &triples);
    for (size_t i = 0; i < triples.count; i += 3)
        idvec_append(pairs, (Id[]){triples.ids[objects ? i + 2 : i], triples.ids[i + 2]}, 2);
    view->overflowed |= pairs->count / 2 > SCHEMA_MAX_ROWS;
}

static void add_rule_constants(SchemaView *view)
{
    const FrozenSet *heads = view->split->head_constants;
    idset_add_all(&view->cases, heads->ids, heads->count);
    const GArray *rules = view->split->program->plan->rules;
    for (size_t r = 0; r < rules->len; r++)
        for (size_t i = 0; i < plan_rule(rules, r)->n_patterns; i++)
            for (TriplePlace place = 0; place < N_PLACES; place++)
                if (pattern_arg(&plan_rule(rules, r)->patterns[i], place).term)
                    idset_add(&view->cases,
                              pattern_arg(&plan_rule(rules, r)->patterns[i], place).term);
}

Ids schema_view_cases(SchemaView *view)
{
    if (!view->has_cases) {
        const KnownSchema *known = view->known;
        g_auto(IdVec) pairs = {.budget = view->context.budget};
        for (size_t i = 0; i < known->predicates->count; i++)
            schema_view_stored(view, known->predicates->ids[i], NO_ID, NO_ID, &pairs);
        for (size_t i = 0; i < known->declarations->count; i++)
            schema_view_stored(view, view->split->type, NO_ID, known->declarations->ids[i], &pairs);
        idset_add_all(&view->cases, pairs.ids, pairs.count);
        idset_add_all(&view->cases, known->predicates->ids, known->predicates->count);
        add_rule_constants(view);
        if (view->equality)
            idset_add_all(&view->cases, view->equality->aliased->ids,
                          view->equality->aliased->count);
        if (known->equality)
            idset_add(&view->cases, known->equality);
        idset_sort_from(&view->cases, 0);
        view->has_cases = true;
    }
    return (Ids){view->cases.list.ids, view->cases.list.count};
}

static bool stores_only_schema(const SchemaView *view, const Definition *definition)
{
    for (size_t i = 0; i < definition->body.n_stored; i++) {
        RelationKey key = definition->body.stored[i].relation->key;
        if (!schema_view_covers(view, key.predicate, relation_key_pattern(key).o))
            return false;
    }
    return !definition->relation->opaque;
}

/* Breadth-first search of the definitions that the root depends on. */
static unsigned find_traits(const SchemaView *view, const Definition *root)
{
    unsigned traits = TRAIT_KNOWN | TRAIT_SCHEMA_ONLY;
    g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL);
    g_autoptr(GPtrArray) queue = g_ptr_array_new();
    g_ptr_array_add(queue, (Definition *)root);
    for (size_t i = 0; i < queue->len; i++) {
        const Definition *definition = queue->pdata[i];
        if (!stores_only_schema(view, definition))
            traits &= ~(unsigned)TRAIT_SCHEMA_ONLY;
        for (size_t c = 0; c < definition->body.n_clauses; c++) {
            const ResidualClause *clause = &definition->body.clauses[c];
            for (size_t k = 0; k < clause->n_atoms; k++) {
                Definition *used = clause->atoms[k].relation->definition;
                if (used == root)
                    traits |= TRAIT_RECURSIVE;
                else if (g_hash_table_add(seen, used))
                    g_ptr_array_add(queue, used);
            }
        }
    }
    return traits;
}

bool schema_view_has_trait(SchemaView *view, const Definition *definition, DefinitionTrait trait)
{
    unsigned traits = GPOINTER_TO_UINT(g_hash_table_lookup(view->traits, definition));
    if (!traits) {
        traits = find_traits(view, definition);
        g_hash_table_insert(view->traits, (Definition *)definition, GUINT_TO_POINTER(traits));
    }
    return (traits & trait) != 0;
}

bool schema_view_is_schema_only(SchemaView *view, const ResidualClause *clause)
{
    for (size_t i = 0; i < clause->n_atoms; i++)
        if (!schema_view_has_trait(view, clause->atoms[i].relation->definition, TRAIT_SCHEMA_ONLY))
            return false;
    return true;
}

/* A rule for the relation whose filter tests the place that the fresh term has in it, or NULL. A
 * variable of a schema atom does not count, since it never stands for a term that the schema lacks.
 */
static const PlanRule *rule_that_tests(const SchemaView *view, RelationKey key, Id fresh)
{
    const SplitTable *table = &view->split->tables[key.table];
    for (size_t r = 0; r < table->n_rules; r++) {
        const PlanRule *rule = table->rules[r].rule;
        uint64_t tested = arg_variables(key.anchor != fresh          ? rule->head.p
                                        : key.shape == SHAPE_OBJECTS ? rule->head.s
                                                                     : rule->head.o);
        tested &= ~rule_variables(rule, table->rules[r].schema_atoms);
        for (size_t i = 0; i < rule->n_filters; i++)
            if ((!rule->head.p.term || rule->head.p.term == key.predicate) &&
                rule->filters[i].variables & tested)
                return rule;
    }
    return NULL;
}

const PlanRule *schema_view_check_generic(SchemaView *view, const Definition *definition, Id fresh)
{
    for (size_t i = 0; i < definition->body.n_clauses; i++)
        if (!schema_view_is_schema_only(view, &definition->body.clauses[i]))
            return definition->body.clauses[i].rule;
    g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL);
    g_autoptr(GPtrArray) queue = g_ptr_array_new();
    g_ptr_array_add(queue, (Relation *)definition->relation);
    for (size_t i = 0; i < queue->len; i++) {
        const Relation *relation = queue->pdata[i];
        if (relation->key.anchor != fresh && relation->key.predicate != fresh)
            return view->split->tables[TABLE_GRAPH].rules->rule;
        const PlanRule *rule =
            relation->opaque ? relation->opaque : rule_that_tests(view, relation->key, fresh);
        if (rule)
            return rule;
        for (size_t k = 0; k < relation->n_inclusions; k++)
            if (g_hash_table_add(seen, relation->inclusions[k].relation))
                g_ptr_array_add(queue, relation->inclusions[k].relation);
    }
    return NULL;
}

const Id *schema_view_unknown_read(SchemaView *view)
{
    const TupleTable *reads = &definitions_reads(view->definitions)->patterns;
    for (; view->n_known_reads < reads->count; view->n_known_reads++) {
        const Id *read = tuple_table_get(reads, view->n_known_reads);
        if (view->equality && read[1] == view->known->equality)
            continue;
        if (view->split->never_walks ? !schema_view_covers(view, read[1], read[2])
                                     : !known_schema_is_about_vocabulary(view->known, read))
            return read;
    }
    return NULL;
}
