#include "rules/datalog/dependencies.h"

#include "rules/datalog/filters.h"

typedef struct {
    DependencyGraph *graph;
    const ClosurePlan *plan;
    const MonotoneFacts *facts;
    Arena *arena;
    KeyMap
        by_predicate; /* From a table plus one and a predicate, or NO_ID, to an IdVec of nodes. */
    bool *is_partial; /* By table: a fixpoint may hold only the facts that its readers need. */
    FilterEvaluator filters;
    Id values[CLAUSE_MAX_VARIABLES]; /* For the filters. */
} Builder;

/* The search for the instances of one body. */
typedef struct {
    Builder *builder;
    uint32_t number;      /* Of the plan's rule. */
    const PlanRule *body; /* That rule, or a branch of one of its steps. */
    uint32_t trigger;     /* The node that has matched an atom, or NO_TUPLE. */
    uint32_t reader;      /* In a branch: the node of the rule's head. Else NO_TUPLE. */
    uint64_t parameters;  /* The variables that stand for a predicate or a class. */
    uint64_t instances;   /* Those that stand for what has the predicate, or is in the class. */
} Search;

/* A partial instance. A variable with the value NO_ID stands for any term. */
typedef struct {
    uint32_t remaining; /* The atoms that have not been looked up. */
    uint64_t looked_up; /* The variables of those that have. */
    uint64_t equal;     /* Two variables that have the same value, or none. */
    bool assumes;       /* Some lookup has matched a node. */
    Id values[CLAUSE_MAX_VARIABLES];
} Instance;

static void expand(const Search *search, const Instance *instance);

/* ---- The graph ---- */

static uint32_t add_node(Builder *builder, uint32_t table, Triple pattern)
{
    TupleTable *nodes = &builder->graph->nodes;
    uint32_t count = nodes->count;
    uint32_t node = tuple_table_add(nodes, (Id[]){table, pattern.s, pattern.p, pattern.o});
    if (node < count)
        return node;
    IdVec **list = (IdVec **)keymap_put(&builder->by_predicate, key_of(table + 1, pattern.p));
    if (!*list) {
        *list = ARENA_OWN(builder->arena, ARENA_NEW(builder->arena, IdVec, 1), idvec_clear);
        (*list)->budget = builder->facts->budget;
    }
    idvec_push(*list, node);
    return node;
}

static void add_edge(const Search *search, const Instance *instance, uint32_t from, uint32_t to)
{
    bool is_negative = search->reader != NO_TUPLE;
    tuple_table_add(&search->builder->graph->edges,
                    (Id[EDGE_WIDTH]){from, to, search->number, is_negative, instance->assumes});
}

static Triple node_pattern(const Builder *builder, uint32_t node, uint32_t *table)
{
    const Id *cells = tuple_table_get(&builder->graph->nodes, node);
    *table = cells[0];
    return (Triple){cells[1], cells[2], cells[3]};
}

static bool may_be_equal(Id a, Id b)
{
    return !a || !b || a == b;
}

/* The node's pattern, with what `key` adds to it if it is reflexive. */
static Triple narrow(Triple pattern, Triple key)
{
    if (pattern.o == SAME_AS_SUBJECT && (key.s || key.o))
        pattern.s = pattern.o = key.s ? key.s : key.o;
    return pattern;
}

static void add_if_overlapping(const Builder *builder, uint32_t node, uint32_t table, Triple key,
                               IdVec *found)
{
    uint32_t own;
    Triple pattern = narrow(node_pattern(builder, node, &own), key);
    if (own == table && may_be_equal(pattern.s, key.s) && may_be_equal(pattern.o, key.o))
        idvec_push(found, node);
}

/* Appends the nodes that have a fact in common with `key`. */
static void find_nodes(const Builder *builder, uint32_t table, Triple key, IdVec *found)
{
    for (uint32_t node = 0; !key.p && node < builder->graph->nodes.count; node++)
        add_if_overlapping(builder, node, table, key, found);
    for (int named = 0; key.p && named < 2; named++) {
        const IdVec *list =
            keymap_get(&builder->by_predicate, key_of(table + 1, named ? key.p : NO_ID));
        for (size_t i = 0; list && i < list->count; i++)
            add_if_overlapping(builder, list->ids[i], table, key, found);
    }
}

/* ---- Choosing the atoms to look up ---- */

static uint64_t atom_parameters(const ClosurePlan *plan, const PlanPattern *atom)
{
    bool has_class = plan->type && atom->p.term == plan->type;
    return arg_variables(atom->p) | (has_class ? arg_variables(atom->o) : 0);
}

static void classify_variables(Search *search, const PlanRule *body, uint64_t visible)
{
    for (size_t i = 0; i <= body->n_patterns; i++) {
        const PlanPattern *atom = i < body->n_patterns ? &body->patterns[i] : &body->head;
        uint64_t parameters = atom_parameters(search->builder->plan, atom);
        search->parameters |= parameters & visible;
        search->instances |= parameters ? pattern_variables(atom) & visible : 0;
    }
    for (size_t i = 0; body->steps && i < body->steps->count; i++) {
        const PlanStep *step = &body->steps->items[i];
        for (size_t k = 0; k < step->n_branches; k++)
            classify_variables(search, &step->branches[k],
                               visible & (step->source->inputs | step_keys(step->source)));
    }
}

static Search search_of(Search search, const PlanRule *body)
{
    search.body = body;
    search.parameters = 0;
    search.instances = arg_variables(body->head.s);
    classify_variables(&search, body, UINT64_MAX);
    search.instances &= ~search.parameters;
    return search;
}

/* 2 if a known term narrows the atom, 1 if it would list the values of a parameter, else 0. */
static int urgency(const Search *search, const Instance *instance, const PlanPattern *atom)
{
    Triple key = pattern_triple(atom, instance->values);
    uint64_t s = arg_variables(atom->s), o = arg_variables(atom->o);
    if (!key.p || search->builder->is_partial[atom->table])
        return 0;
    if ((s && key.s) || (key.o && plan_is_equality_table(search->builder->plan, atom->table)))
        return 2;
    if (atom_parameters(search->builder->plan, atom) || (s | o) & search->instances)
        return 0;
    if (key.o && o & (search->parameters | instance->looked_up))
        return 2;
    return (s | o) & search->parameters ? 1 : 0;
}

/* The atom to look up next, or -1. */
static int next_atom(const Search *search, const Instance *instance)
{
    int chosen = -1, most = 0;
    for (uint32_t rest = instance->remaining; rest; rest &= rest - 1) {
        int found = urgency(search, instance, &search->body->patterns[__builtin_ctz(rest)]);
        chosen = found > most ? __builtin_ctz(rest) : chosen;
        most = MAX(most, found);
    }
    return chosen;
}

/* ---- Instances ---- */

static Instance whole_body(const PlanRule *body)
{
    return (Instance){.remaining = (uint32_t)((UINT64_C(1) << body->n_patterns) - 1)};
}

static bool unify(Instance *instance, const PlanPattern *atom, Triple triple)
{
    triple = narrow(triple, pattern_triple(atom, instance->values));
    if (triple.o == SAME_AS_SUBJECT) {
        instance->equal = arg_variables(atom->s) | arg_variables(atom->o);
        triple.o = NO_ID;
    }
    const Id terms[N_PLACES] = {triple.s, triple.p, triple.o};
    for (TriplePlace place = 0; place < N_PLACES; place++) {
        VarOrId arg = pattern_arg(atom, place);
        if (!may_be_equal(arg_value(arg, instance->values), terms[place]))
            return false;
        if (!arg.term && terms[place])
            instance->values[arg.var] = terms[place];
    }
    return true;
}

static bool may_pass_filters(const Search *search, const Instance *instance)
{
    Builder *builder = search->builder;
    for (size_t i = 0; i < search->body->n_filters; i++) {
        const PlanFilter *filter = &search->body->filters[i];
        bool is_decided = true;
        for (uint64_t rest = filter->variables; rest; rest &= rest - 1) {
            Id value = builder->values[__builtin_ctzll(rest)] =
                instance->values[__builtin_ctzll(rest)];
            is_decided &= value && value < dict_end(builder->plan->terms);
        }
        if (is_decided && !filters_pass(&builder->filters, search->body, filter))
            return false;
    }
    return true;
}

/* In a branch: adds the negative edges for an atom. */
static void note_read(const Search *search, const PlanPattern *atom, const Instance *instance)
{
    g_auto(IdVec) nodes = {0};
    find_nodes(search->builder, atom->table, pattern_triple(atom, instance->values), &nodes);
    for (size_t i = 0; i < nodes.count; i++)
        add_edge(search, instance, nodes.ids[i], search->reader);
}

static void expand_steps(const Search *search, const Instance *instance, uint32_t reader)
{
    const PlanSteps *steps = search->body->steps;
    for (size_t i = 0; steps && i < steps->count; i++) {
        const PlanStep *step = &steps->items[i];
        for (size_t k = 0; k < step->n_branches; k++) {
            Search inner = search_of(*search, &step->branches[k]);
            inner.reader = reader;
            Instance start = whole_body(inner.body);
            start.assumes = instance->assumes;
            uint64_t passed = step->source->inputs | step_keys(step->source);
            for (; passed; passed &= passed - 1)
                start.values[__builtin_ctzll(passed)] = instance->values[__builtin_ctzll(passed)];
            expand(&inner, &start);
        }
    }
}

static bool is_same(VarOrId a, VarOrId b, const Instance *instance)
{
    Id value = arg_value(a, instance->values);
    return arg_equal(a, b) || (value && value == arg_value(b, instance->values)) ||
           (!a.term && !b.term && (arg_variables(a) | arg_variables(b)) == instance->equal);
}

/* Whether the head is one of the body's atoms, or a fact that follows anyway. */
static bool adds_nothing(const Search *search, const Instance *instance)
{
    const PlanPattern *head = &search->body->head;
    for (size_t i = 0; i < search->body->n_patterns; i++) {
        const PlanPattern *atom = &search->body->patterns[i];
        if (atom->table == head->table && is_same(atom->s, head->s, instance) &&
            is_same(atom->p, head->p, instance) && is_same(atom->o, head->o, instance))
            return true;
    }
    Triple fact = pattern_triple(head, instance->values);
    if (!fact.s || !fact.p || !fact.o || head->table != TABLE_GRAPH)
        return false;
    FactMatches matches;
    search->builder->facts->match(search->builder->facts->data, head->table, fact, &matches);
    return matches.count > 0;
}

static void conclude(const Search *search, const Instance *instance)
{
    const PlanRule *body = search->body;
    if (search->reader != NO_TUPLE) {
        for (uint32_t rest = instance->remaining; rest; rest &= rest - 1)
            note_read(search, &body->patterns[__builtin_ctz(rest)], instance);
        expand_steps(search, instance, search->reader);
        return;
    }
    if (search->trigger != NO_TUPLE && adds_nothing(search, instance))
        return;
    Triple head = pattern_triple(&body->head, instance->values);
    if (search->trigger != NO_TUPLE && !head.s && !head.o &&
        is_same(body->head.s, body->head.o, instance))
        head.o = SAME_AS_SUBJECT;
    uint32_t node = add_node(search->builder, body->head.table, head);
    if (search->trigger != NO_TUPLE)
        add_edge(search, instance, search->trigger, node);
    else
        expand_steps(search, instance, node);
}

/* Lists the nodes and then the facts that match `key`, three ids for each, and returns where the
 * facts start. A node that has all such facts stands for the rest. */
static size_t look_up(const Builder *builder, uint32_t table, Triple key, IdVec *triples)
{
    g_auto(IdVec) nodes = {0};
    find_nodes(builder, table, key, &nodes);
    for (size_t i = 0; i < nodes.count; i++) {
        const Id *node = tuple_table_get(&builder->graph->nodes, nodes.ids[i]) + 1;
        bool covers_key = (key.s || !node[0]) && (key.o || !node[2]);
        triples->count = covers_key ? 0 : triples->count;
        idvec_append(triples, node, 3);
        if (covers_key)
            return triples->count;
    }
    size_t first_fact = triples->count;
    FactMatches matches;
    builder->facts->match(builder->facts->data, table, key, &matches);
    for (const FactSegment *from = matches.segments; from < matches.segments + matches.n_segments;
         from++)
        for (size_t at = 0; at < from->count * from->stride; at += from->stride)
            idvec_append(triples,
                         (Id[]){key.s ? key.s : from->subjects[at], key.p,
                                key.o ? key.o : from->objects[at]},
                         3);
    return first_fact;
}

static void expand(const Search *search, const Instance *instance)
{
    Budget *budget = search->builder->facts->budget;
    if (!budget_ok(budget) || !may_pass_filters(search, instance))
        return;
    int index = next_atom(search, instance);
    if (index < 0) {
        conclude(search, instance);
        return;
    }
    const PlanPattern *atom = &search->body->patterns[index];
    if (search->reader != NO_TUPLE)
        note_read(search, atom, instance);
    g_auto(IdVec) found = {.budget = budget};
    size_t first_fact =
        look_up(search->builder, atom->table, pattern_triple(atom, instance->values), &found);
    for (size_t i = 0; i < found.count; i += 3) {
        Instance next = *instance;
        next.remaining &= ~(1U << index);
        next.looked_up |= pattern_variables(atom);
        next.assumes |= i < first_fact;
        if (unify(&next, atom, (Triple){found.ids[i], found.ids[i + 1], found.ids[i + 2]}))
            expand(search, &next);
    }
}

/* ---- Passes ---- */

static void follow_node(Builder *builder, const Search *searches, uint32_t node)
{
    uint32_t table;
    Triple pattern = node_pattern(builder, node, &table);
    const PlanEquality *equality = builder->plan->equality;
    if (equality && table == TABLE_GRAPH && may_be_equal(pattern.p, equality->predicate) &&
        pattern.o != (pattern.s ? pattern.s : SAME_AS_SUBJECT)) {
        const uint32_t tables[] = {equality->copy_table, equality->alias_table};
        for (size_t i = 0; i < G_N_ELEMENTS(tables); i++)
            tuple_table_add(
                &builder->graph->edges,
                (Id[EDGE_WIDTH]){node, add_node(builder, tables[i], (Triple){0}), EDGE_MERGES});
    }
    for (size_t r = 0; r < builder->plan->rules->len; r++) {
        Search search = searches[r];
        search.trigger = node;
        if (search.body->head.table == TABLE_CONTRADICTED)
            continue;
        for (size_t i = 0; i < search.body->n_patterns; i++) {
            const PlanPattern *atom = &search.body->patterns[i];
            if (atom->table != table || !may_be_equal(atom->p.term, pattern.p))
                continue;
            Instance instance = whole_body(search.body);
            instance.remaining &= ~(1U << i);
            if (unify(&instance, atom, pattern))
                expand(&search, &instance);
        }
    }
}

/* A lookup may have missed a node that came later, so the passes go on until one adds none. Returns
 * false if it stops early, at `max_nodes`. */
static bool run_passes(Builder *builder, const Search *searches, size_t max_nodes)
{
    const TupleTable *nodes = &builder->graph->nodes;
    for (uint32_t before = UINT32_MAX; before != nodes->count;) {
        before = nodes->count;
        for (size_t r = 0; r < builder->plan->rules->len; r++) {
            const PlanRule *rule = searches[r].body;
            Instance instance = whole_body(rule);
            if (rule->steps && rule->steps->defers)
                expand(&searches[r], &instance);
        }
        if (nodes->count > max_nodes)
            return false;
        for (uint32_t node = 0; node < nodes->count && nodes->count <= max_nodes; node++)
            follow_node(builder, searches, node);
    }
    return true;
}

bool dependency_graph_init(DependencyGraph *graph, const ClosurePlan *plan,
                           const MonotoneFacts *facts, size_t max_nodes)
{
    tuple_table_init(&graph->nodes, 1 + N_PLACES, facts->budget);
    tuple_table_init(&graph->edges, EDGE_WIDTH, facts->budget);
    g_autoptr(Arena) arena = arena_new();
    Builder builder = {.graph = graph,
                       .plan = plan,
                       .facts = facts,
                       .arena = arena,
                       .by_predicate.budget = facts->budget,
                       .is_partial = ARENA_NEW(arena, bool, plan->helpers->len),
                       .filters = {.plan = plan, .budget = facts->budget}};
    builder.filters.values = builder.values;
    for (size_t i = 0; i < plan->unfolded.count; i++)
        builder.is_partial[plan->unfolded.ids[i]] = true;
    Search *searches = ARENA_NEW(arena, Search, plan->rules->len);
    for (uint32_t r = 0; r < plan->rules->len; r++) {
        const PlanRule *rule = plan_rule(plan->rules, r);
        searches[r] = search_of(
            (Search){.builder = &builder, .number = r, .trigger = NO_TUPLE, .reader = NO_TUPLE},
            rule);
    }
    bool is_complete = run_passes(&builder, searches, max_nodes);
    filters_clear(&builder.filters);
    keymap_clear(&builder.by_predicate);
    return is_complete;
}

void dependency_graph_clear(DependencyGraph *graph)
{
    tuple_table_clear(&graph->nodes);
    tuple_table_clear(&graph->edges);
}
