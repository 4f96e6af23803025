#include "reasoner/compare/report.h"

Figure figure_count(uint64_t count)
{
    char digits[24];
    int length = g_snprintf(digits, sizeof digits, "%" G_GUINT64_FORMAT, count);
    Figure figure = {0};
    char *out = figure.text;
    for (int i = 0; i < length; i++) {
        if (i && (length - i) % 3 == 0)
            *out++ = ',';
        *out++ = digits[i];
    }
    return figure;
}

Figure figure_number(const char *format, double number)
{
    Figure figure;
    g_ascii_formatd(figure.text, sizeof figure.text, format, number);
    return figure;
}

Figure figure_time(double seconds)
{
    double number = seconds < 1 ? seconds * 1000 : seconds;
    const char *format = number < 1 ? "%.3f" : number < 10 ? "%.2f" : "%.1f";
    Figure figure = figure_number(number < 100 ? format : "%.0f", number);
    g_strlcat(figure.text, seconds < 1 ? " ms" : " s", sizeof figure.text);
    return figure;
}

char *report_closure(const RhoComparison *comparison)
{
    double kibibytes = (double)comparison->inferred_bytes / 1024;
    return g_strdup_printf("The closure adds %s triples to %s, in %s and %s %s.",
                           figure_count(comparison->n_inferred).text,
                           figure_count(data_n_triples(comparison->reasoner->data)).text,
                           figure_time(comparison->setup_seconds[RUN_CLOSURE]).text,
                           figure_number("%.1f", kibibytes / (kibibytes < 1024 ? 1 : 1024)).text,
                           kibibytes < 1024 ? "KiB" : "MiB");
}

char *report_break_even(const RhoComparison *comparison)
{
    double queries = comparison_break_even(comparison);
    if (queries < 0)
        return g_strdup("Materialising never pays: these queries are as fast by rewriting.");
    return g_strdup_printf("Materialising pays after %s %s like these.",
                           figure_count((uint64_t)queries).text, queries > 1 ? "queries" : "query");
}

static void append_differences(GString *out, const Outcome *outcome)
{
    g_string_append_printf(out, "\n%s: %s rows differ\n%9s %9s  row\n", outcome->name,
                           figure_count(outcome->n_differences).text, "rewrite", "closure");
    for (size_t i = 0; i < MIN(outcome->n_differences, MAX_DIFFERENCES); i++) {
        const Difference *difference = &outcome->differences[i];
        g_string_append_printf(out, "%9s %9s  %s\n",
                               figure_count(difference->counts[RUN_REWRITE]).text,
                               figure_count(difference->counts[RUN_CLOSURE]).text, difference->row);
    }
}

static void append_line(GString *out, const Outcome *outcome, glong name_width)
{
    static const char *const verdicts[] = {"same", "left open by ", "DIFFERENT"};
    g_string_append_printf(
        out, "%s%*s %11s %14s %10s %10s %14s  %s%s\n", outcome->name,
        (int)(name_width - g_utf8_strlen(outcome->name, -1)), "",
        figure_count(outcome->rows[RUN_CLOSURE]).text, figure_count(outcome->inferred_rows).text,
        figure_time(outcome->best_seconds[RUN_REWRITE]).text,
        figure_time(outcome->best_seconds[RUN_CLOSURE]).text,
        figure_time(outcome->first_seconds[RUN_REWRITE]).text, verdicts[outcome->verdict],
        outcome->nondeterminism ? outcome->nondeterminism : "");
}

char *report_table(const RhoComparison *comparison)
{
    size_t count = comparison->outcomes->len;
    glong width = (glong)strlen("query");
    for (size_t i = 0; i < count; i++)
        width = MAX(width, g_utf8_strlen(comparison_outcome(comparison, i)->name, -1));
    GString *out = g_string_new(NULL);
    g_string_printf(out, "%-*s %11s %14s %10s %10s %14s  %s\n", (int)width, "query", "rows",
                    "by reasoning", "rewrite", "closure", "first rewrite", "answers");
    for (size_t i = 0; i < count; i++)
        append_line(out, comparison_outcome(comparison, i), width);

    g_autofree char *closure = report_closure(comparison);
    g_autofree char *break_even = report_break_even(comparison);
    g_string_append_printf(out, "\nRewriting is ready in %s.\n%s\n%s\n",
                           figure_time(comparison->setup_seconds[RUN_REWRITE]).text, closure,
                           break_even);
    for (size_t i = 0; i < count; i++)
        if (comparison_outcome(comparison, i)->verdict == ANSWERS_DIFFERENT)
            append_differences(out, comparison_outcome(comparison, i));
    return g_string_free(out, FALSE);
}
