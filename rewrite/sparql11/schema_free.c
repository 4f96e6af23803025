/* Schema-free (schema-agnostic) rewriting: the query follows the hierarchy in the store with
 * property paths. These are the paths of rule_paths.h, with a variable predicate and a property
 * path for each test that nSPARQL nests. Each triple pattern gets a constant number of branches.
 *
 * Example: `?x :parent ?y` becomes `{ ?x :parent ?y } UNION { ?q sp+ :parent . ?x ?q ?y }`.
 *
 * It uses `sp+` there and not `sp*`, since stores disagree on whether a zero-length path matches a
 * constant that the graph lacks. */
#include "rewrite/sparql11/schema_free.h"

#include "engine/translate/property_path.h"

static bool has_rule(const UnionBuilder *branches, RegimeRule rule)
{
    return (branches->lowering->regime->rules & rule) != 0;
}

static const Path *edge(UnionBuilder *branches, VocabRole role)
{
    return path_link(branches->arena, branches_role(branches, role).term);
}

static const Path *repeated(UnionBuilder *branches, RegimeRule rule, PathKind kind, VocabRole role)
{
    return has_rule(branches, rule) ? path_repeat(branches->arena, kind, edge(branches, role))
                                    : path_identity();
}

static Op *along(UnionBuilder *branches, VarOrTerm s, const Path *path, VarOrTerm o)
{
    return property_path_expand(branches->query, "via", s, path, o);
}

static Op *typed_by(UnionBuilder *branches, VocabRole role, VarOrTerm s, VarOrTerm class)
{
    Arena *arena = branches->arena;
    VarOrTerm property = branches_helper(branches, "property");
    VarOrTerm other = branches_helper(branches, role == VOCAB_DOMAIN ? "object" : "subject");
    const Path *path = SEQUENCE(
        arena, repeated(branches, RULE_SUBPROPERTY, PATH_STAR, VOCAB_SUBPROPERTY),
        edge(branches, role), repeated(branches, RULE_SUBCLASS, PATH_STAR, VOCAB_SUBCLASS));
    Op *declared = along(branches, property, path, class);
    if (role == VOCAB_DOMAIN)
        return branches_join(branches, declared, op_triple(arena, s, property, other));
    Op *used = branches_join(branches, declared, op_triple(arena, other, property, s));
    return branches_where_not(branches, used, FN_IS_LITERAL, s);
}

/* The triples of `role` that the graph lacks, and perhaps some that it has. */
static void add_derived(UnionBuilder *branches, VocabRole role, VarOrTerm s, VarOrTerm o)
{
    Arena *arena = branches->arena;
    if (role != VOCAB_TYPE) {
        const Path *chain = path_repeat(arena, PATH_PLUS, edge(branches, role));
        branches_add(branches, op_path(arena, s, chain, o), MATCHES_ONCE);
        return;
    }
    if (has_rule(branches, RULE_SUBCLASS)) {
        const Path *above = repeated(branches, RULE_SUBCLASS, PATH_PLUS, VOCAB_SUBCLASS);
        branches_add(branches, along(branches, s, SEQUENCE(arena, edge(branches, role), above), o),
                     MATCHES_FEW);
    }
    if (has_rule(branches, RULE_DOMAIN))
        branches_add(branches, typed_by(branches, VOCAB_DOMAIN, s, o), MATCHES_MANY);
    if (has_rule(branches, RULE_RANGE))
        branches_add(branches, typed_by(branches, VOCAB_RANGE, s, o), MATCHES_MANY);
}

static void add_inherited(UnionBuilder *branches, VarOrTerm s, VarOrTerm p, VarOrTerm o)
{
    if (!has_rule(branches, RULE_SUBPROPERTY))
        return;
    VarOrTerm below = branches_helper(branches, "property");
    const Path *up = repeated(branches, RULE_SUBPROPERTY, PATH_PLUS, VOCAB_SUBPROPERTY);
    Op *op = branches_join(branches, along(branches, below, up, p),
                           op_triple(branches->arena, s, below, o));
    branches_add(branches, branches_where(branches, op, FN_IS_IRI, p), MATCHES_FEW);
}

static void add_any_derived(UnionBuilder *branches, VarOrTerm s, VarOrTerm p, VarOrTerm o)
{
    for (VocabRole role = 0; role < N_VOCAB; role++) {
        if (!schema_free_derives(branches->lowering->regime, role))
            continue;
        g_autoptr(GPtrArray) ops = g_ptr_array_new();
        UnionBuilder derived = *branches;
        derived.ops = ops;
        add_derived(&derived, role, s, o);
        Op *name = op_value(branches->arena, p.var, branches_role(branches, role).term);
        branches_add(branches, branches_join(branches, name, branches_unite(&derived)),
                     derived.repeats);
    }
}

bool schema_free_derives(const Regime *regime, VocabRole role)
{
    static const unsigned RULES[N_VOCAB] = {
        [VOCAB_TYPE] = RULE_SUBCLASS | RULE_DOMAIN | RULE_RANGE,
        [VOCAB_SUBCLASS] = RULE_SUBCLASS_CHAIN,
        [VOCAB_SUBPROPERTY] = RULE_SUBPROPERTY_CHAIN,
    };
    return role < N_VOCAB && (regime->rules & RULES[role]);
}

VocabRole schema_free_role_of(const Regime *regime, const char *term)
{
    VocabRole role = 0;
    while (role < N_VOCAB && g_strcmp0(regime->vocabulary[role], term) != 0)
        role++;
    return role;
}

void schema_free_rewrite_triple(UnionBuilder *branches, VarOrTerm s, VarOrTerm p, VarOrTerm o)
{
    const Regime *regime = branches->lowering->regime;
    VocabRole role = schema_free_role_of(regime, p.term);
    if (role == VOCAB_TYPE || !schema_free_derives(regime, role))
        branches_add(branches, op_triple(branches->arena, s, p, o), MATCHES_ONCE);
    if (schema_free_derives(regime, role))
        add_derived(branches, role, s, o);
    if (role == N_VOCAB)
        add_inherited(branches, s, p, o);
    if (!p.term)
        add_any_derived(branches, s, p, o);
}
