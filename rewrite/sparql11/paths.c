/* Rewrites property paths step by step: negated property sets, and repetitions.
 *
 * Inside a repetition SPARQL has neither variables nor tables. So one can be lowered only if each
 * step is a choice among the store's own triples, or if all its triples are the schema's. In the
 * first case each step grows by its sub-properties. In the second the path is evaluated on the
 * schema, and its pairs become a VALUES table.
 *
 * Example: under `:mother sp :parent`, the path `:parent+` becomes `(:parent|:mother)+`. */
#include "rewrite/sparql11/paths.h"

#include "engine/algebra/path_parts.h"
#include "engine/base/remedy.h"
#include "rewrite/sparql11/schema_free.h"
#include "rewrite/sparql11/tables.h"
#include "rewrite/sparql11/ucq.h"

/* What the steps of a repetition turn out to need. */
typedef struct {
    UnionBuilder *branches;
    bool needs_store;  /* Some triples are the store's, and not statements of the schema. */
    bool needs_schema; /* Some are the schema's, and may not be the store's. */
} Needs;

static const Test *listed(const Path *step)
{
    return step->test->kind == TEST_NOT ? step->test->tests[0] : step->test;
}

static Ids listed_ids(Hierarchy *hierarchy, const Path *step)
{
    const Test *test = listed(step);
    size_t count = test->kind == TEST_TERMS ? test->count : 0;
    Id *ids = ARENA_NEW(hierarchy->scope->arena, Id, count);
    for (size_t i = 0; i < count; i++)
        ids[i] = hierarchy_id(hierarchy, test->terms[i]);
    return (Ids){ids, ids_sort_unique(ids, count)};
}

static const Path *step_over(UnionBuilder *branches, const Path *like, const IdVec *predicates)
{
    Arena *arena = branches->arena;
    const char **terms = ARENA_NEW(arena, const char *, predicates->count);
    for (size_t i = 0; i < predicates->count; i++)
        terms[i] = branches_constant(branches, predicates->ids[i]).term;
    const Test *test = test_terms(arena, terms, predicates->count);
    if (like->test->kind != TEST_TERMS)
        test = predicates->count ? test_not(arena, test) : test_any();
    return path_step(arena, AXIS_NEXT, like->inverse, test);
}

static bool infers_types(Hierarchy *hierarchy)
{
    return hierarchy_has_pairs(hierarchy, hierarchy->paths.domains) ||
           hierarchy_has_pairs(hierarchy, hierarchy->paths.ranges) ||
           (!path_is_identity(hierarchy->classes_up) &&
            hierarchy_has_pairs(hierarchy, hierarchy->classes_up->parts[0]));
}

/* Notes what a step needs that takes the closure's triples of `predicate`. */
static void note_predicate(Needs *needs, Id predicate)
{
    Hierarchy *hierarchy = needs->branches->hierarchy;
    if (hierarchy_predicate_is_open(hierarchy, predicate))
        branches_refuse(needs->branches,
                        "under RDFS any term of the data may give rise to such triples",
                        "Use the rule set rhodf", RHO_REMEDY_USE_RHODF);
    if (ids_have(hierarchy_below(hierarchy, predicate), hierarchy->roles[VOCAB_TYPE]) &&
        infers_types(hierarchy))
        branches_refuse(needs->branches, "a repetition cannot take in inferred types",
                        "Rewrite to nSPARQL", RHO_REMEDY_TO_NSPARQL);
    needs->needs_store |= !hierarchy_is_schema_predicate(hierarchy, predicate);
    if (hierarchy->in_store && !hierarchy_has_chains(hierarchy, predicate))
        return;
    const char *term = hierarchy_term(hierarchy, predicate);
    needs->needs_schema |=
        hierarchy_has_pairs(hierarchy, rule_paths_predicate(&hierarchy->paths, term));
}

static bool includes(Ids all, Ids some)
{
    for (size_t i = 0; i < some.count; i++)
        if (!ids_have(all, some.ids[i]))
            return false;
    return true;
}

/* `p` takes in the sub-properties of p; `!p` excludes p only if it has no other super-property. */
static const Path *ucq_step(const Path *step, void *data)
{
    Needs *needs = data;
    Hierarchy *hierarchy = needs->branches->hierarchy;
    Ids named = listed_ids(hierarchy, step);
    bool negated = step->test->kind != TEST_TERMS;
    g_auto(IdVec) predicates = {.budget = hierarchy->context.budget};
    for (size_t i = 0; i < named.count; i++) {
        if (!negated) {
            Ids below = hierarchy_below(hierarchy, named.ids[i]);
            idvec_append(&predicates, below.ids, below.count);
            note_predicate(needs, named.ids[i]);
        } else if (includes(named, hierarchy_above(hierarchy, named.ids[i]))) {
            idvec_push(&predicates, named.ids[i]);
        }
    }
    Ids others = negated ? hierarchy_predicates(hierarchy) : (Ids){0};
    for (size_t i = 0; i < others.count; i++)
        if (!ids_have(named, others.ids[i]))
            note_predicate(needs, others.ids[i]);
    if (negated && hierarchy_predicate_is_open(hierarchy, NO_ID))
        note_predicate(needs, hierarchy->roles[VOCAB_SUBCLASS]);
    needs->needs_store |= negated;
    predicates.count = ids_sort_unique(predicates.ids, predicates.count);
    return step_over(needs->branches, step, &predicates);
}

static const Path *schema_free_step(const Path *step, void *data)
{
    UnionBuilder *branches = data;
    Arena *arena = branches->arena;
    const Regime *regime = branches->lowering->regime;
    bool is_link = step->test->kind == TEST_TERMS && step->test->count == 1;
    VocabRole role = is_link ? schema_free_role_of(regime, step->test->terms[0]) : N_VOCAB;
    if (role == VOCAB_TYPE && (regime->rules & (RULE_DOMAIN | RULE_RANGE)))
        branches_refuse(branches, "a repetition cannot take in inferred types",
                        "Rewrite to nSPARQL", RHO_REMEDY_TO_NSPARQL);
    else if (role == N_VOCAB && (regime->rules & (is_link ? RULE_SUBPROPERTY : RULES_RHODF)))
        branches_refuse(branches, "a repetition cannot look up sub-properties",
                        "Give the schema, rewrite to nSPARQL",
                        RHO_REMEDY_GIVE_SCHEMA | RHO_REMEDY_TO_NSPARQL);
    if (!schema_free_derives(regime, role))
        return step;
    if (role != VOCAB_TYPE)
        return path_repeat(arena, PATH_PLUS, step);
    const Path *edge = path_link(arena, branches_role(branches, VOCAB_SUBCLASS).term);
    const Path *types = SEQUENCE(arena, path_link(arena, step->test->terms[0]),
                                 path_repeat(arena, PATH_STAR, edge));
    return step->inverse ? path_inverse(arena, types) : types;
}

static const Path *entail_step(const Path *step, void *data)
{
    const RulePaths *paths = data;
    const Path *path = rule_paths_next(paths, step->test);
    return step->inverse ? path_inverse(paths->arena, path) : path;
}

/* The pairs of `path` in the closure of the schema alone. */
static void add_schema_pairs(UnionBuilder *branches, VarOrTerm s, const Path *path, VarOrTerm o)
{
    Hierarchy *hierarchy = branches->hierarchy;
    const Path *entailed =
        path_map_steps(hierarchy->scope->arena, path, entail_step, &hierarchy->paths);
    g_auto(IdVec) pairs = {.budget = hierarchy->context.budget};
    hierarchy_pairs(hierarchy, entailed, hierarchy_id(hierarchy, s.term),
                    hierarchy_id(hierarchy, o.term), &pairs);
    branches_add(branches, branches_table(branches, (VarOrTerm[]){s, o}, 2, &pairs), MATCHES_ONCE);
}

/* From each node of the schema to itself. Where a triple pattern binds an end too, a blank node can
 * only be one of the store's, and the store's own path finds that. */
static void add_schema_nodes(UnionBuilder *branches, VarOrTerm s, VarOrTerm o)
{
    const NonBlankVars *non_blank = branches->non_blank;
    NonBlankVars with_subject = {s.var, non_blank};
    if (varset_has(branches->nodes, s.var) || varset_has(branches->nodes, o.var))
        branches->non_blank = &with_subject;
    add_schema_pairs(branches, s, path_identity(), o);
    branches->non_blank = non_blank;
}

/* Stores disagree on whether a path of length zero matches a constant that the graph lacks, so that
 * match is spelled out. */
static void add_store_pairs(UnionBuilder *branches, VarOrTerm s, const Path *path, VarOrTerm o)
{
    Arena *arena = branches->arena;
    const char *constant = s.term ? s.term : o.term;
    if (constant && path_is_nullable(path)) {
        if (!s.term || !o.term)
            branches_add(branches, op_value(arena, s.term ? o.var : s.var, constant), MATCHES_ONCE);
        else if (g_str_equal(s.term, o.term))
            branches_add(branches, op_new(arena, OP_JOIN, NULL, 0), MATCHES_ONCE);
        if (path->kind == PATH_STAR)
            path = path_repeat(arena, PATH_PLUS, path->parts[0]);
    }
    branches_add(branches, op_path(arena, s, path, o), MATCHES_ONCE);
}

static void ucq_repetition(UnionBuilder *branches, VarOrTerm s, const Path *path, VarOrTerm o)
{
    Hierarchy *hierarchy = branches->hierarchy;
    Needs needs = {branches};
    const Path *in_store = path_map_steps(branches->arena, path, ucq_step, &needs);
    bool on_every_node = !s.term && !o.term && path_is_nullable(path);
    if (needs.needs_store && needs.needs_schema)
        branches_refuse(branches, "a repetition cannot mix the schema's triples with the store's",
                        "Rewrite to nSPARQL", RHO_REMEDY_TO_NSPARQL);
    if (on_every_node && hierarchy_predicate_is_open(hierarchy, NO_ID))
        branches_refuse(branches, "under RDFS a path of length zero ranges over predicates too",
                        "Use the rule set rhodf", RHO_REMEDY_USE_RHODF);
    if (*branches->error)
        return;
    if (!needs.needs_schema || on_every_node)
        add_store_pairs(branches, s, in_store, o);
    if (needs.needs_schema)
        add_schema_pairs(branches, s, path, o);
    else if (on_every_node && !hierarchy->in_store)
        add_schema_nodes(branches, s, o);
}

void lower_triple(UnionBuilder *branches, VarOrTerm s, VarOrTerm p, VarOrTerm o)
{
    if (s.term && term_kind(s.term) == TERM_LITERAL)
        return;
    if (branches->hierarchy)
        ucq_rewrite_triple(branches, s, p, o);
    else
        schema_free_rewrite_triple(branches, s, p, o);
}

/* `s !(a|b) o` is `s ?p o FILTER(?p NOT IN (a, b))`. */
static void lower_step(UnionBuilder *branches, VarOrTerm s, const Path *step, VarOrTerm o)
{
    Arena *arena = branches->arena;
    const Test *test = listed(step);
    VarOrTerm from = step->inverse ? o : s;
    VarOrTerm to = step->inverse ? s : o;
    if (step->test->kind == TEST_TERMS) {
        for (size_t i = 0; i < test->count; i++)
            lower_triple(branches, from, (VarOrTerm){test->terms[i]}, to);
        return;
    }
    VarOrTerm p = branches_helper(branches, "predicate");
    size_t count = test->kind == TEST_TERMS ? test->count : 0;
    Expr **args = ARENA_NEW(arena, Expr *, count + 1);
    for (size_t i = 0; i <= count; i++)
        args[i] = i ? expr_term(arena, test->terms[i - 1]) : expr_variable(arena, p.var);
    g_autoptr(GPtrArray) ops = g_ptr_array_new();
    UnionBuilder any = *branches;
    any.ops = ops;
    lower_triple(&any, from, p, to);
    Op *op = branches_unite(&any);
    if (op && count)
        op = op_filter(arena, op, expr_call(arena, FN_NOT_IN, args, count + 1));
    branches_add(branches, op, MATCHES_MANY);
}

void lower_path(UnionBuilder *branches, VarOrTerm s, const Path *path, VarOrTerm o)
{
    if (path->kind == PATH_STEP) {
        lower_step(branches, s, path, o);
    } else if (path->kind == PATH_ALTERNATIVE) {
        for (size_t i = 0; i < path->n_parts; i++)
            lower_path(branches, s, path->parts[i], o);
    } else if (branches->hierarchy) {
        ucq_repetition(branches, s, path, o);
    } else {
        add_store_pairs(branches, s,
                        path_map_steps(branches->arena, path, schema_free_step, branches), o);
    }
}
