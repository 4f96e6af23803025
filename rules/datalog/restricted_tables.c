/* A rule need not read a fact whose last derivation step is a certain other rule, the producer:
 *
 * 1. Unfolding the producer into the rule gives a tautology: the head is in the body.
 * 2. The rule carries a triple along a predicate, and the producer is the unguarded transitivity of
 *    that predicate. The rule gets as far an edge at a time.
 * 3. The producer carried the fact along some link, and the rule commutes with that: it can read
 * the fact from before the move, if other rules carry its head forwards along the link and its
 * other atoms backwards. Carrying rules are not restricted in this way, so the argument is not
 *    circular; nor are the atoms that it moves.
 *
 * Each atom is compared with each producer: O(atoms * rules).
 *
 * Example: in `?p rdfs:domain ?c . ?x ?p ?y => ?x a ?c` the first atom need not read what
 * `?p rdfs:domain ?b . ?b rdfs:subClassOf ?c => ?p rdfs:domain ?c` gives, since `?x a ?b` is
 * carried to `?x a ?c` anyway. */
#include "rules/datalog/restricted_tables.h"

#include "rules/datalog/rule_shapes.h"

/* A rule as written, with its shapes. */
typedef struct {
    PlanRule written;
    PlanRule *rule;
    bool transitivity, unguarded;
    size_t n_carryings;
    Carrying carryings[2];
} ShapedRule;

/* A table for one predicate. */
typedef struct {
    uint32_t base;
    Id predicate;
    GPtrArray *producers; /* The ShapedRules that it keeps. */
    bool edges;           /* It lacks the predicate's transitivity. */
} Restriction;

typedef struct {
    Arena *arena;
    size_t n_rules;
    ShapedRule *rules;
    size_t first_table;
    GArray *restrictions; /* Of Restriction, for the tables from `first_table` on. */
} Restrictor;

/* ---- 1. Tautologies ---- */

/* A most general unifier of two atoms. The producer's variables are numbered after the rule's. */
typedef struct {
    size_t count;
    VarOrId from[N_PLACES], to[N_PLACES];
} Unifier;

static VarOrId resolve(const Unifier *unifier, VarOrId arg, Var offset)
{
    arg.var += offset;
    for (size_t i = 0; i < unifier->count; i++)
        arg = arg_equal(arg, unifier->from[i]) ? unifier->to[i] : arg;
    return arg;
}

static bool unify(Unifier *unifier, const PlanPattern *atom, const PlanPattern *head)
{
    for (TriplePlace place = 0; place < N_PLACES; place++) {
        VarOrId a = resolve(unifier, pattern_arg(atom, place), 0);
        VarOrId b = resolve(unifier, pattern_arg(head, place), CLAUSE_MAX_VARIABLES);
        if (arg_equal(a, b))
            continue;
        if (a.term && b.term)
            return false;
        unifier->from[unifier->count] = a.term ? b : a;
        unifier->to[unifier->count++] = a.term ? a : b;
    }
    return true;
}

static bool body_has(const Unifier *unifier, const PlanRule *rule, Var offset,
                     const PlanPattern *head)
{
    for (size_t i = 0; i < rule->n_patterns; i++) {
        bool same = rule->patterns[i].table == head->table;
        for (TriplePlace place = 0; same && place < N_PLACES; place++)
            same = arg_equal(resolve(unifier, pattern_arg(&rule->patterns[i], place), offset),
                             resolve(unifier, pattern_arg(head, place), 0));
        if (same)
            return true;
    }
    return false;
}

static bool unfolds_to_tautology(const PlanRule *rule, size_t atom, const PlanRule *producer)
{
    Unifier unifier = {0};
    return unify(&unifier, &rule->patterns[atom], &producer->head) &&
           (body_has(&unifier, rule, 0, &rule->head) ||
            body_has(&unifier, producer, CLAUSE_MAX_VARIABLES, &rule->head));
}

/* ---- 2. Edges ---- */

static bool is_link(const ShapedRule *rule, size_t atom)
{
    for (size_t i = 0; i < rule->n_carryings; i++)
        if (rule->carryings[i].link == &rule->written.patterns[atom])
            return true;
    return false;
}

/* ---- 3. Commuting with a carrying rule ---- */

static int count_places(const PlanPattern *pattern, VarOrId variable)
{
    return arg_equal(pattern->s, variable) + arg_equal(pattern->p, variable) +
           arg_equal(pattern->o, variable);
}

static bool generalises(const PlanPattern *general, const PlanPattern *pattern)
{
    for (TriplePlace i = 0; i < N_PLACES; i++) {
        VarOrId arg = pattern_arg(general, i);
        if (arg.term && arg.term != pattern_arg(pattern, i).term)
            return false;
        for (TriplePlace k = 0; k < i; k++)
            if (arg_equal(arg, pattern_arg(general, k)) &&
                !arg_equal(pattern_arg(pattern, i), pattern_arg(pattern, k)))
                return false;
    }
    return general->table == pattern->table;
}

/* Whether some rule carries `variable` in `pattern` along `link`, in that direction. */
static bool is_carried(const Restrictor *restrictor, const PlanPattern *pattern, VarOrId variable,
                       const PlanPattern *link, bool forwards)
{
    if (count_places(pattern, variable) != 1)
        return false;
    for (const ShapedRule *rule = restrictor->rules; rule < restrictor->rules + restrictor->n_rules;
         rule++)
        for (const Carrying *by = rule->carryings; by < rule->carryings + rule->n_carryings; by++)
            if (by->link->table == link->table && by->link->p.term == link->p.term &&
                by->forwards == forwards && arg_equal(pattern_arg(pattern, by->place), variable) &&
                generalises(by->carried, pattern))
                return true;
    return false;
}

/* The other atoms that move must have variable predicates, which keeps them unrestricted. */
static bool commutes(const Restrictor *restrictor, const PlanRule *rule, size_t atom,
                     const Carrying *move)
{
    VarOrId variable = pattern_arg(&rule->patterns[atom], move->place);
    if (variable.term || count_places(&rule->patterns[atom], variable) != 1)
        return false;
    if (rule_tested_variables(rule) & arg_variables(variable))
        return false;
    for (size_t i = 0; i < rule->n_patterns; i++) {
        const PlanPattern *other = &rule->patterns[i];
        if (i != atom && count_places(other, variable) &&
            (other->p.term ||
             !is_carried(restrictor, other, variable, move->link, !move->forwards)))
            return false;
    }
    return !count_places(&rule->head, variable) ||
           is_carried(restrictor, &rule->head, variable, move->link, move->forwards);
}

/* ---- Tables ---- */

static bool adds_nothing(const Restrictor *restrictor, const ShapedRule *rule, size_t atom,
                         const ShapedRule *producer)
{
    if (unfolds_to_tautology(&rule->written, atom, &producer->written))
        return true;
    if (rule->n_carryings)
        return producer->unguarded && is_link(rule, atom);
    for (size_t i = 0; producer->written.head.p.term && i < producer->n_carryings; i++)
        if (commutes(restrictor, &rule->written, atom, &producer->carryings[i]))
            return true;
    return false;
}

static bool can_derive(const ShapedRule *rule, uint32_t table, Id predicate)
{
    const PlanPattern *head = &rule->written.head;
    return head->table == table && (!head->p.term || head->p.term == predicate);
}

/* The table with these producers, which it takes. */
static uint32_t intern_table(const Restrictor *restrictor, Restriction wanted)
{
    GArray *restrictions = restrictor->restrictions;
    for (size_t i = 0; i < restrictions->len; i++) {
        const Restriction *known = &g_array_index(restrictions, Restriction, i);
        bool same = known->base == wanted.base && known->predicate == wanted.predicate &&
                    known->producers->len == wanted.producers->len && known->edges == wanted.edges;
        for (size_t k = 0; same && k < wanted.producers->len; k++)
            same = known->producers->pdata[k] == wanted.producers->pdata[k];
        if (same) {
            g_ptr_array_unref(wanted.producers);
            return restrictor->first_table + i;
        }
    }
    g_array_append_val(restrictions, wanted);
    return restrictor->first_table + restrictions->len - 1;
}

/* A table that kept its transitivity would need all of the full table, and save nothing. */
static uint32_t table_for(const Restrictor *restrictor, const ShapedRule *rule, size_t atom)
{
    const PlanPattern *pattern = &rule->written.patterns[atom];
    Restriction wanted = {pattern->table, pattern->p.term, g_ptr_array_new()};
    bool smaller = false, transitive = false;
    for (ShapedRule *producer = restrictor->rules;
         producer < restrictor->rules + restrictor->n_rules; producer++) {
        if (!can_derive(producer, wanted.base, wanted.predicate))
            continue;
        if (adds_nothing(restrictor, rule, atom, producer)) {
            smaller = true;
            wanted.edges |= producer->unguarded && is_link(rule, atom);
        } else {
            transitive |= producer->unguarded;
            g_ptr_array_add(wanted.producers, producer);
        }
    }
    if (smaller && !transitive)
        return intern_table(restrictor, wanted);
    g_ptr_array_unref(wanted.producers);
    return pattern->table;
}

/* The table that lacks nothing but the predicate's unguarded transitivity. */
static uint32_t table_of_all_edges(const Restrictor *restrictor, uint32_t base, Id predicate)
{
    Restriction wanted = {
        .base = base, .predicate = predicate, .producers = g_ptr_array_new(), .edges = true};
    for (ShapedRule *rule = restrictor->rules; rule < restrictor->rules + restrictor->n_rules;
         rule++)
        if (can_derive(rule, base, predicate) && !rule->unguarded)
            g_ptr_array_add(wanted.producers, rule);
    return intern_table(restrictor, wanted);
}

/* In a table of edges, a rule that moves an end of any triple, as those of owl:sameAs do, moves
 * only edges. It would otherwise ask for the whole transitive closure. */
static const PlanRule *rule_in(const Restrictor *restrictor, const Restriction *table,
                               const ShapedRule *producer)
{
    Carrying move;
    if (!table->edges || !rule_moves_edges(&producer->written, &move) || move.carried->p.term ||
        move.carried->table != table->base)
        return producer->rule;
    PlanRule *copy = arena_copy(restrictor->arena, producer->rule, sizeof *copy);
    PlanPattern *patterns = arena_copy(restrictor->arena, copy->patterns, 2 * sizeof *patterns);
    patterns[move.carried - producer->written.patterns].table =
        table_of_all_edges(restrictor, table->base, table->predicate);
    copy->patterns = patterns;
    return copy;
}

static void add_table(const Restrictor *restrictor, GArray *tables, Restriction restriction)
{
    ProgramTable table = g_array_index(tables, ProgramTable, restriction.base);
    table.n_rules = restriction.producers->len;
    const PlanRule **rules = ARENA_NEW(restrictor->arena, const PlanRule *, table.n_rules);
    for (size_t i = 0; i < table.n_rules; i++)
        rules[i] = rule_in(restrictor, &restriction, restriction.producers->pdata[i]);
    table.rules = rules;
    g_array_append_val(tables, table);
}

static void find_shapes(ShapedRule *shaped, PlanRule *rule)
{
    *shaped = (ShapedRule){.written = *rule, .rule = rule};
    Transitivity shape;
    shaped->transitivity = rule_is_transitivity(rule, rule->head.table, &shape);
    shaped->unguarded = shaped->transitivity && !shape.guarded;
    for (size_t link = 0; link < 2 && !shaped->transitivity; link++) {
        Carrying *carrying = &shaped->carryings[shaped->n_carryings];
        shaped->n_carryings +=
            rule_is_carrying(rule, link, carrying) && carrying->carried->table == rule->head.table;
    }
}

void restrict_tables(Arena *arena, GArray *tables, const GPtrArray *rules)
{
    g_autofree ShapedRule *shaped = g_new(ShapedRule, rules->len);
    g_autoptr(GArray) restrictions = g_array_new(FALSE, FALSE, sizeof(Restriction));
    Restrictor restrictor = {.arena = arena,
                             .n_rules = rules->len,
                             .rules = shaped,
                             .first_table = tables->len,
                             .restrictions = restrictions};
    for (size_t i = 0; i < rules->len; i++)
        find_shapes(&shaped[i], rules->pdata[i]);
    for (size_t i = 0; i < rules->len; i++) {
        PlanRule *rule = shaped[i].rule;
        PlanPattern *patterns =
            arena_copy(arena, rule->patterns, rule->n_patterns * sizeof *patterns);
        for (size_t k = 0; k < rule->n_patterns && !shaped[i].transitivity && !rule->steps; k++)
            if (patterns[k].p.term)
                patterns[k].table = table_for(&restrictor, &shaped[i], k);
        rule->patterns = patterns;
    }
    for (size_t i = 0; i < restrictions->len; i++) /* The array may grow. */
        add_table(&restrictor, tables, g_array_index(restrictions, Restriction, i));
    for (size_t i = 0; i < restrictions->len; i++)
        g_ptr_array_unref(g_array_index(restrictions, Restriction, i).producers);
}
