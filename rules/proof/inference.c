#include "rules/proof/inference.h"

#include "rules/proof/equality_chain.h"

static Id *term_at(Triple *triple, TriplePlace column)
{
    return column == PLACE_SUBJECT ? &triple->s : column == PLACE_OBJECT ? &triple->o : &triple->p;
}

static TableFact equation(const RankedFacts *facts, Id left, Id right)
{
    return (TableFact){TABLE_GRAPH, {left, facts->plan->equality->predicate, right}};
}

static Claim replaying(const RankedFacts *facts, TableFact fact, Triple witness)
{
    size_t rank = ranked_facts_rank(facts, fact);
    if (rank <= RANK_AXIOM || rank < ranked_facts_rank(facts, (TableFact){fact.table, witness}))
        witness = fact.triple;
    return (Claim){fact, witness, true};
}

static Claim by_chain(const RankedFacts *facts, Id left, Id right)
{
    TableFact fact = equation(facts, left, right);
    return ranked_facts_rank(facts, fact) <= RANK_AXIOM ? replaying(facts, fact, fact.triple)
                                                        : (Claim){fact};
}

Claim claim_new(const RankedFacts *facts, TableFact fact, Triple witness)
{
    Triple triple = fact.triple;
    bool is_equation = facts->classes && fact.table == TABLE_GRAPH &&
                       triple.p == facts->plan->equality->predicate && witness.p == triple.p &&
                       triple.s != triple.o && term_classes_is_aliased(facts->classes, triple.s) &&
                       term_classes_is_aliased(facts->classes, triple.o);
    return is_equation ? by_chain(facts, triple.s, triple.o) : replaying(facts, fact, witness);
}

/* ---- Equations ---- */

static bool is_forward_link(const RankedFacts *facts, const Id *link)
{
    return ranked_facts_rank(facts, equation(facts, link[0], link[1])) <=
           ranked_facts_rank(facts, equation(facts, link[1], link[0]));
}

static Claim part_of_chain(const RankedFacts *facts, const Id *chain, size_t n_links)
{
    TableFact fact = equation(facts, chain[0], chain[n_links]);
    if (n_links == 1 && is_forward_link(facts, chain))
        return replaying(facts, fact, fact.triple);
    return (Claim){.fact = fact, .chain = chain, .n_links = n_links};
}

/* An instance of one of the congruence's rules with two atoms. `first` is the atom that
 * congruence.h lists first. */
static Inference by_two_premises(const RankedFacts *facts, CongruenceRole role, Claim first,
                                 Claim second)
{
    const Clause *clause = facts->plan->equality->congruence.clauses[role];
    bool in_order = role == ROLE_TRANSITIVITY
                        ? var_or_term_equal(clause->atoms[0].s, clause->head->s)
                        : clause->atoms[0].p.term != NULL;
    return (Inference){clause, 2, {in_order ? first : second, in_order ? second : first}};
}

static Inference split_chain(const RankedFacts *facts, const Id *chain, size_t n_links)
{
    if (n_links > 1) {
        size_t half = n_links / 2;
        return by_two_premises(facts, ROLE_TRANSITIVITY, part_of_chain(facts, chain, half),
                               part_of_chain(facts, chain + half, n_links - half));
    }
    TableFact reverse = equation(facts, chain[1], chain[0]);
    return (Inference){facts->plan->equality->congruence.clauses[ROLE_SYMMETRY],
                       1,
                       {replaying(facts, reverse, reverse.triple)}};
}

/* ---- Replaying a derivation ---- */

static const PlanRule *written_rule(const PlanRule *rule)
{
    return rule->written ? rule->written : rule;
}

/* The stored fact that matched a body atom of the written rule. */
static TableFact witness_of(const Derivation *derivation, size_t index)
{
    const PlanRule *rule = derivation->rule, *written = written_rule(rule);
    if (rule->purpose == PURPOSE_COPY)
        return fact_of(&written->patterns[index], derivation->values);
    return fact_of(&rule->patterns[rule->n_patterns - written->n_patterns + index],
                   derivation->values);
}

/* Moves a stored fact back past the copies from one name of a class to another, and returns the
 * derivation of the original. */
static Derivation trace_copies(const RankedFacts *facts, TableFact *fact)
{
    for (;;) {
        Derivation derivation = derivation_find(facts, *fact);
        if (!derivation.rule || derivation.rule->purpose != PURPOSE_COPY)
            return derivation;
        size_t link = derivation.rule->patterns[0].table == TABLE_GRAPH;
        if (!term_classes_is_aliased(facts->classes, witness_of(&derivation, link).triple.o))
            return derivation; /* It puts a literal in place of a term. */
        *fact = witness_of(&derivation, !link);
    }
}

/* Whether any name of a class can be the value of `arg`, if one can. */
static bool is_renamable(const PlanRule *rule, VarOrId arg)
{
    return rule->written && !arg.term && !(rule->exact_variables & arg_variables(arg));
}

/* The first place in the body that has the variable, as atom * N_PLACES + column. */
static size_t first_place(const PlanRule *rule, VarOrId variable)
{
    size_t place = 0;
    while (!arg_equal(pattern_arg(&rule->patterns[place / N_PLACES], place % N_PLACES), variable))
        place++;
    return place;
}

/* The name that a variable's value had where it entered the derivation. A proof that uses this name
 * makes no detour to the representative, which may be far away in the class. */
static Id original_name(const RankedFacts *facts, Derivation derivation, VarOrId variable)
{
    for (;;) {
        size_t place = first_place(written_rule(derivation.rule), variable);
        TableFact fact = witness_of(&derivation, place / N_PLACES);
        derivation = trace_copies(facts, &fact);
        if (derivation.rule)
            variable = pattern_arg(&written_rule(derivation.rule)->head, place % N_PLACES);
        if (!derivation.rule || !is_renamable(derivation.rule, variable))
            return *term_at(&fact.triple, place % N_PLACES);
    }
}

/* Gives the variables of the head the names that `wanted` has, where it can. Returns those. */
static uint64_t rename_head(const PlanRule *rule, Triple wanted, Id *names)
{
    uint64_t renamed = 0;
    for (TriplePlace column = 0; column < N_PLACES; column++) {
        VarOrId arg = pattern_arg(&written_rule(rule)->head, column);
        if (is_renamable(rule, arg) && !(renamed & arg_variables(arg))) {
            names[arg.var] = *term_at(&wanted, column);
            renamed |= arg_variables(arg);
        }
    }
    return renamed;
}

static Inference by_rule(const RankedFacts *facts, const Derivation *derivation, Id *names,
                         uint64_t renamed)
{
    const PlanRule *rule = written_rule(derivation->rule);
    Inference inference = {rule->clause,
                           rule->purpose == PURPOSE_PATH_START ? 0 : rule->n_patterns};
    for (size_t i = 0; i < inference.n_premises; i++) {
        for (TriplePlace column = 0; column < N_PLACES; column++) {
            VarOrId arg = pattern_arg(&rule->patterns[i], column);
            if (is_renamable(derivation->rule, arg) && !(renamed & arg_variables(arg)) &&
                term_classes_is_aliased(facts->classes, names[arg.var]))
                names[arg.var] = original_name(facts, *derivation, arg);
            renamed |= arg_variables(arg);
        }
        inference.premises[i] =
            claim_new(facts, fact_of(&rule->patterns[i], names), witness_of(derivation, i).triple);
    }
    inference.steps = derivation->rule->steps;
    memcpy(inference.values, names, sizeof inference.values);
    return inference;
}

Inference inference_of_match(const RankedFacts *facts, const PlanRule *rule, const Id *values,
                             Id *names)
{
    Derivation derivation = {rule};
    memcpy(derivation.values, values, sizeof derivation.values);
    return by_rule(facts, &derivation, names, UINT64_MAX);
}

static Inference replay(const RankedFacts *facts, Claim claim)
{
    TableFact witness = {claim.fact.table, claim.witness};
    Derivation derivation = trace_copies(facts, &witness);
    Derivation named = derivation;
    Triple concluded = witness.triple;
    uint64_t renamed = 0;
    if (derivation.rule) {
        renamed = rename_head(derivation.rule, claim.fact.triple, named.values);
        concluded = pattern_triple(&written_rule(derivation.rule)->head, named.values);
    }
    for (TriplePlace column = N_PLACES; column-- > 0;) {
        TableFact before = claim.fact;
        Id *term = term_at(&before.triple, column), wanted = *term;
        *term = *term_at(&concluded, column);
        if (*term != wanted)
            return by_two_premises(facts, (CongruenceRole)column, by_chain(facts, *term, wanted),
                                   replaying(facts, before, witness.triple));
    }
    return derivation.rule ? by_rule(facts, &derivation, named.values, renamed) : (Inference){0};
}

Inference inference_find(const RankedFacts *facts, Claim claim, Arena *arena)
{
    if (!claim.replays && !claim.chain) {
        g_auto(IdVec) terms = {.budget = facts->budget};
        equality_chain(facts, claim.fact.triple.s, claim.fact.triple.o, &terms);
        claim = part_of_chain(facts, arena_copy(arena, terms.ids, terms.count * sizeof(Id)),
                              terms.count - 1);
    }
    return claim.replays ? replay(facts, claim) : split_chain(facts, claim.chain, claim.n_links);
}
