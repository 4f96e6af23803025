#include "rewrite/compile/on_demand.h"

enum {
    N_OWN_TABLES = 2 /* After the generic program's: the binary one, then the unary one. */
};

static const VarOrId X = {.var = 0}, Y = {.var = 1};

static uint32_t own_table(const RuleProgram *generic, const Relation *relation)
{
    return (uint32_t)generic->n_tables + relation_is_unary(relation);
}

static const ProgramVersion *make_version(const OnDemandProgram *program, CompilerState *state,
                                          size_t number)
{
    const RuleProgram *generic = state->split->program;
    ProgramTable *tables = ARENA_NEW(state->arena, ProgramTable, generic->n_tables + N_OWN_TABLES);
    memcpy(tables, generic->tables, generic->n_tables * sizeof(ProgramTable));
    for (size_t i = 0; i < N_OWN_TABLES; i++)
        tables[generic->n_tables + i] = (ProgramTable){.base = (uint32_t)(generic->n_tables + i),
                                                       .unary = i == 1,
                                                       .n_rules = program->lists[i].count,
                                                       .rules = program->lists[i].rules};
    ProgramVersion version = {*generic, number};
    version.program.n_tables += N_OWN_TABLES;
    version.program.tables = tables;
    return compiler_keep(state, &version, sizeof version);
}

void on_demand_init(OnDemandProgram *program, CompilerState *state)
{
    ProgramVersion generic = {*state->split->program};
    static const Clause unnamed = {.rule = "stated triples", .place = "of the graph"};
    *program = (OnDemandProgram){.pending = g_ptr_array_new(), .clause = &unnamed};
    atomic_init(&program->latest, arena_copy(state->arena, &generic, sizeof generic));
}

void on_demand_clear(OnDemandProgram *program)
{
    g_ptr_array_unref(program->pending);
}

void on_demand_add(OnDemandProgram *program, Definition *definition)
{
    program->clause = definition->obstacle->clause;
    definition->program = program;
    if (!definition->relation->opaque)
        g_ptr_array_add(program->pending, definition);
}

static PlanPattern own_pattern(const CompilerState *state, const Relation *relation, VarOrId s,
                               VarOrId o)
{
    return (PlanPattern){.table = own_table(state->split->program, relation),
                         .s = s,
                         .p = {.term = relation->number + 1},
                         .o = o};
}

/* Earlier versions keep the old array. */
static void add_rule(OnDemandProgram *program, CompilerState *state, const Relation *head,
                     PlanRule rule)
{
    RuleArray *list = &program->lists[relation_is_unary(head)];
    if (list->count == list->capacity) {
        const PlanRule **old = list->rules;
        list->capacity = 2 * list->capacity + 16;
        list->rules = ARENA_NEW(state->arena, const PlanRule *, list->capacity);
        for (size_t i = 0; i < list->count; i++)
            list->rules[i] = old[i];
    }
    rule.patterns = compiler_keep(state, rule.patterns, rule.n_patterns * sizeof(PlanPattern));
    list->rules[list->count++] = compiler_keep(state, &rule, sizeof rule);
}

/* The rule that gives `head` the triples which `key` describes. */
static void add_copy_rule(OnDemandProgram *program, CompilerState *state, const Relation *head,
                          RelationKey key, bool inverse)
{
    inverse |= key.shape == SHAPE_OBJECTS;
    VarOrId other = key.anchor ? (VarOrId){.term = key.anchor} : Y;
    PlanPattern body = {.table = key.table,
                        .s = inverse ? other : X,
                        .p = {.term = key.predicate},
                        .o = inverse ? X : other};
    PlanRule rule = {.clause = program->clause,
                     .n_patterns = 1,
                     .patterns = &body,
                     .head =
                         own_pattern(state, head, X, relation_is_unary(head) ? ONLY_PREDICATE : Y)};
    add_rule(program, state, head, rule);
}

static void add_clause_rule(OnDemandProgram *program, CompilerState *state, const Relation *head,
                            const ResidualClause *clause)
{
    PlanPattern patterns[CLAUSE_MAX_ATOMS];
    for (size_t i = 0; i < clause->n_atoms; i++) {
        const ResidualAtom *atom = &clause->atoms[i];
        patterns[i] = (PlanPattern){.table = TABLE_GRAPH, .s = atom->s, .p = atom->p, .o = atom->o};
        if (!atom->relation)
            continue;
        patterns[i] = own_pattern(state, atom->relation, atom->s, atom->o);
        if (!atom->relation->definition->version)
            g_ptr_array_add(program->pending, atom->relation->definition);
    }
    PlanRule rule = {.clause = clause->rule->clause,
                     .n_patterns = clause->n_atoms,
                     .patterns = patterns,
                     .n_filters = clause->n_filters,
                     .filters = clause->filters,
                     .head = own_pattern(state, head, clause->s, clause->o)};
    add_rule(program, state, head, rule);
}

/* Adds nothing if the budget fails. */
static bool add_definition(OnDemandProgram *program, CompilerState *state, Definition *definition)
{
    const Relation *head = definition->relation;
    const FlatBody *body = &definition->body;
    g_auto(IdSet) forward = {.list.budget = state->budget};
    g_auto(IdSet) backward = {.list.budget = state->budget};
    IdSet *walked[] = {&forward, &backward}; /* The predicates that the walks find. */
    for (size_t i = 0; i < body->n_stored; i++)
        if (body->stored[i].relation->key.walks)
            idset_add(walked[body->stored[i].inverse], body->stored[i].relation->key.predicate);
    for (size_t i = 0; i < G_N_ELEMENTS(walked); i++)
        property_hierarchy_search(state->split, state->oracle, false, walked[i], NULL);
    if (!budget_ok(state->budget))
        return false;

    uint32_t stored = state->split->program->stored_table;
    for (size_t i = 0; i < G_N_ELEMENTS(walked); i++)
        for (size_t k = 0; k < walked[i]->list.count; k++)
            add_copy_rule(program, state, head, (RelationKey){stored, walked[i]->list.ids[k]}, i);
    for (size_t i = 0; i < body->n_stored; i++) {
        RelationKey key = body->stored[i].relation->key;
        key.table = stored;
        if (!key.walks)
            add_copy_rule(program, state, head, key, body->stored[i].inverse);
    }
    for (size_t i = 0; i < body->n_clauses; i++)
        add_clause_rule(program, state, head, &body->clauses[i]);
    if (head->opaque)
        add_copy_rule(program, state, head, head->key, false);
    return true;
}

bool on_demand_publish(OnDemandProgram *program, CompilerState *state)
{
    GPtrArray *pending = program->pending;
    if (!pending->len)
        return true;
    size_t number = atomic_load(&program->latest)->version + 1;
    for (guint i = 0; i < pending->len; i++) {
        Definition *definition = pending->pdata[i];
        if (definition->version)
            continue;
        if (!add_definition(program, state, definition))
            return false;
        definition->version = number;
    }
    g_ptr_array_set_size(pending, 0);
    atomic_store(&program->latest, make_version(program, state, number));
    return true;
}

Goal on_demand_goal(const ProgramVersion *version, const Definition *definition, Id subject,
                    Id object)
{
    const Relation *relation = definition->relation;
    RelationKey key = relation->key;
    bool unary = relation_is_unary(relation);
    if (!relation->opaque)
        return (Goal){(uint32_t)version->program.n_tables - N_OWN_TABLES + unary,
                      {subject, relation->number + 1, unary ? NO_ID : object}};
    if (key.shape == SHAPE_OBJECTS)
        return (Goal){
            key.table, {key.anchor, key.predicate, subject}, key.anchor ? 0 : GOAL_SUBJECT};
    return (Goal){key.table,
                  {subject, key.predicate, unary ? key.anchor : object},
                  unary && !key.anchor ? GOAL_OBJECT : 0};
}

size_t on_demand_subject_place(const Definition *definition)
{
    return definition->relation->opaque && definition->relation->key.shape == SHAPE_OBJECTS ? 2 : 0;
}
