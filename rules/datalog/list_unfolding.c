/* Unfolding (Tamaki and Sato): an atom is replaced by the body of a rule that derives it. With A
 * for the atoms that fit in a body, there are O(A) unfolded rules.
 *
 * Example: `?p chain ?l . ?x along (?l ?z) => ?x ?p ?z` becomes, for lists of two,
 *
 *     ?p chain ?l . ?l first ?q ; rest ?m . ?m first ?r ; rest nil .
 *     ?x ?q ?y . ?y ?r ?z => ?x ?p ?z */
#include "rules/datalog/list_unfolding.h"

#include "rules/datalog/rule_shapes.h"

/* A body that is being unfolded. */
typedef struct {
    uint64_t used; /* Its variables. */
    size_t n_cell_atoms, n_others, n_filters;
    PlanPattern cell_atoms[CLAUSE_MAX_ATOMS];
    PlanPattern others[CLAUSE_MAX_ATOMS];
    PlanFilter filters[CLAUSE_MAX_ATOMS];
    PlanPattern open; /* The atom on the walk's table, which is in neither array. */
} Body;

static uint64_t rule_variables(const PlanRule *rule)
{
    uint64_t variables = 0;
    for (size_t i = 0; i < rule->n_patterns; i++)
        variables |= pattern_variables(&rule->patterns[i]);
    for (size_t i = 0; i < rule->n_filters; i++)
        variables |= rule->filters[i].variables;
    return variables;
}

static size_t count_atoms_on(const PlanRule *rule, uint32_t table, size_t *last)
{
    size_t count = 0;
    for (size_t i = 0; i < rule->n_patterns; i++) {
        count += rule->patterns[i].table == table;
        *last = rule->patterns[i].table == table ? i : *last;
    }
    return count;
}

/* A head of three variables unifies with any atom. An expression's variables cannot be renamed. */
static bool can_be_inlined(const PlanRule *rule)
{
    for (size_t i = 0; i < rule->n_filters; i++)
        if (rule->filters[i].expr)
            return false;
    return __builtin_popcountll(pattern_variables(&rule->head)) == N_PLACES;
}

bool list_walk_find(uint32_t table, const PlanRule *a, const PlanRule *b, ListWalk *walk)
{
    size_t at = 0;
    bool a_steps = count_atoms_on(a, table, &at);
    *walk = (ListWalk){.table = table, .last = a_steps ? b : a, .step = a_steps ? a : b};
    const PlanRule *step = walk->step;
    if (table == TABLE_GRAPH || count_atoms_on(walk->last, table, &at) ||
        count_atoms_on(step, table, &walk->recursive) != 1 || !can_be_inlined(a) ||
        !can_be_inlined(b))
        return false;
    VarOrId cell = step->head.p, next = step->patterns[walk->recursive].p;
    bool links = false, reads_property = false;
    for (size_t i = 0; i < step->n_patterns; i++) {
        links |= is_cell_atom(&step->patterns[i], cell) && is_cell_atom(&step->patterns[i], next);
        reads_property |= i != walk->recursive && !step->patterns[i].p.term;
    }
    return links && reads_property && !arg_equal(cell, next);
}

/* Whether the body has room for those of the rule, and one more atom for the caller. */
static bool has_room(const Body *body, const PlanRule *rule)
{
    return body->n_cell_atoms + body->n_others + rule->n_patterns < CLAUSE_MAX_ATOMS &&
           body->n_filters + rule->n_filters <= CLAUSE_MAX_ATOMS &&
           __builtin_popcountll(rule_variables(rule)) <= __builtin_popcountll(~body->used);
}

const PlanPattern *list_walk_reader(const ListWalk *walk, const PlanRule *rule)
{
    size_t at = 0;
    if (count_atoms_on(rule, walk->table, &at) != 1 || rule->steps ||
        rule->n_filters > CLAUSE_MAX_ATOMS || rule->n_patterns >= CLAUSE_MAX_ATOMS)
        return NULL;
    for (size_t i = 0; i < rule->n_patterns; i++)
        if (is_cell_atom(&rule->patterns[i], rule->patterns[at].p))
            return &rule->patterns[at];
    return NULL;
}

static VarOrId renamed(VarOrId arg, const VarOrId *names)
{
    return arg.term ? arg : names[arg.var];
}

/* Adds the rule's body, with `names` for its variables. */
static void add_body(Body *body, const PlanRule *rule, VarOrId cell, const VarOrId *names)
{
    for (const PlanPattern *from = rule->patterns; from < rule->patterns + rule->n_patterns;
         from++) {
        PlanPattern atom = {.table = from->table,
                            .s = renamed(from->s, names),
                            .p = renamed(from->p, names),
                            .o = renamed(from->o, names)};
        if (atom.table == body->open.table)
            body->open = atom;
        else if (is_cell_atom(from, cell))
            body->cell_atoms[body->n_cell_atoms++] = atom;
        else
            body->others[body->n_others++] = atom;
    }
    for (size_t i = 0; i < rule->n_filters; i++) {
        PlanFilter filter = rule->filters[i];
        if (!filter.expr) {
            filter.a = renamed(filter.a, names);
            filter.b = renamed(filter.b, names);
            filter.variables = arg_variables(filter.a) | arg_variables(filter.b);
        }
        body->filters[body->n_filters++] = filter;
    }
}

/* Replaces the open atom by the body of one of the walk's rules. */
static void inline_rule(Body *body, const PlanRule *rule)
{
    VarOrId names[CLAUSE_MAX_VARIABLES] = {0};
    for (uint64_t own = rule_variables(rule) & ~pattern_variables(&rule->head); own;
         own &= own - 1) {
        VarOrId fresh = {.var = __builtin_ctzll(~body->used)};
        names[__builtin_ctzll(own)] = fresh;
        body->used |= arg_variables(fresh);
    }
    for (TriplePlace place = 0; place < N_PLACES; place++)
        names[pattern_arg(&rule->head, place).var] = pattern_arg(&body->open, place);
    add_body(body, rule, rule->head.p, names);
}

static UnfoldedRule to_rule(Arena *arena, const Body *body, const PlanRule *reader)
{
    PlanRule rule = *reader;
    rule.n_patterns = body->n_cell_atoms + body->n_others;
    PlanPattern *patterns = ARENA_NEW(arena, PlanPattern, rule.n_patterns);
    memcpy(patterns, body->cell_atoms, body->n_cell_atoms * sizeof *patterns);
    memcpy(patterns + body->n_cell_atoms, body->others, body->n_others * sizeof *patterns);
    rule.patterns = patterns;
    rule.n_filters = body->n_filters;
    rule.filters = arena_copy(arena, body->filters, body->n_filters * sizeof(PlanFilter));
    return (UnfoldedRule){rule, body->n_cell_atoms};
}

size_t list_walk_unfold(Arena *arena, const ListWalk *walk, const PlanRule *rule,
                        UnfoldedRule unfolded[CLAUSE_MAX_ATOMS])
{
    VarOrId same[CLAUSE_MAX_VARIABLES];
    for (Var var = 0; var < CLAUSE_MAX_VARIABLES; var++)
        same[var] = (VarOrId){.var = var};
    Body body = {.used = rule_variables(rule), .open.table = walk->table};
    add_body(&body, rule, list_walk_reader(walk, rule)->p, same);
    Body longer = body;
    longer.others[longer.n_others++] = body.open;

    size_t count = 0;
    while (has_room(&body, walk->last) && has_room(&body, walk->step)) {
        Body whole = body;
        inline_rule(&whole, walk->last);
        unfolded[count++] = to_rule(arena, &whole, rule);
        inline_rule(&body, walk->step);
    }
    longer.n_cell_atoms = body.n_cell_atoms;
    memcpy(longer.cell_atoms, body.cell_atoms, sizeof body.cell_atoms);
    unfolded[count] = to_rule(arena, &longer, rule);
    return count + 1;
}

size_t list_walk_branch_tests(Arena *arena, const ListWalk *walk, PlanRule tests[CLAUSE_MAX_ATOMS])
{
    const PlanRule *step = walk->step;
    Body cell = {0};
    for (size_t i = 0; i < step->n_patterns; i++)
        if (is_cell_atom(&step->patterns[i], step->head.p))
            cell.cell_atoms[cell.n_cell_atoms++] = step->patterns[i];
    uint64_t unused = ~rule_variables(step);
    size_t count = 0;
    for (size_t i = 0; unused && i < cell.n_cell_atoms; i++) {
        PlanPattern twin = cell.cell_atoms[i];
        VarOrId value = twin.o;
        if (value.term || arg_equal(value, step->head.p))
            continue;
        twin.o = (VarOrId){.var = __builtin_ctzll(unused)};
        cell.n_others = cell.n_filters = 1;
        cell.others[0] = twin;
        cell.filters[0] = (PlanFilter){arg_variables(value) | arg_variables(twin.o), value, twin.o};
        tests[count++] = to_rule(arena, &cell, &(PlanRule){.clause = step->clause}).rule;
    }
    return count;
}
