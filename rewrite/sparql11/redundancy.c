#include "rewrite/sparql11/redundancy.h"

enum {
    MAX_STEPS = 1000,
    MAX_DEPTH = 3, /* Of clauses within clauses. */
};

typedef struct {
    SchemaView *view;
    PatternList given;
    size_t n_steps;
} ImplicationSearch;

/* A mapping from some variables of a clause to places of the query. */
typedef struct {
    const ResidualClause *clause;
    unsigned depth;
    uint64_t assigned;
    VarOrTerm places[CLAUSE_MAX_VARIABLES];
} PartialMapping;

static bool is_member(ImplicationSearch *search, const Definition *class, VarOrTerm member,
                      unsigned depth);

/* The predicate of a pattern that can be a premise, or NO_ID. */
static Id predicate_of(const ImplicationSearch *search, const Op *op)
{
    Id predicate = op->kind == OP_TRIPLE ? schema_view_id(search->view, op->p.term) : NO_ID;
    return predicate == search->view->split->type ? NO_ID : predicate;
}

static bool includes_pairs(const Definition *definition, Id predicate, bool inverse)
{
    for (size_t i = 0; i < definition->body.n_stored; i++) {
        RelationRef ref = definition->body.stored[i];
        RelationKey key = ref.relation->key;
        if (key.table == TABLE_GRAPH && key.predicate == predicate && key.shape == SHAPE_PAIRS &&
            ref.inverse == inverse)
            return true;
    }
    return false;
}

static bool assign(const ImplicationSearch *search, PartialMapping *mapping, VarOrId arg,
                   VarOrTerm place)
{
    if (arg.term)
        return arg.term == schema_view_id(search->view, place.term);
    if (!(mapping->assigned & arg_variables(arg)))
        mapping->places[arg.var] = place;
    mapping->assigned |= arg_variables(arg);
    return var_or_term_equal(mapping->places[arg.var], place);
}

static bool has_unary_atoms(ImplicationSearch *search, const PartialMapping *mapping)
{
    const ResidualClause *clause = mapping->clause;
    for (const ResidualAtom *atom = clause->atoms; atom < clause->atoms + clause->n_atoms; atom++)
        if (relation_is_unary(atom->relation) &&
            (!(mapping->assigned & arg_variables(atom->s)) ||
             !is_member(search, atom->relation->definition, mapping->places[atom->s.var],
                        mapping->depth + 1)))
            return false;
    return true;
}

/* Maps the binary atoms from `next` on, and then tests the unary ones. */
static bool extend(ImplicationSearch *search, PartialMapping *mapping, size_t next)
{
    const ResidualClause *clause = mapping->clause;
    while (next < clause->n_atoms && relation_is_unary(clause->atoms[next].relation))
        next++;
    if (next == clause->n_atoms)
        return has_unary_atoms(search, mapping);
    const ResidualAtom *atom = &clause->atoms[next];
    uint64_t before = mapping->assigned;
    for (size_t i = 0; i < 2 * search->given.count && ++search->n_steps < MAX_STEPS; i++) {
        const Op *op = search->given.ops[i / 2];
        bool inverse = i % 2;
        mapping->assigned = before;
        if (includes_pairs(atom->relation->definition, predicate_of(search, op), inverse) &&
            assign(search, mapping, atom->s, inverse ? op->o : op->s) &&
            assign(search, mapping, atom->o, inverse ? op->s : op->o) &&
            extend(search, mapping, next + 1))
            return true;
    }
    return false;
}

static bool is_member(ImplicationSearch *search, const Definition *class, VarOrTerm member,
                      unsigned depth)
{
    for (size_t i = 0; i < search->given.count; i++) {
        const Op *op = search->given.ops[i];
        Id predicate = predicate_of(search, op);
        if (predicate &&
            ((var_or_term_equal(op->s, member) &&
              definition_includes_end(class, TABLE_GRAPH, predicate, SHAPE_SUBJECTS)) ||
             (var_or_term_equal(op->o, member) &&
              definition_includes_end(class, TABLE_GRAPH, predicate, SHAPE_OBJECTS))))
            return true;
    }
    for (size_t i = 0; i < class->body.n_clauses && depth < MAX_DEPTH; i++) {
        PartialMapping mapping = {&class->body.clauses[i], depth};
        if (++search->n_steps < MAX_STEPS && !mapping.clause->n_filters &&
            assign(search, &mapping, mapping.clause->s, member) && extend(search, &mapping, 0))
            return true;
    }
    return false;
}

bool conjunction_implies(SchemaView *view, PatternList given, const Definition *class,
                         VarOrTerm member)
{
    return given.count && is_member(&(ImplicationSearch){view, given}, class, member, 0);
}
