#include "rules/datalog/subgoals.h"

void subgoals_init(Subgoals *state, const RuleProgram *program, const Graph *graph, Budget *budget)
{
    Fixpoint *fixpoint = fixpoint_new_empty(program->plan, graph, budget);
    budget = fixpoint_facts(fixpoint)->budget;
    *state = (Subgoals){.program = program,
                        .graph = graph,
                        .budget = budget,
                        .fixpoint = fixpoint,
                        .arena = arena_new(),
                        .views.budget = budget,
                        .magic.budget = budget,
                        .subgoals.budget = budget,
                        .heads.budget = budget,
                        .indexed.budget = budget,
                        .suspended.budget = budget,
                        .direct_reads.budget = budget};
}

void subgoals_clear(Subgoals *state)
{
    keymap_clear(&state->views);
    keymap_clear(&state->magic);
    keymap_clear(&state->subgoals);
    keymap_clear(&state->heads);
    keymap_clear(&state->indexed);
    keymap_clear(&state->suspended);
    idvec_clear(&state->direct_reads);
    budget_release(state->budget, state->bytes);
    fixpoint_free(state->fixpoint);
    arena_free(state->arena);
}

void *subgoals_alloc(Subgoals *state, size_t bytes)
{
    state->bytes += bytes;
    budget_charge(state->budget, bytes);
    return arena_alloc(state->arena, bytes);
}

View *subgoals_view(Subgoals *state, uint32_t table, bool edges)
{
    View **view = (View **)keymap_put(&state->views, key_of(table + 1, edges));
    if (!*view) {
        *view = subgoals_alloc(state, sizeof(View));
        (*view)->table = table;
        (*view)->edges = edges;
    }
    return *view;
}

uint32_t subgoals_answer_table(Subgoals *state, View *view, unsigned ignored)
{
    if (view->answers[ignored])
        return view->answers[ignored];
    const RuleProgram *program = state->program;
    const Equality *equality = state->graph->equality;
    const Layer *const *layers = NULL;
    size_t count = 0;
    if (!ignored && program->tables[view->table].stored) {
        layers = state->graph->layers;
        count = state->graph->n_layers;
    } else if (!ignored && view->table == program->axiom_table && program->axioms) {
        layers = &program->axioms;
        count = 1;
    } else if (!ignored && equality && plan_is_equality_table(program->plan, view->table)) {
        bool is_copy = view->table == program->plan->equality->copy_table;
        layers = (const Layer *const *)(is_copy ? &equality->copies : &equality->aliases);
        count = *layers != NULL;
    }
    return view->answers[ignored] = fixpoint_add_table(state->fixpoint, layers, count);
}

uint32_t subgoals_magic_table(Subgoals *state, View *view, Adornment adornment)
{
    uint32_t *table = &view->magic[adornment.bound][adornment.ignored];
    if (!*table) {
        *table = fixpoint_add_table(state->fixpoint, NULL, 0);
        fixpoint_allow_any_id(state->fixpoint, *table);
        Subgoal *template = subgoals_alloc(state, sizeof *template);
        *template = (Subgoal){view, adornment};
        *keymap_put(&state->magic, *table) = template;
    }
    return *table;
}

const RuleList *subgoals_rules(Subgoals *state, uint32_t table, Id predicate)
{
    const ProgramTable *rules = &state->program->tables[table];
    if (rules->n_rules && !keymap_get(&state->indexed, table + 1)) {
        RuleList *nodes = subgoals_alloc(state, rules->n_rules * sizeof *nodes);
        *keymap_put(&state->indexed, table + 1) = nodes;
        for (size_t i = rules->n_rules; i-- > 0;) {
            void **list =
                keymap_put(&state->heads, key_of(table + 1, rules->rules[i]->head.p.term));
            nodes[i] = (RuleList){rules->rules[i], *list};
            *list = &nodes[i];
        }
    }
    return keymap_get(&state->heads, key_of(table + 1, predicate));
}

Subgoal *subgoals_open(Subgoals *state, const DerivedRelation *relation)
{
    const Subgoal *template =
        relation->n_rounds == 1 ? keymap_get(&state->magic, relation->table) : NULL;
    if (!template)
        return NULL;
    Subgoal *subgoal = subgoals_alloc(state, sizeof *subgoal);
    *subgoal = *template;
    subgoal->predicate = subgoal->adornment.bound & GOAL_PREDICATE ? relation->predicate : NO_ID;
    *keymap_put(&state->subgoals, key_of(relation->table, relation->predicate)) = subgoal;
    return subgoal;
}

/* A magic table with no bound end has one fact for each predicate, so its relation is the demand.
 */
bool subgoals_has_whole(const Subgoals *state, const View *view, Id predicate, unsigned ignored)
{
    const Facts *facts = fixpoint_facts(state->fixpoint);
    uint32_t all = view->magic[0][ignored], one = view->magic[GOAL_PREDICATE][ignored];
    return (all && facts_relation(facts, all, PLACEHOLDER)) ||
           (one && predicate && facts_relation(facts, one, predicate));
}

bool subgoals_is_subsumed(const Subgoals *state, const Subgoal *subgoal)
{
    Adornment adornment = subgoal->adornment;
    return adornment.bound &&
           subgoals_has_whole(state, subgoal->view,
                              adornment.bound & GOAL_ENDS ? subgoal->predicate : NO_ID,
                              adornment.ignored);
}

static void retire(Subgoals *state, uint32_t magic, Id predicate)
{
    Subgoal *subgoal = keymap_get(&state->subgoals, key_of(magic, predicate));
    if (subgoal)
        subgoal->retired = true;
}

void subgoals_retire_subsumed(Subgoals *state, const Subgoal *subgoal)
{
    Adornment whole = subgoal->adornment;
    for (unsigned bound = whole.bound + 1; !(whole.bound & GOAL_ENDS) && bound < N_PLACE_SETS;
         bound++) {
        uint32_t magic = subgoal->view->magic[bound][whole.ignored];
        if (!magic || whole.bound & ~bound)
            continue;
        const IdVec *predicates = &fixpoint_facts(state->fixpoint)->predicates[magic].all;
        if (subgoal->predicate)
            retire(state, magic, subgoal->predicate);
        for (size_t i = 0; !subgoal->predicate && i < predicates->count; i++)
            retire(state, magic, predicates->ids[i]);
    }
}
