#include "rules/language/ruleset.h"

#include "engine/base/text.h"
#include "engine/rdf/vocab.h"
#include "rules/language/shipped.h"

RuleSet *ruleset_new(void)
{
    RuleSet *set = g_new(RuleSet, 1);
    *set = (RuleSet){
        .arena = arena_new(),
        .name = "none",
        .description = "No reasoning: just the triples of the data.",
        .prefixes = prefixes_new(),
        .clauses = g_array_new(FALSE, FALSE, sizeof(Clause)),
        .axioms = g_array_new(FALSE, FALSE, sizeof(Atom)),
        .type = RDF("type"),
    };
    prefixes_add_standard(set->prefixes);
    return set;
}

void ruleset_free(RuleSet *set)
{
    if (!set)
        return;
    g_array_unref(set->axioms);
    g_array_unref(set->clauses);
    prefixes_free(set->prefixes);
    arena_free(set->arena);
    g_free(set);
}

const Clause *ruleset_find_steps(const RuleSet *set)
{
    for (size_t i = 0; i < set->clauses->len; i++)
        if (ruleset_clause(set, i)->n_steps)
            return ruleset_clause(set, i);
    return NULL;
}

void ruleset_absorb(RuleSet *set, RuleSet *part)
{
    g_array_append_vals(set->clauses, part->clauses->data, part->clauses->len);
    g_array_append_vals(set->axioms, part->axioms->data, part->axioms->len);
    arena_defer(set->arena, part, (GDestroyNotify)ruleset_free);
}

size_t ruleset_count_rules(const RuleSet *set)
{
    size_t count = 0;
    for (size_t i = 0; i < set->clauses->len; i++)
        count += !i || ruleset_clause(set, i)->query != ruleset_clause(set, i - 1)->query;
    return count;
}

const char *ruleset_shipped_name(size_t index)
{
    return index < n_shipped_sets ? shipped_sets[index].name : NULL;
}

const char *ruleset_shipped_text(const char *name)
{
    for (size_t i = 0; i < n_shipped_sets; i++)
        if (g_str_equal(shipped_sets[i].name, name))
            return shipped_sets[i].text;
    return NULL;
}

char *ruleset_fingerprint(const RuleSet *set)
{
    g_autoptr(GPtrArray) shapes = g_ptr_array_new_with_free_func(g_free);
    for (size_t i = 0; i < set->clauses->len; i++)
        g_ptr_array_add(shapes, clause_shape(ruleset_clause(set, i)));
    for (size_t i = 0; i < set->axioms->len; i++)
        g_ptr_array_add(shapes, clause_shape(&(Clause){.head = ruleset_axiom(set, i)}));
    g_ptr_array_sort(shapes, text_order);

    g_autoptr(GChecksum) checksum = g_checksum_new(G_CHECKSUM_SHA256);
    for (size_t i = 0; i < shapes->len; i++)
        g_checksum_update(checksum, shapes->pdata[i], (gssize)strlen(shapes->pdata[i]) + 1);
    return g_strdup(g_checksum_get_string(checksum));
}

/* Clauses share their parts, so renaming makes copies. */
typedef struct {
    Arena *arena;
    const char *const *from;
    const char **to;
    size_t count;
} Renaming;

static const char *rename_term(const Renaming *renaming, const char *term)
{
    for (size_t i = 0; term && i < renaming->count; i++)
        if (g_str_equal(term, renaming->from[i]))
            return renaming->to[i];
    return term;
}

/* SPARQL's paths test only for terms, and for their negation. */
static const Test *rename_test(const Renaming *renaming, const Test *test)
{
    if (test->kind == TEST_NOT)
        return test_not(renaming->arena, rename_test(renaming, test->tests[0]));
    if (test->kind != TEST_TERMS)
        return test;
    const char **terms = ARENA_NEW(renaming->arena, const char *, test->count);
    for (size_t i = 0; i < test->count; i++)
        terms[i] = rename_term(renaming, test->terms[i]);
    return test_terms(renaming->arena, terms, test->count);
}

static const Path *rename_path(const Renaming *renaming, const Path *path)
{
    Path *copy = arena_copy(renaming->arena, path, sizeof *path);
    const Path **parts = ARENA_NEW(renaming->arena, const Path *, path->n_parts);
    for (size_t i = 0; i < path->n_parts; i++)
        parts[i] = rename_path(renaming, path->parts[i]);
    copy->parts = parts;
    if (path->kind == PATH_STEP)
        copy->test = rename_test(renaming, path->test);
    return copy;
}

static Expr **rename_exprs(const Renaming *renaming, Expr *const *exprs, size_t count)
{
    Expr **copies = ARENA_NEW(renaming->arena, Expr *, count);
    for (size_t i = 0; i < count; i++) {
        copies[i] = arena_copy(renaming->arena, exprs[i], sizeof(Expr));
        copies[i]->args = rename_exprs(renaming, exprs[i]->args, exprs[i]->n_args);
        if (exprs[i]->kind == EXPR_TERM)
            copies[i]->term = rename_term(renaming, exprs[i]->term);
    }
    return copies;
}

static Atom rename_atom(const Renaming *renaming, Atom atom)
{
    atom.s.term = rename_term(renaming, atom.s.term);
    atom.p.term = rename_term(renaming, atom.p.term);
    atom.o.term = rename_term(renaming, atom.o.term);
    atom.path = atom.path ? rename_path(renaming, atom.path) : NULL;
    return atom;
}

static const Atom *rename_atoms(const Renaming *renaming, const Atom *atoms, size_t count)
{
    Atom *copies = ARENA_NEW(renaming->arena, Atom, count);
    for (size_t i = 0; i < count; i++)
        copies[i] = rename_atom(renaming, atoms[i]);
    return copies;
}

static void rename_clause(const Renaming *renaming, Clause *clause)
{
    Arena *arena = renaming->arena;
    clause->atoms = rename_atoms(renaming, clause->atoms, clause->n_atoms);
    clause->filters = rename_exprs(renaming, clause->filters, clause->n_filters);
    clause->head = clause->head ? rename_atoms(renaming, clause->head, 1) : NULL;
    RuleStep *steps = arena_copy(arena, clause->steps, clause->n_steps * sizeof *steps);
    for (RuleStep *step = steps; step < steps + clause->n_steps; step++) {
        step->expr = step->expr ? *rename_exprs(renaming, &step->expr, 1) : NULL;
        Clause *branches = arena_copy(arena, step->branches, step->n_branches * sizeof *branches);
        for (size_t i = 0; i < step->n_branches; i++)
            rename_clause(renaming, &branches[i]);
        step->branches = branches;
    }
    clause->steps = steps;
}

void ruleset_rename(RuleSet *set, const char *const *from, const char *const *to, size_t count)
{
    Renaming renaming = {.arena = set->arena,
                         .from = from,
                         .to = ARENA_NEW(set->arena, const char *, count),
                         .count = count};
    for (size_t i = 0; i < count; i++)
        renaming.to[i] = arena_strdup(set->arena, to[i]);
    set->type = rename_term(&renaming, set->type);
    for (size_t i = 0; i < set->clauses->len; i++)
        rename_clause(&renaming, &g_array_index(set->clauses, Clause, i));
    for (size_t i = 0; i < set->axioms->len; i++)
        g_array_index(set->axioms, Atom, i) = rename_atom(&renaming, *ruleset_axiom(set, i));
}
