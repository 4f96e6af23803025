#include "rewrite/prune.h"

#include "engine/expr/evaluate.h"
#include "engine/syntax/print.h"

/* Past these, looking for redundancy could cost more than it saves. */
enum {
    MAX_GRAPHS = 8,
    MAX_INPUTS = 64
};

typedef struct {
    Query *query;
    VirtualClosure *const *closures;
    size_t n_closures;
    Budget *budget;
    GPtrArray *dropped;
} Pruner;

static bool is_link(const Op *op)
{
    return op->kind == OP_TRIPLE && op->p.term;
}

/* The patterns of a join, or a pattern alone. */
typedef struct {
    Op *const *items;
    size_t count;
} Group;

/* Whether a pattern other than `apart` keeps the place from being a literal. */
static bool is_subject(Group group, const Op *apart, VarOrTerm place)
{
    for (size_t i = 0; i < group.count; i++)
        if (group.items[i] != apart && group.items[i]->kind == OP_TRIPLE &&
            var_or_term_equal(group.items[i]->s, place))
            return true;
    return place.term && term_kind(place.term) != TERM_LITERAL;
}

static Id id_of(const VirtualClosure *closure, VarOrTerm place)
{
    return place.term ? dict_find(virtual_closure_terms(closure), span_of(place.term)) : NO_ID;
}

/* Fails unless `op` is about an end of `given`, and has its other end or a class as the object. */
static bool describe_implication(const VirtualClosure *closure, const Op *given, const Op *op,
                                 Implication *implication)
{
    bool about_object = !var_or_term_equal(op->s, given->s);
    if (about_object && !var_or_term_equal(op->s, given->o))
        return false;
    Id type = virtual_closure_rules(closure)->type;
    *implication = (Implication){.given = id_of(closure, given->p),
                                 .wanted = id_of(closure, op->p),
                                 .about_object = about_object};
    implication->given_class = implication->given == type ? id_of(closure, given->o) : NO_ID;
    implication->wanted_class = implication->wanted == type ? id_of(closure, op->o) : NO_ID;
    return implication->given && implication->wanted &&
           (implication->wanted_class ||
            var_or_term_equal(op->o, about_object ? given->s : given->o));
}

typedef struct {
    Implication implication;
    bool holds;
} ImplicationRequest;

static bool test_implication(Definitions *definitions, void *data)
{
    ImplicationRequest *request = data;
    request->holds = definitions_imply(definitions, &request->implication);
    return true;
}

static bool entails(Pruner *pruner, Group group, const Op *given, const Op *op)
{
    if (var_or_term_equal(given->s, op->s) && var_or_term_equal(given->p, op->p) &&
        var_or_term_equal(given->o, op->o))
        return true;
    ImplicationRequest request = {.holds = is_subject(group, op, op->s)};
    for (size_t i = 0; i < pruner->n_closures && request.holds; i++)
        if (!describe_implication(pruner->closures[i], given, op, &request.implication) ||
            !virtual_closure_use(pruner->closures[i], test_implication, &request, pruner->budget))
            return false;
    return request.holds;
}

/* Another pattern of the group that entails `op`, or NULL. */
static Op *reason_for(Pruner *pruner, Group group, const Op *op)
{
    for (size_t i = 0; i < group.count && is_link(op); i++)
        if (group.items[i] != op && is_link(group.items[i]) &&
            entails(pruner, group, group.items[i], op))
            return group.items[i];
    return NULL;
}

static Group group_of(Op *const *op)
{
    return (*op)->kind == OP_JOIN ? (Group){(*op)->inputs, (*op)->n_inputs} : (Group){op, 1};
}

static bool mentions(Group group, VarOrTerm place)
{
    for (size_t i = 0; i < group.count; i++)
        if (var_or_term_equal(group.items[i]->s, place) ||
            var_or_term_equal(group.items[i]->o, place))
            return true;
    return place.term != NULL;
}

/* Whether each row of `narrow` is one of `wide`. */
static bool covers(Pruner *pruner, Group wide, Group narrow)
{
    if (MAX(wide.count, narrow.count) > MAX_INPUTS)
        return false;
    for (size_t i = 0; i < wide.count; i++)
        if (!reason_for(pruner, narrow, wide.items[i]))
            return false;
    for (size_t i = 0; i < narrow.count; i++)
        if (!is_link(narrow.items[i]) || !mentions(wide, narrow.items[i]->s) ||
            !mentions(wide, narrow.items[i]->o))
            return false;
    return true;
}

static Op *cover_for(Pruner *pruner, const Op *alternatives, size_t branch)
{
    for (size_t i = 0; i < alternatives->n_inputs; i++)
        if (i != branch && covers(pruner, group_of(&alternatives->inputs[i]),
                                  group_of(&alternatives->inputs[branch])))
            return alternatives->inputs[i];
    return NULL;
}

static void drop_inputs(Pruner *pruner, Op *op)
{
    for (size_t i = op->n_inputs; i-- > 0;) {
        Op *reason = op->kind == OP_JOIN ? reason_for(pruner, group_of(&op), op->inputs[i])
                                         : cover_for(pruner, op, i);
        if (!reason)
            continue;
        g_ptr_array_add(pruner->dropped, op->inputs[i]);
        g_ptr_array_add(pruner->dropped, op_copy(pruner->query->arena, reason));
        op->n_inputs--;
        memmove(op->inputs + i, op->inputs + i + 1, (op->n_inputs - i) * sizeof(Op *));
    }
}

static void prune(Pruner *pruner, Op *op, bool as_set);

static void prune_exists(Pruner *pruner, const Expr *expr)
{
    if (expr->kind == EXPR_EXISTS)
        prune(pruner, expr->pattern, true);
    for (size_t i = 0; i < expr->n_args; i++)
        prune_exists(pruner, expr->args[i]);
}

/* `as_set` says that nothing above counts the operator's duplicates. */
static void prune(Pruner *pruner, Op *op, bool as_set)
{
    bool counts =
        op->kind == OP_SLICE || op->kind == OP_GROUP || (op->expr && expr_is_volatile(op->expr));
    for (size_t i = 0; i < op->n_inputs; i++)
        prune(pruner, op->inputs[i],
              (as_set && !counts) || op->kind == OP_DISTINCT || (op->kind == OP_MINUS && i == 1));
    if (op->expr)
        prune_exists(pruner, op->expr);
    if (op->n_inputs <= MAX_INPUTS && (op->kind == OP_JOIN || (op->kind == OP_UNION && as_set)))
        drop_inputs(pruner, op);
}

void rewrite_prune(Query *query, VirtualClosure *const *closures, size_t n_closures, Budget *budget,
                   GPtrArray *dropped)
{
    Pruner pruner = {.query = query,
                     .closures = closures,
                     .n_closures = n_closures,
                     .budget = budget,
                     .dropped = dropped};
    if (n_closures <= MAX_GRAPHS)
        prune(&pruner, query->root, query->form == FORM_ASK);
}

static void append_part(GString *out, const Query *query, Op *part)
{
    Group group = group_of(&part);
    for (size_t i = 0; i < group.count; i++) {
        g_autofree char *pattern = print_pattern(query, group.items[i]);
        g_string_append_printf(out, "%s%s", i ? " . " : "", pattern);
    }
    g_string_append(out, group.count ? "" : "{}");
}

char *prune_describe(const Query *query, const GPtrArray *dropped)
{
    GString *out = g_string_new(NULL);
    for (guint i = 0; i < dropped->len; i += 2) {
        append_part(g_string_append(out, "  "), query, dropped->pdata[i]);
        append_part(g_string_append(out, ", because of "), query, dropped->pdata[i + 1]);
        g_string_append_c(out, '\n');
    }
    return g_string_free(out, FALSE);
}
