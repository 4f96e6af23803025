/* Answers questions about the schema's closure by evaluating paths on the schema's graph. Nothing
 * is materialised: a question about one term is one graph search from it, linear in the schema.
 *
 * Example: hierarchy_below(:parent) follows `sp*` backward from :parent, to {:parent, :mother}. */
#include "rewrite/sparql11/hierarchy.h"

#include "engine/rdf/vocab.h"

static PathEvaluator *evaluator_of(Hierarchy *hierarchy, const Path *path)
{
    PathEvaluator *evaluator = g_hash_table_lookup(hierarchy->evaluators, path);
    if (!evaluator) {
        evaluator = path_evaluator_new(hierarchy->scope, path, DOMAIN_NODES);
        g_hash_table_insert(hierarchy->evaluators, (Path *)path, evaluator);
    }
    return evaluator;
}

static Ids keep(Hierarchy *hierarchy, Ids ids, unsigned kinds)
{
    Id *kept = ARENA_NEW(hierarchy->scope->arena, Id, ids.count);
    size_t count = 0;
    for (size_t i = 0; i < ids.count; i++)
        if (hierarchy_kind(hierarchy, ids.ids[i]) & kinds)
            kept[count++] = ids.ids[i];
    return (Ids){kept, ids_sort_unique(kept, count)};
}

Hierarchy *hierarchy_new(const Regime *regime, const KnownSchema *known, Budget *budget)
{
    Hierarchy *hierarchy = g_new(Hierarchy, 1);
    bool as_stated = known->in_store && !schema_added(known->schema);
    *hierarchy = (Hierarchy){
        .regime = regime,
        .in_store = known->in_store,
        .as_stated = as_stated,
        .context = {dict_new(known->terms), budget},
    };
    hierarchy->evaluators = g_hash_table_new(NULL, NULL);
    hierarchy->scope = path_context_new(&hierarchy->context, schema_graph(known->schema));
    Arena *arena = hierarchy->scope->arena;
    hierarchy->paths = rule_paths_make(arena, regime, schema_profile(known->schema), TRIPLES_RDF);
    for (VocabRole role = 0; role < N_VOCAB; role++)
        hierarchy->roles[role] = hierarchy_id(hierarchy, regime->vocabulary[role]);

    const Path *subclass = path_link(arena, regime->vocabulary[VOCAB_SUBCLASS]);
    hierarchy->classes_up =
        regime->rules & RULE_SUBCLASS ? path_repeat(arena, PATH_STAR, subclass) : path_identity();
    hierarchy->subject_types = SEQUENCE(arena, hierarchy->paths.domains, hierarchy->classes_up);
    hierarchy->object_types = SEQUENCE(arena, hierarchy->paths.ranges, hierarchy->classes_up);
    Id type = hierarchy->roles[VOCAB_TYPE];
    hierarchy->type_predicates = hierarchy_below(hierarchy, type);
    hierarchy->type_domains = hierarchy_follow(hierarchy, hierarchy->subject_types, type, false);
    hierarchy->type_ranges = hierarchy_follow(hierarchy, hierarchy->object_types, type, false);
    return hierarchy;
}

void hierarchy_free(Hierarchy *hierarchy)
{
    if (!hierarchy)
        return;
    g_hash_table_unref(hierarchy->evaluators);
    path_context_free(hierarchy->scope);
    dict_free(hierarchy->context.terms);
    g_free(hierarchy);
}

Id hierarchy_id(Hierarchy *hierarchy, const char *term)
{
    return term ? dict_intern(hierarchy->context.terms, span_of(term), hierarchy->context.budget)
                : NO_ID;
}

const char *hierarchy_term(const Hierarchy *hierarchy, Id id)
{
    return dict_text(hierarchy->context.terms, id).data;
}

TermKind hierarchy_kind(const Hierarchy *hierarchy, Id id)
{
    return dict_kind(hierarchy->context.terms, id);
}

bool ids_have(Ids ids, Id id)
{
    size_t at = ids_lower_bound(ids.ids, 0, ids.count, id);
    return at < ids.count && ids.ids[at] == id;
}

Ids hierarchy_follow(Hierarchy *hierarchy, const Path *path, Id term, bool backward)
{
    return keep(hierarchy, path_evaluator_from(evaluator_of(hierarchy, path), term, backward),
                TERM_IRI | TERM_BLANK | TERM_LITERAL);
}

Ids hierarchy_below(Hierarchy *hierarchy, Id predicate)
{
    PathEvaluator *up = evaluator_of(hierarchy, hierarchy->paths.up);
    return keep(hierarchy, path_evaluator_from(up, predicate, true), TERM_IRI);
}

Ids hierarchy_above(Hierarchy *hierarchy, Id predicate)
{
    PathEvaluator *up = evaluator_of(hierarchy, hierarchy->paths.up);
    return keep(hierarchy, path_evaluator_from(up, predicate, false), TERM_IRI);
}

Ids hierarchy_predicates(Hierarchy *hierarchy)
{
    const Graph *graph = hierarchy->scope->graph;
    g_auto(IdSet) own = {.list.budget = hierarchy->context.budget};
    idset_add(&own, hierarchy->roles[VOCAB_TYPE]);
    for (size_t i = 0; i < graph->n_layers; i++)
        index_collect_keys(&graph->layers[i]->pso, &own);
    PathEvaluator *up = evaluator_of(hierarchy, hierarchy->paths.up);
    return keep(hierarchy, path_evaluator_from_any(up, (Ids){own.list.ids, own.list.count}),
                TERM_IRI);
}

void hierarchy_pairs(Hierarchy *hierarchy, const Path *path, Id from, Id to, IdVec *pairs)
{
    PathEvaluator *evaluator = evaluator_of(hierarchy, path);
    path_evaluator_open(evaluator, from, to);
    for (MatchBatch matches; !hierarchy->overflowed && path_evaluator_next(evaluator, &matches);) {
        for (size_t i = 0; i < matches.count; i++) {
            idvec_push(pairs, match_batch_get(&matches, SUBJECT, i));
            idvec_push(pairs, match_batch_get(&matches, OBJECT, i));
        }
        hierarchy->overflowed = pairs->count / 2 > HIERARCHY_MAX_PAIRS;
    }
}

bool hierarchy_has_pairs(Hierarchy *hierarchy, const Path *path)
{
    PathEvaluator *evaluator = evaluator_of(hierarchy, path);
    path_evaluator_open(evaluator, NO_ID, NO_ID);
    MatchBatch first;
    return path_evaluator_next(evaluator, &first);
}

bool regime_reads(const Regime *regime, VocabRole role)
{
    static const unsigned READERS[N_VOCAB] = {
        [VOCAB_SUBCLASS] = RULE_SUBCLASS | RULE_SUBCLASS_CHAIN,
        [VOCAB_SUBPROPERTY] = RULE_SUBPROPERTY | RULE_SUBPROPERTY_CHAIN,
        [VOCAB_DOMAIN] = RULE_DOMAIN,
        [VOCAB_RANGE] = RULE_RANGE,
    };
    return (regime->rules & READERS[role]) != 0;
}

bool hierarchy_is_schema_predicate(Hierarchy *hierarchy, Id predicate)
{
    Ids above = hierarchy_above(hierarchy, predicate);
    for (VocabRole role = 0; role < N_VOCAB; role++)
        if (regime_reads(hierarchy->regime, role) && ids_have(above, hierarchy->roles[role]))
            return true;
    return false;
}

bool hierarchy_has_chains(Hierarchy *hierarchy, Id predicate)
{
    Ids below = hierarchy_below(hierarchy, predicate);
    for (VocabRole role = VOCAB_SUBCLASS; role <= VOCAB_SUBPROPERTY; role++)
        if (hierarchy->paths.derived[role] && ids_have(below, hierarchy->roles[role]))
            return true;
    return false;
}

static bool is_beyond_rhodf(const Hierarchy *hierarchy)
{
    return (hierarchy->regime->rules & ~(unsigned)RULES_RHODF) != 0;
}

/* The predicates of the statements that RDFS makes about any term: the five roles, and then
 * rdfs:member. */
static Id open_predicate(Hierarchy *hierarchy, size_t index)
{
    return index < N_VOCAB ? hierarchy->roles[index] : hierarchy_id(hierarchy, RDFS("member"));
}

/* Under RDFS `c sc rdfs:Resource` holds for classes that only the data has. It must not become a
 * statement of another role, or put them below a container's rdfs:member. */
bool hierarchy_is_settled(Hierarchy *hierarchy)
{
    if (hierarchy_is_schema_predicate(hierarchy, hierarchy->roles[VOCAB_TYPE]))
        return false;
    for (size_t i = 0; is_beyond_rhodf(hierarchy) && i <= N_VOCAB; i++)
        for (size_t j = 0; j <= N_VOCAB; j++)
            if (i != j && ids_have(hierarchy_above(hierarchy, open_predicate(hierarchy, i)),
                                   open_predicate(hierarchy, j)))
                return false;
    return true;
}

bool hierarchy_predicate_is_open(Hierarchy *hierarchy, Id predicate)
{
    for (size_t i = VOCAB_TYPE + 1; is_beyond_rhodf(hierarchy) && i <= N_VOCAB; i++)
        if (!predicate ||
            ids_have(hierarchy_above(hierarchy, open_predicate(hierarchy, i)), predicate))
            return true;
    return false;
}

bool hierarchy_class_is_open(Hierarchy *hierarchy, Id class)
{
    static const char *const FILLED[] = {RDFS("Resource"), RDFS("Literal"), RDF("Property"),
                                         RDFS("ContainerMembershipProperty")};
    if (!is_beyond_rhodf(hierarchy) || !class)
        return is_beyond_rhodf(hierarchy);
    PathEvaluator *up = evaluator_of(hierarchy, hierarchy->classes_up);
    for (size_t i = 0; i < G_N_ELEMENTS(FILLED); i++)
        if (path_evaluator_holds(up, hierarchy_id(hierarchy, FILLED[i]), class))
            return true;
    PathEvaluator *subjects = evaluator_of(hierarchy, hierarchy->subject_types);
    PathEvaluator *objects = evaluator_of(hierarchy, hierarchy->object_types);
    for (size_t i = 0; i <= N_VOCAB; i++)
        if (path_evaluator_holds(subjects, open_predicate(hierarchy, i), class) ||
            path_evaluator_holds(objects, open_predicate(hierarchy, i), class))
            return true;
    return false;
}
