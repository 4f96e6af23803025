#include "rewrite/compile/specialise.h"

#include "rewrite/compile/residual.h"

#include <stdlib.h>

enum {
    /* A binary relation with more clauses would try each of them for every term that it is asked
     * about. The rules as written do better, since they look the schema up. */
    MAX_BINARY_CLAUSES = 256,
};

/* An inclusion or a clause, for the relation at position `head` of the batch. */
typedef struct {
    uint32_t head;
    RelationRef inclusion;
    ResidualClause clause;
} Finding;

/* Relations with the same table and shape, which all have an anchor or all have none. */
typedef struct {
    CompilerState *state;
    Relation *const *relations;
    size_t count;
    RelationKey key; /* The first one's. */
    GArray *findings;
    ResidualBuffer buffer;
} SpecialiseBatch;

static void add_inclusion(SpecialiseBatch *batch, uint32_t head, RelationRef ref)
{
    /* A relation that lists its stored predicates must get all of them from what it includes. */
    if (ref.relation->key.walks && !batch->key.walks &&
        relation_is_stored(batch->state, batch->relations[head]))
        ref.relation = relation_get(batch->state, ref.relation->key, false);
    Finding finding = {.head = head, .inclusion = ref};
    if (ref.relation != batch->relations[head] || ref.inverse)
        g_array_append_val(batch->findings, finding);
}

static void add_clause(SpecialiseBatch *batch, uint32_t head, ResidualClause clause)
{
    CompilerState *state = batch->state;
    clause.atoms = compiler_keep(state, clause.atoms, clause.n_atoms * sizeof(ResidualAtom));
    PlanFilter *filters =
        compiler_keep(state, clause.filters, clause.n_filters * sizeof(PlanFilter));
    for (size_t i = 0; i < clause.n_filters; i++)
        filters[i].constants = compiler_keep(state, filters[i].constants,
                                             g_bit_storage(filters[i].replaced) * sizeof(Id));
    clause.filters = filters;
    Finding finding = {.head = head, .clause = clause};
    g_array_append_val(batch->findings, finding);
}

static void add_instance(SpecialiseBatch *batch, uint32_t head, const RuleInstance *instance)
{
    Relation *relation = batch->relations[head];
    bool is_binary = !relation_is_unary(relation);
    relation->n_by_object += is_binary && arg_value(instance->rule->head.o, instance->values);
    if (relation->opaque)
        return;
    residual_build(batch->state, relation, instance, &batch->buffer);
    RelationRef ref;
    if (residual_is_inclusion(relation, &batch->buffer.clause, &ref))
        add_inclusion(batch, head, ref);
    else if (is_binary && ++relation->n_clauses > MAX_BINARY_CLAUSES)
        relation->opaque = instance->rule;
    else
        add_clause(batch, head, batch->buffer.clause);
}

/* Adds a clause for each row, with the atoms of `remaining`. Rows that differ only in variables
 * which the clause lacks give one. */
static void add_instances(SpecialiseBatch *batch, Bindings *rows, uint32_t remaining)
{
    const PlanRule *rule = rows->rule;
    uint64_t relevant = rule_variables(rule, remaining) | pattern_variables(&rule->head);
    for (size_t i = 0; i < rule->n_filters; i++)
        relevant |= rule->filters[i].variables & ~rows->bound ? rule->filters[i].variables : 0;
    uint64_t dropped = rows->bound & ~relevant;
    g_auto(TupleTable) seen;
    tuple_table_init(&seen, rows->width, batch->state->budget);
    for (size_t i = 0; i < bindings_count(rows); i++) {
        Id *row = bindings_row(rows, i);
        for (uint64_t left = dropped; left; left &= left - 1)
            row[__builtin_ctzll(left)] = NO_ID;
        uint32_t n_seen = seen.count;
        RuleInstance instance = {
            .rule = rule, .values = row, .atoms = remaining, .bound = rows->bound};
        if (!dropped || tuple_table_add(&seen, row) == n_seen)
            add_instance(batch, bindings_tag(rows, i), &instance);
        if (i % 4096 == 4095 && !budget_ok(batch->state->budget))
            return;
    }
}

/* For a rule that cannot be specialised. If it fixes the object, only the subjects for that object
 * are opaque. */
static void give_up(SpecialiseBatch *batch, const Bindings *rows)
{
    const PlanRule *rule = rows->rule;
    for (size_t i = 0; i < bindings_count(rows); i++) {
        uint32_t head = bindings_tag(rows, i);
        Relation *relation = batch->relations[head];
        if (i && head == bindings_tag(rows, i - 1))
            continue;
        if (relation_is_unary(relation) || !rule->head.o.term) {
            relation->opaque = rule;
            continue;
        }
        RelationKey key = relation->key;
        key.shape = SHAPE_SUBJECTS;
        key.anchor = rule->head.o.term;
        ResidualAtom atom = {.relation = relation_get(batch->state, key, false),
                             .o = ONLY_PREDICATE};
        relation->n_by_object++;
        add_clause(batch, head,
                   (ResidualClause){.rule = rule, .o = rule->head.o, .n_atoms = 1, .atoms = &atom});
    }
}

/* A row for each relation that the head fits, tagged with its position. */
static Bindings unify_heads(const SpecialiseBatch *batch, const PlanRule *rule)
{
    const PlanPattern *head = &rule->head;
    VarOrId anchor = batch->key.shape == SHAPE_OBJECTS ? head->s : head->o;
    uint64_t bound = arg_variables(head->p) | (batch->key.anchor ? arg_variables(anchor) : 0);
    Bindings rows = bindings_new(rule, bound, batch->state->budget);
    for (size_t i = 0; i < batch->count; i++) {
        RelationKey key = batch->relations[i]->key;
        if (head->p.term && head->p.term != key.predicate)
            continue;
        Id *row = bindings_add(&rows, (Id)i);
        if (!bindings_unify(row, head->p, key.predicate) ||
            (key.anchor && !bindings_unify(row, anchor, key.anchor)))
            rows.cells.count -= rows.width;
    }
    return rows;
}

/* Whether an atom of the body has the projected head already, as with a subclass rule and the
 * subjects of rdf:type. */
static bool is_tautology(const SpecialiseBatch *batch, const PlanRule *rule)
{
    bool subjects = batch->key.shape == SHAPE_SUBJECTS;
    for (size_t i = 0; i < rule->n_patterns && batch->key.shape != SHAPE_PAIRS; i++) {
        const PlanPattern *atom = &rule->patterns[i];
        if (!batch->key.anchor &&
            residual_table(batch->state->split, rule, atom) == batch->key.table &&
            arg_equal(atom->p, rule->head.p) &&
            (subjects ? arg_equal(atom->s, rule->head.s) : arg_equal(atom->o, rule->head.o)))
            return true;
    }
    return false;
}

/* The atoms among `atoms` whose predicate is a variable outside `bound`. */
static uint32_t open_atoms(const PlanRule *rule, uint32_t atoms, uint64_t bound)
{
    uint32_t open = 0;
    for (; atoms; atoms &= atoms - 1)
        if (arg_variables(rule->patterns[__builtin_ctz(atoms)].p) & ~bound)
            open |= atoms & -atoms;
    return open;
}

/* Whether the whole rule is a path over the graph's table, with at most one open predicate. */
static bool is_walkable(SpecialiseBatch *batch, const Bindings *rows)
{
    const PlanRule *rule = rows->rule;
    uint32_t all = rule_all_atoms(rule);
    if (rule->steps)
        return false;
    for (size_t i = 0; i < rule->n_patterns; i++)
        if (!split_is_on_graph(batch->state->split, &rule->patterns[i]) ||
            batch->state->split->program->tables[rule->patterns[i].table].given)
            return false;
    if (__builtin_popcount(open_atoms(rule, all, rows->bound)) > 1)
        return false;
    RuleInstance instance = {
        .rule = rule, .values = bindings_row(rows, 0), .atoms = all, .bound = rows->bound};
    residual_build(batch->state, batch->relations[bindings_tag(rows, 0)], &instance,
                   &batch->buffer);
    return clause_is_acyclic(&batch->buffer.clause);
}

static Bindings copy_rows(const Bindings *rows)
{
    Bindings copy = *rows;
    copy.cells = (IdVec){.budget = rows->cells.budget};
    idvec_append(&copy.cells, rows->cells.ids, rows->cells.count);
    return copy;
}

/* Keeps the rows that have some match in `atoms`, and binds nothing. */
static void semi_join(SpecialiseBatch *batch, Bindings *rows, uint32_t atoms)
{
    g_auto(Bindings) joined = copy_rows(rows);
    schema_join(batch->state->oracle, &joined, atoms);
    size_t kept = 0;
    for (size_t i = 0, at = 0; i < bindings_count(rows); i++) {
        Id tag = bindings_tag(rows, i);
        while (at < bindings_count(&joined) && bindings_tag(&joined, at) < tag)
            at++;
        if (at < bindings_count(&joined) && bindings_tag(&joined, at) == tag)
            memmove(bindings_row(rows, kept++), bindings_row(rows, i), rows->width * sizeof(Id));
    }
    rows->cells.count = kept * rows->width;
}

/* The rule stays whole. One with a single schema atom is kept whether or not it matches, so that
 * its path holds for any schema. */
static void add_walk(SpecialiseBatch *batch, const SplitRule *split_rule, Bindings *rows)
{
    const PlanRule *rule = rows->rule;
    uint32_t all = rule_all_atoms(rule), schema = split_rule->schema_atoms;
    semi_join(batch, rows, __builtin_popcount(schema) > 1 ? schema : 0);
    add_instances(batch, rows, all);
    uint32_t open = open_atoms(rule, all, rows->bound);
    if (!open)
        return;
    Var predicate = rule->patterns[__builtin_ctz(open)].p.var;
    const DerivedPredicates *derived = batch->state->derived;
    g_auto(Bindings) instances =
        bindings_new(rule, rows->bound | UINT64_C(1) << predicate, rows->cells.budget);
    for (size_t i = 0; i < bindings_count(rows); i++) {
        for (size_t k = 0; k < derived->count; k++) {
            idvec_append(&instances.cells, bindings_row(rows, i), rows->width);
            bindings_row(&instances, bindings_count(&instances) - 1)[predicate] =
                derived->predicates[k];
        }
    }
    schema_join(batch->state->oracle, &instances, schema);
    add_instances(batch, &instances, all & ~schema);
}

static void apply_rule(SpecialiseBatch *batch, const SplitRule *split_rule)
{
    const PlanRule *rule = split_rule->rule;
    if ((split_rule->hierarchy && batch->key.walks) || is_tautology(batch, rule))
        return;
    g_auto(Bindings) rows = unify_heads(batch, rule);
    if (!bindings_count(&rows))
        return;
    uint32_t schema = split_rule->schema_atoms, data = rule_all_atoms(rule) & ~schema;
    uint64_t known = rows.bound | rule_variables(rule, schema);
    bool needs_walk = open_atoms(rule, data, known);
    bool has_open_class = batch->key.shape != SHAPE_SUBJECTS && schema &&
                          arg_variables(rule->head.o) & split_rule->parameters & ~rows.bound;
    const SplitProgram *split = batch->state->split;
    if (split->never_walks && has_open_class && rule->head.p.term == split->type) {
        give_up(batch, &rows);
    } else if (!split->never_walks && (needs_walk || has_open_class) && is_walkable(batch, &rows)) {
        add_walk(batch, split_rule, &rows);
    } else if (needs_walk || rule->steps || split_rule->given_atoms) {
        semi_join(batch, &rows, split_rule->given_atoms);
        semi_join(batch, &rows, schema);
        give_up(batch, &rows);
    } else {
        schema_join(batch->state->oracle, &rows, schema);
        add_instances(batch, &rows, data);
    }
}

/* The walk down the hierarchy finds the stored triples, but not the derived ones. */
static void inherit_derived(SpecialiseBatch *batch, uint32_t head)
{
    const DerivedPredicates *derived = batch->state->derived;
    Id predicate = batch->relations[head]->key.predicate;
    size_t at = pairs_lower_bound(derived->edges, 0, derived->n_edges, (uint64_t)predicate << 32);
    for (; at < derived->n_edges && derived->edges[at].major == predicate; at++) {
        RelationKey key = {.table = TABLE_GRAPH, .predicate = derived->edges[at].minor};
        add_inclusion(batch, head, (RelationRef){relation_get(batch->state, key, true)});
    }
}

/* Counting sort of the findings by head, into the relations. */
static void store_findings(SpecialiseBatch *batch)
{
    const Finding *findings = (const Finding *)batch->findings->data;
    for (size_t i = 0; i < batch->count; i++)
        batch->relations[i]->n_clauses = 0;
    for (size_t i = 0; i < batch->findings->len; i++) {
        Relation *relation = batch->relations[findings[i].head];
        if (!relation->opaque)
            ++*(findings[i].inclusion.relation ? &relation->n_inclusions : &relation->n_clauses);
    }
    for (size_t i = 0; i < batch->count; i++) {
        Relation *relation = batch->relations[i];
        relation->inclusions = ARENA_NEW(batch->state->arena, RelationRef, relation->n_inclusions);
        relation->clauses = ARENA_NEW(batch->state->arena, ResidualClause, relation->n_clauses);
        relation->n_inclusions = relation->n_clauses = 0;
        relation->specialised = true;
    }
    for (size_t i = 0; i < batch->findings->len; i++) {
        Relation *relation = batch->relations[findings[i].head];
        if (relation->opaque)
            continue;
        if (findings[i].inclusion.relation)
            ((RelationRef *)relation->inclusions)[relation->n_inclusions++] = findings[i].inclusion;
        else
            ((ResidualClause *)relation->clauses)[relation->n_clauses++] = findings[i].clause;
    }
    budget_charge(batch->state->budget, batch->findings->len * sizeof(ResidualClause));
}

static bool specialise_batch(CompilerState *state, Relation *const *relations, size_t count)
{
    g_autoptr(GArray) findings = g_array_new(FALSE, FALSE, sizeof(Finding));
    g_autoptr(GArray) filters = g_array_new(FALSE, FALSE, sizeof(PlanFilter));
    SpecialiseBatch batch = {.state = state,
                             .relations = relations,
                             .count = count,
                             .key = relations[0]->key,
                             .findings = findings,
                             .buffer.filters = filters};
    for (size_t i = 0; i < count; i++) { /* An earlier attempt may have failed halfway. */
        relations[i]->n_clauses = relations[i]->n_by_object = 0;
        relations[i]->opaque = NULL;
        if (batch.key.walks)
            inherit_derived(&batch, (uint32_t)i);
    }
    const SplitTable *table = &state->split->tables[batch.key.table];
    for (size_t i = 0; i < table->n_rules; i++)
        apply_rule(&batch, &table->rules[i]);
    if (!budget_ok(state->budget))
        return false;
    store_findings(&batch);
    return true;
}

bool specialise_relation(CompilerState *state, Relation *relation)
{
    return relation->specialised || specialise_batch(state, &relation, 1);
}

static uint64_t batch_key(const Relation *relation)
{
    RelationKey key = relation->key;
    return (uint64_t)key.table << 4 | key.shape << 2 | key.walks << 1 | (key.anchor != NO_ID);
}

static int compare_for_batches(const void *left, const void *right)
{
    const Relation *a = *(Relation *const *)left, *b = *(Relation *const *)right;
    uint64_t x = batch_key(a) << 32 | a->number, y = batch_key(b) << 32 | b->number;
    return (x > y) - (x < y);
}

static bool specialise_level(CompilerState *state, Relation *const *level, size_t count)
{
    g_autofree Relation **waiting = g_new(Relation *, count);
    size_t n_waiting = 0;
    for (size_t i = 0; i < count; i++)
        if (!level[i]->specialised)
            waiting[n_waiting++] = level[i];
    qsort(waiting, n_waiting, sizeof(Relation *), compare_for_batches);
    for (size_t begin = 0, end = 0; begin < n_waiting; begin = end) {
        while (end < n_waiting && batch_key(waiting[end]) == batch_key(waiting[begin]))
            end++;
        if (!specialise_batch(state, waiting + begin, end - begin))
            return false;
    }
    return true;
}

static void reach(CompilerState *state, Relation *relation, GPtrArray *reached)
{
    if (relation && !relation->explored && relation->marks[0] != state->last_mark) {
        relation->marks[0] = state->last_mark;
        g_ptr_array_add(reached, relation);
    }
}

bool specialise_reachable(CompilerState *state, Relation *relation)
{
    g_autoptr(GPtrArray) reached = g_ptr_array_new();
    state->last_mark++;
    reach(state, relation, reached);
    for (size_t i = 0; i < state->split->n_hierarchies; i++)
        reach(state, relation_of_hierarchy(state, state->split->hierarchies[i]).relation, reached);
    for (size_t begin = 0, end; begin < reached->len; begin = end) {
        end = reached->len;
        if (!specialise_level(state, (Relation **)reached->pdata + begin, end - begin))
            return false;
        for (size_t i = begin; i < end; i++) {
            const Relation *done = reached->pdata[i];
            for (size_t k = 0; k < done->n_inclusions; k++)
                reach(state, done->inclusions[k].relation, reached);
            for (size_t k = 0; k < done->n_clauses; k++)
                for (size_t a = 0; a < done->clauses[k].n_atoms; a++)
                    reach(state, done->clauses[k].atoms[a].relation, reached);
        }
    }
    for (size_t i = 0; i < reached->len; i++)
        ((Relation *)reached->pdata[i])->explored = true;
    return true;
}
