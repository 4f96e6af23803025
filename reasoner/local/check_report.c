#include "reasoner/local/check_report.h"

typedef enum {
    COLUMN_NUMBER,
    COLUMN_GRAPH,
    COLUMN_NAME,
    COLUMN_RULE,
    COLUMN_STATUS,
    COLUMN_FACT,
    N_COLUMNS,
} ReportColumn;

typedef struct {
    const char *cells[N_COLUMNS];
} ReportRow;

static const struct {
    const char *title, *key, *name_key;
    ReportRow header; /* A column without a heading is left out. */
} SECTIONS[N_FINDING_KINDS] = {
    [RHO_FINDING_CONTRADICTION] = {.title = "Contradictions",
                                   .key = "contradictions",
                                   .header = {{"#", "graph", NULL, "rule", "status", "fact"}}},
    [RHO_FINDING_EMPTY_CLASS] = {.title = "Classes that can have no member",
                                 .key = "empty_classes",
                                 .name_key = "class",
                                 .header = {{"#", "graph", "class", "rule", "status", "fact"}}},
    [RHO_FINDING_IGNORED] = {.title = "Axioms that the rules ignore, in whole or in part",
                             .key = "ignored_axioms",
                             .name_key = "kind",
                             .header = {{"count", NULL, "kind", NULL, NULL, "example"}}},
};

static const char *rule_of(const Finding *finding)
{
    return finding->outline.lines[0].step->rule;
}

/* ---- Tables ---- */

static void append_table(GString *out, const GArray *rows)
{
    const ReportRow *header = &g_array_index(rows, ReportRow, 0);
    glong widths[N_COLUMNS] = {0};
    bool is_used[N_COLUMNS] = {false};
    for (const ReportRow *row = header; row < header + rows->len; row++)
        for (ReportColumn i = 0; i < N_COLUMNS; i++) {
            if (!row->cells[i])
                continue;
            widths[i] = MAX(widths[i], g_utf8_strlen(row->cells[i], -1));
            is_used[i] |= row != header && header->cells[i];
        }
    for (const ReportRow *row = header; row < header + rows->len; row++) {
        for (ReportColumn i = 0; i < COLUMN_FACT; i++) {
            const char *cell = row->cells[i] ? row->cells[i] : "";
            if (is_used[i])
                g_string_append_printf(out, "%s%*s", cell,
                                       (int)(widths[i] + 2 - g_utf8_strlen(cell, -1)), "");
        }
        g_string_append_printf(out, "%s\n", row->cells[COLUMN_FACT] ? row->cells[COLUMN_FACT] : "");
    }
}

static void add_rows(GArray *rows, const Finding *finding, const char *number)
{
    ReportRow row = {{
        [COLUMN_NUMBER] = number,
        [COLUMN_GRAPH] = finding->graph_text,
        [COLUMN_NAME] = finding->name_text,
        [COLUMN_RULE] = rule_of(finding),
    }};
    for (size_t i = 0; !i || finding_fact(finding, i); i++) {
        const OutlineLine *fact = finding_fact(finding, i);
        row.cells[COLUMN_STATUS] = fact ? outline_status(fact) : NULL;
        row.cells[COLUMN_FACT] = fact ? fact->text : NULL;
        g_array_append_val(rows, row);
        row = (ReportRow){0};
    }
}

static void append_section(GString *out, const RhoCheck *check, RhoFinding kind)
{
    size_t count = check->findings[kind]->len;
    g_autoptr(GArray) rows = g_array_new(FALSE, FALSE, sizeof(ReportRow));
    g_autoptr(GPtrArray) numbers = g_ptr_array_new_with_free_func(g_free);
    g_array_append_vals(rows, &SECTIONS[kind].header, 1);
    for (size_t i = 0; i < count; i++) {
        const Finding *finding = check_finding(check, kind, i);
        uint64_t number = kind == RHO_FINDING_IGNORED ? finding->n_axioms : i + 1;
        g_ptr_array_add(numbers, g_strdup_printf("%" G_GUINT64_FORMAT, number));
        add_rows(rows, finding, numbers->pdata[i]);
    }
    g_string_append_printf(out, "%s\n", SECTIONS[kind].title);
    append_table(out, rows);
    for (size_t i = 0; check->has_proofs && i < count; i++) {
        const Finding *finding = check_finding(check, kind, i);
        if (!rule_of(finding))
            continue;
        g_string_append_printf(out, "\n%zu. ", i + 1);
        outline_append_tree(&finding->outline, out);
    }
    g_string_append_c(out, '\n');
}

static void append_count(GString *out, uint64_t count, const char *noun, const char *plural)
{
    g_string_append_printf(out, "%" G_GUINT64_FORMAT " %s%s", count, noun,
                           count == 1 ? "" : plural);
}

static void append_summary(GString *out, const RhoCheck *check)
{
    uint64_t n_ignored = 0;
    for (size_t i = 0; i < check->findings[RHO_FINDING_IGNORED]->len; i++)
        n_ignored += check_finding(check, RHO_FINDING_IGNORED, i)->n_axioms;
    if (!check->can_contradict)
        g_string_append_printf(out, "No rule of %s can find a contradiction.\n", check->rules_name);
    g_string_append_printf(out, "Under %s: %s", check->rules_name, check->more ? "at least " : "");
    append_count(out, check->findings[RHO_FINDING_CONTRADICTION]->len, "contradiction", "s");
    g_string_append(out, ", ");
    append_count(out, check->findings[RHO_FINDING_EMPTY_CLASS]->len, "empty class", "es");
    g_string_append(out, ", ");
    append_count(out, n_ignored, "ignored axiom", "s");
    g_string_append(out, ".\n");
}

char *check_report_text(const RhoCheck *check)
{
    GString *out = g_string_new(NULL);
    for (RhoFinding kind = 0; kind <= RHO_FINDING_IGNORED; kind++)
        if (check->findings[kind]->len)
            append_section(out, check, kind);
    append_summary(out, check);
    return g_string_free(out, FALSE);
}

/* ---- JSON ---- */

static void write_reason(JsonWriter *json, const RhoCheck *check, const Finding *finding)
{
    json_writer_string(json, "graph", finding->graph);
    json_writer_string(json, "rule", rule_of(finding));
    json_writer_begin_array(json, "facts");
    for (size_t i = 0; finding_fact(finding, i); i++) {
        json_writer_begin_object(json, NULL);
        outline_write_fact(finding_fact(finding, i), json);
        json_writer_end_object(json);
    }
    json_writer_end_array(json);
    if (check->has_proofs && rule_of(finding))
        outline_write_json(&finding->outline, json, "proof");
}

static void write_section(JsonWriter *json, const RhoCheck *check, RhoFinding kind)
{
    json_writer_begin_array(json, SECTIONS[kind].key);
    for (size_t i = 0; i < check->findings[kind]->len; i++) {
        const Finding *finding = check_finding(check, kind, i);
        json_writer_begin_object(json, NULL);
        if (SECTIONS[kind].name_key)
            json_writer_string(json, SECTIONS[kind].name_key, finding->name);
        if (kind == RHO_FINDING_IGNORED) {
            json_writer_count(json, "count", finding->n_axioms);
            json_writer_string(json, "example", finding_fact(finding, 0)->text);
        } else {
            write_reason(json, check, finding);
        }
        json_writer_end_object(json);
    }
    json_writer_end_array(json);
}

char *check_report_json(const RhoCheck *check)
{
    GString *out = g_string_new(NULL);
    g_autoptr(JsonWriter) json = json_writer_new(out, JSON_INDENTED);
    json_writer_begin_object(json, NULL);
    json_writer_string(json, "rules", check->rules_name);
    json_writer_bool(json, "consistent", !check->findings[RHO_FINDING_CONTRADICTION]->len);
    json_writer_bool(json, "complete", !check->more);
    for (RhoFinding kind = 0; kind <= RHO_FINDING_IGNORED; kind++)
        write_section(json, check, kind);
    json_writer_end_object(json);
    return g_string_free(out, FALSE);
}
