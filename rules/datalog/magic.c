/* Generalised magic sets (Beeri and Ramakrishnan), with projection pushing. Each rule that can
 * derive a subgoal gets its magic atom as a guard. Each body atom gets a magic rule, which demands
 * it with the bindings of the guard and of the atoms before it (sips.h). A variable that is used
 * once becomes an ignored place. A rule of k atoms gives k + 1 rules of O(k) atoms.
 *
 * Transitivity is first made linear over the table's edges, on the side that keeps the binding of
 * the goal, so that a search from one term derives one fact for each term that it reaches.
 *
 * Most rules of a large set fail at their first atom. So the rewriting of a longer body is
 * suspended there, until a trigger rule finds a match. Lists are unfolded (list_unfolding.h) only
 * then.
 *
 * A rule keeps its steps. The branches of a step are rewritten as bodies are, behind a guard that
 * holds the bindings of the step's inputs. No magic rule has a step, so what a negation demands
 * never depends on its outcome.
 *
 * Example: for the goal (:a, :p, ?), `?x :p ?y . ?y :p ?z => ?x :p ?z` becomes
 *
 *     magic_p(?x) . ?x :p ?y                  => magic_edge(?y)
 *     magic_p(?x) . ?x :p ?y . edge(?y :p ?z) => ?x :p ?z */
#include "rules/datalog/magic.h"

#include "rules/datalog/list_unfolding.h"
#include "rules/datalog/plan_steps.h"
#include "rules/datalog/rule_shapes.h"
#include "rules/datalog/sips.h"

enum {
    EXTRA_ATOMS = 4, /* The guard, two triggers and an atom on the identity table. */
    MIN_ATOMS_TO_SUSPEND = 3,
};

/* A rule of the program on its way to the engine. */
typedef struct Rewrite {
    Subgoals *state;
    const Subgoal *subgoal;
    const PlanRule *source;
    PlanPattern head;
    PlanPattern conclusion; /* The head on the program's table, with none of its places left out. */
    size_t n_atoms;
    BodyAtom *atoms; /* On the program's tables. */
    uint64_t fixed;  /* The variable that the subgoal's predicate has replaced, if any. */
    size_t n_filters;
    PlanFilter *filters;
    size_t n_body;
    PlanPattern *body; /* On the engine's tables. Each magic rule has a prefix of it. */
    uint64_t bound;    /* The variables of `body`. */
    uint64_t shared;   /* The variables that are used more than once. */
    size_t n_done;     /* The atoms that are in `body`. */
    bool unfolded;     /* The source is an UnfoldedRule. */
    ListWalk walk;     /* If it has a `step`, the source is to be unfolded. */
    /* In a test for branching lists: the rewrite that then goes on without unfolding. */
    struct Rewrite *reader;
    bool lists_branch;
    bool resumed;
    const bool *retired; /* For the rules that it emits. */
} Rewrite;

static PlanPattern keep_places(uint32_t table, const PlanPattern *pattern, unsigned places)
{
    VarOrId unused = {PLACEHOLDER};
    return (PlanPattern){.table = table,
                         .s = places & GOAL_SUBJECT ? pattern->s : unused,
                         .p = places & GOAL_PREDICATE ? pattern->p : unused,
                         .o = places & GOAL_OBJECT ? pattern->o : unused};
}

/* ---- Transitivity ---- */

static bool has_rule(Subgoals *state, uint32_t table, const PlanRule *rule)
{
    const RuleList *list = subgoals_rules(state, table, rule->head.p.term);
    while (list && list->rule != rule)
        list = list->next;
    return list;
}

/* Among edges, a rule that moves an end of a path need only move an end of an edge. */
static void carry_edges(Rewrite *rewrite)
{
    Carrying shape;
    if (rule_moves_edges(rewrite->source, &shape) &&
        shape.carried->table == rewrite->subgoal->view->table)
        rewrite->atoms[shape.carried - rewrite->source->patterns].edges = true;
}

/* Chooses the atoms that read edges. Returns false if the subgoal does not need the rule. */
static bool linearise(Rewrite *rewrite)
{
    const PlanRule *rule = rewrite->source;
    const View *view = rewrite->subgoal->view;
    Adornment adornment = rewrite->subgoal->adornment;
    Transitivity shape;
    uint32_t table = view->table;
    if (!rule_is_transitivity(rule, table, &shape)) {
        table = rewrite->state->program->tables[table].base;
        if (table == view->table || !rule_is_transitivity(rule, table, &shape) ||
            !has_rule(rewrite->state, table, rule)) {
            if (view->edges)
                carry_edges(rewrite);
            return true;
        }
    }
    bool ignores_end = adornment.ignored & GOAL_ENDS;
    if (table == view->table && (view->edges || ignores_end))
        return false;
    bool backwards = (adornment.bound & GOAL_ENDS) == GOAL_OBJECT;
    BodyAtom *first = &rewrite->atoms[shape.first], *second = &rewrite->atoms[shape.second];
    first->edges = ignores_end || backwards;
    second->edges = ignores_end || !backwards;
    if ((first > second) != backwards) { /* The recursive atom must win a tie in the SIPS. */
        BodyAtom former = *first;
        *first = *second;
        *second = former;
    }
    return true;
}

/* ---- Specialising to the predicate ---- */

static void substitute(const Rewrite *rewrite, PlanPattern *pattern)
{
    VarOrId *args[] = {&pattern->s, &pattern->p, &pattern->o};
    for (size_t i = 0; i < G_N_ELEMENTS(args); i++)
        if (arg_variables(*args[i]) & rewrite->fixed)
            *args[i] = (VarOrId){rewrite->subgoal->predicate};
}

static void fix_predicate(Rewrite *rewrite)
{
    if (rewrite->subgoal->predicate)
        rewrite->fixed = arg_variables(rewrite->head.p) & ~rule_computed_variables(rewrite->source);
    substitute(rewrite, &rewrite->head);
    rewrite->conclusion = rewrite->head;
    for (size_t i = 0; i < rewrite->n_atoms; i++)
        substitute(rewrite, &rewrite->atoms[i].pattern);
}

static bool passes_ground_filters(const Rewrite *rewrite)
{
    const PlanRule *rule = rewrite->source;
    RuleJoin *join = fixpoint_join(rewrite->state->fixpoint);
    for (size_t i = 0; i < rule->n_filters; i++)
        if (!(rule->filters[i].variables & ~rewrite->fixed) &&
            !join_test_filter(join, rule, &rule->filters[i], rewrite->subgoal->predicate))
            return false;
    return true;
}

static bool has_rules(Subgoals *state, const PlanPattern *atom)
{
    if (state->program->is_external && state->program->tables[atom->table].stored)
        return true;
    if (!atom->p.term)
        return state->program->tables[atom->table].n_rules;
    return subgoals_rules(state, atom->table, NO_ID) ||
           subgoals_rules(state, atom->table, atom->p.term);
}

/* False if an atom that no rule derives has no match. Notes what such atoms read of the graph. */
static bool can_match_given(const Rewrite *rewrite)
{
    Subgoals *state = rewrite->state;
    size_t n_reads = state->direct_reads.count;
    for (size_t i = 0; i < rewrite->n_atoms; i++) {
        const PlanPattern *atom = &rewrite->atoms[i].pattern;
        if (has_rules(state, atom) ||
            (state->merges_terms && plan_is_equality_table(state->program->plan, atom->table)))
            continue;
        uint32_t table = subgoals_answer_table(
            state, subgoals_view(state, atom->table, rewrite->atoms[i].edges), 0);
        Triple key = {atom->s.term, atom->p.term, atom->o.term};
        bool matches = facts_can_match(fixpoint_facts(state->fixpoint), table, VERSION_FULL, key);
        if (!matches)
            state->direct_reads.count = n_reads;
        if (state->program->tables[atom->table].stored)
            idvec_append(&state->direct_reads, (Id[]){key.s, key.p, key.o}, 3);
        if (!matches)
            return false;
    }
    return true;
}

/* ---- Emitting rules ---- */

/* Appends to the body, with the filters that it makes ready. */
static void extend_body(Rewrite *rewrite, PlanPattern pattern)
{
    const PlanRule *rule = rewrite->source;
    uint64_t before = rewrite->bound;
    rewrite->body[rewrite->n_body++] = pattern;
    rewrite->bound |= pattern_variables(&pattern);
    for (size_t i = 0; i < rule->n_filters; i++) {
        uint64_t variables = rule->filters[i].variables;
        if (variables & ~rewrite->fixed && variables & ~before && !(variables & ~rewrite->bound))
            rewrite->filters[rewrite->n_filters++] = rule->filters[i];
    }
}

static void emit_with_steps(const Rewrite *rewrite, PlanPattern head, size_t n_filters,
                            const PlanSteps *steps, const bool *retired)
{
    for (size_t i = 0; i < rewrite->n_body; i++)
        if (pattern_equal(&head, &rewrite->body[i]))
            return;
    PlanRule *rule = subgoals_alloc(rewrite->state, sizeof *rule);
    *rule = (PlanRule){.clause = rewrite->source->clause,
                       .n_patterns = rewrite->n_body,
                       .patterns = rewrite->body,
                       .n_filters = n_filters,
                       .filters = rewrite->filters,
                       .head = head,
                       .steps = steps};
    fixpoint_add_rule(rewrite->state->fixpoint, rule, retired);
}

static void emit(const Rewrite *rewrite, PlanPattern head, size_t n_filters, const bool *retired)
{
    emit_with_steps(rewrite, head, n_filters, NULL, retired);
}

/* A new table of bindings, which may come from goals. */
static uint32_t add_guard_table(Subgoals *state)
{
    uint32_t table = fixpoint_add_table(state->fixpoint, NULL, 0);
    fixpoint_allow_any_id(state->fixpoint, table);
    return table;
}

/* A filter reads variables, so the one that was replaced is bound again if a filter needs it. */
static void bind_fixed(Rewrite *rewrite, uint64_t filtered)
{
    Subgoals *state = rewrite->state;
    if (!(filtered & rewrite->fixed))
        return;
    if (!state->identity)
        state->identity = add_guard_table(state);
    Id term = rewrite->subgoal->predicate;
    fixpoint_add_fact(state->fixpoint, state->identity, (Triple){term, term, term});
    extend_body(rewrite, (PlanPattern){.table = state->identity,
                                       .s = rewrite->source->head.p,
                                       .p.term = term,
                                       .o.term = term});
}

/* The variables that occur more than once in the atoms, or that are `needed` elsewhere. */
static uint64_t shared_variables(const Rewrite *rewrite, uint64_t needed)
{
    uint64_t seen = 0;
    for (size_t i = 0; i < rewrite->n_atoms; i++) {
        for (TriplePlace place = 0; place < N_PLACES; place++) {
            uint64_t variable = arg_variables(pattern_arg(&rewrite->atoms[i].pattern, place));
            needed |= seen & variable;
            seen |= variable;
        }
    }
    return needed;
}

/* The variables that are passed to the atom. An unfolded rule passes one end only, and its magic
 * rules have no filters. They are then semi-joins, which no order of the list makes quadratic. */
static uint64_t passed_variables(const Rewrite *rewrite, const PlanPattern *atom)
{
    if (rewrite->state->program->tables[atom->table].unary &&
        !(rewrite->subgoal->adornment.bound & GOAL_ENDS))
        return rewrite->bound & arg_variables(atom->p);
    uint64_t s = arg_variables(atom->s) & rewrite->bound & ~arg_variables(atom->p);
    uint64_t o = arg_variables(atom->o) & rewrite->bound & ~arg_variables(atom->p);
    /* To test each candidate for the head's open subject would take a magic fact for each pair,
     * where listing the atom's subjects takes one for each object. */
    if (s && s != o && !(arg_variables(atom->o) & ~rewrite->bound) &&
        arg_equal(atom->s, rewrite->head.s) && !(s & pattern_variables(rewrite->body)))
        return rewrite->bound & ~s;
    if (!rewrite->unfolded || atom->p.term || !s || !o || s == o)
        return rewrite->bound;
    return rewrite->bound & ~(o & pattern_variables(rewrite->body) ? s : o);
}

/* Emits the magic rule for an atom, if it needs one, and returns the pattern for its answers. */
static PlanPattern demand_atom(const Rewrite *rewrite, const BodyAtom *next)
{
    Subgoals *state = rewrite->state;
    const PlanPattern *atom = &next->pattern;
    View *view = subgoals_view(state, atom->table, next->edges);
    Adornment adornment = {0};
    if (has_rules(state, atom) && !subgoals_has_whole(state, view, atom->p.term, 0)) {
        bool unary = state->program->tables[atom->table].unary;
        adornment.bound = sips_bound_places(state->program, atom, passed_variables(rewrite, atom));
        for (TriplePlace place = 0; place < (unary ? PLACE_OBJECT : N_PLACES); place++)
            if (arg_variables(pattern_arg(atom, place)) & ~rewrite->shared)
                adornment.ignored |= 1U << place;
        if (!subgoals_has_whole(state, view, atom->p.term, adornment.ignored))
            emit(rewrite,
                 keep_places(subgoals_magic_table(state, view, adornment), atom, adornment.bound),
                 rewrite->unfolded ? 0 : rewrite->n_filters, rewrite->retired);
    }
    return keep_places(subgoals_answer_table(state, view, adornment.ignored), atom,
                       ~adornment.ignored);
}

static void demand_atoms(Rewrite *rewrite, size_t end)
{
    for (; rewrite->n_done < end; rewrite->n_done++)
        extend_body(rewrite, demand_atom(rewrite, &rewrite->atoms[rewrite->n_done]));
}

static void start_body(Rewrite *rewrite, PlanPattern guard)
{
    Subgoals *state = rewrite->state;
    rewrite->body = subgoals_alloc(state, (rewrite->n_atoms + EXTRA_ATOMS) * sizeof(PlanPattern));
    if (rewrite->source->n_filters)
        rewrite->filters = subgoals_alloc(state, rewrite->source->n_filters * sizeof(PlanFilter));
    extend_body(rewrite, guard);
}

/* A step cannot be run backwards from its result. So the rule runs once for all the goals that
 * differ only there, behind a guard without those places. */
static void relax_guard(Rewrite *rewrite)
{
    PlanPattern guard = rewrite->body[0];
    unsigned kept = 0;
    for (TriplePlace place = 0; place < N_PLACES; place++)
        if (!(arg_variables(pattern_arg(&guard, place)) & rule_computed_variables(rewrite->source)))
            kept |= 1U << place;
    if (kept == N_PLACE_SETS - 1)
        return;
    guard = keep_places(add_guard_table(rewrite->state), &guard, kept);
    emit(rewrite, guard, 0, rewrite->retired);
    rewrite->n_body = rewrite->n_filters = rewrite->bound = 0;
    start_body(rewrite, guard);
}

/* Starts the body with the magic atom, and leaves the ignored places out of the head. */
static void guard_head(Rewrite *rewrite)
{
    Subgoals *state = rewrite->state;
    View *view = rewrite->subgoal->view;
    Adornment adornment = rewrite->subgoal->adornment;
    start_body(rewrite, keep_places(subgoals_magic_table(state, view, adornment), &rewrite->head,
                                    adornment.bound));
    relax_guard(rewrite);
    rewrite->head = keep_places(subgoals_answer_table(state, view, adornment.ignored),
                                &rewrite->head, ~adornment.ignored);
}

/* ---- Steps ---- */

static const PlanSteps *rewrite_steps(const Rewrite *rewrite);

/* Emits the rule that passes up to three of the body's bindings to a step, and returns its head. */
static PlanPattern pass_bindings(const Rewrite *rewrite, const RuleStep *step)
{
    PlanPattern guard = keep_places(add_guard_table(rewrite->state), &rewrite->head, 0);
    VarOrId *places[] = {&guard.s, &guard.o, &guard.p};
    uint64_t passed = (step->inputs | step_keys(step)) & rewrite->bound;
    for (size_t i = 0; passed && i < G_N_ELEMENTS(places); i++, passed &= passed - 1)
        *places[i] = (VarOrId){.var = __builtin_ctzll(passed)};
    emit(rewrite, guard, rewrite->n_filters, rewrite->retired);
    return guard;
}

/* Demands the atoms of a branch, and makes it read their answers. Returns false if it cannot match.
 * Its magic rules are never retired, since a match that waits for its stratum still needs them. */
static bool rewrite_branch(const Rewrite *outer, const RuleStep *step, PlanPattern guard,
                           PlanRule *branch)
{
    const PlanRule source = *branch;
    BodyAtom atoms[CLAUSE_MAX_ATOMS];
    sips_list_atoms(outer->state->program, &source, atoms);
    Rewrite inner = {.state = outer->state,
                     .subgoal = outer->subgoal,
                     .source = &source,
                     .head = source.head,
                     .conclusion = source.head,
                     .n_atoms = source.n_patterns,
                     .atoms = atoms};
    if (!can_match_given(&inner))
        return false;
    start_body(&inner, guard);
    inner.shared = step_counts_matches(step)
                       ? UINT64_MAX
                       : shared_variables(&inner, step->inputs | rule_tested_variables(&source));
    sips_order(outer->state->program, atoms, inner.n_atoms, inner.bound);
    demand_atoms(&inner, inner.n_atoms);
    branch->patterns = inner.body + 1;
    branch->steps = rewrite_steps(&inner);
    return true;
}

/* The source's steps over the engine's tables, or NULL. All its atoms are in the body. */
static const PlanSteps *rewrite_steps(const Rewrite *rewrite)
{
    const PlanSteps *source = rewrite->source->steps;
    if (!source)
        return NULL;
    PlanSteps *steps = subgoals_alloc(rewrite->state, sizeof *steps);
    PlanStep *items = subgoals_alloc(rewrite->state, source->count * sizeof *items);
    *steps = *source;
    steps->items = memcpy(items, source->items, source->count * sizeof *items);
    steps->conclusion = rewrite->conclusion;
    for (PlanStep *step = items + source->n_eager; step < items + source->count; step++) {
        if (!step->n_branches)
            continue;
        PlanPattern guard = pass_bindings(rewrite, step->source);
        PlanRule *branches = subgoals_alloc(rewrite->state, step->n_branches * sizeof *branches);
        size_t count = 0;
        for (size_t i = 0; i < step->n_branches; i++) {
            branches[count] = step->branches[i];
            count += rewrite_branch(rewrite, step->source, guard, &branches[count]);
        }
        step->branches = branches;
        step->n_branches = count;
    }
    return steps;
}

static void finish(Rewrite *rewrite)
{
    demand_atoms(rewrite, rewrite->n_atoms);
    emit_with_steps(rewrite, rewrite->head, rewrite->n_filters, rewrite_steps(rewrite),
                    rewrite->retired);
}

/* ---- Suspending ---- */

static PlanPattern trigger_atom(const Subgoals *state, Id number)
{
    return keep_places(state->triggers, &(PlanPattern){.p.term = number}, GOAL_PREDICATE);
}

/* Demands the first `count` atoms, and leaves the rest until those have a match. */
static void suspend(Rewrite *rewrite, size_t count)
{
    Subgoals *state = rewrite->state;
    demand_atoms(rewrite, count);
    Rewrite *saved = subgoals_alloc(state, sizeof *saved + rewrite->n_atoms * sizeof(BodyAtom));
    *saved = *rewrite;
    saved->atoms = memcpy(saved + 1, rewrite->atoms, rewrite->n_atoms * sizeof(BodyAtom));
    if (!state->triggers)
        state->triggers = fixpoint_add_table(state->fixpoint, NULL, 0);
    Id number = state->suspended.count + 1;
    *keymap_put(&state->suspended, number) = saved;
    emit(rewrite, trigger_atom(state, number), rewrite->n_filters, &saved->resumed);
}

/* Notes a list walk that the rule reads, and puts the atoms that find the list first. */
static void find_walk(Rewrite *rewrite)
{
    const PlanRule *rule = rewrite->source;
    for (const PlanPattern *atom = rule->patterns; atom < rule->patterns + rule->n_patterns;
         atom++) {
        const ProgramTable *table = &rewrite->state->program->tables[atom->table];
        ListWalk walk;
        if (table->n_rules != 2 || table->stored || atom->table == rewrite->subgoal->view->table ||
            !list_walk_find(atom->table, table->rules[0], table->rules[1], &walk) ||
            !list_walk_reader(&walk, rule))
            continue;
        rewrite->walk = walk;
        for (size_t i = 0; i < rewrite->n_atoms; i++)
            if (is_cell_atom(&rewrite->atoms[i].pattern, atom->p))
                sips_put_first(&rewrite->atoms[i]);
        return;
    }
}

/* Orders the atoms and starts the body. Returns false if the rule cannot add to the subgoal. */
static bool prepare(Rewrite *rewrite)
{
    const PlanRule *rule = rewrite->source;
    rewrite->head = rule->head;
    rewrite->n_atoms = rule->n_patterns;
    if (!rewrite->unfolded) {
        find_walk(rewrite);
        if (!linearise(rewrite))
            return false;
    }
    fix_predicate(rewrite);
    if (!passes_ground_filters(rewrite) || !can_match_given(rewrite))
        return false;
    uint64_t filtered =
        rule->steps ? rule->steps->variables | pattern_variables(&rewrite->conclusion) : 0;
    for (size_t i = 0; i < rule->n_filters; i++)
        filtered |= rule->filters[i].variables & ~rewrite->fixed ? rule->filters[i].variables : 0;
    guard_head(rewrite);
    bind_fixed(rewrite, filtered);
    rewrite->shared = shared_variables(rewrite, filtered | pattern_variables(&rewrite->head));
    sips_order(rewrite->state->program, rewrite->atoms, rewrite->n_atoms, rewrite->bound);
    return true;
}

static void rewrite_rule(Subgoals *state, const Subgoal *subgoal, const PlanRule *rule)
{
    BodyAtom atoms[CLAUSE_MAX_ATOMS];
    sips_list_atoms(state->program, rule, atoms);
    Rewrite rewrite = {.state = state,
                       .subgoal = subgoal,
                       .source = rule,
                       .atoms = atoms,
                       .retired = &subgoal->retired};
    if (!prepare(&rewrite))
        return;
    if (rewrite.walk.step || rewrite.n_atoms >= MIN_ATOMS_TO_SUSPEND)
        suspend(&rewrite, 1);
    else
        finish(&rewrite);
}

/* The rule waits for a list of its length. */
static void rewrite_unfolded(Rewrite *reader, const UnfoldedRule *rule, PlanPattern trigger)
{
    BodyAtom atoms[CLAUSE_MAX_ATOMS];
    sips_list_atoms(reader->state->program, &rule->rule, atoms);
    for (size_t i = 0; i < rule->n_cell_atoms; i++)
        sips_put_first(&atoms[i]);
    Rewrite rewrite = {.state = reader->state,
                       .subgoal = reader->subgoal,
                       .source = &rule->rule,
                       .atoms = atoms,
                       .unfolded = true,
                       .retired = &reader->lists_branch};
    if (prepare(&rewrite)) {
        extend_body(&rewrite, trigger);
        suspend(&rewrite, rule->n_cell_atoms);
    }
}

/* The test is about all lists, so the trigger is its only guard. */
static void test_branching(Rewrite *reader, const PlanRule *test, PlanPattern trigger)
{
    BodyAtom atoms[CLAUSE_MAX_ATOMS];
    sips_list_atoms(reader->state->program, test, atoms);
    Rewrite rewrite = {.state = reader->state,
                       .subgoal = reader->subgoal,
                       .source = test,
                       .n_atoms = test->n_patterns,
                       .atoms = atoms,
                       .shared = UINT64_MAX,
                       .reader = reader,
                       .retired = &reader->lists_branch};
    if (!can_match_given(&rewrite))
        return;
    start_body(&rewrite, trigger);
    suspend(&rewrite, rewrite.n_atoms);
}

static void unfold(Rewrite *reader, PlanPattern trigger)
{
    Subgoals *state = reader->state;
    UnfoldedRule *rules = subgoals_alloc(state, CLAUSE_MAX_ATOMS * sizeof *rules);
    size_t count = list_walk_unfold(state->arena, &reader->walk, reader->source, rules);
    for (size_t i = 0; i < count; i++)
        rewrite_unfolded(reader, &rules[i], trigger);
    PlanRule tests[CLAUSE_MAX_ATOMS];
    for (size_t i = list_walk_branch_tests(state->arena, &reader->walk, tests); i-- > 0;)
        test_branching(reader, arena_copy(state->arena, &tests[i], sizeof *tests), trigger);
}

static void resume(Subgoals *state, Id number)
{
    Rewrite *rewrite = keymap_get(&state->suspended, number);
    rewrite->resumed = true;
    if (*rewrite->retired)
        return;
    if (rewrite->walk.step) {
        unfold(rewrite, trigger_atom(state, number));
        return;
    }
    if (rewrite->reader) {
        rewrite = rewrite->reader;
        rewrite->lists_branch = true;
    }
    extend_body(rewrite, trigger_atom(state, number));
    finish(rewrite);
}

/* ---- Subgoals ---- */

/* Answers a subgoal that ignores places from the view's whole facts. */
static void add_projection(Subgoals *state, const Subgoal *subgoal)
{
    static const PlanRule no_source;
    PlanPattern any = {.table = subgoals_answer_table(state, subgoal->view, 0),
                       .s.var = 0,
                       .p = {subgoal->predicate, 1},
                       .o.var = 2};
    Rewrite rewrite = {.state = state,
                       .subgoal = subgoal,
                       .source = &no_source,
                       .head = any,
                       .retired = &subgoal->retired};
    guard_head(&rewrite);
    extend_body(&rewrite, any);
    finish(&rewrite);
}

static void add_rules(Subgoals *state, const Subgoal *subgoal)
{
    uint32_t number = subgoal->view->table;
    const ProgramTable *table = &state->program->tables[number];
    if (subgoal->adornment.ignored) {
        bool whole = subgoals_has_whole(state, subgoal->view, subgoal->predicate, 0);
        if (whole || table->stored || table->given)
            add_projection(state, subgoal);
        if (whole)
            return;
    }
    for (size_t i = 0; !subgoal->predicate && i < table->n_rules; i++)
        rewrite_rule(state, subgoal, table->rules[i]);
    for (int named = 0; subgoal->predicate && named < 2; named++)
        for (const RuleList *list =
                 subgoals_rules(state, number, named ? subgoal->predicate : NO_ID);
             list; list = list->next)
            rewrite_rule(state, subgoal, list->rule);
}

void magic_add_rules(Subgoals *state)
{
    const GPtrArray *delta = fixpoint_facts(state->fixpoint)->delta;
    for (size_t i = 0; i < delta->len; i++) {
        const DerivedRelation *relation = delta->pdata[i];
        Subgoal *subgoal = subgoals_open(state, relation);
        if (subgoal && !subgoals_is_subsumed(state, subgoal) && budget_ok(state->budget)) {
            subgoals_retire_subsumed(state, subgoal);
            add_rules(state, subgoal);
        } else if (relation->table == state->triggers) {
            resume(state, relation->predicate);
        }
    }
}
