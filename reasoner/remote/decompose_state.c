#include "reasoner/remote/decompose_state.h"

#include "engine/algebra/path_parts.h"
#include "reasoner/local/container_axioms.h"
#include "reasoner/remote/iterated_fragment.h"
#include "reasoner/remote/respell.h"

enum {
    MAX_FRAGMENTS = 200 /* Each takes at least one request. */
};

void decomposer_refuse(Decomposer *decomposer, const char *reason)
{
    if (!decomposer->error)
        error_set(&decomposer->error, RHO_ERROR_UNSUPPORTED, "%s", reason);
}

static VarSet frozen_union(Decomposer *decomposer, VarSet set, const VarSet *more)
{
    Arena *arena = decomposer->arena;
    return varset_union(arena, set, varset_of(arena, more->vars, more->count));
}

VarSet decomposer_with_scope(Decomposer *decomposer, VarSet set, const Op *op)
{
    g_auto(VarSet) scope = {0};
    varset_add_scope(&scope, op);
    return frozen_union(decomposer, set, &scope);
}

static void add_nodes(VarSet *nodes, const Op *op)
{
    if (op->kind == OP_TRIPLE && !op->s.term)
        varset_add(nodes, op->s.var);
    if (op->kind == OP_TRIPLE && !op->o.term)
        varset_add(nodes, op->o.var);
    bool keeps_first = op->kind == OP_LEFT_JOIN || op->kind == OP_MINUS || op->kind == OP_FILTER ||
                       op->kind == OP_EXTEND;
    for (size_t i = 0; i < op->n_inputs && (op->kind == OP_JOIN || (keeps_first && !i)); i++)
        add_nodes(nodes, op->inputs[i]);
}

VarSet decomposer_with_nodes(Decomposer *decomposer, VarSet set, const Op *op)
{
    g_auto(VarSet) nodes = {0};
    add_nodes(&nodes, op);
    return frozen_union(decomposer, set, &nodes);
}

static bool calls_now(const Expr *expr)
{
    for (size_t i = 0; expr && i < expr->n_args; i++)
        if (calls_now(expr->args[i]))
            return true;
    return expr && expr->kind == EXPR_CALL && expr->function == FN_NOW;
}

static void note_clock(Op *op, void *found)
{
    bool calls = calls_now(op->expr);
    for (size_t i = 0; i < op->n_keys; i++)
        calls |= calls_now(op->keys[i].expr);
    for (size_t i = 0; i < op->n_aggregates; i++)
        calls |= calls_now(op->aggregates[i].expr);
    *(bool *)found |= calls;
}

Fragment *decomposer_try_push(Decomposer *decomposer, const Op *op, bool is_conjunctive,
                              const SubtreeContext *around)
{
    bool reads_clock = false; /* NOW() has one value in the whole query, so it is taken here. */
    op_walk((Op *)op, note_clock, &reads_clock);
    if (decomposer->iterates_all || decomposer->error || reads_clock)
        return NULL;
    Op in_graph = {.kind = OP_GRAPH, .n_inputs = 1, .inputs = (Op **)&op};
    if (around->graph)
        in_graph.name = *around->graph;
    PushedPart part = {.query = decomposer->query,
                       .op = around->graph ? &in_graph : op,
                       .is_conjunctive = is_conjunctive,
                       .read_above = &around->read_above,
                       .limit =
                           around->bound.count || around->in_exists ? NO_LIMIT : around->limit};
    g_autoptr(GError) failure = NULL;
    Fragment *fragment =
        pushed_fragment_new(decomposer->arena, decomposer->traffic, &part, &failure);
    if (failure && failure->code != RHO_ERROR_UNSUPPORTED)
        decomposer->error = g_steal_pointer(&failure);
    return fragment;
}

static bool is_node(VarOrTerm end, const SubtreeContext *around)
{
    return end.term || varset_has(&around->nodes, end.var);
}

/* Why the pattern cannot be answered in rounds, or NULL. */
static const char *obstacle_to_rounds(const Decomposer *decomposer, const Op *pattern,
                                      const SubtreeContext *around)
{
    const QuerySchemas *schemas = decomposer->traffic->schemas;
    const RhoRules *rules = schemas->remote->reasoner->rules;
    if (around->graph && !around->graph->term)
        return "rounds need a graph that the query names";
    if (spellings_may_vary(pattern->s.term) || spellings_may_vary(pattern->o.term) ||
        (schemas->reasoning && respell_affects_rules(rules->set)))
        return "only the store can match a typed literal of the query or the rules";
    const StoreSchema *schema = schemas->parts[around->graph ? PART_NAMED : PART_DEFAULT];
    const ClosurePlan *plan = schema->known->listing->program->plan;
    /* On a part of the graph, a negation may fail to end a recursion that makes terms. */
    if (plan->needs_strata && (plan->generates_terms || schema->why_equalities_unknown))
        return "rules with negation or aggregates also make terms, or meet equalities";
    if (pattern->kind == OP_PATH && path_is_nullable(pattern->path) &&
        !is_node(pattern->s, around) && !is_node(pattern->o, around))
        return "a path of length zero matches every node";
    if (schemas->reasoning && container_axioms_may_lack(rules, pattern))
        return "the query is about an rdf:_n, which the graph may lack";
    return NULL;
}

Fragment *decomposer_iterate(Decomposer *decomposer, const Op *pattern,
                             const SubtreeContext *around)
{
    const char *obstacle = obstacle_to_rounds(decomposer, pattern, around);
    if (obstacle)
        decomposer_refuse(decomposer, obstacle);
    DatasetPart part = around->graph ? PART_NAMED : PART_DEFAULT;
    if (decomposer->error ||
        !query_schemas_check_uniform(decomposer->traffic->schemas, part, &decomposer->error))
        return NULL;
    const char *graph = around->graph ? around->graph->term : NULL;
    Rounds *rounds = g_hash_table_lookup(decomposer->rounds, graph ? graph : "");
    if (!rounds) {
        rounds = rounds_new(decomposer->arena, decomposer->traffic, part, graph);
        g_hash_table_insert(decomposer->rounds, (char *)(graph ? graph : ""), rounds);
    }
    return iterated_fragment_new(decomposer->arena, decomposer->traffic, rounds,
                                 op_copy(decomposer->arena, pattern));
}

Op *decomposer_place(Decomposer *decomposer, Fragment *fragment)
{
    Arena *arena = decomposer->arena;
    g_ptr_array_add(decomposer->fragments, fragment);
    if (decomposer->fragments->len > MAX_FRAGMENTS)
        decomposer_refuse(decomposer, "the query has too many parts");
    Op *op = op_new(arena, OP_SERVICE, NULL, 0);
    op->name.term =
        ARENA_OWN(arena, g_strdup_printf("<fragment:%u>", decomposer->fragments->len), g_free);
    op->text = SERVICE_TEXT_START "{ }";
    op->n_vars = fragment->source.width;
    op->vars = (Var *)fragment->vars;
    fragment->join = op->source =
        bind_join_new(arena, &fragment->source, task_budget(decomposer->traffic->task));
    return op;
}
