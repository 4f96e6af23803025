#include "rewrite/compile/flatten.h"

#include "rewrite/compile/tarjan.h"

#include <stdlib.h>

/* A vertex of the inclusion graph is a relation or its inverse: the address, plus 1 for that. */
static void *vertex_of(RelationRef ref)
{
    return (char *)ref.relation + ref.inverse;
}

static RelationRef ref_of(void *vertex)
{
    bool inverse = (uintptr_t)vertex & 1U;
    return (RelationRef){(Relation *)((char *)vertex - inverse), inverse};
}

static RelationRef included(RelationRef ref, size_t index)
{
    RelationRef part = ref.relation->inclusions[index];
    return (RelationRef){part.relation, part.inverse != ref.inverse};
}

static bool list_inclusions(void *data, void *vertex, GPtrArray *into)
{
    RelationRef ref = ref_of(vertex);
    for (size_t i = 0; i < ref.relation->n_inclusions; i++)
        if (!ref.relation->inclusions[i].relation->leader.relation)
            g_ptr_array_add(into, vertex_of(included(ref, i)));
    return true;
}

/* A definition is named after its leader, so that is a class or property with an IRI if possible.
 */
static bool has_plain_name(const CompilerState *state, const Relation *relation)
{
    RelationKey key = relation->key;
    return key.table == TABLE_GRAPH &&
           dict_kind(state->terms, key.anchor ? key.anchor : key.predicate) == TERM_IRI;
}

/* The SCC of the inverses has the same leader, and may have been reported first. */
static bool choose_leader(void *data, void *const *members, size_t count)
{
    RelationRef leader = ref_of(members[0]);
    if (leader.relation->leader.relation)
        return true;
    for (size_t i = 0; i < count && !has_plain_name(data, leader.relation); i++)
        if (relation_is_stored(data, ref_of(members[i]).relation))
            leader = ref_of(members[i]);
    for (size_t i = 0; i < count; i++) {
        RelationRef member = ref_of(members[i]);
        leader.relation->symmetric |= member.relation->leader.relation != NULL;
        member.relation->leader = (RelationRef){leader.relation, member.inverse != leader.inverse};
    }
    return true;
}

RelationRef relation_leader(CompilerState *state, Relation *relation)
{
    if (!relation->leader.relation && !relation->n_inclusions)
        relation->leader.relation = relation;
    if (!relation->leader.relation)
        tarjan_search(relation, &(SccVisitor){list_inclusions, choose_leader, state});
    RelationRef leader = relation->leader;
    return (RelationRef){leader.relation, leader.inverse && !leader.relation->symmetric};
}

/* A clause that is being changed. */
typedef struct {
    ResidualClause clause;
    ResidualAtom atoms[CLAUSE_MAX_ATOMS];
    uint64_t variables; /* Those in use. */
} ClauseDraft;

static uint64_t atom_variable_set(const ResidualAtom *atom)
{
    return arg_variables(atom->s) | arg_variables(atom->o) |
           (atom->relation ? 0 : arg_variables(atom->p));
}

static uint64_t body_variables(const ResidualClause *clause)
{
    uint64_t variables = 0;
    for (size_t i = 0; i < clause->n_atoms; i++)
        variables |= atom_variable_set(&clause->atoms[i]);
    return variables;
}

static void redirect(ResidualAtom *atom, RelationRef ref)
{
    *atom = (ResidualAtom){.relation = ref.relation,
                           .s = ref.inverse ? atom->o : atom->s,
                           .p = atom->p,
                           .o = ref.inverse ? atom->s : atom->o};
}

/* Replaces the atom at `index` by the body of `inner`, whose head has distinct variables. */
static bool unfold_atom(ClauseDraft *draft, size_t index, const ResidualClause *inner)
{
    ResidualAtom call = draft->atoms[index];
    bool unary = relation_is_unary(call.relation);
    uint64_t head = arg_variables(inner->s) | arg_variables(inner->o);
    uint64_t own = body_variables(inner) & ~head;
    size_t n_atoms = draft->clause.n_atoms;
    if (inner->n_filters || __builtin_popcountll(head) != (unary ? 1 : 2) ||
        n_atoms - 1 + inner->n_atoms > CLAUSE_MAX_ATOMS ||
        __builtin_popcountll(own) > __builtin_popcountll(~draft->variables))
        return false;
    VarOrId renamed[CLAUSE_MAX_VARIABLES];
    renamed[inner->s.var] = call.s;
    if (!unary)
        renamed[inner->o.var] = call.o;
    for (; own; own &= own - 1) {
        Var fresh = __builtin_ctzll(~draft->variables);
        draft->variables |= UINT64_C(1) << fresh;
        renamed[__builtin_ctzll(own)] = (VarOrId){.var = fresh};
    }
    memmove(draft->atoms + index + inner->n_atoms, draft->atoms + index + 1,
            (n_atoms - index - 1) * sizeof(ResidualAtom));
    for (size_t i = 0; i < inner->n_atoms; i++) {
        ResidualAtom atom = inner->atoms[i];
        atom.s = atom.s.term ? atom.s : renamed[atom.s.var];
        atom.o = atom.o.term ? atom.o : renamed[atom.o.var];
        draft->atoms[index + i] = atom;
    }
    draft->clause.n_atoms += inner->n_atoms - 1;
    return true;
}

static bool has_open_predicate(const ResidualClause *clause)
{
    for (size_t i = 0; i < clause->n_atoms; i++)
        if (!clause->atoms[i].relation)
            return true;
    return false;
}

static bool is_helper(const CompilerState *state, const Relation *relation)
{
    return relation && !relation->opaque && !relation_is_stored(state, relation);
}

/* False if an atom is over a helper that nothing derives, such as the one for the end of a list. */
static bool can_fire(const CompilerState *state, const ResidualClause *clause)
{
    for (size_t i = 0; i < clause->n_atoms; i++) {
        const Relation *relation = clause->atoms[i].relation;
        if (is_helper(state, relation) && !relation->n_inclusions && !relation->n_clauses)
            return false;
    }
    return true;
}

/* Counts a helper's inclusions and clauses that can fire, up to two, and gives such a clause. */
static size_t count_parts(const CompilerState *state, const Relation *helper,
                          const ResidualClause **clause)
{
    size_t count = helper->n_inclusions;
    for (size_t i = 0; i < helper->n_clauses && count < 2; i++) {
        if (can_fire(state, &helper->clauses[i])) {
            *clause = &helper->clauses[i];
            count++;
        }
    }
    return count;
}

/* Step 2. Returns false if an atom is over a helper that has no facts. */
static bool unfold_helpers(const CompilerState *state, ClauseDraft *draft)
{
    size_t n_steps = 0; /* A helper may be recursive. */
    for (size_t i = 0; i < draft->clause.n_atoms;) {
        const Relation *helper = draft->atoms[i].relation;
        const ResidualClause *only = NULL;
        size_t n_parts = is_helper(state, helper) ? count_parts(state, helper, &only) : SIZE_MAX;
        if (!n_parts)
            return false;
        if (n_parts > 1 || n_steps++ > (size_t)4 * CLAUSE_MAX_ATOMS)
            i++;
        else if (only)
            i += has_open_predicate(only) || !unfold_atom(draft, i, only);
        else
            redirect(&draft->atoms[i], helper->inclusions[0]);
    }
    return true;
}

static bool is_marked(const CompilerState *state, const Relation *relation, bool inverse)
{
    return relation && relation->marks[inverse] == state->last_mark;
}

static bool projection_is_marked(const CompilerState *state, const Relation *relation,
                                 RelationShape shape)
{
    RelationKey key = {
        .table = relation->key.table, .predicate = relation->key.predicate, .shape = shape};
    return is_marked(state, relation_find(state, key), false);
}

/* Step 3. The relations that the head includes are marked. */
static bool gives_head(const CompilerState *state, const Relation *head,
                       const ResidualClause *clause, const ResidualAtom *atom)
{
    const Relation *relation = atom->relation;
    if (!relation)
        return false;
    bool forward = arg_equal(atom->s, clause->s), backward = arg_equal(atom->o, clause->s);
    if (relation_is_unary(relation))
        return relation_is_unary(head) && forward && is_marked(state, relation, false);
    if (relation_is_unary(head))
        return (forward && projection_is_marked(state, relation, SHAPE_SUBJECTS)) ||
               (backward && projection_is_marked(state, relation, SHAPE_OBJECTS));
    return (forward && arg_equal(atom->o, clause->o) && is_marked(state, relation, false)) ||
           (backward && arg_equal(atom->s, clause->o) && is_marked(state, relation, true));
}

/* A cyclic clause makes its relation costly, so it pays to find that the schema has no triple for
 * it: scm-svf1 of OWL 2 RL does nothing without a restriction. */
static bool lacks_schema(CompilerState *state, const ResidualClause *clause)
{
    for (size_t i = 0; i < clause->n_atoms; i++) {
        const Relation *relation = clause->atoms[i].relation;
        if (relation && !relation->opaque && !relation->n_inclusions && !relation->n_clauses &&
            frozen_set_has(state->split->schema_predicates, relation->key.predicate) &&
            !schema_stores(state->oracle, relation_key_pattern(relation->key)))
            return true;
    }
    return false;
}

static void add_clause(CompilerState *state, const Relation *head, const ResidualClause *given,
                       bool inverse, GArray *clauses)
{
    ClauseDraft draft;
    ResidualClause *clause = &draft.clause;
    *clause = *given;
    clause->s = inverse ? given->o : given->s;
    clause->o = inverse ? given->s : given->o;
    for (size_t i = 0; i < given->n_atoms; i++)
        draft.atoms[i] = given->atoms[i];
    clause->atoms = draft.atoms;
    draft.variables = body_variables(clause);
    if (!unfold_helpers(state, &draft))
        return;
    for (size_t i = 0; i < clause->n_atoms; i++)
        if (gives_head(state, head, clause, &draft.atoms[i]))
            return;
    if (!clause_is_acyclic(clause) && lacks_schema(state, clause))
        return;
    for (size_t i = 0; i < clause->n_atoms; i++)
        if (draft.atoms[i].relation)
            redirect(&draft.atoms[i], relation_leader(state, draft.atoms[i].relation));
    clause->atoms = compiler_keep(state, draft.atoms, clause->n_atoms * sizeof(ResidualAtom));
    g_array_append_val(clauses, *clause);
}

/* An opaque relation cannot be unfolded, so a clause refers to it. */
static void add_reference(CompilerState *state, RelationRef ref, GArray *clauses)
{
    VarOrId s = {.var = 0},
            o = relation_is_unary(ref.relation) ? ONLY_PREDICATE : (VarOrId){.var = 1};
    ResidualAtom atom = {.s = s, .p = {.term = ref.relation->key.predicate}, .o = o};
    redirect(&atom, ref);
    ResidualClause clause = {.rule = ref.relation->opaque,
                             .s = s,
                             .o = o,
                             .n_atoms = 1,
                             .atoms = compiler_keep(state, &atom, sizeof atom)};
    g_array_append_val(clauses, clause);
}

/* Breadth-first search of the inclusion graph, which marks what it reaches. */
static void list_included(CompilerState *state, Relation *leader, GArray *reached)
{
    RelationRef root = {leader};
    leader->marks[false] = ++state->last_mark;
    g_array_append_val(reached, root);
    for (size_t i = 0; i < reached->len; i++) {
        RelationRef ref = g_array_index(reached, RelationRef, i);
        for (size_t k = 0; k < ref.relation->n_inclusions; k++) {
            RelationRef part = included(ref, k);
            if (is_marked(state, part.relation, part.inverse))
                continue;
            part.relation->marks[part.inverse] = state->last_mark;
            g_array_append_val(reached, part);
        }
    }
}

/* A printed query cannot name a blank node, and few graphs state a member of a restriction or a
 * sub-property of an anonymous inverse. So such a relation's stored part is looked up. */
static bool may_store_triples(CompilerState *state, const Relation *relation)
{
    RelationKey key = relation->key;
    if (!relation_is_stored(state, relation))
        return false;
    if (state->split->never_walks) /* The graph is only a schema. */
        return true;
    bool blank_predicate = dict_kind(state->terms, key.predicate) == TERM_BLANK;
    if (!blank_predicate && (!key.anchor || dict_kind(state->terms, key.anchor) != TERM_BLANK))
        return true;
    g_auto(IdSet) below = {.list.budget = state->budget};
    idset_add(&below, key.predicate);
    if (key.walks)
        property_hierarchy_search(state->split, state->oracle, false, &below, NULL);
    return below.list.count > 1 || schema_stores(state->oracle, relation_key_pattern(key));
}

static int compare_stored(const void *left, const void *right)
{
    const RelationRef *a = left, *b = right;
    RelationKey x = a->relation->key, y = b->relation->key;
    const uint32_t first[] = {!x.anchor, x.shape, a->inverse, x.walks, x.predicate, x.anchor};
    const uint32_t second[] = {!y.anchor, y.shape, b->inverse, y.walks, y.predicate, y.anchor};
    for (size_t i = 0; i < G_N_ELEMENTS(first); i++)
        if (first[i] != second[i])
            return first[i] < second[i] ? -1 : 1;
    return 0;
}

FlatBody relation_flatten(CompilerState *state, Relation *leader)
{
    g_autoptr(GArray) reached = g_array_new(FALSE, FALSE, sizeof(RelationRef));
    g_autoptr(GArray) clauses = g_array_new(FALSE, FALSE, sizeof(ResidualClause));
    list_included(state, leader, reached);
    RelationRef *refs = (RelationRef *)reached->data;
    size_t n_stored = 0;
    for (size_t i = 0; i < reached->len; i++) {
        RelationRef ref = refs[i];
        for (size_t k = 0; k < ref.relation->n_clauses; k++)
            add_clause(state, leader, &ref.relation->clauses[k], ref.inverse, clauses);
        if (ref.relation->opaque)
            add_reference(state, ref, clauses);
        else if (may_store_triples(state, ref.relation))
            refs[n_stored++] = ref;
    }
    qsort(refs, n_stored, sizeof(RelationRef), compare_stored);
    size_t n_distinct = 0; /* Two tables may have the same stored triples. */
    for (size_t i = 0; i < n_stored; i++)
        if (!n_distinct || compare_stored(&refs[n_distinct - 1], &refs[i]) != 0)
            refs[n_distinct++] = refs[i];
    return (FlatBody){
        .n_stored = n_distinct,
        .stored = compiler_keep(state, refs, n_distinct * sizeof(RelationRef)),
        .n_clauses = clauses->len,
        .clauses = compiler_keep(state, clauses->data, clauses->len * sizeof(ResidualClause)),
    };
}
