#include "rewrite/containment/homomorphism.h"

#include "engine/algebra/path_parts.h"
#include "engine/path/cache_key.h"
#include "rewrite/containment/canonical_db.h"
#include "rewrite/containment/paths.h"

struct FrozenBranch {
    const TableauBranch *tableau;
    ContainmentProblem *problem;
    Arena *arena;
    GHashTable *nulls;          /* From a frozen term to its labelled null. */
    GHashTable *terms;          /* From a labelled null to its frozen term. */
    const Test *maybe_excluded; /* The terms that may stand for an excluded predicate. */
    CanonicalDb *db;
};

static const char *term_of(const FrozenBranch *frozen, Symbol value)
{
    value = tableau_resolve(frozen->tableau, value);
    return is_labelled_null(value) ? g_hash_table_lookup(frozen->terms, value) : value;
}

static void freeze_nulls(FrozenBranch *frozen)
{
    const GArray *nulls = frozen->tableau->nulls;
    const char *nonce = frozen->problem->nonce;
    const char **maybe_excluded = ARENA_NEW(frozen->arena, const char *, nulls->len);
    size_t n_maybe_excluded = 0;
    for (guint i = 0; i < nulls->len; i++) {
        const LabelledNull *null = &g_array_index(nulls, LabelledNull, i);
        g_autofree char *text = null->kinds & TERM_LITERAL ? g_strdup_printf("\"%s-%u\"", nonce, i)
                                : null->kinds & TERM_BLANK
                                    ? g_strdup_printf("_:%s-%u", nonce, i)
                                    : g_strdup_printf("<urn:uuid:%s#%u>", nonce, i);
        char *term = arena_strdup(frozen->arena, text);
        g_hash_table_insert(frozen->nulls, term, (char *)null->itself);
        g_hash_table_insert(frozen->terms, (char *)null->itself, term);
        if (!null->not_excluded)
            maybe_excluded[n_maybe_excluded++] = term;
    }
    frozen->maybe_excluded = test_terms(frozen->arena, maybe_excluded, n_maybe_excluded);
}

static void add_triple(const FrozenBranch *frozen, IdVec *triples, Symbol s, Symbol p, Symbol o)
{
    const Theory *theory = frozen->problem->theory;
    const Symbol values[] = {s, p, o};
    for (size_t i = 0; i < 3; i++)
        idvec_push(triples,
                   dict_intern(theory->terms, span_of(term_of(frozen, values[i])), theory->budget));
}

static void add_facts(const FrozenBranch *frozen, IdVec *triples, const GArray *facts)
{
    for (guint i = 0; i < facts->len; i++) {
        const Symbol *terms = g_array_index(facts, SymbolTriple, i).terms;
        add_triple(frozen, triples, terms[0], terms[1], terms[2]);
    }
}

/* The edges of a word get their super-properties, as words.c assumes, and no other inference. */
static void add_words(const FrozenBranch *frozen, IdVec *triples)
{
    add_facts(frozen, triples, frozen->tableau->words);
    for (guint i = 0; i < frozen->tableau->words->len; i++) {
        const Symbol *terms = g_array_index(frozen->tableau->words, SymbolTriple, i).terms;
        const Symbol *super_properties =
            is_labelled_null(terms[1]) ? NULL
                                       : predicate_super_properties(frozen->problem, terms[1]);
        for (; super_properties && *super_properties; super_properties++)
            add_triple(frozen, triples, terms[0], *super_properties, terms[2]);
    }
}

FrozenBranch *frozen_branch_new(const TableauBranch *tableau)
{
    const Theory *theory = tableau->problem->theory;
    g_autoptr(FrozenBranch) frozen = g_new(FrozenBranch, 1);
    *frozen = (FrozenBranch){.tableau = tableau,
                             .problem = tableau->problem,
                             .arena = arena_new(),
                             .nulls = g_hash_table_new(g_str_hash, g_str_equal),
                             .terms = g_hash_table_new(NULL, NULL)};
    freeze_nulls(frozen);
    g_auto(IdVec) triples = {.budget = theory->budget};
    g_auto(IdVec) unchased = {.budget = theory->budget};
    add_facts(frozen, &triples, tableau->triples);
    add_facts(frozen, &triples, tableau->word_ends);
    add_words(frozen, &unchased);
    frozen->db = canonical_db_new(theory, &triples, &unchased, RULES_POSITIVE);
    return frozen->db ? g_steal_pointer(&frozen) : NULL;
}

void frozen_branch_free(FrozenBranch *frozen)
{
    if (!frozen)
        return;
    canonical_db_free(frozen->db);
    g_hash_table_unref(frozen->nulls);
    g_hash_table_unref(frozen->terms);
    arena_free(frozen->arena);
    g_free(frozen);
}

/* A disjunct as a query on the canonical database. Its variables keep their numbers. */
typedef struct {
    FrozenBranch *frozen;
    Query *query;
    size_t n_vars;
    Var *parent; /* A union-find forest over the variables that must be equal. */
    GPtrArray *parts;
    const bool *interior;
    Symbol *values;
    HomomorphismFunc func;
    void *data;
} MatchQuery;

static VarOrTerm representative(const MatchQuery *match, VarOrTerm arg)
{
    while (!arg.term && match->parent[arg.var] != arg.var)
        arg.var = match->parent[arg.var];
    return arg;
}

/* Binds a variable by a join with VALUES: as a constant, the term would let a zero-length path
 * match more. */
static void bind_to_term(const MatchQuery *match, Var var, const char *term)
{
    g_ptr_array_add(
        match->parts,
        op_value(match->query->arena, representative(match, (VarOrTerm){.var = var}).var, term));
}

static VarOrTerm as_variable(const MatchQuery *match, VarOrTerm arg)
{
    if (!arg.term)
        return arg;
    Var var = query_add_variable(match->query, "end", true);
    g_ptr_array_add(match->parts, op_value(match->query->arena, var, arg.term));
    return (VarOrTerm){.var = var};
}

/* The pairs that the branch assumes for an identical path. */
static Op *assumed_pairs(const MatchQuery *match, VarOrTerm s, const Path *path, VarOrTerm o)
{
    Arena *arena = match->query->arena;
    const GArray *paths = match->frozen->tableau->paths;
    const char *name = path_cache_key(arena, path, NULL);
    Op *pairs = op_new(arena, OP_UNION, NULL, 0);
    pairs->inputs = ARENA_NEW(arena, Op *, paths->len);
    for (guint i = 0; name && i < paths->len; i++) {
        Obligation obligation = g_array_index(paths, Obligation, i);
        if (g_strcmp0(name, path_cache_key(arena, obligation.path, NULL)) != 0)
            continue;
        Op *ends[] = {op_value(arena, s.var, term_of(match->frozen, obligation.from)),
                      op_value(arena, o.var, term_of(match->frozen, obligation.to))};
        pairs->inputs[pairs->n_inputs++] = op_new(arena, OP_JOIN, ends, 2);
    }
    return pairs;
}

static Op *path_pattern(const MatchQuery *match, const Op *op)
{
    Arena *arena = match->query->arena;
    bool has_words = match->frozen->tableau->words->len > 0;
    VarOrTerm s = representative(match, op->s);
    VarOrTerm o = representative(match, op->o);
    Op *alternatives[2];
    size_t n_alternatives = 0;
    /* If the database has words, only regular paths are sound, and only over nodes. */
    if (has_words ? path_is_regular(op->path) : path_is_positive(op->path)) {
        bool narrowed = has_words && op->over_terms;
        s = narrowed ? as_variable(match, s) : s;
        o = narrowed ? as_variable(match, o) : o;
        alternatives[n_alternatives] =
            op_path(arena, s, path_excluding(arena, op->path, match->frozen->maybe_excluded), o);
        alternatives[n_alternatives++]->over_terms = op->over_terms && !narrowed;
    }
    if (!path_is_regular(op->path) && (op->over_terms || !path_is_nullable(op->path))) {
        VarOrTerm from = as_variable(match, s);
        alternatives[n_alternatives++] =
            assumed_pairs(match, from, op->path, as_variable(match, o));
    }
    return op_new(arena, OP_UNION, alternatives, n_alternatives);
}

/* Returns false if two different terms would have to be the same. */
static bool add_literal(const MatchQuery *match, const DnfLiteral *literal)
{
    const Op *op = literal->pattern;
    if (op) {
        g_ptr_array_add(match->parts,
                        op->kind == OP_PATH
                            ? path_pattern(match, op)
                            : op_triple(match->query->arena, representative(match, op->s),
                                        representative(match, op->p),
                                        representative(match, op->o)));
        return true;
    }
    const VarOrTerm *same = literal->same;
    if (literal->kind != DNF_EQUALITY || (!same[0].term && !same[1].term))
        return true;
    if (same[0].term && same[1].term)
        return g_str_equal(same[0].term, same[1].term);
    bind_to_term(match, same[!!same[0].term].var, same[!same[0].term].term);
    return true;
}

static bool pass_match(void *data, const char *const *row)
{
    const MatchQuery *match = data;
    const FrozenBranch *frozen = match->frozen;
    for (Var var = 0; var < match->n_vars; var++) {
        const char *term = row[representative(match, (VarOrTerm){.var = var}).var];
        Symbol null = term ? g_hash_table_lookup(frozen->nulls, term) : NULL;
        if (null && tableau_null(frozen->tableau, null)->in_word && !match->interior[var])
            return true;
        match->values[var] = null ? null : term ? problem_symbol(frozen->problem, term) : NULL;
    }
    return match->func(match->data, match->values);
}

void find_homomorphisms(FrozenBranch *frozen, const Disjunct *disjunct, const Symbol *given,
                        HomomorphismFunc func, void *data)
{
    g_autoptr(Query) query = query_new();
    g_autoptr(GPtrArray) parts = g_ptr_array_new();
    size_t n_vars = disjunct->query->variables->len;
    MatchQuery match = {
        .frozen = frozen,
        .query = query,
        .n_vars = n_vars,
        .parent = ARENA_NEW(query->arena, Var, n_vars),
        .parts = parts,
        .interior = g_hash_table_lookup(frozen->problem->interior, disjunct),
        .values = ARENA_NEW(query->arena, Symbol, n_vars),
        .func = func,
        .data = data,
    };
    query->columns = ARENA_NEW(query->arena, Var, n_vars);
    query->n_columns = n_vars;
    for (Var var = 0; var < n_vars; var++)
        query->columns[var] = match.parent[var] = query_add_variable(query, "v", false);
    for (size_t i = 0; i < disjunct->n_literals; i++) {
        const VarOrTerm *same = disjunct->literals[i]->same;
        if (disjunct->literals[i]->kind == DNF_EQUALITY && !same[0].term && !same[1].term)
            match.parent[representative(&match, same[0]).var] = representative(&match, same[1]).var;
    }
    for (Var var = 0; var < n_vars; var++)
        if (given[var])
            bind_to_term(&match, var, term_of(frozen, given[var]));
    for (size_t i = 0; i < disjunct->n_literals; i++)
        if (!add_literal(&match, disjunct->literals[i]))
            return;
    Op *join = op_new(query->arena, OP_JOIN, (Op **)parts->pdata, parts->len);
    query->root = op_project(query->arena, join, query->columns, n_vars);
    canonical_db_query(frozen->db, query, pass_match, &match);
}
