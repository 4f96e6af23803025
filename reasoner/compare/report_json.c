#include "reasoner/compare/report_json.h"

#include "engine/base/json_writer.h"

enum {
    SECONDS_DECIMALS = 6
};

static const char *const RUN_KEYS[] = {[RUN_REWRITE] = "rewrite", [RUN_CLOSURE] = "closure"};

static void write_differences(JsonWriter *json, const Outcome *outcome)
{
    json_writer_begin_array(json, "differences");
    for (size_t i = 0; i < MIN(outcome->n_differences, MAX_DIFFERENCES); i++) {
        json_writer_begin_object(json, NULL);
        json_writer_string(json, "row", outcome->differences[i].row);
        for (RunKind kind = 0; kind < N_STRATEGIES; kind++)
            json_writer_count(json, RUN_KEYS[kind], outcome->differences[i].counts[kind]);
        json_writer_end_object(json);
    }
    json_writer_end_array(json);
}

static void write_outcome(JsonWriter *json, const Outcome *outcome)
{
    static const char *const verdicts[] = {
        [ANSWERS_SAME] = "same", [ANSWERS_OPEN] = "open", [ANSWERS_DIFFERENT] = "different"};
    json_writer_begin_object(json, NULL);
    json_writer_string(json, "name", outcome->name);
    json_writer_string(json, "answers", verdicts[outcome->verdict]);
    json_writer_count(json, "rows", outcome->rows[RUN_CLOSURE]);
    json_writer_count(json, "inferred_rows", outcome->inferred_rows);
    for (RunKind kind = 0; kind < N_STRATEGIES; kind++) {
        json_writer_begin_object(json, RUN_KEYS[kind]);
        json_writer_count(json, "rows", outcome->rows[kind]);
        json_writer_number(json, "seconds", outcome->best_seconds[kind], SECONDS_DECIMALS);
        json_writer_number(json, "first_seconds", outcome->first_seconds[kind], SECONDS_DECIMALS);
        json_writer_end_object(json);
    }
    write_differences(json, outcome);
    json_writer_end_object(json);
}

static void write_setup(JsonWriter *json, const RhoComparison *comparison, RunKind kind)
{
    json_writer_begin_object(json, RUN_KEYS[kind]);
    json_writer_number(json, "seconds", comparison->setup_seconds[kind], SECONDS_DECIMALS);
    if (kind == RUN_CLOSURE) {
        json_writer_count(json, "inferred_triples", comparison->n_inferred);
        json_writer_count(json, "bytes", comparison->inferred_bytes);
    }
    json_writer_end_object(json);
}

char *report_json(const RhoComparison *comparison)
{
    GString *out = g_string_new(NULL);
    g_autoptr(JsonWriter) json = json_writer_new(out, JSON_INDENTED);
    json_writer_begin_object(json, NULL);
    json_writer_string(json, "rules", comparison->reasoner->rules->set->name);
    json_writer_bool(json, "agree", comparison_agrees(comparison));
    json_writer_count(json, "triples", data_n_triples(comparison->reasoner->data));
    write_setup(json, comparison, RUN_REWRITE);
    write_setup(json, comparison, RUN_CLOSURE);
    double break_even = comparison_break_even(comparison);
    if (break_even < 0)
        json_writer_null(json, "break_even_queries");
    else
        json_writer_number(json, "break_even_queries", break_even, 0);
    json_writer_begin_array(json, "queries");
    for (size_t i = 0; i < comparison->outcomes->len; i++)
        write_outcome(json, comparison_outcome(comparison, i));
    json_writer_end_array(json);
    json_writer_end_object(json);
    return g_string_free(out, FALSE);
}
