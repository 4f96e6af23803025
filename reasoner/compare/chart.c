/* A comparison as SVG: each query's two times on a logarithmic scale, and then the total time of
 * each strategy as queries go by. Coordinates are whole pixels. */
#include "reasoner/compare/chart.h"
#include "reasoner/compare/report.h"

#include <math.h>

enum {
    WIDTH = 860,
    MARGIN = 32,
    PLOT_LEFT = 160,
    PLOT_RIGHT = 630,
    ROWS_RIGHT = 722,
    TIMES_TOP = 132,
    ROW_HEIGHT = 24,
    TOTALS_GAP = 104,
    TOTALS_HEIGHT = 170,
    FOOT = 64,
    NAME_CHARACTERS = 17,
    TICKS = 4,
};

#define INK "#1f2933"
#define QUIET "#66727f"
#define GRID "#e1e5ea"
#define ALARM "#c62828"
#define SHORTEST_SECONDS 1e-6

static const struct {
    const char *name, *colour;
} STRATEGIES[] = {
    [RUN_REWRITE] = {"rewriting", "#2b6cb0"},
    [RUN_CLOSURE] = {"closure", "#e08a1e"},
};

#define LEFT "fill='" QUIET "'"
#define MIDDLE LEFT " text-anchor='middle'"
#define RIGHT LEFT " text-anchor='end'"
#define HEADING "font-size='14' font-weight='600'"

static void text(GString *out, int x, int y, const char *style, const char *words)
{
    g_autofree char *escaped = g_markup_escape_text(words, -1);
    g_string_append_printf(out, "<text x='%d' y='%d' %s>%s</text>\n", x, y, style, escaped);
}

static void line(GString *out, int x1, int y1, int x2, int y2, const char *colour, int width)
{
    g_string_append_printf(
        out, "<line x1='%d' y1='%d' x2='%d' y2='%d' stroke='%s' stroke-width='%d'/>\n", x1, y1, x2,
        y2, colour, width);
}

/* A ring for the closure, so that the two can be told apart where they meet, and without colour. */
static void mark(GString *out, int x, int y, RunKind strategy)
{
    g_string_append_printf(
        out, "<circle cx='%d' cy='%d' r='%d' fill='%s' stroke='%s' stroke-width='2'/>\n", x, y,
        strategy == RUN_CLOSURE ? 6 : 3,
        strategy == RUN_CLOSURE ? "white" : STRATEGIES[strategy].colour,
        STRATEGIES[strategy].colour);
}

static int scale(double value, double from, double to, int begin, int end)
{
    return begin + (int)lround((value - from) / (to - from) * (end - begin));
}

static double exponent_of(const Outcome *outcome, RunKind strategy)
{
    return log10(fmax(outcome->best_seconds[strategy], SHORTEST_SECONDS));
}

static Figure round_time(double seconds)
{
    Figure figure = figure_number("%g", seconds < 1 ? seconds * 1000 : seconds);
    if (seconds > 0)
        g_strlcat(figure.text, seconds < 1 ? " ms" : " s", sizeof figure.text);
    return figure;
}

static void draw_query(GString *out, const Outcome *outcome, int y, int lowest, int highest)
{
    g_autoptr(GString) name = g_string_new(outcome->name);
    glong excess = g_utf8_strlen(name->str, -1) - NAME_CHARACTERS;
    if (excess > 0) {
        g_string_erase(name, 0, g_utf8_offset_to_pointer(name->str, excess + 1) - name->str);
        g_string_prepend(name, "…");
    }
    bool differs = outcome->verdict == ANSWERS_DIFFERENT;
    text(out, MARGIN, y + 4, differs ? "fill='" ALARM "' font-weight='600'" : "", name->str);

    int x[N_STRATEGIES];
    for (RunKind i = 0; i < N_STRATEGIES; i++)
        x[i] = scale(exponent_of(outcome, i), lowest, highest, PLOT_LEFT, PLOT_RIGHT);
    line(out, x[RUN_REWRITE], y, x[RUN_CLOSURE], y, "#b8c1cc", 2);
    mark(out, x[RUN_CLOSURE], y, RUN_CLOSURE);
    mark(out, x[RUN_REWRITE], y, RUN_REWRITE);
    text(out, ROWS_RIGHT, y + 4, "text-anchor='end'",
         figure_count(outcome->rows[RUN_CLOSURE]).text);
    if (differs)
        text(out, WIDTH - MARGIN, y + 4, "text-anchor='end' fill='" ALARM "'", "rows differ");
    else
        text(out, WIDTH - MARGIN, y + 4, outcome->inferred_rows ? "text-anchor='end'" : RIGHT,
             figure_count(outcome->inferred_rows).text);
}

static void draw_times(GString *out, const RhoComparison *comparison, int bottom)
{
    double lowest = comparison->outcomes->len ? INFINITY : -3;
    double highest = -INFINITY;
    for (size_t i = 0; i < (size_t)comparison->outcomes->len * N_STRATEGIES; i++) {
        double exponent = exponent_of(comparison_outcome(comparison, i / N_STRATEGIES),
                                      (RunKind)(i % N_STRATEGIES));
        lowest = fmin(lowest, floor(exponent));
        highest = fmax(highest, ceil(exponent));
    }
    highest = fmax(highest, lowest + 1);

    text(out, MARGIN, TIMES_TOP - 16, HEADING, "Time for each query");
    text(out, ROWS_RIGHT, TIMES_TOP - 16, RIGHT, "rows");
    text(out, WIDTH - MARGIN, TIMES_TOP - 16, RIGHT, "by reasoning");
    for (RunKind i = 0; i < N_STRATEGIES; i++) {
        int x = PLOT_RIGHT - 164 + 100 * (int)i;
        mark(out, x, TIMES_TOP - 20, i);
        text(out, x + 13, TIMES_TOP - 16, "", STRATEGIES[i].name);
    }
    for (int y = TIMES_TOP; y < bottom; y += 2 * ROW_HEIGHT)
        line(out, MARGIN - 8, y + ROW_HEIGHT / 2, WIDTH - MARGIN + 8, y + ROW_HEIGHT / 2, "#f6f8fa",
             ROW_HEIGHT);
    for (int exponent = (int)lowest; exponent <= highest; exponent++) {
        int x = scale(exponent, lowest, highest, PLOT_LEFT, PLOT_RIGHT);
        line(out, x, TIMES_TOP, x, bottom, GRID, 1);
        text(out, x, bottom + 18, MIDDLE, round_time(pow(10, exponent)).text);
    }
    for (size_t i = 0; i < comparison->outcomes->len; i++)
        draw_query(out, comparison_outcome(comparison, i),
                   TIMES_TOP + (int)i * ROW_HEIGHT + ROW_HEIGHT / 2, (int)lowest, (int)highest);
}

/* The end of an axis that reaches `value` in TICKS steps of 1, 2 or 5 times a power of ten. */
static double axis_end(double value)
{
    double unit = pow(10, floor(log10(value / TICKS)));
    double step = value / TICKS / unit;
    return TICKS * unit * (step <= 1 ? 1 : step <= 2 ? 2 : step <= 5 ? 5 : 10);
}

static void draw_totals(GString *out, const RhoComparison *comparison, int top)
{
    int bottom = top + TOTALS_HEIGHT;
    double break_even = comparison_break_even(comparison);
    double queries = axis_end(break_even < 0 ? 100 : fmax(1.5 * break_even, TICKS));
    double totals[N_STRATEGIES];
    for (RunKind i = 0; i < N_STRATEGIES; i++)
        totals[i] = comparison->setup_seconds[i] + queries * comparison_mean_seconds(comparison, i);
    double seconds = axis_end(fmax(fmax(totals[0], totals[1]), SHORTEST_SECONDS));

    g_autofree char *verdict = report_break_even(comparison);
    text(out, MARGIN, top - 40, HEADING, "Total time, setting up included");
    text(out, MARGIN, top - 22, LEFT, verdict);
    for (int i = 0; i <= TICKS; i++) {
        int y = scale(i, 0, TICKS, bottom, top);
        line(out, PLOT_LEFT, y, PLOT_RIGHT, y, GRID, 1);
        text(out, PLOT_LEFT - 10, y + 4, RIGHT, round_time(seconds * i / TICKS).text);
        text(out, scale(i, 0, TICKS, PLOT_LEFT, PLOT_RIGHT), bottom + 18, MIDDLE,
             figure_count((uint64_t)llround(queries * i / TICKS)).text);
    }
    text(out, (PLOT_LEFT + PLOT_RIGHT) / 2, bottom + 38, MIDDLE, "queries answered");
    if (break_even >= 0) {
        int x = scale(break_even, 0, queries, PLOT_LEFT, PLOT_RIGHT);
        line(out, x, top, x, bottom, "#b8c1cc", 1);
    }
    int ends[N_STRATEGIES] = {scale(totals[0], 0, seconds, bottom, top),
                              scale(totals[1], 0, seconds, bottom, top)};
    int nudge = MAX(0, 16 - ABS(ends[0] - ends[1])) / 2; /* Keeps the two labels apart. */
    for (RunKind i = N_STRATEGIES; i-- > 0;) {
        line(out, PLOT_LEFT, scale(comparison->setup_seconds[i], 0, seconds, bottom, top),
             PLOT_RIGHT, ends[i], STRATEGIES[i].colour, 2);
        mark(out, PLOT_RIGHT, ends[i], i);
        bool above = (i == RUN_REWRITE) == (totals[RUN_REWRITE] > totals[RUN_CLOSURE]);
        text(out, PLOT_RIGHT + 14, ends[i] + 4 + (above ? -nudge : nudge), "", STRATEGIES[i].name);
    }
}

char *report_chart(const RhoComparison *comparison)
{
    int times_bottom = TIMES_TOP + (int)comparison->outcomes->len * ROW_HEIGHT;
    int height = times_bottom + TOTALS_GAP + TOTALS_HEIGHT + FOOT;
    GString *out = g_string_new(NULL);
    g_string_printf(out,
                    "<svg xmlns='http://www.w3.org/2000/svg' width='%d' height='%d' "
                    "viewBox='0 0 %d %d' role='img' fill='" INK "' font-size='12' "
                    "font-family='system-ui, Helvetica, Arial, sans-serif'>\n"
                    "<title>Rewriting against the closure</title>\n"
                    "<rect width='100%%' height='100%%' fill='white'/>\n",
                    WIDTH, height, WIDTH, height);
    g_autofree char *title = g_strconcat("Rewriting against the closure, under ",
                                         comparison->reasoner->rules->set->name, NULL);
    g_autofree char *closure = report_closure(comparison);
    g_autofree char *subtitle =
        g_strconcat(closure, comparison_agrees(comparison) ? "" : " The answers differ.", NULL);
    text(out, MARGIN, 48, "font-size='20' font-weight='600'", title);
    text(out, MARGIN, 72, LEFT " font-size='13'", subtitle);
    draw_times(out, comparison, times_bottom);
    draw_totals(out, comparison, times_bottom + TOTALS_GAP);
    g_string_append(out, "</svg>\n");
    return g_string_free(out, FALSE);
}
