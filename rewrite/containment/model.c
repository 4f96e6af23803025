#include "rewrite/containment/model.h"

#include "engine/algebra/path_parts.h"
#include "engine/path/cache_key.h"
#include "rewrite/containment/paths.h"
#include "rewrite/containment/world.h"

struct Model {
    const Premise *premise;
    Problem *problem;
    Arena *arena;
    GHashTable *unknowns; /* From the term that stands for one to its value. */
    GHashTable *terms;    /* The other way. */
    const Test *suspects; /* The terms that may stand for an excluded predicate. */
    World *world;
};

static const char *term_of(const Model *model, Symbol value)
{
    value = premise_resolve(model->premise, value);
    return is_unknown(value) ? g_hash_table_lookup(model->terms, value) : value;
}

static void freeze_unknowns(Model *model)
{
    const GArray *unknowns = model->premise->unknowns;
    const char *nonce = model->problem->nonce;
    const char **suspects = ARENA_NEW(model->arena, const char *, unknowns->len);
    size_t n_suspects = 0;
    for (guint i = 0; i < unknowns->len; i++) {
        const Unknown *unknown = &g_array_index(unknowns, Unknown, i);
        g_autofree char *text =
            unknown->kinds & TERM_LITERAL ? g_strdup_printf("\"%s-%u\"", nonce, i)
            : unknown->kinds & TERM_BLANK ? g_strdup_printf("_:%s-%u", nonce, i)
                                          : g_strdup_printf("<urn:uuid:%s#%u>", nonce, i);
        char *term = arena_strdup(model->arena, text);
        g_hash_table_insert(model->unknowns, term, (char *)unknown->itself);
        g_hash_table_insert(model->terms, (char *)unknown->itself, term);
        if (!unknown->unnamed)
            suspects[n_suspects++] = term;
    }
    model->suspects = test_terms(model->arena, suspects, n_suspects);
}

static void add_triple(const Model *model, IdVec *triples, Symbol s, Symbol p, Symbol o)
{
    const Theory *theory = model->problem->theory;
    const Symbol values[] = {s, p, o};
    for (size_t i = 0; i < 3; i++)
        idvec_push(triples,
                   dict_intern(theory->terms, span_of(term_of(model, values[i])), theory->budget));
}

static void add_facts(const Model *model, IdVec *triples, const GArray *facts)
{
    for (guint i = 0; i < facts->len; i++) {
        const Symbol *terms = g_array_index(facts, Fact, i).terms;
        add_triple(model, triples, terms[0], terms[1], terms[2]);
    }
}

/* A word gets its super-properties, which its behaviour counts on, and nothing else. */
static void add_words(const Model *model, IdVec *triples)
{
    add_facts(model, triples, model->premise->words);
    for (guint i = 0; i < model->premise->words->len; i++) {
        const Symbol *terms = g_array_index(model->premise->words, Fact, i).terms;
        const Symbol *above =
            is_unknown(terms[1]) ? NULL : predicate_above(model->problem, terms[1]);
        for (; above && *above; above++)
            add_triple(model, triples, terms[0], *above, terms[2]);
    }
}

Model *model_new(const Premise *premise)
{
    const Theory *theory = premise->problem->theory;
    g_autoptr(Model) model = g_new(Model, 1);
    *model = (Model){premise, premise->problem, arena_new(),
                     g_hash_table_new(g_str_hash, g_str_equal), g_hash_table_new(NULL, NULL)};
    freeze_unknowns(model);
    g_auto(IdVec) triples = {.budget = theory->budget};
    g_auto(IdVec) inert = {.budget = theory->budget};
    add_facts(model, &triples, premise->triples);
    add_facts(model, &triples, premise->stubs);
    add_words(model, &inert);
    model->world = world_new(theory, &triples, &inert, RULES_SURE);
    return model->world ? g_steal_pointer(&model) : NULL;
}

void model_free(Model *model)
{
    if (!model)
        return;
    world_free(model->world);
    g_hash_table_unref(model->unknowns);
    g_hash_table_unref(model->terms);
    arena_free(model->arena);
    g_free(model);
}

/* A branch as a query on the model. Its variables have the branch's numbers. */
typedef struct {
    Model *model;
    Query *query;
    size_t n_vars;
    Var *leader; /* For each variable, one that it must be the same as, or itself. */
    GPtrArray *parts;
    const bool *loose;
    Symbol *values;
    MatchFunc func;
    void *data;
} Probe;

static VarOrTerm slot_of(const Probe *probe, VarOrTerm slot)
{
    while (!slot.term && probe->leader[slot.var] != slot.var)
        slot.var = probe->leader[slot.var];
    return slot;
}

/* A value is joined in, since as a constant it would let a path of length zero match more. */
static void fix(const Probe *probe, Var var, const char *term)
{
    g_ptr_array_add(probe->parts, op_value(probe->query->arena,
                                           slot_of(probe, (VarOrTerm){.var = var}).var, term));
}

static VarOrTerm as_variable(const Probe *probe, VarOrTerm slot)
{
    if (!slot.term)
        return slot;
    Var var = query_add_variable(probe->query, "end", true);
    g_ptr_array_add(probe->parts, op_value(probe->query->arena, var, slot.term));
    return (VarOrTerm){.var = var};
}

/* The pairs that the premise supposes for the very same path. */
static Op *supposed_pairs(const Probe *probe, VarOrTerm s, const Path *path, VarOrTerm o)
{
    Arena *arena = probe->query->arena;
    const GArray *paths = probe->model->premise->paths;
    const char *name = path_cache_key(arena, path, NULL);
    Op *pairs = op_new(arena, OP_UNION, NULL, 0);
    pairs->inputs = ARENA_NEW(arena, Op *, paths->len);
    for (guint i = 0; name && i < paths->len; i++) {
        Duty duty = g_array_index(paths, Duty, i);
        if (g_strcmp0(name, path_cache_key(arena, duty.path, NULL)) != 0)
            continue;
        Op *ends[] = {op_value(arena, s.var, term_of(probe->model, duty.from)),
                      op_value(arena, o.var, term_of(probe->model, duty.to))};
        pairs->inputs[pairs->n_inputs++] = op_new(arena, OP_JOIN, ends, 2);
    }
    return pairs;
}

static Op *path_pattern(const Probe *probe, const Op *op)
{
    Arena *arena = probe->query->arena;
    bool has_words = probe->model->premise->words->len > 0;
    VarOrTerm s = slot_of(probe, op->s);
    VarOrTerm o = slot_of(probe, op->o);
    Op *ways[2];
    size_t n_ways = 0;
    /* Among words only regular paths are safe, and only over nodes. */
    if (has_words ? path_is_regular(op->path) : path_is_positive(op->path)) {
        bool narrowed = has_words && op->over_terms;
        s = narrowed ? as_variable(probe, s) : s;
        o = narrowed ? as_variable(probe, o) : o;
        ways[n_ways] =
            op_path(arena, s, path_excluding(arena, op->path, probe->model->suspects), o);
        ways[n_ways++]->over_terms = op->over_terms && !narrowed;
    }
    if (!path_is_regular(op->path) && (op->over_terms || !path_is_nullable(op->path))) {
        VarOrTerm from = as_variable(probe, s);
        ways[n_ways++] = supposed_pairs(probe, from, op->path, as_variable(probe, o));
    }
    return op_new(arena, OP_UNION, ways, n_ways);
}

/* Returns false if two different terms would have to be the same. */
static bool add_claim(const Probe *probe, const Claim *claim)
{
    const Op *op = claim->pattern;
    if (op) {
        g_ptr_array_add(probe->parts,
                        op->kind == OP_PATH
                            ? path_pattern(probe, op)
                            : op_triple(probe->query->arena, slot_of(probe, op->s),
                                        slot_of(probe, op->p), slot_of(probe, op->o)));
        return true;
    }
    const VarOrTerm *same = claim->same;
    if (claim->kind != CLAIM_SAME || (!same[0].term && !same[1].term))
        return true;
    if (same[0].term && same[1].term)
        return g_str_equal(same[0].term, same[1].term);
    fix(probe, same[!!same[0].term].var, same[!same[0].term].term);
    return true;
}

static bool pass_match(void *data, const char *const *row)
{
    const Probe *probe = data;
    const Model *model = probe->model;
    for (Var var = 0; var < probe->n_vars; var++) {
        const char *term = row[slot_of(probe, (VarOrTerm){.var = var}).var];
        Symbol unknown = term ? g_hash_table_lookup(model->unknowns, term) : NULL;
        if (unknown && premise_unknown(model->premise, unknown)->inner && !probe->loose[var])
            return true;
        probe->values[var] = unknown ? unknown : term ? problem_value(model->problem, term) : NULL;
    }
    return probe->func(probe->data, probe->values);
}

void model_match(Model *model, const Branch *branch, const Symbol *given, MatchFunc func,
                 void *data)
{
    g_autoptr(Query) query = query_new();
    g_autoptr(GPtrArray) parts = g_ptr_array_new();
    size_t n_vars = branch->query->variables->len;
    Probe probe = {model,
                   query,
                   n_vars,
                   ARENA_NEW(query->arena, Var, n_vars),
                   parts,
                   g_hash_table_lookup(model->problem->loose, branch),
                   ARENA_NEW(query->arena, Symbol, n_vars),
                   func,
                   data};
    query->columns = ARENA_NEW(query->arena, Var, n_vars);
    query->n_columns = n_vars;
    for (Var var = 0; var < n_vars; var++)
        query->columns[var] = probe.leader[var] = query_add_variable(query, "v", false);
    for (size_t i = 0; i < branch->n_claims; i++) {
        const VarOrTerm *same = branch->claims[i]->same;
        if (branch->claims[i]->kind == CLAIM_SAME && !same[0].term && !same[1].term)
            probe.leader[slot_of(&probe, same[0]).var] = slot_of(&probe, same[1]).var;
    }
    for (Var var = 0; var < n_vars; var++)
        if (given[var])
            fix(&probe, var, term_of(model, given[var]));
    for (size_t i = 0; i < branch->n_claims; i++)
        if (!add_claim(&probe, branch->claims[i]))
            return;
    Op *join = op_new(query->arena, OP_JOIN, (Op **)parts->pdata, parts->len);
    query->root = op_project(query->arena, join, query->columns, n_vars);
    world_query(model->world, query, pass_match, &probe);
}
