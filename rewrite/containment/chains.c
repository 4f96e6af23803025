#include "rewrite/containment/chains.h"

#include "rewrite/containment/paths.h"

typedef struct {
    VarOrTerm ends[2];
    const Path *path; /* NULL once it is part of another. */
} Chain;

static void pin(bool *interior, VarOrTerm arg)
{
    if (!arg.term)
        interior[arg.var] = false;
}

static void pin_expr(bool *interior, const Expr *expr)
{
    if (expr->kind == EXPR_VARIABLE)
        interior[expr->var] = false;
    for (size_t i = 0; i < expr->n_args; i++)
        pin_expr(interior, expr->args[i]);
}

static const Path *regular_path_of(Arena *arena, const Op *op)
{
    if (op->kind == OP_TRIPLE)
        return op->p.term ? path_link(arena, op->p.term) : NULL;
    return path_is_regular(op->path) ? op->path : NULL;
}

/* Makes a chain of a regular pattern. Any other literal pins its variables: they are not
 * interior. */
static void add_literal(Arena *arena, const DnfLiteral *literal, size_t n_vars, bool *interior,
                        GArray *chains)
{
    const Op *op = literal->pattern;
    const Path *path = op ? regular_path_of(arena, op) : NULL;
    if (path) {
        g_array_append_val(chains, ((Chain){{op->s, op->o}, path}));
    } else if (op) {
        pin(interior, op->s);
        pin(interior, op->kind == OP_TRIPLE ? op->p : op->s);
        pin(interior, op->o);
    } else if (literal->kind == DNF_EQUALITY) {
        pin(interior, literal->same[0]);
        pin(interior, literal->same[1]);
    } else if (literal->kind == DNF_CONDITION) {
        pin_expr(interior, literal->condition);
    } else {
        for (Var var = 0; var < n_vars; var++)
            interior[var] &= !literal->negation.shared[var];
    }
}

/* Finds the first two chains that end in `var`, turned so that it is their second end, and counts
 * all its occurrences. */
static size_t find_ends(Arena *arena, GArray *chains, Var var, Chain *found[2])
{
    size_t count = 0;
    for (guint i = 0; i < chains->len; i++) {
        Chain *chain = &g_array_index(chains, Chain, i);
        bool at[] = {!chain->ends[0].term && chain->ends[0].var == var,
                     !chain->ends[1].term && chain->ends[1].var == var};
        if (!chain->path || (!at[0] && !at[1]))
            continue;
        if (at[0] && at[1])
            return SIZE_MAX;
        if (at[0])
            *chain = (Chain){{chain->ends[1], chain->ends[0]}, path_inverse(arena, chain->path)};
        if (count < 2)
            found[count] = chain;
        count++;
    }
    return count;
}

/* A chain with a free end becomes a cycle: from wherever it ends, any steps may lead back. */
static void close_free_end(Arena *arena, Chain *chain)
{
    const Path *any = ALTERNATIVE(arena, path_step(arena, AXIS_NEXT, false, test_any()),
                                  path_step(arena, AXIS_NEXT, true, test_any()));
    *chain = (Chain){{chain->ends[0], chain->ends[0]},
                     SEQUENCE(arena, chain->path, path_repeat(arena, PATH_STAR, any))};
}

static void collect_chains(ContainmentProblem *problem, const Disjunct *disjunct,
                           const bool *shared)
{
    Arena *arena = problem->arena;
    size_t n_vars = disjunct->query->variables->len;
    g_autofree bool *unpinned = g_new(bool, n_vars + 1);
    bool *interior = ARENA_NEW(arena, bool, n_vars);
    g_autoptr(GArray) chains = g_array_new(FALSE, FALSE, sizeof(Chain));
    for (Var var = 0; var < n_vars; var++)
        unpinned[var] = !shared[var];
    for (size_t i = 0; i < disjunct->n_literals; i++)
        add_literal(arena, disjunct->literals[i], n_vars, unpinned, chains);
    for (size_t degree = 2; degree > 0; degree--) {
        for (Var var = 0; var < n_vars; var++) {
            Chain *found[2];
            if (!unpinned[var] || find_ends(arena, chains, var, found) != degree)
                continue;
            interior[var] = true;
            if (degree == 1) {
                close_free_end(arena, found[0]);
                continue;
            }
            found[0]->path = SEQUENCE(arena, found[0]->path, path_inverse(arena, found[1]->path));
            found[0]->ends[1] = found[1]->ends[0];
            found[1]->path = NULL;
        }
    }
    for (guint i = 0; i < chains->len; i++) {
        const Path *path = g_array_index(chains, Chain, i).path;
        if (path && path->kind != PATH_STEP)
            g_ptr_array_add(problem->chains, (Path *)path);
    }
    /* Two negated subqueries may share a disjunct. If they disagree, all of its variables are
     * pinned. */
    const bool *earlier = g_hash_table_lookup(problem->interior, disjunct);
    if (earlier && memcmp(earlier, interior, n_vars) != 0) {
        g_hash_table_remove(problem->interior, disjunct);
        collect_chains(problem, disjunct, memset(unpinned, true, n_vars));
        return;
    }
    g_hash_table_insert(problem->interior, (Disjunct *)disjunct, interior);
}

static void collect_all(ContainmentProblem *problem, Dnf dnf, const bool *shared, GHashTable *seen,
                        GHashTable *excluded)
{
    for (size_t i = 0; i < dnf.count; i++) {
        const Disjunct *disjunct = dnf.items[i];
        if (shared)
            collect_chains(problem, disjunct, shared);
        for (size_t j = 0; j < disjunct->n_literals; j++) {
            const DnfLiteral *literal = disjunct->literals[j];
            if (!g_hash_table_add(seen, (DnfLiteral *)literal))
                continue;
            if (literal->kind == DNF_PATTERN && literal->pattern->kind == OP_PATH)
                path_collect_excluded(literal->pattern->path, excluded);
            if (literal->kind == DNF_NEGATION)
                collect_all(problem, literal->negation.dnf, literal->negation.shared, seen,
                            excluded);
        }
    }
}

void chains_collect(ContainmentProblem *problem, Dnf dnf, const bool *shared)
{
    g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL);
    g_autoptr(GHashTable) excluded = g_hash_table_new(g_str_hash, g_str_equal);
    collect_all(problem, dnf, shared, seen, excluded);
    GHashTableIter iter;
    g_hash_table_iter_init(&iter, excluded);
    for (void *term; g_hash_table_iter_next(&iter, &term, NULL);) {
        Symbol value = problem_symbol(problem, term);
        if (!g_ptr_array_find(problem->excluded, value, NULL))
            g_ptr_array_add(problem->excluded, (char *)value);
    }
}
