#include "engine/exec/explain.h"

#include "engine/syntax/print.h"

#include <inttypes.h>

/* One line of the tree. */
typedef struct {
    const char *name;
    const char *detail;
    double estimate;
    uint64_t n_rows;
    uint64_t nanoseconds;
} PlanEntry;

typedef struct {
    const Execution *exec;
    GString *out;     /* For text, or NULL. */
    JsonWriter *json; /* For JSON, or NULL. */
    const char *key;  /* The name of the root in the enclosing JSON object, or NULL. */
    int depth;
} PlanWriter;

/* What an operator works on. */

static void append_owned(GString *out, char *text)
{
    g_string_append(out, text);
    g_free(text);
}

static void append_vars(GString *out, const Query *query, const Var *vars, size_t count)
{
    for (size_t i = 0; i < count; i++)
        g_string_append_printf(out, "%s?%s", i ? " " : "", query_variable(query, vars[i])->name);
}

static void append_keys(GString *out, const Query *query, const LogicalOp *order)
{
    for (size_t i = 0; i < order->op->n_keys; i++) {
        g_string_append(out, i ? ", " : "");
        append_owned(out, print_expr(query, order->op->keys[i].expr));
        g_string_append(out, order->op->keys[i].descending ? " descending" : "");
    }
    if (order->top)
        g_string_append_printf(out, " (top %" PRIu64 ")", order->top);
}

static void append_slice(GString *out, const Op *op)
{
    if (op->offset)
        g_string_append_printf(out, "offset %" PRIu64, op->offset);
    if (op->limit != NO_LIMIT)
        g_string_append_printf(out, "%slimit %" PRIu64, op->offset ? " " : "", op->limit);
}

static void append_node(GString *out, const Query *query, const LogicalOp *node)
{
    const Op *op = node->op;
    if (logical_is_pattern(node)) {
        append_owned(out, print_pattern(query, op));
    } else if (node->kind == OP_EXTEND) {
        append_vars(out, query, &op->var, 1);
        g_string_append(out, " to ");
        append_owned(out, print_expr(query, op->expr));
    } else if (node->kind == OP_ORDER) {
        append_keys(out, query, node);
    } else if (node->kind == OP_SLICE) {
        append_slice(out, op);
    } else if (node->kind != OP_GRAPH && node->kind != OP_SERVICE) {
        append_vars(out, query, op->vars, op->n_vars);
    } else if (op->name.term) {
        g_string_append(out, op->name.term);
    } else {
        append_vars(out, query, &op->name.var, 1);
    }
}

/* The two formats. */

static double milliseconds(const PlanEntry *entry)
{
    uint64_t microseconds = (entry->nanoseconds + 500) / 1000;
    return (double)microseconds / 1000;
}

static void open_json(const PlanWriter *writer, const PlanEntry *entry)
{
    JsonWriter *json = writer->json;
    json_writer_begin_object(json, writer->depth ? NULL : writer->key);
    json_writer_string(json, "operator", entry->name);
    json_writer_string(json, "detail", entry->detail);
    json_writer_number(json, "estimated_rows", entry->estimate, 0);
    json_writer_count(json, "rows", entry->n_rows);
    if (writer->exec->options.profile)
        json_writer_number(json, "time_ms", milliseconds(entry), 3);
    else
        json_writer_null(json, "time_ms");
    json_writer_begin_array(json, "children");
}

/* The numbers come first, for a rewritten pattern can be very long. */
static void open_text(const PlanWriter *writer, const PlanEntry *entry)
{
    char time[G_ASCII_DTOSTR_BUF_SIZE] = "-";
    if (writer->exec->options.profile)
        g_ascii_formatd(time, sizeof time, "%.3f", milliseconds(entry));
    g_string_append_printf(writer->out, entry->estimate < 1e11 ? "%11.0f" : "%11.0e",
                           entry->estimate);
    g_string_append_printf(writer->out, " %11" PRIu64 " %10s  %*s%s%s%s\n", entry->n_rows, time,
                           2 * writer->depth, "", entry->name, *entry->detail ? " " : "",
                           entry->detail);
}

static void open_entry(PlanWriter *writer, const PlanEntry *entry)
{
    (writer->json ? open_json : open_text)(writer, entry);
    writer->depth++;
}

static void close_entry(PlanWriter *writer)
{
    writer->depth--;
    if (!writer->json)
        return;
    json_writer_end_array(writer->json);
    json_writer_end_object(writer->json);
}

/* The tree. */

static void write_pipeline(PlanWriter *writer, const Pipeline *pipeline);

static void write_operator(PlanWriter *writer, const Operator *oper)
{
    g_autoptr(GString) detail = g_string_new(NULL);
    if (oper->logical_expr)
        append_owned(detail, print_expr(writer->exec->query, oper->logical_expr->expr));
    else if (oper->node)
        append_node(detail, writer->exec->query, oper->node);
    open_entry(writer, &(PlanEntry){.name = oper->type->name,
                                    .detail = detail->str,
                                    .estimate = oper->estimate,
                                    .n_rows = oper->n_rows,
                                    .nanoseconds = oper->nanoseconds});
    for (const Pipeline *child = oper->children; child; child = child->sibling)
        write_pipeline(writer, child);
    close_entry(writer);
}

static void write_pipeline(PlanWriter *writer, const Pipeline *pipeline)
{
    PlanEntry total = {.name = pipeline->role,
                       .detail = "",
                       .estimate = pipeline->last->estimate,
                       .n_rows = pipeline->last->n_rows};
    for (const Operator *oper = pipeline->seed; oper; oper = oper->next)
        total.nanoseconds += oper->nanoseconds;
    if (pipeline->role)
        open_entry(writer, &total);
    for (const Operator *oper = pipeline->seed; oper; oper = oper->next)
        if (oper->type->name)
            write_operator(writer, oper);
    if (pipeline->role)
        close_entry(writer);
}

void explain_as_text(const Pipeline *pipeline, GString *out)
{
    g_string_append_printf(out, "%11s %11s %10s  %s\n", "estimated", "rows", "ms", "operator");
    write_pipeline(&(PlanWriter){.exec = pipeline->context->exec, .out = out}, pipeline);
}

void explain_as_json(const Pipeline *pipeline, JsonWriter *json, const char *key)
{
    write_pipeline(&(PlanWriter){.exec = pipeline->context->exec, .json = json, .key = key},
                   pipeline);
}
