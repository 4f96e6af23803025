#include "rewrite/compile/residual.h"

uint32_t residual_table(const SplitProgram *split, const PlanRule *rule, const PlanPattern *atom)
{
    const ProgramTable *table = &split->program->tables[atom->table];
    bool keeps = table->base == TABLE_GRAPH && atom->p.term && atom->p.term != split->type &&
                 (frozen_set_has(split->schema_predicates, atom->p.term) ||
                  frozen_set_has(split->schema_predicates, rule->head.p.term));
    return keeps || !table->n_rules ? atom->table : table->base;
}

static VarOrId substitute(VarOrId place, const Id *values)
{
    Id value = arg_value(place, values);
    return value ? (VarOrId){.term = value} : place;
}

/* The variables that occur more than once in the clause. */
static uint64_t shared_variables(const RuleInstance *instance, const ResidualClause *clause)
{
    uint64_t seen = arg_variables(clause->s) | arg_variables(clause->o), shared = 0;
    for (size_t i = 0; i < clause->n_filters; i++)
        seen |= clause->filters[i].variables;
    for (uint32_t atoms = instance->atoms; atoms; atoms &= atoms - 1) {
        const PlanPattern *pattern = &instance->rule->patterns[__builtin_ctz(atoms)];
        const VarOrId places[] = {pattern->s, pattern->p, pattern->o};
        for (size_t i = 0; i < G_N_ELEMENTS(places); i++) {
            shared |= seen & arg_variables(places[i]);
            seen |= arg_variables(places[i]);
        }
    }
    return shared;
}

static ResidualAtom residual_atom(CompilerState *state, const RuleInstance *instance, size_t index,
                                  uint64_t shared)
{
    const PlanPattern *pattern = &instance->rule->patterns[index];
    const Id *values = instance->values;
    ResidualAtom atom = {.s = substitute(pattern->s, values),
                         .p = substitute(pattern->p, values),
                         .o = substitute(pattern->o, values)};
    if (!atom.p.term)
        return atom;
    RelationKey key = {.table = residual_table(state->split, instance->rule, pattern),
                       .predicate = atom.p.term};
    if (atom.o.term || (!atom.s.term && arg_variables(atom.o) & ~shared)) {
        key.shape = SHAPE_SUBJECTS;
        key.anchor = atom.o.term;
    } else if (!(arg_variables(atom.s) & shared)) {
        key.shape = SHAPE_OBJECTS;
        key.anchor = atom.s.term;
        atom.s = atom.o;
    }
    if (key.shape != SHAPE_PAIRS)
        atom.o = ONLY_PREDICATE;
    atom.relation = relation_get(state, key, true);
    return atom;
}

static void add_filters(const RuleInstance *instance, GArray *filters)
{
    g_array_set_size(filters, 0);
    for (size_t i = 0; i < instance->rule->n_filters; i++) {
        PlanFilter filter = instance->rule->filters[i];
        filter.replaced = filter.expr ? filter.variables & instance->bound : 0;
        filter.constants = instance->values;
        filter.variables &= ~instance->bound;
        if (!filter.expr || filter.joins_values) {
            filter.a = substitute(filter.a, instance->values);
            filter.b = substitute(filter.b, instance->values);
        }
        if (filter.variables)
            g_array_append_val(filters, filter);
    }
}

void residual_build(CompilerState *state, const Relation *head, const RuleInstance *instance,
                    ResidualBuffer *buffer)
{
    const PlanRule *rule = instance->rule;
    VarOrId s = substitute(rule->head.s, instance->values);
    VarOrId o = substitute(rule->head.o, instance->values);
    add_filters(instance, buffer->filters);
    ResidualClause *clause = &buffer->clause;
    *clause = (ResidualClause){
        .rule = rule,
        .s = head->key.shape == SHAPE_OBJECTS ? o : s,
        .o = relation_is_unary(head) ? ONLY_PREDICATE : o,
        .atoms = buffer->atoms,
        .n_filters = buffer->filters->len,
        .filters = (const PlanFilter *)buffer->filters->data,
    };
    uint64_t shared = shared_variables(instance, clause);
    for (uint32_t atoms = instance->atoms; atoms; atoms &= atoms - 1)
        buffer->atoms[clause->n_atoms++] =
            residual_atom(state, instance, __builtin_ctz(atoms), shared);
}

bool residual_is_inclusion(const Relation *head, const ResidualClause *clause, RelationRef *ref)
{
    const ResidualAtom *atom = clause->atoms;
    if (clause->n_atoms != 1 || clause->n_filters || !atom->relation || clause->s.term ||
        relation_is_unary(head) != relation_is_unary(atom->relation))
        return false;
    *ref = (RelationRef){atom->relation, !arg_equal(atom->s, clause->s)};
    if (relation_is_unary(head))
        return !ref->inverse;
    return !clause->o.term && !arg_equal(clause->s, clause->o) &&
           arg_equal(ref->inverse ? atom->o : atom->s, clause->s) &&
           arg_equal(ref->inverse ? atom->s : atom->o, clause->o);
}
