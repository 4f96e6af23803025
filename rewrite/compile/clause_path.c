#include "rewrite/compile/clause_path.h"

typedef enum {
    ATOM_SUBJECT,
    ATOM_OBJECT,
    ATOM_PREDICATE,
    NOT_IN_ATOM,
} AtomPlace;

typedef struct {
    CompilerState *state;
    Arena *arena;
    const ResidualClause *clause;
    uint32_t unused; /* The atoms that are not yet part of the path. */
} RollUp;

static const Path *conditions_on(RollUp *roll, VarOrId term, bool may_move);

static const Path *call_of(CompilerState *state, RelationRef ref)
{
    const Path *call = definition_of(state, ref.relation)->call;
    return ref.inverse ? path_inverse(state->arena, call) : call;
}

const Path *hierarchy_path(CompilerState *state)
{
    const Path *edges = path_nothing();
    for (size_t i = 0; i < state->split->n_hierarchies; i++) {
        RelationRef edge = relation_of_hierarchy(state, state->split->hierarchies[i]);
        RelationRef leader = relation_leader(state, edge.relation);
        leader.inverse = leader.inverse != edge.inverse;
        edges = ALTERNATIVE(state->arena, edges, call_of(state, leader));
    }
    return path_repeat(state->arena, PATH_STAR, edges);
}

const Path *hierarchy_step(Arena *arena, const Path *up, const Test *test)
{
    if (test->kind != TEST_ANY)
        test = test_path(arena, SEQUENCE(arena, up, path_step(arena, AXIS_SELF, false, test)));
    return path_step(arena, AXIS_NEXT, false, test);
}

static const Path *step_to(const CompilerState *state, Axis axis, Id term)
{
    const Test *test = test_term(state->arena, dict_text(state->terms, term).data);
    return path_step(state->arena, axis, false, test);
}

static const Test *as_test(Arena *arena, const Path *path)
{
    return path_is_identity(path) ? test_any() : test_path(arena, path);
}

static const Path *as_condition(Arena *arena, const Path *path)
{
    return path_step(arena, AXIS_SELF, false, test_path(arena, path));
}

static AtomPlace n_cursors(const ResidualAtom *atom)
{
    return !atom->relation                     ? NOT_IN_ATOM
           : relation_is_unary(atom->relation) ? ATOM_OBJECT
                                               : ATOM_PREDICATE;
}

static VarOrId term_at(const ResidualAtom *atom, AtomPlace place)
{
    return place == ATOM_SUBJECT ? atom->s : place == ATOM_OBJECT ? atom->o : atom->p;
}

static AtomPlace place_of(const ResidualAtom *atom, VarOrId variable)
{
    for (AtomPlace place = 0; place < n_cursors(atom) && !variable.term; place++)
        if (arg_equal(term_at(atom, place), variable))
            return place;
    return NOT_IN_ATOM;
}

/* The step over an atom between two of its places, which tests the third if there is one. */
static const Path *cross(RollUp *roll, const ResidualAtom *atom, AtomPlace from, AtomPlace to)
{
    Arena *arena = roll->arena;
    if (from > to)
        return path_inverse(arena, cross(roll, atom, to, from));
    if (atom->relation)
        return call_of(roll->state, (RelationRef){atom->relation});
    VarOrId third = term_at(atom, NOT_IN_ATOM - from - to);
    const Test *test = as_test(arena, conditions_on(roll, third, true));
    const Path *up = hierarchy_path(roll->state);
    if (to == ATOM_OBJECT)
        return hierarchy_step(arena, up, test);
    bool from_object = from == ATOM_OBJECT;
    return SEQUENCE(arena, path_step(arena, from_object ? AXIS_NODE : AXIS_EDGE, from_object, test),
                    up);
}

/* Leads somewhere from the terms that satisfy the atom and all that hangs from it. */
static const Path *branch_from(RollUp *roll, const ResidualAtom *atom, AtomPlace from)
{
    if (n_cursors(atom) == 1)
        return call_of(roll->state, (RelationRef){atom->relation});
    AtomPlace to = from == ATOM_SUBJECT ? ATOM_OBJECT : ATOM_SUBJECT;
    const Path *step = cross(roll, atom, from, to);
    return SEQUENCE(roll->arena, step, conditions_on(roll, term_at(atom, to), true));
}

static bool is_unsolved(const Path *call, void *data)
{
    return !definition_called(call)->solved;
}

/* The tests for the unused atoms at a term. If the path `may_move`, the last need not be a test. */
static const Path *conditions_on(RollUp *roll, VarOrId term, bool may_move)
{
    if (term.term)
        return step_to(roll->state, AXIS_SELF, term.term);
    const Path *parts[CLAUSE_MAX_ATOMS];
    size_t count = 0, last = 0;
    bool is_recursive = false;
    for (size_t i = 0; i < roll->clause->n_atoms; i++) {
        const ResidualAtom *atom = &roll->clause->atoms[i];
        if (!(roll->unused >> i & 1U) || place_of(atom, term) == NOT_IN_ATOM)
            continue;
        roll->unused &= ~(1U << i);
        parts[count] = branch_from(roll, atom, place_of(atom, term));
        last = is_recursive ? last : count;
        is_recursive = is_recursive || path_any_call(parts[count], is_unsolved, NULL);
        count++;
    }
    if (!count)
        return path_identity();
    const Path *tail = parts[last];
    parts[last] = parts[count - 1];
    for (size_t i = 0; i + 1 < count; i++)
        parts[i] = as_condition(roll->arena, parts[i]);
    parts[count - 1] = may_move ? tail : as_condition(roll->arena, tail);
    return path_sequence(roll->arena, parts, count);
}

/* The first atom on the way between two variables, among `atoms`, and the place where that leaves
 * it; or -1. */
static int first_atom_towards(const RollUp *roll, uint32_t atoms, VarOrId from, VarOrId to,
                              AtomPlace *exit)
{
    for (uint32_t left = atoms; left; left &= left - 1) {
        int index = __builtin_ctz(left);
        const ResidualAtom *atom = &roll->clause->atoms[index];
        AtomPlace entry = place_of(atom, from), beyond;
        for (*exit = 0; entry != NOT_IN_ATOM && *exit < n_cursors(atom); ++*exit) {
            VarOrId next = term_at(atom, *exit);
            if (*exit != entry && !next.term &&
                (arg_equal(next, to) ||
                 first_atom_towards(roll, atoms & ~(1U << index), next, to, &beyond) >= 0))
                return index;
        }
    }
    return -1;
}

/* Between two variables that the atoms connect, or that are the same. */
static const Path *spine(RollUp *roll, VarOrId from, VarOrId to)
{
    AtomPlace exit;
    int index = arg_equal(from, to) ? -1 : first_atom_towards(roll, roll->unused, from, to, &exit);
    if (index < 0)
        return conditions_on(roll, from, false);
    const ResidualAtom *atom = &roll->clause->atoms[index];
    roll->unused &= ~(1U << index);
    const Path *before = conditions_on(roll, from, false);
    const Path *step = cross(roll, atom, place_of(atom, from), exit);
    return SEQUENCE(roll->arena, before, step, spine(roll, term_at(atom, exit), to));
}

static const Path *jump_to(RollUp *roll, VarOrId term)
{
    return term.term ? step_to(roll->state, AXIS_JUMP, term.term)
                     : path_step(roll->arena, AXIS_JUMP, false, test_any());
}

/* Atoms that share no variable with the head only have to match somewhere. */
static const Path *with_detached_atoms(RollUp *roll, const Path *path)
{
    while (roll->unused) {
        const ResidualAtom *atom = &roll->clause->atoms[__builtin_ctz(roll->unused)];
        roll->unused &= atom->s.term ? roll->unused - 1 : UINT32_MAX;
        const Path *rest = atom->s.term ? branch_from(roll, atom, ATOM_SUBJECT)
                                        : conditions_on(roll, atom->s, true);
        const Path *somewhere = SEQUENCE(roll->arena, jump_to(roll, atom->s), rest);
        path = SEQUENCE(roll->arena, path, as_condition(roll->arena, somewhere));
    }
    return path;
}

static const Path *clause_to_path(CompilerState *state, const ResidualClause *clause, bool unary)
{
    RollUp roll = {.state = state,
                   .arena = state->arena,
                   .clause = clause,
                   .unused = (uint32_t)((UINT64_C(1) << clause->n_atoms) - 1)};
    VarOrId s = clause->s, o = clause->o;
    AtomPlace exit;
    if (!unary && !s.term && !o.term &&
        (arg_equal(s, o) || first_atom_towards(&roll, roll.unused, s, o, &exit) >= 0))
        return with_detached_atoms(&roll, spine(&roll, s, o));
    const Path *path = conditions_on(&roll, s, true);
    if (!unary)
        path = SEQUENCE(roll.arena, path, jump_to(&roll, o),
                        o.term ? path_identity() : conditions_on(&roll, o, false));
    return with_detached_atoms(&roll, path);
}

/* Whether one step reads the stored triples of both. */
static bool share_a_step(RelationRef a, RelationRef b)
{
    RelationKey x = a.relation->key, y = b.relation->key;
    return a.inverse == b.inverse && x.shape == y.shape && x.walks == y.walks &&
           !x.anchor == !y.anchor && (!x.anchor || x.predicate == y.predicate);
}

static const Path *stored_step(CompilerState *state, const RelationRef *refs, size_t count)
{
    Arena *arena = state->arena;
    RelationKey key = refs->relation->key;
    g_autofree const char **terms = g_new(const char *, count);
    for (size_t i = 0; i < count; i++) {
        RelationKey own = refs[i].relation->key;
        terms[i] = dict_text(state->terms, key.anchor ? own.anchor : own.predicate).data;
    }
    const Test *test = test_terms(arena, terms, count);
    const Path *step =
        key.anchor
            ? step_to(state, AXIS_NEXT, key.predicate)
            : hierarchy_step(arena, key.walks ? hierarchy_path(state) : path_identity(), test);
    if (refs->inverse || key.shape == SHAPE_OBJECTS)
        step = path_inverse(arena, step);
    return key.anchor ? SEQUENCE(arena, step, path_step(arena, AXIS_SELF, false, test)) : step;
}

const Path *body_to_path(CompilerState *state, const Definition *definition)
{
    const FlatBody *body = &definition->body;
    bool unary = relation_is_unary(definition->relation);
    g_autoptr(GPtrArray) parts = g_ptr_array_new();
    g_autoptr(GPtrArray) members = g_ptr_array_new();
    for (size_t begin = 0, end = 0; begin < body->n_stored; begin = end) {
        while (end < body->n_stored && share_a_step(body->stored[begin], body->stored[end]))
            end++;
        g_ptr_array_add(parts, (Path *)stored_step(state, body->stored + begin, end - begin));
    }
    for (const ResidualClause *clause = body->clauses; clause < body->clauses + body->n_clauses;
         clause++) {
        if (unary && !clause->n_atoms)
            g_ptr_array_add(members, (char *)dict_text(state->terms, clause->s.term).data);
        else
            g_ptr_array_add(parts, (Path *)clause_to_path(state, clause, unary));
    }
    if (members->len) {
        const Test *test = test_terms(state->arena, (const char **)members->pdata, members->len);
        g_ptr_array_add(parts, (Path *)path_step(state->arena, AXIS_SELF, false, test));
    }
    return path_alternative(state->arena, (const Path **)parts->pdata, parts->len);
}
