/* SERVICE (SPARQL 1.1 Federated Query, sections 3 and 4), as a hash join. Each distinct endpoint
 * is called once. One operator tags each row with the number of its endpoint, and collects the
 * remote solutions, with the same tags, in a join table; the next operator joins on the tag and
 * the shared variables. */
#include "engine/exec/operators.h"

typedef struct {
    Operator base;
    Operand endpoint;
    TupleTable endpoints;
    Var tag;
    JoinTable *answers;
} ServiceOperator;

static bool call_endpoint(const ServiceOperator *service, Id endpoint, IdVec *cells, size_t *n_rows,
                          GError **error)
{
    Execution *exec = service->base.exec;
    const Op *op = service->base.node->op;
    if (endpoint == NO_ID || dict_kind(exec->terms, endpoint) != TERM_IRI)
        return error_set(error, RHO_ERROR_INPUT,
                         "the endpoint of SERVICE ?%s is not bound to an IRI: bind it in a pattern "
                         "before the SERVICE",
                         query_variable(exec->query, op->name.var)->name);
    return exec->options.service(exec->options.service_data, exec->query, op,
                                 dict_text(exec->terms, endpoint).data, exec->terms, cells, n_rows,
                                 error);
}

/* `cells` is NULL for rows that bind nothing. */
static void add_answers(ServiceOperator *service, Id tag, const Id *cells, size_t n_rows)
{
    const Op *op = service->base.node->op;
    VarSet vars = service->answers->vars;
    Id *row = join_table_grow(service->answers, n_rows);
    for (size_t i = 0; row && i < n_rows; i++, row += vars.count) {
        row[varset_find(&vars, service->tag)] = tag;
        for (size_t v = 0; v < op->n_vars; v++)
            row[varset_find(&vars, op->vars[v])] = cells ? cells[i * op->n_vars + v] : NO_ID;
    }
}

static void fetch(ServiceOperator *service, uint32_t number)
{
    Execution *exec = service->base.exec;
    g_auto(IdVec) cells = {.budget = exec->budget};
    g_autoptr(GError) error = NULL;
    size_t n_rows = 0;
    if (call_endpoint(service, *tuple_table_get(&service->endpoints, number), &cells, &n_rows,
                      &error))
        add_answers(service, number + 1, cells.ids, n_rows);
    else if (service->base.node->op->silent)
        add_answers(service, number + 1, NULL, 1);
    else
        execution_fail(exec, g_steal_pointer(&error));
}

static size_t service_next(Operator *oper)
{
    ServiceOperator *service = (ServiceOperator *)oper;
    const Id *endpoints = operand_read(&service->endpoint, oper->n_input);
    operator_reserve(oper, oper->n_input);
    operator_forward(oper);
    Id *tags = operator_write(oper, varset_find(&oper->vars, service->tag));
    uint32_t number = service->endpoints.count;
    tuple_table_add_batch(&service->endpoints, &endpoints, oper->n_input, tags);
    for (; number < service->endpoints.count && execution_poll(oper->exec); number++)
        fetch(service, number);
    for (size_t row = 0; row < oper->n_input; row++)
        tags[row]++;
    return oper->n_input;
}

static const OperatorType SERVICE = {.name = "service", .next = service_next, .one_batch = true};

Operator *service_operator(Pipeline *pipeline, const LogicalOp *node, VarSet needed)
{
    Execution *exec = pipeline->context->exec;
    if (!exec->options.service)
        execution_fail(exec, g_error_new_literal(RHO_ERROR, RHO_ERROR_UNSUPPORTED,
                                                 "SERVICE is not enabled: this query may not "
                                                 "call other endpoints"));
    Var tag = exec->next_var++;
    Operand endpoint = pipeline_term_operand(pipeline, node->op->name);
    ServiceOperator *service = pipeline_add(pipeline, &SERVICE, sizeof(ServiceOperator),
                                            varset_with(exec->arena, pipeline->last->vars, tag));
    service->base.node = node;
    service->endpoint = endpoint;
    service->tag = tag;
    service->answers = join_table_new(exec, varset_with(exec->arena, node->possible, tag));
    execution_own_table(exec, &service->endpoints, 1);
    return table_join_operator(pipeline, service->answers, needed);
}
