#include "rewrite/schema_rules.h"

#include "engine/path/evaluator.h"
#include "engine/rdf/vocab.h"
#include "rewrite/rule_paths.h"

typedef struct {
    PathContext *scope;
    const Regime *regime;
    RulePaths paths;
    IdVec *triples;
    const IdVec *focus; /* The only terms of which anything new can follow, or NULL for all. */
} Round;

/* a type `class` => a `role` `object`, or a itself where that is NULL. */
static const struct {
    RegimeRule rule;
    VocabRole role;
    const char *class;
    const char *object;
} MEMBER_RULES[] = {
    {RULE_PROPERTY_REFLEXIVE, VOCAB_SUBPROPERTY, RDF("Property"), NULL},
    {RULE_CLASS_IS_RESOURCE, VOCAB_SUBCLASS, RDFS("Class"), RDFS("Resource")},
    {RULE_CLASS_REFLEXIVE, VOCAB_SUBCLASS, RDFS("Class"), NULL},
    {RULE_MEMBER, VOCAB_SUBPROPERTY, RDFS("ContainerMembershipProperty"), RDFS("member")},
    {RULE_DATATYPE, VOCAB_SUBCLASS, RDFS("Datatype"), RDFS("Literal")},
};

static Round round_of(PathContext *scope, const Regime *regime, const Profile *profile,
                      TripleKind kind, IdVec *triples)
{
    return (Round){scope, regime, rule_paths_make(scope->arena, regime, profile, kind), triples};
}

static Id id_of(const Round *round, const char *term)
{
    return dict_find(round->scope->context->terms, span_of(term));
}

static Id role_id(const Round *round, VocabRole role)
{
    return id_of(round, round->regime->vocabulary[role]);
}

static PathEvaluator *relation_of(const Round *round, const Path *path)
{
    return path_evaluator_new(round->scope, path, DOMAIN_NODES);
}

static void add(const Round *round, Id s, Id p, Id o)
{
    if (path_context_spend(round->scope, LOOKUP_WORK) &&
        !graph_contains(round->scope->graph, (Triple){s, p, o}))
        idvec_append(round->triples, (Id[]){s, p, o}, 3);
}

static void add_for_each(const Round *round, Ids subjects, VocabRole role, Id object)
{
    Id predicate = role_id(round, role);
    for (size_t i = 0; i < subjects.count; i++)
        add(round, subjects.ids[i], predicate, object ? object : subjects.ids[i]);
}

void schema_rules_profile(PathContext *scope, const Regime *regime, Profile *profile)
{
    Round round = round_of(scope, regime, profile, TRIPLES_GENERALISED, NULL);
    PathEvaluator *up = relation_of(&round, round.paths.up);
    for (VocabRole role = 0; role < N_VOCAB; role++) {
        Id own = role_id(&round, role);
        Ids above = path_evaluator_from(up, own, false);
        for (size_t i = 0; i < above.count; i++)
            if (above.ids[i] != own)
                profile_add_above(profile, role,
                                  dict_text(scope->context->terms, above.ids[i]).data);
    }
    PathEvaluator *domains = relation_of(&round, round.paths.domains);
    profile->type_has_domain =
        path_evaluator_from(domains, role_id(&round, VOCAB_TYPE), false).count > 0;
    profile->generalised = scope->graph->generalised;
    profile->n_graphs = 1;
}

static void collect_terms(const Graph *graph, size_t first_layer, IdSet *terms)
{
    for (size_t i = first_layer; i < graph->n_layers; i++) {
        index_collect_keys(&graph->layers[i]->spo, terms);
        index_collect_keys(&graph->layers[i]->pso, terms);
        index_collect_keys(&graph->layers[i]->ops, terms);
    }
}

static void add_container_axioms(const Round *round, size_t first_layer)
{
    const PathContext *scope = round->scope;
    g_auto(IdSet) terms = {.list.budget = scope->budget};
    collect_terms(scope->graph, first_layer, &terms);
    for (size_t i = 0; i < round->regime->n_axioms * 3; i++)
        idset_add(&terms, id_of(round, round->regime->axioms[i]));
    for (size_t i = 0; i < terms.list.count; i++) {
        Ids one = {&terms.list.ids[i], 1};
        if (!is_container_membership(dict_text(scope->context->terms, *one.ids)))
            continue;
        add_for_each(round, one, VOCAB_TYPE, id_of(round, RDF("Property")));
        add_for_each(round, one, VOCAB_TYPE, id_of(round, RDFS("ContainerMembershipProperty")));
        add_for_each(round, one, VOCAB_DOMAIN, id_of(round, RDFS("Resource")));
        add_for_each(round, one, VOCAB_RANGE, id_of(round, RDFS("Resource")));
    }
}

void schema_rules_axioms(PathContext *scope, const Regime *regime, size_t n_done, IdVec *triples)
{
    Round round = {scope, regime, .triples = triples};
    for (size_t i = 0; i < regime->n_axioms; i++) {
        const char *const *axiom = regime->axioms + i * 3;
        add(&round, id_of(&round, axiom[0]), id_of(&round, axiom[1]), id_of(&round, axiom[2]));
    }
    if (regime->rules & RULE_CONTAINER_AXIOMS)
        add_container_axioms(&round, n_done);
}

/* Copies to `role` the pairs of its sub-properties. A transitive role needs only the edges that
 * generate another's chains, and those are among the graph's own triples. */
static void inherit(const Round *round, VocabRole role)
{
    Arena *arena = round->scope->arena;
    const RulePaths *paths = &round->paths;
    const char *term = round->regime->vocabulary[role];
    const Test *itself = test_term(arena, term);
    const Test *below =
        test_path(arena, SEQUENCE(arena, paths->up, path_step(arena, AXIS_SELF, false, itself)));
    const Test *others = test_all(arena, (const Test *[]){below, test_not(arena, itself)}, 2);
    const Path *pairs = path_step(arena, AXIS_NEXT, false, others);
    for (VocabRole other = 0; other < N_VOCAB; other++)
        if (paths->derived[other] && (other == VOCAB_TYPE || !paths->derived[role]) &&
            profile_is_above(paths->profile, other, term) == ALWAYS)
            pairs = ALTERNATIVE(arena, pairs, paths->derived[other]);

    Id predicate = role_id(round, role);
    PathEvaluator *relation = relation_of(round, pairs);
    path_evaluator_open(relation, NO_ID, NO_ID);
    for (MatchBatch matches; !round->scope->stopped && path_evaluator_next(relation, &matches);)
        for (size_t i = 0; i < matches.count; i++)
            add(round, match_batch_get(&matches, SUBJECT, i), predicate,
                match_batch_get(&matches, OBJECT, i));
}

static void inherit_all(const Round *round)
{
    static const unsigned readers[N_VOCAB] = {
        [VOCAB_SUBCLASS] = RULE_SUBCLASS | RULE_SUBCLASS_CHAIN,
        [VOCAB_SUBPROPERTY] = RULE_SUBPROPERTY,
        [VOCAB_DOMAIN] = RULE_DOMAIN,
        [VOCAB_RANGE] = RULE_RANGE,
    };
    for (VocabRole role = 0; role < N_VOCAB; role++)
        if (round->regime->rules & readers[role])
            inherit(round, role);
}

/* Whether a statement of `role` can say something new of the members, or the triples, that its
 * subject has in `done`. */
static bool reaches_into(const Round *round, const Graph *done, VocabRole role, Id subject,
                         Id object)
{
    bool is_chain = role == VOCAB_SUBCLASS || role == VOCAB_SUBPROPERTY;
    bool goes_without_saying = role == VOCAB_SUBCLASS && object == id_of(round, RDFS("Resource")) &&
                               (round->regime->rules & RULE_SUBJECT_IS_RESOURCE);
    return !(is_chain && subject == object) && !goes_without_saying &&
           active_domain_has(DOMAIN_TERMS, done, round->scope->context->terms, subject) &&
           !graph_contains(done, (Triple){subject, role_id(round, role), object});
}

static bool extends_schema(const Round *round, const Graph *done, const Layer *layer)
{
    for (VocabRole role = VOCAB_TYPE + 1; role < N_VOCAB; role++) {
        Range range = index_range(&layer->pso, role_id(round, role));
        for (uint32_t i = range.begin; i < range.end; i++)
            if (reaches_into(round, done, role, layer->pso.second[i], layer->pso.third[i]))
                return true;
    }
    return false;
}

/* So that very many small graphs do not each go through a large schema that they share, a round
 * looks only at the terms of the layers from `n_done` on, where
 *   1. none of the five terms has a super-property,
 *   2. those layers add nothing to the hierarchies, domains and ranges of the earlier terms, and
 *   3. they are the smaller part. */
static const IdVec *find_focus(const Round *round, size_t n_done)
{
    const Graph *graph = round->scope->graph;
    Graph done = *graph;
    done.n_layers = n_done;
    if (!n_done || graph_size_bound(graph) > 2 * graph_size_bound(&done))
        return NULL;
    for (VocabRole role = 0; role < N_VOCAB; role++)
        if (round->paths.profile->above[role])
            return NULL;
    for (size_t i = n_done; i < graph->n_layers; i++)
        if (extends_schema(round, &done, graph->layers[i]))
            return NULL;
    IdSet *terms = path_context_new_set(round->scope);
    collect_terms(graph, n_done, terms);
    return &terms->list;
}

static Ids objects_in_focus(const Round *round, const Path *path)
{
    PathEvaluator *relation = relation_of(round, path);
    return round->focus
               ? path_evaluator_from_any(relation, (Ids){round->focus->ids, round->focus->count})
               : path_evaluator_objects(relation);
}

/* A range of type itself applies to each class that has a member. */
static void type_classes(const Round *round, const Path *types)
{
    PathEvaluator *ranges_of = relation_of(round, round->paths.ranges);
    Ids ranges = path_evaluator_from(ranges_of, role_id(round, VOCAB_TYPE), false);
    Ids classes = ranges.count ? objects_in_focus(round, types) : (Ids){0};
    for (size_t i = 0; i < ranges.count; i++)
        add_for_each(round, classes, VOCAB_TYPE, ranges.ids[i]);
}

static void type_predicates(const Round *round)
{
    Arena *arena = round->scope->arena;
    const Path *edge = path_step(arena, AXIS_EDGE, false, test_any());
    Ids predicates = objects_in_focus(round, SEQUENCE(arena, edge, round->paths.up));
    add_for_each(round, predicates, VOCAB_TYPE, id_of(round, RDF("Property")));
}

/* Applies MEMBER_RULES[rule]. */
static void relate_members(const Round *round, PathEvaluator *types, size_t rule)
{
    Id class = id_of(round, MEMBER_RULES[rule].class);
    VocabRole role = MEMBER_RULES[rule].role;
    Id object = MEMBER_RULES[rule].object ? id_of(round, MEMBER_RULES[rule].object) : NO_ID;
    if (!round->focus)
        add_for_each(round, path_evaluator_from(types, class, true), role, object);
    for (size_t i = 0; round->focus && i < round->focus->count && !round->scope->stopped; i++) {
        Id term = round->focus->ids[i];
        Triple triple = {term, role_id(round, role), object ? object : term};
        if (!graph_contains(round->scope->graph, triple) &&
            path_evaluator_holds(types, term, class))
            add(round, triple.s, triple.p, triple.o);
    }
}

void schema_rules_apply(PathContext *scope, const Regime *regime, const Profile *profile,
                        size_t n_done, IdVec *triples)
{
    Round round = round_of(scope, regime, profile, TRIPLES_GENERALISED, triples);
    round.focus = find_focus(&round, n_done);
    const Path *types = rule_paths_predicate(&round.paths, regime->vocabulary[VOCAB_TYPE]);
    if (regime->rules & RULE_SUBPROPERTY)
        inherit_all(&round);
    type_classes(&round, types);
    if (regime->rules & RULE_PREDICATE_IS_PROPERTY)
        type_predicates(&round);
    PathEvaluator *members = relation_of(&round, types);
    for (size_t i = 0; i < G_N_ELEMENTS(MEMBER_RULES); i++)
        if (regime->rules & MEMBER_RULES[i].rule)
            relate_members(&round, members, i);
}

static bool is_in(const Round *round, ActiveDomain universe, Id term)
{
    return active_domain_has(universe, round->scope->graph, round->scope->context->terms, term);
}

/* Adds one derived triple of `role` with this object, or with any if that is NO_ID. */
static void witness(const Round *round, VocabRole role, Id object)
{
    if (!round->paths.derived[role])
        return;
    PathEvaluator *relation = relation_of(round, round->paths.derived[role]);
    MatchBatch first;
    path_evaluator_open(relation, NO_ID, object);
    if (path_evaluator_next(relation, &first))
        add(round, match_batch_get(&first, SUBJECT, 0), role_id(round, role),
            match_batch_get(&first, OBJECT, 0));
}

void schema_rules_witnesses(PathContext *scope, const Regime *regime, const Profile *profile,
                            IdVec *triples)
{
    Round round = round_of(scope, regime, profile, TRIPLES_RDF, triples);
    if (!is_in(&round, DOMAIN_TERMS, role_id(&round, VOCAB_TYPE)))
        witness(&round, VOCAB_TYPE, NO_ID);
    if (!(regime->rules & ~(unsigned)RULES_RHODF))
        return;
    static const char *const objects[] = {RDFS("Resource"), RDFS("Literal"), RDFS("member"),
                                          RDF("Property")};
    for (size_t i = 0; i < G_N_ELEMENTS(objects); i++)
        for (VocabRole role = 0; role < N_VOCAB; role++)
            if (!is_in(&round, DOMAIN_NODES, id_of(&round, objects[i])))
                witness(&round, role, id_of(&round, objects[i]));
}
