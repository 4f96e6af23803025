/* SERVICE (SPARQL 1.1 Federated Query, sections 3 and 4), as a bind join.
 *
 * One operator tags each row with the number of its endpoint, hands the ServiceFunc the bindings of
 * each batch, and collects the remote solutions, with the same tags, in a join table. The next
 * operator joins on the tag and the shared variables. Both take time linear in their rows.
 *
 * Example: in `?x a :Cat SERVICE :vet { ?x :weight ?w }`, each batch of cats is one call. */
#include "engine/exec/operators.h"

/* The columns of `ServiceOperator.progress`. */
enum {
    N_TAKEN, /* How many of the endpoint's rows the join table has. */
    STATE,   /* An EndpointState. */
    PROGRESS_WIDTH,
};

typedef enum {
    ENDPOINT_NEW,
    ENDPOINT_ANSWERED,
    ENDPOINT_SILENCED,
} EndpointState;

typedef struct {
    Operator base;
    Operand endpoint;
    Operand *operands; /* For each variable of the operator. */
    const Id **columns;
    TupleTable endpoints;
    IdVec progress; /* For each endpoint. */
    IdVec bindings;
    Var tag;
    JoinTable *answers;
} ServiceOperator;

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

/* Calls one endpoint with the input rows from `first` on that have its tag. */
static const IdRows *call_endpoint(ServiceOperator *service, const Id *tags, size_t first,
                                   GError **error)
{
    Execution *exec = service->base.exec;
    const Op *op = service->base.node->op;
    Id endpoint = *tuple_table_get(&service->endpoints, tags[first] - 1);
    if (endpoint == NO_ID || dict_kind(exec->terms, endpoint) != TERM_IRI) {
        error_set(error, RHO_ERROR_INPUT,
                  "the endpoint of SERVICE ?%s is not bound to an IRI: bind it in a pattern "
                  "before the SERVICE",
                  query_variable(exec->query, op->name.var)->name);
        return NULL;
    }
    ServiceCall call = {.query = exec->query,
                        .service = op,
                        .endpoint = dict_text(exec->terms, endpoint).data,
                        .terms = exec->terms};
    service->bindings.count = 0;
    for (size_t row = first; row < service->base.n_input; row++) {
        call.n_bindings += tags[row] == tags[first];
        for (size_t v = 0; tags[row] == tags[first] && v < op->n_vars; v++)
            idvec_push(&service->bindings, service->columns[v][row]);
    }
    call.bindings = service->bindings.ids;
    return exec->options.service(exec->options.service_data, &call, error);
}

/* SILENT covers only an endpoint's first call. After that, rows have been joined with its answer,
 * and to go on without it would give a part of that join. */
static void fetch(ServiceOperator *service, const Id *tags, size_t first)
{
    const Op *op = service->base.node->op;
    Id *progress = service->progress.ids + (size_t)(tags[first] - 1) * PROGRESS_WIDTH;
    if (progress[STATE] == ENDPOINT_SILENCED)
        return;
    g_autoptr(GError) error = NULL;
    const IdRows *rows = call_endpoint(service, tags, first, &error);
    if (rows) {
        size_t taken = progress[N_TAKEN];
        add_answers(service, tags[first],
                    taken ? rows->cells.ids + taken * op->n_vars : rows->cells.ids,
                    rows->count - taken);
        progress[N_TAKEN] = (Id)rows->count;
        progress[STATE] = ENDPOINT_ANSWERED;
    } else if (op->silent && progress[STATE] == ENDPOINT_NEW) {
        add_answers(service, tags[first], NULL, 1);
        progress[STATE] = ENDPOINT_SILENCED;
    } else {
        execution_fail(service->base.exec, g_steal_pointer(&error));
    }
}

static size_t service_next(Operator *oper)
{
    ServiceOperator *service = (ServiceOperator *)oper;
    const Id *endpoints = operand_read(&service->endpoint, oper->n_input);
    operands_read(service->operands, oper->node->op->n_vars, oper->n_input, service->columns);
    operator_reserve(oper, oper->n_input);
    operator_forward(oper);
    Id *tags = operator_write(oper, varset_find(&oper->vars, service->tag));
    tuple_table_add_batch(&service->endpoints, &endpoints, oper->n_input, tags);
    while (service->progress.count < (size_t)service->endpoints.count * PROGRESS_WIDTH)
        idvec_push(&service->progress, 0);
    for (size_t row = 0; row < oper->n_input; row++)
        tags[row]++;
    g_auto(IdSet) called = {.list.budget = oper->exec->budget};
    for (size_t row = 0; row < oper->n_input; row++)
        if (idset_add(&called, tags[row]) && execution_poll(oper->exec))
            fetch(service, tags, row);
    return oper->n_input;
}

static const OperatorType SERVICE = {.name = "service", .next = service_next, .one_batch = true};

Operator *service_operator(Pipeline *pipeline, const LogicalOp *node, VarSet needed)
{
    Execution *exec = pipeline->context->exec;
    const Op *op = node->op;
    if (!exec->options.service)
        execution_fail(exec, g_error_new_literal(RHO_ERROR, RHO_ERROR_UNSUPPORTED,
                                                 "SERVICE is not enabled: this query may not "
                                                 "call other endpoints"));
    Var tag = exec->next_var++;
    Operand endpoint = pipeline_term_operand(pipeline, op->name);
    Operand *operands = pipeline_operands(pipeline, op->vars, op->n_vars);
    ServiceOperator *service = pipeline_add(pipeline, &SERVICE, sizeof(ServiceOperator),
                                            varset_with(exec->arena, pipeline->last->vars, tag));
    service->base.node = node;
    service->endpoint = endpoint;
    service->operands = operands;
    service->columns = ARENA_NEW(exec->arena, const Id *, op->n_vars);
    service->tag = tag;
    service->answers = join_table_new(exec, varset_with(exec->arena, node->possible, tag));
    execution_own_table(exec, &service->endpoints, 1);
    execution_own(exec, &service->progress);
    execution_own(exec, &service->bindings);
    return table_join_operator(pipeline, service->answers, needed);
}
