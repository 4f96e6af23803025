#include "rewrite/direct_hierarchy.h"

#include "engine/algebra/path_parts.h"
#include "rewrite/vocabulary.h"

typedef struct {
    const char *term;
    VocabRole relation;  /* What it is a subset of. */
    VocabRole hierarchy; /* What leads from a nearer object to a farther one. */
} DirectRelation;

static const DirectRelation RELATIONS[] = {
    {"<" SESAME_NS "directType>", VOCAB_TYPE, VOCAB_SUBCLASS},
    {"<" SESAME_NS "directSubClassOf>", VOCAB_SUBCLASS, VOCAB_SUBCLASS},
    {"<" SESAME_NS "directSubPropertyOf>", VOCAB_SUBPROPERTY, VOCAB_SUBPROPERTY},
};

static const DirectRelation *find_relation(const char *term)
{
    if (!term || !g_str_has_prefix(term, "<" SESAME_NS))
        return NULL;
    for (size_t i = 0; i < G_N_ELEMENTS(RELATIONS); i++)
        if (g_str_equal(RELATIONS[i].term, term))
            return &RELATIONS[i];
    return NULL;
}

/* ---- Mentions ---- */

static void find_as_predicate(Op *op, void *found);

static void find_in_test(const Test *test, void *found)
{
    for (size_t i = 0; test->kind == TEST_TERMS && i < test->count; i++)
        if (find_relation(test->terms[i]))
            *(const DirectRelation **)found = find_relation(test->terms[i]);
    if (test->kind == TEST_PATTERN)
        op_walk(test->pattern, find_as_predicate, found);
}

static void find_as_predicate(Op *op, void *found)
{
    if (op->kind == OP_PATH)
        path_walk_tests(op->path, find_in_test, found);
    if (op->kind == OP_TRIPLE && find_relation(op->p.term))
        *(const DirectRelation **)found = find_relation(op->p.term);
}

static void find_in_expr(const Expr *expr, const DirectRelation **found)
{
    if (expr->kind == EXPR_TERM && find_relation(expr->term))
        *found = find_relation(expr->term);
    for (size_t i = 0; i < expr->n_args; i++)
        find_in_expr(expr->args[i], found);
}

static void find_as_value(Op *op, void *found)
{
    if (op->expr)
        find_in_expr(op->expr, found);
    for (size_t i = 0; op->kind == OP_VALUES && i < op->n_rows * op->n_vars; i++)
        if (find_relation(op->cells[i]))
            *(const DirectRelation **)found = find_relation(op->cells[i]);
}

bool direct_hierarchy_is_mentioned(Query *query, bool as_predicate)
{
    const DirectRelation *found = NULL;
    query_walk(query, as_predicate ? find_as_predicate : find_as_value, &found);
    return found != NULL;
}

/* ---- Expansion ---- */

typedef struct {
    Query *query;
    const char *const *vocabulary;
    const RuleSet *rules;
    const DirectRelation *in_path;
} Expansion;

static Expr *negation(Arena *arena, Expr *expr)
{
    return expr_call(arena, FN_NOT, &expr, 1);
}

static Expr *operand(Arena *arena, VarOrTerm arg)
{
    return arg.term ? expr_term(arena, arg.term) : expr_variable(arena, arg.var);
}

static Op *filter_distinct(Arena *arena, Op *input, VarOrTerm a, VarOrTerm b)
{
    Expr *sides[] = {operand(arena, a), operand(arena, b)};
    return op_filter(arena, input, negation(arena, expr_call(arena, FN_SAME_TERM, sides, 2)));
}

static Op *filter_absent(Arena *arena, Op *input, Op *pattern)
{
    return op_filter(arena, input, negation(arena, expr_exists(arena, pattern)));
}

static bool reads_definitions(const RuleSet *rules)
{
    for (size_t i = 0; i < rules->clauses->len; i++)
        for (size_t k = 0; k < ruleset_clause(rules, i)->n_atoms; k++)
            if (g_strcmp0(ruleset_clause(rules, i)->atoms[k].p.term, OWL("equivalentClass")) == 0)
                return true;
    return false;
}

static Op *filter_named(const Expansion *expansion, Op *input, VarOrTerm class)
{
    Arena *arena = expansion->query->arena;
    Expr *arg = operand(arena, class);
    return reads_definitions(expansion->rules)
               ? op_filter(arena, input, negation(arena, expr_call(arena, FN_IS_BLANK, &arg, 1)))
               : input;
}

static Op *direct_pairs(const Expansion *expansion, const DirectRelation *direct, VarOrTerm s,
                        VarOrTerm o)
{
    Arena *arena = expansion->query->arena;
    VarOrTerm relation = {expansion->vocabulary[direct->relation]};
    VarOrTerm hierarchy = {expansion->vocabulary[direct->hierarchy]};
    VarOrTerm z = {.var = query_add_variable(expansion->query, "between", true)};
    Op *steps[] = {filter_named(expansion, op_triple(arena, s, relation, z), z),
                   op_triple(arena, z, hierarchy, o)};
    Op *nearer = filter_distinct(arena, op_new(arena, OP_JOIN, steps, 2), z, o);
    Op *pairs = filter_named(expansion, op_triple(arena, s, relation, o), o);
    if (direct->relation != VOCAB_TYPE) {
        nearer = filter_distinct(arena, nearer, z, s);
        pairs = filter_named(expansion, filter_distinct(arena, pairs, s, o), s);
    }
    return filter_absent(arena, pairs, nearer);
}

static void expand(Op *op, void *data)
{
    Expansion *expansion = data;
    Arena *arena = expansion->query->arena;
    if (op->kind == OP_PATH)
        find_as_predicate(op, &expansion->in_path);
    const DirectRelation *direct = op->kind == OP_TRIPLE ? find_relation(op->p.term) : NULL;
    if (!direct)
        return;
    Op *branches[] = {
        direct_pairs(expansion, direct, op->s, op->o),
        filter_absent(arena, op_copy(arena, op), direct_pairs(expansion, direct, op->s, op->o)),
    };
    *op = *op_new(arena, OP_UNION, branches, 2);
}

bool direct_hierarchy_expand(Query *query, const RuleSet *rules, const char *const *vocabulary,
                             GError **error)
{
    Expansion expansion = {query, vocabulary, rules};
    query_walk(query, expand, &expansion);
    if (expansion.in_path)
        return error_set(error, RHO_ERROR_UNSUPPORTED,
                         "%s works in triple patterns, but not under *, + or ?, nor in another "
                         "path; use %s there",
                         expansion.in_path->term, vocabulary[expansion.in_path->relation]);
    for (size_t i = 0; i < query->n_from_queries; i++)
        if (!direct_hierarchy_expand(query->from_queries[i], rules, vocabulary, error))
            return false;
    return true;
}
