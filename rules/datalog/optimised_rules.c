/* Rewrites rules into ones that reach the same closure sooner. Redundant rules are dropped first,
 * and list walks are unfolded last (unfolded_plan.h). Rewrites 1, 2 and 4 use a transitive
 * reduction; the third eliminates a common subexpression.
 *
 * Joining a transitive predicate with itself finds a triple once for each term between its ends, so
 * a chain of n terms costs n^3 for a closure of n^2. But the engine keeps, for each transitive
 * predicate, the edges that generate it (see transitive_reduction.h). So:
 *
 * 1. `G . ?x P ?y . ?y P ?z => ?x P ?z`, where the guard G has none of ?x, ?y and ?z, becomes
 *    `G => transitive(P)` and `G . ?x P ?y . edge(?y P ?z) => ?x P ?z`.
 * 2. If P is transitive with no guard, a rule that propagates a triple along it goes an edge at a
 *    time: `?a P ?b . ?x a ?a => ?x a ?b` becomes `edge(?a P ?b) . ?x a ?a => ?x a ?b`.
 * 3. A body with a FILTER and several heads is matched once, into a table that the heads read.
 * 4. For such a P, `?x P ?y . ?y P ?x => H` would probe each triple of the closure. But either ?x
 * is ?y, or ?x has an edge to another term that leads back. The join is limited to those terms. */
#include "rules/datalog/optimised_rules.h"

#include "rules/datalog/redundant_rules.h"
#include "rules/datalog/rule_shapes.h"
#include "rules/datalog/unfolded_plan.h"

/* Rewrite 1. Returns whether it applies, and notes in `unguarded` a predicate that needs no guard.
 */
static bool linearise_transitivity(const PlanCompiler *compiler, const PlanRule *rule,
                                   IdVec *unguarded)
{
    Transitivity shape;
    if (rule->head.table != TABLE_GRAPH || !rule_is_transitivity(rule, TABLE_GRAPH, &shape))
        return false;
    PlanPattern patterns[CLAUSE_MAX_ATOMS];
    VarOrId p = rule->head.p;
    PlanRule guard = *rule;
    guard.patterns = patterns;
    guard.n_patterns = 0;
    guard.head = (PlanPattern){.table = TABLE_TRANSITIVE, .s = p, .p = p, .o = p};
    uint64_t bound = 0;
    for (size_t i = 0; i < rule->n_patterns; i++) {
        if (i != shape.first && i != shape.second) {
            patterns[guard.n_patterns++] = rule->patterns[i];
            bound |= pattern_variables(&rule->patterns[i]);
        }
    }
    if (arg_variables(p) & ~bound)
        return false;
    compiler_add_rule(compiler, compiler->plan->optimised_rules, guard);
    if (!shape.guarded)
        idvec_push(unguarded, p.term);

    PlanRule chain = *rule;
    chain.purpose = PURPOSE_CHAIN;
    chain.patterns = memcpy(patterns, rule->patterns, rule->n_patterns * sizeof(PlanPattern));
    patterns[shape.second].table = TABLE_REDUCTION;
    compiler_add_rule(compiler, compiler->plan->optimised_rules, chain);
    return true;
}

static bool is_transitive(const PlanPattern *pattern, const IdVec *unguarded)
{
    for (size_t i = 0; i < unguarded->count; i++)
        if (pattern->table == TABLE_GRAPH && pattern->p.term == unguarded->ids[i])
            return true;
    return false;
}

/* Rewrite 2, with the pattern at `link` as the transitive one. Returns whether it applies. */
static bool linearise_propagation(const PlanCompiler *compiler, const PlanRule *rule, size_t link,
                                  const IdVec *unguarded)
{
    Carrying shape;
    if (!rule_is_carrying(rule, link, &shape) || shape.carried->table != rule->head.table)
        return false;
    PlanPattern patterns[] = {*shape.link, *shape.carried};
    if (!is_transitive(shape.link, unguarded))
        return false;
    PlanRule linear = *rule;
    linear.patterns = patterns;
    patterns[0].table = TABLE_REDUCTION;
    compiler_add_rule(compiler, compiler->plan->optimised_rules, linear);
    return true;
}

/* How many Horn clauses from `first` on differ only in their heads. */
static size_t count_heads(const GArray *rules, size_t first)
{
    size_t end = first;
    while (end < rules->len && plan_rule(rules, end)->purpose == PURPOSE_CLAUSE &&
           !plan_rule(rules, end)->steps &&
           plan_rule(rules, end)->clause->atoms == plan_rule(rules, first)->clause->atoms)
        end++;
    return end - first;
}

/* Rewrite 3, for `count` rules that differ only in their heads. Returns whether it applies. */
static bool share_body(const PlanCompiler *compiler, const PlanRule *rules, size_t count)
{
    uint64_t variables = 0;
    for (size_t i = 0; i < count; i++)
        variables |= pattern_variables(&rules[i].head);
    if (count < 2 || !rules->n_filters || !variables || __builtin_popcountll(variables) > 2)
        return false;
    PlanRule body = *rules;
    body.head = (PlanPattern){.table = compiler_add_table(compiler, NULL),
                              .s.var = __builtin_ctzll(variables),
                              .p = ONLY_PREDICATE,
                              .o.var = 63 - __builtin_clzll(variables)};
    compiler_add_rule(compiler, compiler->plan->optimised_rules, body);
    for (size_t i = 0; i < count; i++)
        compiler_add_rule(compiler, compiler->plan->optimised_rules,
                          (PlanRule){.clause = rules[i].clause,
                                     .purpose = PURPOSE_CLAUSE,
                                     .n_patterns = 1,
                                     .patterns = &body.head,
                                     .head = rules[i].head});
    return true;
}

/* Rewrite 4. Returns whether it applies. */
static bool limit_to_cycles(const PlanCompiler *compiler, const PlanRule *rule,
                            const IdVec *unguarded)
{
    if (rule->n_patterns != 2 || rule->n_filters || rule->steps ||
        !is_transitive(rule->patterns, unguarded))
        return false;
    PlanPattern xy = rule->patterns[0], yx = xy;
    yx.s = xy.o;
    yx.o = xy.s;
    if (__builtin_popcountll(pattern_variables(&xy)) != 2 ||
        !pattern_equal(&rule->patterns[1], &yx))
        return false;
    GArray *rules = compiler->plan->optimised_rules;

    PlanRule loop = *rule;
    PlanPattern xx = xy;
    VarOrId *args[] = {&xx.o, &loop.head.s, &loop.head.p, &loop.head.o};
    for (size_t i = 0; i < G_N_ELEMENTS(args); i++)
        *args[i] = arg_equal(*args[i], xy.o) ? xy.s : *args[i];
    loop.n_patterns = 1;
    loop.patterns = &xx;
    compiler_add_rule(compiler, rules, loop);

    PlanPattern on_cycle = {.table = compiler_add_table(compiler, NULL),
                            .s = xy.s,
                            .p = ONLY_PREDICATE,
                            .o = ONLY_PREDICATE};
    PlanPattern edge = xy;
    edge.table = TABLE_REDUCTION;
    PlanRule cycle = *rule;
    cycle.patterns = (PlanPattern[]){edge, yx};
    cycle.n_filters = 1;
    cycle.filters = &(PlanFilter){pattern_variables(&xy), xy.s, xy.o};
    cycle.head = on_cycle;
    compiler_add_rule(compiler, rules, cycle);

    PlanRule limited = *rule;
    limited.n_patterns = 3;
    limited.patterns = (PlanPattern[]){on_cycle, xy, yx};
    compiler_add_rule(compiler, rules, limited);
    return true;
}

static GArray *needed_rules(const GArray *all)
{
    g_autoptr(GPtrArray) needed = g_ptr_array_sized_new(all->len);
    for (size_t i = 0; i < all->len; i++)
        g_ptr_array_add(needed, (PlanRule *)plan_rule(all, i));
    remove_redundant_rules(needed);
    GArray *rules = g_array_sized_new(FALSE, FALSE, sizeof(PlanRule), needed->len);
    for (size_t i = 0; i < needed->len; i++)
        g_array_append_vals(rules, needed->pdata[i], 1);
    return rules;
}

void optimise_rules(const PlanCompiler *compiler)
{
    g_autoptr(GArray) rules = needed_rules(compiler->plan->rules);
    g_auto(IdVec) unguarded = {0};
    g_autofree bool *done = g_new0(bool, rules->len);
    for (size_t r = 0; r < rules->len; r++)
        done[r] = linearise_transitivity(compiler, plan_rule(rules, r), &unguarded);
    for (size_t r = 0; r < rules->len; r++) {
        const PlanRule *rule = plan_rule(rules, r);
        size_t n_heads = count_heads(rules, r);
        if (share_body(compiler, rule, n_heads))
            r += n_heads - 1;
        else if (!done[r] && !linearise_propagation(compiler, rule, 0, &unguarded) &&
                 !linearise_propagation(compiler, rule, 1, &unguarded) &&
                 !limit_to_cycles(compiler, rule, &unguarded))
            g_array_append_val(compiler->plan->optimised_rules, *rule);
    }
    unfold_list_walks(compiler);
}
