#include "tests/support/random_values.h"

GRand *random_seeded(int number)
{
    const char *seed = g_getenv("RHOPATH_RANDOM_SEED");
    return g_rand_new_with_seed((guint32)number + (seed ? 100 * g_str_hash(seed) : 0));
}

const char *random_choice(GRand *random, const char *const *choices)
{
    return choices[g_rand_int_range(random, 0, (int)g_strv_length((char **)choices))];
}

static void random_exact(GString *out, GRand *random)
{
    g_string_append(out, RANDOM_CHOICE(random, "", "", "-"));
    if (g_rand_boolean(random)) {
        g_string_append_printf(out, "%d%s", g_rand_int_range(random, 0, 12),
                               RANDOM_CHOICE(random, "", "", ".0", ".5", ".25", ".10", ".999"));
        return;
    }
    g_string_append(
        out, RANDOM_CHOICE(random, "0", "01", "0.1", "100", "16777216", "16777217", "94906267",
                           "9007199254740991", "9007199254740992", "9007199254740993",
                           "900719925474099.1", "0.9007199254740991", "9223372036854775807",
                           "0.000000000000000001", "0.0000000000000000001", "0.00000000001",
                           "0.500000000000000001", "999999999999999999999999999999999999",
                           "1000000000000000000000000000000000000.5",
                           "400000000000000000000000000000000000000"));
}

static void random_real(GString *out, GRand *random)
{
    g_string_append_printf(out, "'%s'^^xsd:%s",
                           RANDOM_CHOICE(random, "0", "-0", "NaN", "INF", "-INF", "1", "0.1", "2.5",
                                         "-2.5", "-0.4", "16777216", "9007199254740992", "1e-45",
                                         "3.4e38", "1.3e154", "3e154", "1e-154", "1e300", "5e-324"),
                           RANDOM_CHOICE(random, "double", "float"));
}

static void random_date(GString *out, GRand *random)
{
    const char *date = RANDOM_CHOICE(random, "2020-01-01", "2020-01-01", "2019-12-31", "2020-02-29",
                                     "2020-03-01", "1969-12-31", "1900-03-01", "0000-02-29",
                                     "-0259-01-01", "-0300-12-31", "4199-01-01", "4200-12-31");
    const char *time = RANDOM_CHOICE(random, "00:00:00", "00:00:00", "01:00:00", "24:00:00",
                                     "23:59:59.999", "00:00:00.0001", "12:34:56.5");
    const char *zone =
        RANDOM_CHOICE(random, "", "", "Z", "Z", "+01:00", "-14:00", "+14:00", "+05:45", "-00:07");
    int type = g_rand_int_range(random, 0, 10);
    if (type >= 8)
        g_string_append_printf(
            out, "'%s'^^xsd:%s",
            RANDOM_CHOICE(random, "PT0S", "P1D", "PT24H", "-PT1H", "PT0.001S", "PT0.0001S", "P60D",
                          "P800000D", "P104249991D", "P1M"),
            RANDOM_CHOICE(random, "dayTimeDuration", "dayTimeDuration", "duration"));
    else if (type < 4)
        g_string_append_printf(out, "'%sT%s%s'^^xsd:dateTime", date, time, zone);
    else if (type < 6)
        g_string_append_printf(out, "'%s%s'^^xsd:date", date, zone);
    else
        g_string_append_printf(out, "'%s%s'^^xsd:%s", type == 6 ? time : "2020", zone,
                               type == 6 ? "time" : "gYear");
}

static void random_string(GString *out, GRand *random)
{
    g_string_append_c(out, '\'');
    for (int n = g_rand_int_range(random, 0, 4); n > 0; n--)
        g_string_append(out, RANDOM_CHOICE(random, "a", "a", "b", "A", "\u00e9", "\\n", "\\u0000",
                                           "aaaaaaaa", "\U0001F600aaaaaaaaaaaaaaaaaa"));
    g_string_append(out, RANDOM_CHOICE(random, "'", "'", "'", "'@en", "'@en-GB", "'@de",
                                       "'@zh-Hans", "'@zh-Hant", "'^^xsd:token"));
}

static void random_other(GString *out, GRand *random)
{
    g_string_append(out,
                    RANDOM_CHOICE(random, ":a", ":ab", "true", "false", "'1'^^xsd:boolean",
                                  "'7'^^xsd:int", "'300'^^xsd:byte", "'x'^^xsd:integer",
                                  "'1.5'^^xsd:integer", "'2020-02-30'^^xsd:date", "'1'^^:unknown",
                                  "'P1D'^^xsd:dayTimeDuration", "'P1M'^^xsd:duration", "'1'"));
}

void random_value(GString *out, GRand *random, ValueFamily family)
{
    static void (*const generators[])(GString *, GRand *) = {random_exact, random_real, random_date,
                                                             random_string, random_other};
    int choice = family == VALUES_ANY       ? g_rand_int_range(random, 0, N_VALUE_FAMILIES)
                 : family == VALUES_NUMBERS ? g_rand_boolean(random)
                                            : (int)family;
    generators[choice](out, random);
}

/* In a form, # is an expression, $ a variable and @ a constant. */
void random_expression(GString *out, GRand *random, ValueFamily family, int depth)
{
    static const char *const numeric[] = {
        "(# + #)",        "(# - #)",      "(# * #)",       "(# / #)",     "(- #)",
        "ABS(#)",         "ROUND(#)",     "CEIL(#)",       "FLOOR(#)",    "xsd:integer(#)",
        "xsd:decimal(#)", "xsd:float(#)", "xsd:double(#)", "xsd:byte(#)", NULL};
    static const char *const dated[] = {"YEAR($)",         "MONTH($)", "DAY($)",  "HOURS($)",
                                        "MINUTES($)",      "(# - #)",  "(# + #)", "(# - #)",
                                        "xsd:dateTime(@)", NULL};
    static const char *const textual[] = {"STRLEN($)",
                                          "DATATYPE($)",
                                          "LANG($)",
                                          "(LANG($) = 'en')",
                                          "LANGMATCHES(LANG($), 'zh-Hans')",
                                          NULL};
    static const char *const general[] = {
        "(# < #)",        "(# <= #)",      "(# > #)",        "(# >= #)",    "(# = #)",
        "(# != #)",       "(# IN (@, #))", "($ NOT IN (@))", "(# && #)",    "(# || #)",
        "(!(#))",         "IF(#, #, #)",   "COALESCE(#, #)", "BOUND($)",    "isNumeric(#)",
        "sameTerm(#, #)", "isIRI($)",      "STR(#)",         "DATATYPE(#)", NULL};
    const char *const *const own[] = {numeric, numeric, dated, textual};
    const char *const *forms =
        own[family == VALUES_ANY ? g_rand_int_range(random, 0, 4) : (int)family];
    const char *form = depth ? random_choice(random, g_rand_boolean(random) ? forms : general)
                             : RANDOM_CHOICE(random, "$", "$", "@");
    for (; *form; form++)
        if (*form == '#')
            random_expression(out, random, family, g_rand_int_range(random, 0, depth));
        else if (*form == '$')
            g_string_append(out, RANDOM_CHOICE(random, "?a", "?a", "?b"));
        else if (*form == '@')
            random_value(out, random, family);
        else
            g_string_append_c(out, *form);
}
