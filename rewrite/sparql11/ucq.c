/* UCQ rewriting: a triple pattern becomes a union of conjunctive queries, given the schema.
 *
 * Each rule has one premise in the schema and at most one other. So a triple of the closure follows
 * from the schema alone, and goes into a VALUES table; or it follows from one triple of the store,
 * which a branch matches: under a super-property, or as a type. The result is linear in the pairs
 * of the schema's closure that fit the pattern, of which there may be HIERARCHY_MAX_PAIRS.
 *
 * Example: under `:Cat sc :Pet . :feeds dom :Pet`, the pattern `?x a :Pet` becomes
 * `{ ?x a :Pet } UNION { ?x a :Cat } UNION { ?x :feeds ?object }`. */
#include "rewrite/sparql11/ucq.h"

#include "engine/base/remedy.h"
#include "rewrite/sparql11/tables.h"

enum {
    MAX_SPELLED_OUT = 12, /* Stores plan a few plain patterns better than a join with VALUES. */
    MAX_BLANK_CHAIN = 4,
};

/* A triple pattern for the store, with one position, the hole, left to be filled by keys. */
typedef struct {
    VarOrTerm positions[N_POSITIONS];
    TriplePosition hole;
    Op *before;       /* A pattern to join it to, or NULL. */
    bool no_literals; /* Its object must not be a literal. */
    Multiplicity repeats;
} PatternTemplate;

static IdVec new_ids(const UnionBuilder *branches)
{
    return (IdVec){.budget = branches->hierarchy->context.budget};
}

static void push_pair(IdVec *pairs, Id key, Id value)
{
    idvec_append(pairs, (Id[]){key, value}, 2);
}

static void add_instance(UnionBuilder *branches, PatternTemplate template, Op *keys, VarOrTerm key)
{
    template.positions[template.hole] = key;
    Op *op = op_triple(branches->arena, template.positions[0], template.positions[1],
                       template.positions[2]);
    op = keys ? branches_join(branches, keys, op) : op;
    op = template.before ? branches_join(branches, op_copy(branches->arena, template.before), op)
                         : op;
    if (template.no_literals)
        op = branches_where_not(branches, op, FN_IS_LITERAL, template.positions[OBJECT]);
    branches_add(branches, op, MAX(template.repeats, keys ? MATCHES_FEW : MATCHES_ONCE));
}

/* For each pair (key, value): the template with the key in its hole, and `result` as the value.
 * Keys that no triple can have there are dropped, and so are blank ones. */
static void add_keyed(UnionBuilder *branches, PatternTemplate template, const IdVec *pairs,
                      VarOrTerm result)
{
    unsigned kinds = template.hole == PREDICATE ? TERM_IRI : TERM_IRI | TERM_LITERAL;
    g_auto(IdVec) rows = new_ids(branches);
    for (size_t i = 0; i < pairs->count; i += 2)
        if (hierarchy_kind(branches->hierarchy, pairs->ids[i]) & kinds)
            idvec_append(&rows, pairs->ids + i, 2);
    if (!rows.count)
        return;
    VarOrTerm key = branches_helper(branches, template.hole == PREDICATE ? "property" : "class");
    Op *table = branches_table(branches, (VarOrTerm[]){key, result}, 2, &rows);
    bool spell = table && result.term && table->n_rows && table->n_rows <= MAX_SPELLED_OUT;
    for (size_t i = 0; spell && i < table->n_rows; i++)
        add_instance(branches, template, NULL, (VarOrTerm){table->cells[i]});
    if (table && !spell && table->kind != OP_UNION)
        add_instance(branches, template, table, key);
    for (size_t i = 0; table && table->kind == OP_UNION && i < table->n_inputs; i++)
        add_instance(branches, template, table->inputs[i], key);
}

/* How many subclass edges lead from the blank keys before all have met a class with a name. */
static size_t blank_chain_length(UnionBuilder *branches, const IdVec *pairs)
{
    Hierarchy *hierarchy = branches->hierarchy;
    const Path *edge =
        path_link(hierarchy->scope->arena, hierarchy->regime->vocabulary[VOCAB_SUBCLASS]);
    g_auto(IdVec) level = new_ids(branches);
    for (size_t i = 0; i < pairs->count; i += 2)
        if (pairs->ids[i] != pairs->ids[i + 1])
            idvec_push(&level, pairs->ids[i]);
    for (size_t length = 0; length <= MAX_BLANK_CHAIN; length++) {
        size_t count = ids_sort_unique(level.ids, level.count);
        level.count = count;
        bool has_blank = false;
        for (size_t i = 0; i < count; i++) {
            if (hierarchy_kind(hierarchy, level.ids[i]) != TERM_BLANK)
                continue;
            Ids above = hierarchy_follow(hierarchy, edge, level.ids[i], false);
            idvec_append(&level, above.ids, above.count);
            has_blank = true;
        }
        if (!has_blank)
            return length;
        level.count -= count;
        memmove(level.ids, level.ids + count, level.count * sizeof(Id));
    }
    branches_refuse(branches, "the schema has a long chain or a cycle of blank classes", NULL, 0);
    return 0;
}

static Op *any_of(UnionBuilder *branches, VarOrTerm s, Ids predicates, VarOrTerm o)
{
    Op **ops = ARENA_NEW(branches->arena, Op *, predicates.count);
    for (size_t i = 0; i < predicates.count; i++)
        ops[i] = op_triple(branches->arena, s, branches_constant(branches, predicates.ids[i]), o);
    return predicates.count == 1 ? ops[0]
                                 : op_new(branches->arena, OP_UNION, ops, predicates.count);
}

/* A blank class can have members only in a store that holds its subclass edges too, so these
 * branches follow them there, one more edge each, up to a class with a name or another blank one.
 */
static void add_blank_members(UnionBuilder *branches, VarOrTerm s, VarOrTerm class,
                              const IdVec *pairs)
{
    Hierarchy *hierarchy = branches->hierarchy;
    size_t length = blank_chain_length(branches, pairs);
    if (!length)
        return;
    g_auto(IdVec) named = new_ids(branches);
    bool ends_blank = false;
    for (size_t i = 0; i < pairs->count; i += 2) {
        ends_blank |= hierarchy_kind(hierarchy, pairs->ids[i]) == TERM_BLANK &&
                      hierarchy_kind(hierarchy, pairs->ids[i + 1]) == TERM_BLANK;
        push_pair(&named, pairs->ids[i], pairs->ids[i + 1]);
        push_pair(&named, pairs->ids[i + 1], pairs->ids[i + 1]);
    }
    Ids edges = hierarchy_below(hierarchy, hierarchy->roles[VOCAB_SUBCLASS]);
    VarOrTerm blank = branches_helper(branches, "blank");
    Op *chain = any_of(branches, s, hierarchy->type_predicates, blank);
    while (length--) {
        chain = branches_where(branches, chain, FN_IS_BLANK, blank);
        for (size_t i = 0; i < edges.count; i++) {
            PatternTemplate template = {
                {blank, branches_constant(branches, edges.ids[i])}, OBJECT, chain};
            template.repeats = MATCHES_FEW;
            add_keyed(branches, template, &named, class);
        }
        if (ends_blank) {
            Op *onward = branches_join(branches, op_copy(branches->arena, chain),
                                       any_of(branches, blank, edges, class));
            branches_add(branches, branches_where(branches, onward, FN_IS_BLANK, class),
                         MATCHES_FEW);
        }
        VarOrTerm next = branches_helper(branches, "blank");
        chain = branches_join(branches, chain, any_of(branches, blank, edges, next));
        blank = next;
    }
}

/* The store's own statements of a type. With `inferred_only`, not those that are right as they
 * stand. */
static void add_stated_types(UnionBuilder *branches, VarOrTerm s, VarOrTerm class,
                             bool inferred_only)
{
    Hierarchy *hierarchy = branches->hierarchy;
    Arena *arena = hierarchy->scope->arena;
    g_auto(IdVec) pairs = new_ids(branches);
    if (class.term)
        hierarchy_pairs(hierarchy, hierarchy->classes_up, NO_ID,
                        hierarchy_id(hierarchy, class.term), &pairs);
    else if (!path_is_identity(hierarchy->classes_up))
        hierarchy_pairs(hierarchy, path_repeat(arena, PATH_PLUS, hierarchy->classes_up->parts[0]),
                        NO_ID, NO_ID, &pairs);
    for (size_t i = 0; i < hierarchy->type_predicates.count; i++) {
        VarOrTerm type = branches_constant(branches, hierarchy->type_predicates.ids[i]);
        if (!class.term && !inferred_only)
            branches_add(branches, op_triple(branches->arena, s, type, class), MATCHES_ONCE);
        add_keyed(branches, (PatternTemplate){{s, type}, OBJECT}, &pairs, class);
    }
    add_blank_members(branches, s, class, &pairs);
}

/* The pairs (predicate, class) of `types`, and (predicate, extra) for each predicate that gives
 * any type at all. */
static void typing_pairs(UnionBuilder *branches, const Path *types, VarOrTerm class, Ids extras,
                         IdVec *pairs)
{
    Hierarchy *hierarchy = branches->hierarchy;
    hierarchy_pairs(hierarchy, types, NO_ID, hierarchy_id(hierarchy, class.term), pairs);
    if (!extras.count)
        return;
    g_auto(IdVec) all = new_ids(branches);
    hierarchy_pairs(hierarchy, types, NO_ID, NO_ID, &all);
    for (size_t i = 0; i < all.count && !hierarchy->overflowed; i += 2) {
        for (size_t j = 0; j < extras.count && (!i || all.ids[i] != all.ids[i - 2]); j++)
            push_pair(pairs, all.ids[i], extras.ids[j]);
        hierarchy->overflowed = pairs->count / 2 > HIERARCHY_MAX_PAIRS;
    }
}

/* The types that domains and ranges give. Whatever gets one is also in each class of `extras`. */
static void add_implied_types(UnionBuilder *branches, VarOrTerm s, VarOrTerm class, Ids extras,
                              TripleKind kind)
{
    Hierarchy *hierarchy = branches->hierarchy;
    g_auto(IdVec) domains = new_ids(branches);
    g_auto(IdVec) ranges = new_ids(branches);
    typing_pairs(branches, hierarchy->subject_types, class, extras, &domains);
    typing_pairs(branches, hierarchy->object_types, class, extras, &ranges);
    PatternTemplate as_subject = {{s, {0}, branches_helper(branches, "object")}, PREDICATE};
    PatternTemplate as_object = {{branches_helper(branches, "subject"), {0}, s}, PREDICATE};
    as_object.no_literals = kind == TRIPLES_RDF;
    as_subject.repeats = as_object.repeats = MATCHES_MANY;
    add_keyed(branches, as_subject, &domains, class);
    add_keyed(branches, as_object, &ranges, class);
}

/* Those of the ids that `value` can stand for. */
static Ids fitting(UnionBuilder *branches, Ids ids, VarOrTerm value)
{
    if (!value.term)
        return ids;
    Id id = hierarchy_id(branches->hierarchy, value.term);
    return ids_have(ids, id) ? (Ids){ids.ids + ids_lower_bound(ids.ids, 0, ids.count, id), 1}
                             : (Ids){0};
}

static Op *one_of(UnionBuilder *branches, VarOrTerm value, Ids ids)
{
    return branches_table(branches, &value, 1, &(IdVec){(Id *)ids.ids, ids.count});
}

static Ids both(UnionBuilder *branches, Ids a, Ids b)
{
    Id *ids = ARENA_NEW(branches->hierarchy->scope->arena, Id, a.count + b.count);
    for (size_t i = 0; i < a.count + b.count; i++)
        ids[i] = i < a.count ? a.ids[i] : b.ids[i - a.count];
    return (Ids){ids, ids_sort_unique(ids, a.count + b.count)};
}

/* A range of rdf:type types each class that has a member, be that a literal. It and a domain of
 * rdf:type are such classes themselves, once anything has a type. */
static void add_types_of_classes(UnionBuilder *branches, VarOrTerm s, VarOrTerm class)
{
    Hierarchy *hierarchy = branches->hierarchy;
    if (!fitting(branches, hierarchy->type_ranges, class).count &&
        (!hierarchy->type_ranges.count || !fitting(branches, hierarchy->type_domains, class).count))
        return;
    Ids meta = both(branches, hierarchy->type_domains, hierarchy->type_ranges);
    g_autoptr(GPtrArray) ops = g_ptr_array_new();
    UnionBuilder inner = *branches;
    inner.ops = ops;
    VarOrTerm member = branches_helper(branches, "member");
    add_stated_types(&inner, member, s, false);
    add_implied_types(&inner, member, s, fitting(branches, meta, s), TRIPLES_GENERALISED);
    Op *any =
        any_of(branches, member, hierarchy->type_predicates, branches_helper(branches, "any"));
    branches_add(&inner, branches_join(branches, one_of(branches, s, meta), any), MATCHES_MANY);
    Op *used = branches_where_not(branches, branches_unite(&inner), FN_IS_LITERAL, s);
    branches_add(branches, branches_join(branches, one_of(branches, class, meta), used),
                 MATCHES_MANY);
}

static void add_types(UnionBuilder *branches, VarOrTerm s, VarOrTerm class, bool inferred_only)
{
    add_stated_types(branches, s, class, inferred_only);
    add_implied_types(branches, s, class,
                      fitting(branches, branches->hierarchy->type_domains, class), TRIPLES_RDF);
    add_types_of_classes(branches, s, class);
}

static void add_known_predicate(UnionBuilder *branches, VarOrTerm s, VarOrTerm p, VarOrTerm o)
{
    Hierarchy *hierarchy = branches->hierarchy;
    Id predicate = hierarchy_id(hierarchy, p.term);
    Ids below = hierarchy_below(hierarchy, predicate);
    bool has_types = ids_have(below, hierarchy->roles[VOCAB_TYPE]);
    if (has_types && hierarchy_class_is_open(hierarchy, hierarchy_id(hierarchy, o.term)))
        branches_refuse(branches, "under RDFS any term of the data may give this class a member",
                        "Use the rule set rhodf", RHO_REMEDY_USE_RHODF);
    g_auto(IdVec) pairs = new_ids(branches);
    for (size_t i = 0; i < below.count; i++)
        if (!has_types || !ids_have(hierarchy->type_predicates, below.ids[i]))
            push_pair(&pairs, below.ids[i], predicate);
    add_keyed(branches, (PatternTemplate){{s, p, o}, PREDICATE}, &pairs, p);
    if (has_types && !*branches->error)
        add_types(branches, s, o, false);
}

static void add_any_predicate(UnionBuilder *branches, VarOrTerm s, VarOrTerm p, VarOrTerm o)
{
    Hierarchy *hierarchy = branches->hierarchy;
    const Path *up = hierarchy->paths.up;
    branches_add(branches, op_triple(branches->arena, s, p, o), MATCHES_ONCE);
    g_auto(IdVec) pairs = new_ids(branches);
    if (!path_is_identity(up)) {
        Arena *arena = hierarchy->scope->arena;
        const Path *iri = path_step(arena, AXIS_SELF, false, test_kinds(arena, TERM_IRI));
        hierarchy_pairs(hierarchy,
                        SEQUENCE(arena, path_repeat(arena, PATH_PLUS, up->parts[0]), iri), NO_ID,
                        NO_ID, &pairs);
    }
    add_keyed(branches, (PatternTemplate){{s, p, o}, PREDICATE}, &pairs, p);

    g_autoptr(GPtrArray) ops = g_ptr_array_new();
    UnionBuilder types = *branches;
    types.ops = ops;
    add_types(&types, s, o, true);
    Op *names = one_of(branches, p, hierarchy_above(hierarchy, hierarchy->roles[VOCAB_TYPE]));
    branches_add(branches, branches_join(branches, names, branches_unite(&types)), types.repeats);
}

/* The triples that follow from the schema alone. Where the store holds it, the other branches find
 * them all, but for chains of subclasses and of sub-properties. */
static void add_schema_triples(UnionBuilder *branches, VarOrTerm s, VarOrTerm p, VarOrTerm o)
{
    Hierarchy *hierarchy = branches->hierarchy;
    Id known = hierarchy_id(hierarchy, p.term);
    Ids predicates = known ? (Ids){&known, 1} : hierarchy_predicates(hierarchy);
    g_auto(IdVec) rows = new_ids(branches);
    for (size_t i = 0; i < predicates.count && !hierarchy->overflowed; i++) {
        if (hierarchy->in_store && !hierarchy_has_chains(hierarchy, predicates.ids[i]))
            continue;
        const char *term = hierarchy_term(hierarchy, predicates.ids[i]);
        g_auto(IdVec) pairs = new_ids(branches);
        hierarchy_pairs(hierarchy, rule_paths_predicate(&hierarchy->paths, term),
                        hierarchy_id(hierarchy, s.term), hierarchy_id(hierarchy, o.term), &pairs);
        for (size_t j = 0; j < pairs.count; j += 2)
            idvec_append(&rows, (Id[]){pairs.ids[j], predicates.ids[i], pairs.ids[j + 1]}, 3);
        hierarchy->overflowed |= rows.count / 3 > HIERARCHY_MAX_PAIRS;
    }
    branches_add(branches, branches_table(branches, (VarOrTerm[]){s, p, o}, 3, &rows),
                 MATCHES_ONCE);
}

void ucq_rewrite_triple(UnionBuilder *branches, VarOrTerm s, VarOrTerm p, VarOrTerm o)
{
    Hierarchy *hierarchy = branches->hierarchy;
    if (hierarchy_predicate_is_open(hierarchy, hierarchy_id(hierarchy, p.term)))
        branches_refuse(branches, "under RDFS any term of the data may give rise to such triples",
                        "Use the rule set rhodf", RHO_REMEDY_USE_RHODF);
    else if (p.term)
        add_known_predicate(branches, s, p, o);
    else
        add_any_predicate(branches, s, p, o);
    if (!*branches->error)
        add_schema_triples(branches, s, p, o);
}
