/* The fixed-width fast paths against the general ones, on random values at their edges. */
#include "engine/expr/aggregate.h"
#include "engine/expr/order.h"
#include "engine/expr/span_search.h"
#include "engine/expr/value.h"
#include "tests/expr/fixture.h"
#include "tests/support/random_rdf.h"
#include "tests/support/random_values.h"

enum {
    N_TERMS = 96,
    N_ROWS = 600, /* Past the rows after which results are memoised. */
    N_GROUPS = 24
};

static void draw_terms(Fixture *fixture, GRand *random, ValueFamily family, Id *terms, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        g_autoptr(GString) text = g_string_new(NULL);
        random_value(text, random, family);
        terms[i] = fixture_term(fixture, text->str);
    }
}

static Id canonical(Fixture *fixture, Value value, Scratch *scratch)
{
    value.id = NO_ID;
    if (value.kind >= VALUE_NUMBER && value.kind <= VALUE_DURATION)
        value.text.data = NULL;
    return value_intern(&value, fixture->terms, scratch);
}

START_TEST(cached_values_are_the_parsed_ones)
{
    g_autoptr(GRand) random = random_seeded(_i);
    g_auto(Fixture) fixture = fixture_new("?a");
    g_auto(Scratch) scratch = {0};
    Id terms[N_ROWS];
    Scalar scalars[N_ROWS];
    draw_terms(&fixture, random, _i, terms, N_ROWS);
    size_t n_fitting = 0;
    for (size_t i = 0; i < N_ROWS; i++) {
        Value parsed;
        Value cached;
        scalars_read(fixture.terms, &terms[i], 1, &scalars[i]);
        value_read_id(&cached, fixture.terms, terms[i], &scratch);
        value_read(&parsed, dict_text(fixture.terms, terms[i]), &scratch);
        ck_assert(span_equal(cached.text, parsed.text) &&
                  span_equal(cached.datatype, parsed.datatype));
        ck_assert_uint_eq(canonical(&fixture, cached, &scratch),
                          canonical(&fixture, parsed, &scratch));
        n_fitting += scalars[i] != OTHER_SCALAR;
    }
    ck_assert(n_fitting > N_ROWS / 3 && n_fitting < N_ROWS);
}
END_TEST

/* A batch of one row never runs a kernel, and a new program has no memo. */
static void check_batch(Fixture *fixture, const char *expression, const Id *a, const Id *b)
{
    g_auto(Fixture) judge = fixture_new(expression);
    g_autofree const Id **columns = fixture_columns(fixture, a, b);
    Id values[N_ROWS];
    uint32_t kept[N_ROWS];
    Program *program = evaluator_compile(fixture->evaluator, judge.expr, NULL, NULL, NULL);
    program_evaluate(program, columns, N_ROWS, values);
    size_t n_kept = program_filter(program, columns, N_ROWS, kept);
    bool values_only = strlen(expression) % 2;
    TypedColumn typed = program_evaluate_typed(program, columns, N_ROWS, values_only);
    Program *single = NULL;
    for (size_t row = 0, k = 0; row < N_ROWS; row++) {
        if (row % 100 == 0)
            single = evaluator_compile(fixture->evaluator, judge.expr, NULL, NULL, NULL);
        g_autofree const Id **one = fixture_columns(fixture, a + row, b + row);
        Id expected = NO_ID;
        program_evaluate(single, one, 1, &expected);
        bool passes = program_filter(single, one, 1, &(uint32_t){0});
        bool was_kept = k < n_kept && kept[k] == row;
        k += was_kept;
        if (values[row] == expected && passes == was_kept &&
            order_compare_row(fixture->evaluator, &typed, row, expected) == 0 &&
            (values_only || typed_column_id(fixture->evaluator, &typed, row) == expected))
            continue;
        ck_abort_msg("%s on %s, %s gives %s, not %s", expression,
                     g_strdup(fixture_show(fixture, a[row])),
                     g_strdup(fixture_show(fixture, b[row])),
                     g_strdup(fixture_show(fixture, values[row])), fixture_show(fixture, expected));
    }
}

START_TEST(kernels_agree_with_the_interpreter)
{
    g_autoptr(GRand) random = random_seeded(_i);
    for (int round = 0; round < random_cases(4); round++) {
        g_auto(Fixture) fixture = fixture_new("?a");
        Id terms[N_TERMS] = {NO_ID};
        draw_terms(&fixture, random, _i, terms + 1, N_TERMS - 1);
        for (int i = 0; i < 50; i++) {
            Id columns[2][N_ROWS];
            for (size_t cell = 0; cell < 2 * N_ROWS; cell++)
                columns[cell % 2][cell / 2] = terms[g_rand_int_range(random, 0, N_TERMS)];
            g_autoptr(GString) expression = g_string_new(NULL);
            random_expression(expression, random, _i, 1 + i % 3);
            check_batch(&fixture, expression->str, columns[0], columns[1]);
        }
    }
}
END_TEST

/* The definitions of section 18.5.1, one value at a time. */
static Id fold(Fixture *fixture, AggregateKind kind, const IdVec *values)
{
    g_auto(Scratch) scratch = {0};
    Number sum = number_of_integer(0);
    Id best = values->count ? values->ids[0] : NO_ID;
    for (const Id *id = values->ids; id < values->ids + values->count; id++) {
        Value value;
        value_read(&value, dict_text(fixture->terms, *id), &scratch);
        int order = order_compare(fixture->evaluator, *id, best) * (kind == AGGREGATE_MIN ? -1 : 1);
        if (order ? order > 0
                  : strcmp(dict_text(fixture->terms, *id).data,
                           dict_text(fixture->terms, best).data) < 0)
            best = *id;
        if (kind == AGGREGATE_SUM &&
            (value.kind != VALUE_NUMBER || !number_add(&sum, &value.number, &scratch, &sum)))
            return NO_ID;
    }
    return kind == AGGREGATE_SUM ? canonical(fixture, value_of_number(sum), &scratch) : best;
}

static void check_aggregate(Fixture *fixture, GRand *random, AggregateKind kind, const Id *terms)
{
    uint32_t groups[N_TERMS];
    int64_t weights[N_TERMS];
    Scalar scalars[N_TERMS];
    IdVec members[N_GROUPS] = {0};
    bool weighted = g_rand_boolean(random);
    for (size_t i = 0; i < N_TERMS; i++) {
        groups[i] = (uint32_t)g_rand_int_range(random, 0, N_GROUPS);
        weights[i] = weighted ? (int64_t[]){1, 1, 1, 2, 3, 1100}[i % 6] : 1;
        for (int64_t n = 0; n < weights[i]; n++)
            idvec_push(&members[groups[i]], terms[i]);
    }
    scalars_read(fixture->terms, terms, N_TERMS, scalars);
    Aggregate aggregate = {kind};
    Aggregator *aggregator = aggregator_new(fixture->evaluator, &aggregate);
    aggregator_add_rows(aggregator, &(AggregateRows){.count = N_TERMS,
                                                     .groups = groups,
                                                     .weights = weighted ? weights : NULL,
                                                     .values = {scalars, terms}});
    for (uint32_t group = 0; group < N_GROUPS; group++) {
        g_autofree char *expected =
            g_strdup(fixture_show(fixture, fold(fixture, kind, &members[group])));
        ck_assert_str_eq(fixture_show(fixture, aggregator_result(aggregator, group)), expected);
        idvec_clear(&members[group]);
    }
    aggregator_free(aggregator);
}

START_TEST(accumulators_agree_with_the_definitions)
{
    g_autoptr(GRand) random = random_seeded(_i);
    for (int round = 0; round < random_cases(6); round++) {
        g_auto(Fixture) fixture = fixture_new("?a");
        Id terms[N_TERMS];
        draw_terms(&fixture, random, _i, terms, N_TERMS);
        for (AggregateKind kind = AGGREGATE_SUM; kind <= AGGREGATE_MAX; kind++)
            check_aggregate(&fixture, random, kind, terms);
    }
}
END_TEST

START_TEST(ranks_agree_with_comparison)
{
    g_autoptr(GRand) random = random_seeded(_i);
    g_auto(Fixture) fixture = fixture_new("?a");
    Id terms[N_ROWS] = {NO_ID};
    Scalar scalars[N_ROWS];
    draw_terms(&fixture, random, _i, terms + 1, N_ROWS - 1);
    scalars_read(fixture.terms, terms, N_ROWS, scalars);
    g_autofree Id *ranks = g_memdup2(terms, sizeof terms);
    order_rank(fixture.evaluator, ranks, N_ROWS);
    for (size_t a = 0; a < N_ROWS; a++)
        for (size_t b = a % 7; b < a; b += 7) {
            int order = ORDER_OF(order_compare(fixture.evaluator, terms[a], terms[b]), 0);
            int quick = order_compare_scalars(scalars[a], scalars[b]);
            if (order != ORDER_OF(ranks[a], ranks[b]) || (quick != ORDER_NONE && quick != order))
                ck_abort_msg("%s and %s", g_strdup(fixture_show(&fixture, terms[a])),
                             fixture_show(&fixture, terms[b]));
        }
}
END_TEST

START_TEST(scans_agree_with_the_c_library)
{
    g_autoptr(GRand) random = random_seeded(0);
    for (int i = 0; i < random_cases(3000); i++) {
        g_autoptr(GString) text = g_string_new(NULL);
        g_autoptr(GString) part = g_string_new(NULL);
        for (int n = g_rand_int_range(random, 0, i % 2 ? 40 : 900); n > 0; n--)
            g_string_append(text, RANDOM_CHOICE(random, "a", "a", "b", "\u00e9", "\U0001F600"));
        for (int n = g_rand_int_range(random, 0, 9); n > 0; n--)
            g_string_append(part, RANDOM_CHOICE(random, "a", "a", "b", "\u00e9"));
        g_autofree char *exact = g_memdup2(text->str, text->len + 1);
        ck_assert(span_find(span_of(exact), span_of(part->str)) == strstr(exact, part->str) &&
                  span_count_characters(span_of(exact)) == g_utf8_strlen(exact, -1));
    }
}
END_TEST

START_TEST(ascii_case_agrees_with_glib)
{
    char text[128];
    for (size_t i = 0; i < sizeof text; i++)
        text[i] = (char)(127 - i);
    for (size_t start = 0; start < sizeof text; start++) {
        Span rest = span_of(text + start);
        char out[sizeof text] = "";
        g_autofree char *expected =
            start % 2 ? g_ascii_strup(rest.data, -1) : g_ascii_strdown(rest.data, -1);
        span_change_ascii_case(rest, start % 2, out);
        ck_assert_str_eq(out, expected);
        ck_assert(span_is_ascii(rest));
        text[start] = '\x80';
        ck_assert(!span_is_ascii((Span){text + start, sizeof text - start}));
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, cached_values_are_the_parsed_ones, 0, N_VALUE_FAMILIES);
    tcase_add_loop_test(tests, kernels_agree_with_the_interpreter, 0, N_VALUE_FAMILIES);
    tcase_add_loop_test(tests, accumulators_agree_with_the_definitions, 0, N_VALUE_FAMILIES);
    tcase_add_loop_test(tests, ranks_agree_with_comparison, 0, N_VALUE_FAMILIES);
    tcase_add_test(tests, scans_agree_with_the_c_library);
    tcase_add_test(tests, ascii_case_agrees_with_glib);
}
