#include "rewrite/containment/chains.h"

#include "rewrite/containment/paths.h"

typedef struct {
    VarOrTerm ends[2];
    const Path *path; /* NULL once it is part of another. */
} Chain;

static void pin(bool *loose, VarOrTerm slot)
{
    if (!slot.term)
        loose[slot.var] = false;
}

static void pin_expr(bool *loose, const Expr *expr)
{
    if (expr->kind == EXPR_VARIABLE)
        loose[expr->var] = false;
    for (size_t i = 0; i < expr->n_args; i++)
        pin_expr(loose, expr->args[i]);
}

static const Path *regular_path_of(Arena *arena, const Op *op)
{
    if (op->kind == OP_TRIPLE)
        return op->p.term ? path_link(arena, op->p.term) : NULL;
    return path_is_regular(op->path) ? op->path : NULL;
}

/* Makes a chain of a regular pattern, and pins the variables of any other claim. */
static void take_claim(Arena *arena, const Claim *claim, size_t n_vars, bool *loose, GArray *chains)
{
    const Op *op = claim->pattern;
    const Path *path = op ? regular_path_of(arena, op) : NULL;
    if (path) {
        g_array_append_val(chains, ((Chain){{op->s, op->o}, path}));
    } else if (op) {
        pin(loose, op->s);
        pin(loose, op->kind == OP_TRIPLE ? op->p : op->s);
        pin(loose, op->o);
    } else if (claim->kind == CLAIM_SAME) {
        pin(loose, claim->same[0]);
        pin(loose, claim->same[1]);
    } else if (claim->kind == CLAIM_CONDITION) {
        pin_expr(loose, claim->condition);
    } else {
        for (Var var = 0; var < n_vars; var++)
            loose[var] &= !claim->absence.shared[var];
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

/* A path that may end anywhere is one that can then find its way back. */
static void leave_open(Arena *arena, Chain *chain)
{
    const Path *any = ALTERNATIVE(arena, path_step(arena, AXIS_NEXT, false, test_any()),
                                  path_step(arena, AXIS_NEXT, true, test_any()));
    *chain = (Chain){{chain->ends[0], chain->ends[0]},
                     SEQUENCE(arena, chain->path, path_repeat(arena, PATH_STAR, any))};
}

static void note_branch(Problem *problem, const Branch *branch, const bool *shared)
{
    Arena *arena = problem->arena;
    size_t n_vars = branch->query->variables->len;
    g_autofree bool *free_to_go = g_new(bool, n_vars + 1);
    bool *loose = ARENA_NEW(arena, bool, n_vars);
    g_autoptr(GArray) chains = g_array_new(FALSE, FALSE, sizeof(Chain));
    for (Var var = 0; var < n_vars; var++)
        free_to_go[var] = !shared[var];
    for (size_t i = 0; i < branch->n_claims; i++)
        take_claim(arena, branch->claims[i], n_vars, free_to_go, chains);
    for (size_t degree = 2; degree > 0; degree--) {
        for (Var var = 0; var < n_vars; var++) {
            Chain *found[2];
            if (!free_to_go[var] || find_ends(arena, chains, var, found) != degree)
                continue;
            loose[var] = true;
            if (degree == 1) {
                leave_open(arena, found[0]);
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
    /* Two absences may share a branch. If they disagree, all of its variables are pinned. */
    const bool *earlier = g_hash_table_lookup(problem->loose, branch);
    if (earlier && memcmp(earlier, loose, n_vars) != 0) {
        g_hash_table_remove(problem->loose, branch);
        note_branch(problem, branch, memset(free_to_go, true, n_vars));
        return;
    }
    g_hash_table_insert(problem->loose, (Branch *)branch, loose);
}

static void note_all(Problem *problem, Branches branches, const bool *shared, GHashTable *seen,
                     GHashTable *excluded)
{
    for (size_t i = 0; i < branches.count; i++) {
        const Branch *branch = branches.items[i];
        if (shared)
            note_branch(problem, branch, shared);
        for (size_t j = 0; j < branch->n_claims; j++) {
            const Claim *claim = branch->claims[j];
            if (!g_hash_table_add(seen, (Claim *)claim))
                continue;
            if (claim->kind == CLAIM_PATTERN && claim->pattern->kind == OP_PATH)
                path_collect_excluded(claim->pattern->path, excluded);
            if (claim->kind == CLAIM_ABSENCE)
                note_all(problem, claim->absence.branches, claim->absence.shared, seen, excluded);
        }
    }
}

void chains_note(Problem *problem, Branches branches, const bool *shared)
{
    g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL);
    g_autoptr(GHashTable) excluded = g_hash_table_new(g_str_hash, g_str_equal);
    note_all(problem, branches, shared, seen, excluded);
    GHashTableIter iter;
    g_hash_table_iter_init(&iter, excluded);
    for (void *term; g_hash_table_iter_next(&iter, &term, NULL);) {
        Symbol value = problem_value(problem, term);
        if (!g_ptr_array_find(problem->excluded, value, NULL))
            g_ptr_array_add(problem->excluded, (char *)value);
    }
}
