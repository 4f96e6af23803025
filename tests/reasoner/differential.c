#include "tests/reasoner/differential.h"

#include "engine/rdf/vocab.h"
#include "reasoner/core/rules.h"
#include "tests/reasoner/oracle.h"
#include "tests/support/main.h"

#include <signal.h>
#include <stdio.h>
#include <unistd.h>

enum {
    MAX_SECONDS = 60, /* For one query, so that a loop is reported with its scenario. */
    MAX_BYTES = 1 << 30,
    MAX_ROWS_SHOWN = 12,
    MIN_SEEDS_FOR_COVERAGE = 20,
};

/* One way to answer a query. */
typedef struct {
    const char *command;
    RhoStrategy strategy;
    bool printed;     /* Print the rewritten query in `to`, and run that with no rules. */
    bool schema_free; /* Print it without the data. */
    RhoDialect to;
} Method;

static const Method METHODS[] = {
    {"query -s closure", RHO_STRATEGY_CLOSURE},
    {"query -s rewrite", RHO_STRATEGY_REWRITE},
    {.command = "rewrite --to sparql",
     .strategy = RHO_STRATEGY_REWRITE,
     .printed = true,
     .schema_free = true,
     .to = RHO_DIALECT_SPARQL},
    {.command = "rewrite --to sparql --schema data.trig",
     .strategy = RHO_STRATEGY_REWRITE,
     .printed = true,
     .to = RHO_DIALECT_SPARQL},
    {.command = "rewrite --to nsparql",
     .strategy = RHO_STRATEGY_REWRITE,
     .printed = true,
     .schema_free = true,
     .to = RHO_DIALECT_NSPARQL},
    {.command = "rewrite --to nsparql --schema data.trig",
     .strategy = RHO_STRATEGY_REWRITE,
     .printed = true,
     .to = RHO_DIALECT_NSPARQL},
    {.command = "rewrite --to psparql --schema data.trig",
     .strategy = RHO_STRATEGY_REWRITE,
     .printed = true,
     .to = RHO_DIALECT_PSPARQL},
};

typedef struct {
    size_t cases, with_rows, too_costly, unstratified;
    size_t answers[G_N_ELEMENTS(METHODS)], refused[G_N_ELEMENTS(METHODS)];
} Counts;

typedef struct {
    char *yaml; /* The last rule file, which the next scenario often shares. */
    RuleSet *set;
    RhoRules *rules, *none;
    const RhoReasoner *printer; /* For the scenario that is being checked. */
    bool unoptimised;
    Counts counts;
    const Method *failed; /* Once it is set, no other method runs. */
    size_t failed_query;
    bool timed_out;
} Checker;

static void checker_clear(Checker *checker)
{
    g_free(checker->yaml);
    ruleset_free(checker->set);
    rho_rules_free(checker->rules);
    rho_rules_free(checker->none);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Checker, checker_clear)

/* The naive fixpoint has room for few terms, so of the datatypes that a set lists only those stay
 * that the random ontologies use. */
static void drop_unused_datatypes(RuleSet *set)
{
    static const char *const USED[] = {XSD("integer"), XSD("decimal"), XSD("byte"), XSD("string"),
                                       NULL};
    for (guint i = set->axioms->len; i-- > 0;) {
        const Atom *axiom = ruleset_axiom(set, i);
        if (axiom->helper && g_str_has_prefix(axiom->o.term, "<" XSD_NS) &&
            !g_strv_contains(USED, axiom->o.term))
            g_array_remove_index(set->axioms, i);
    }
}

static void read_rules(Checker *checker, const Scenario *scenario)
{
    g_autofree char *yaml = scenario_rules(scenario);
    if (g_strcmp0(yaml, checker->yaml) == 0)
        return;
    ruleset_free(checker->set);
    rho_rules_free(checker->rules);
    g_free(checker->yaml);
    const char *text = checker->yaml = g_steal_pointer(&yaml);
    g_autoptr(GError) error = NULL;
    checker->set = ruleset_parse(&(Source){"rules.yaml", text, strlen(text)}, NULL);
    checker->rules = rho_rules_parse("rules.yaml", text, strlen(text), &error);
    ASSERT_NO_ERROR(error);
    drop_unused_datatypes(checker->set);
    drop_unused_datatypes(checker->rules->set);
}

static RhoQuery *parse(const char *text, RhoDialect dialect, GError **error)
{
    g_autoptr(RhoParser) parser = rho_parser_new();
    rho_parser_set_dialect(parser, dialect);
    return rho_parser_read_text(parser, "query", text, strlen(text), error);
}

static GPtrArray *run_query(const Checker *checker, const RhoReasoner *reasoner,
                            const RhoQuery *query, GError **error)
{
    g_autoptr(RhoTask) task = rho_task_new(MAX_SECONDS, MAX_BYTES);
    g_autoptr(RhoQueryOptions) options = rho_query_options_new();
    rho_query_options_set_optimiser(options, !checker->unoptimised);
    g_autoptr(RhoResults) results = rho_reasoner_query(reasoner, query, options, task, error);
    return results ? results_rows(results, error) : NULL;
}

/* `plain` has the data and no rules. */
static GPtrArray *run_printed(const Checker *checker, const Method *method,
                              const RhoReasoner *plain, const RhoQuery *query, GError **error)
{
    RhoDialect to = method->to;
    g_autofree char *text = rho_reasoner_rewrite(checker->printer, query, to, NULL, error);
    g_autoptr(RhoQuery) printed = text ? parse(text, to, error) : NULL;
    return printed ? run_query(checker, plain, printed, error) : NULL;
}

/* A merge of two sorted bags. Returns NULL if they are equal. */
static char *describe_difference(const GPtrArray *expected, const GPtrArray *actual)
{
    g_autoptr(GString) out = g_string_new(NULL);
    size_t count = 0;
    for (size_t i = 0, j = 0; i < expected->len || j < actual->len;) {
        int order = i == expected->len ? 1
                    : j == actual->len ? -1
                                       : strcmp(expected->pdata[i], actual->pdata[j]);
        /* A printed query with no columns gets one that is always unbound. */
        if (order < 0 && j < actual->len && !*(char *)expected->pdata[i] &&
            g_str_equal(actual->pdata[j], "-"))
            order = 0;
        if (order && count++ < MAX_ROWS_SHOWN)
            g_string_append_printf(out, "# %s: %s\n", order < 0 ? "missing" : "surplus",
                                   (char *)(order < 0 ? expected->pdata[i] : actual->pdata[j]));
        i += order <= 0;
        j += order >= 0;
    }
    return count ? g_strdup_printf("# %u rows, and %u are right\n%s", actual->len, expected->len,
                                   out->str)
                 : NULL;
}

/* The refusals that the manual lists: what a dialect cannot express, and the axioms of an rdf:_1
 * that the graph does not use. */
static bool may_refuse(const Method *method, const char *query, const GError *error)
{
    return error->code == RHO_ERROR_UNSUPPORTED &&
           (method->printed || (strstr(query, "rdf:_1") && strstr(error->message, "_1")));
}

/* Returns the first fault, or NULL. A reasoner is NULL for a method that does not apply. */
static char *check_query(Checker *checker, Oracle *oracle, RhoReasoner *const *reasoners,
                         const char *text, RhoDialect dialect)
{
    Counts *counts = &checker->counts;
    g_autoptr(GPtrArray) expected = oracle_rows(oracle, text, dialect);
    counts->too_costly += !expected;
    /* Many random queries have no rows. Leaving out half of those makes most cases have some. */
    if (!expected || (!expected->len && g_str_hash(text) / 4 % 2))
        return NULL;
    counts->cases++;
    counts->with_rows += expected->len > 0;
    g_autoptr(RhoQuery) query = parse(text, dialect, NULL);
    g_assert(query);
    bool is_cyclic = false; /* By the first method. */
    for (size_t i = 0; i < G_N_ELEMENTS(METHODS); i++) {
        if (!reasoners[i])
            continue;
        const Method *method = &METHODS[i];
        g_autoptr(GError) error = NULL;
        g_autoptr(GPtrArray) actual =
            method->printed ? run_printed(checker, method, reasoners[i], query, &error)
                            : run_query(checker, reasoners[i], query, &error);
        if (error && strstr(error->message, "cannot be stratified") &&
            (method->printed || is_cyclic || !i || checker->failed)) {
            is_cyclic |= !i;
            counts->unstratified += !i;
            continue;
        }
        if (is_cyclic && !method->printed) {
            checker->failed = method;
            return g_strdup("# only materialisation refuses the rules\n");
        }
        if (error && may_refuse(method, text, error)) {
            counts->refused[i]++;
            continue;
        }
        char *fault = error ? g_strdup_printf("# error: %s\n", error->message)
                            : describe_difference(expected, actual);
        if (fault) {
            checker->failed = method;
            checker->timed_out = error && error->code == RHO_ERROR_TIMEOUT;
            return fault;
        }
        counts->answers[i]++;
    }
    return NULL;
}

static RhoReasoner *reasoner_for(const Checker *checker, const Scenario *scenario,
                                 const Method *method, const RhoData *data)
{
    if (method->schema_free != scenario->schema_free ||
        (checker->failed && checker->failed != method))
        return NULL;
    g_autoptr(GError) error = NULL;
    RhoReasoner *reasoner = rho_reasoner_new(data, method->printed ? checker->none : checker->rules,
                                             method->strategy, &error);
    ASSERT_NO_ERROR(error);
    return reasoner;
}

/* What a signal handler prints, since a crash cannot be shrunk. */
static char *crash_report;
static struct sigaction usual_actions[NSIG];

static void on_crash(int number)
{
    if (crash_report && write(STDERR_FILENO, crash_report, strlen(crash_report)) < 0)
        _exit(1);
    sigaction(number, &usual_actions[number], NULL);
    if (number == SIGTRAP)
        (void)raise(number); /* The others recur when the handler returns. */
}

static void catch_crashes(bool catching)
{
    static const int SIGNALS[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT, SIGTRAP};
    for (size_t i = 0; i < G_N_ELEMENTS(SIGNALS); i++) {
        struct sigaction *usual = &usual_actions[SIGNALS[i]];
        if (catching)
            sigaction(SIGNALS[i], &(struct sigaction){.sa_handler = on_crash}, usual);
        else
            sigaction(SIGNALS[i], usual, NULL);
    }
}

/* Returns the first fault, or NULL. */
static char *check_scenario(Checker *checker, const Scenario *scenario)
{
    read_rules(checker, scenario);
    g_autoptr(RhoData) data = scenario_load(scenario);
    g_autoptr(Oracle) oracle = oracle_new(checker->set, data);
    size_t n_queries = scenario->parts[PART_QUERIES]->len;
    if (!oracle) {
        checker->counts.too_costly += n_queries;
        return NULL;
    }
    g_autoptr(RhoReasoner) printer = rho_reasoner_new(scenario->schema_free ? NULL : data,
                                                      checker->rules, RHO_STRATEGY_REWRITE, NULL);
    checker->printer = printer;
    RhoReasoner *reasoners[G_N_ELEMENTS(METHODS)];
    for (size_t i = 0; i < G_N_ELEMENTS(METHODS); i++)
        reasoners[i] = reasoner_for(checker, scenario, &METHODS[i], data);
    char *fault = NULL;
    for (size_t i = 0; i < n_queries && !fault; i++) {
        RhoDialect dialect = RHO_DIALECT_SPARQL;
        g_autofree char *text = scenario_query(scenario, i, &dialect);
        if ((fault = check_query(checker, oracle, reasoners, text, dialect)))
            checker->failed_query = i;
    }
    for (size_t i = 0; i < G_N_ELEMENTS(METHODS); i++)
        rho_reasoner_free(reasoners[i]);
    return fault;
}

/* Drops `count` texts if the scenario still fails without them, and then replaces `*fault`. */
static bool try_without(Checker *checker, Scenario *scenario, ScenarioPart part, size_t first,
                        size_t count, char **fault)
{
    g_autoptr(GPtrArray) other = scenario->parts[part];
    scenario->parts[part] = g_ptr_array_copy(other, (GCopyFunc)(void (*)(void))g_strdup, NULL);
    g_ptr_array_remove_range(scenario->parts[part], first, count);
    char *found = check_scenario(checker, scenario);
    if (found) {
        g_free(*fault);
        *fault = found;
    } else {
        GPtrArray *smaller = scenario->parts[part];
        scenario->parts[part] = other;
        other = smaller;
    }
    return found != NULL;
}

/* Until no single text can be dropped. */
static void shrink(Checker *checker, Scenario *scenario, char **fault)
{
    g_ptr_array_set_size(scenario->parts[PART_QUERIES], (int)checker->failed_query + 1);
    if (!checker->timed_out)
        try_without(checker, scenario, PART_QUERIES, 0, checker->failed_query, fault);
    for (bool smaller = true; smaller;) {
        smaller = false;
        for (ScenarioPart part = 0; part < N_PARTS; part++)
            for (size_t i = scenario->parts[part]->len; i-- > 0 && !checker->timed_out;)
                smaller |= try_without(checker, scenario, part, i, 1, fault);
    }
}

static void check_seed(Checker *checker, const char *name, guint32 seed, ScenarioMaker make)
{
    /* The name keeps two tests from drawing the same scenarios. */
    g_autoptr(GRand) rand = g_rand_new_with_seed_array((guint32[]){seed, g_str_hash(name)}, 2);
    g_autoptr(Scenario) scenario = scenario_new();
    make(scenario, rand);
    checker->unoptimised = seed % 8 == 7 && !scenario->schema_free;
    g_autofree char *title =
        g_strdup_printf("# %s, RHOPATH_RANDOM_SEED=%u%s\n", name, seed,
                        checker->unoptimised ? ", with the optimiser off" : "");
    g_autofree char *whole = scenario_script(scenario, "query");
    g_autofree char *report = crash_report = g_strconcat(title, whole, "# crashed\n", NULL);
    g_autofree char *fault = check_scenario(checker, scenario);
    if (fault) {
        shrink(checker, scenario, &fault);
        g_autofree char *script = scenario_script(scenario, checker->failed->command);
        g_printerr("%s%s%s", title, script, fault);
        ck_abort_msg("%s differs at seed %u, by `%s`", name, seed, checker->failed->command);
    }
    crash_report = NULL;
}

void check_one_scenario(const char *name, guint32 seed, ScenarioMaker make)
{
    g_auto(Checker) checker = {.none = rho_rules_load("none", NULL)};
    check_seed(&checker, name, seed, make);
    ck_assert_uint_gt(checker.counts.cases, 0);
}

void check_scenarios(const char *name, int n_seeds, ScenarioMaker make)
{
    const char *setting = g_getenv("RHOPATH_RANDOM_SEED");
    guint32 first = setting ? (guint32)g_ascii_strtoull(setting, NULL, 10) : 0;
    n_seeds = MAX(random_cases(n_seeds), 1);
    g_auto(Checker) checker = {.none = rho_rules_load("none", NULL)};
    catch_crashes(true);
    for (int i = 0; i < n_seeds; i++)
        check_seed(&checker, name, first + i, make);
    catch_crashes(false);

    const Counts *counts = &checker.counts;
    printf("%s: %zu cases from seeds %u to %u; %zu with rows; %zu more too costly for the oracle",
           name, counts->cases, first, first + n_seeds - 1, counts->with_rows, counts->too_costly);
    if (counts->unstratified)
        printf("; %zu not stratified", counts->unstratified);
    size_t answers = 0, refusals = 0, printed = 0;
    for (size_t i = 0; i < G_N_ELEMENTS(METHODS); i++) {
        /* Many random schemas have equal terms or irregular rules, which cannot be printed. */
        bool is_for_data = METHODS[i].printed && !METHODS[i].schema_free;
        *(is_for_data ? &printed : &answers) += counts->answers[i];
        refusals += is_for_data ? 0 : counts->refused[i];
        if (counts->answers[i])
            printf("; %zu right and %zu refused by `%s`", counts->answers[i], counts->refused[i],
                   METHODS[i].command);
    }
    printf("\n");
    (void)fflush(stdout);
    if (n_seeds < MIN_SEEDS_FOR_COVERAGE)
        return;
    ck_assert_uint_gt(counts->with_rows, counts->cases * 2 / 5);
    ck_assert_uint_lt(counts->too_costly, counts->cases / 4);
    ck_assert_uint_lt(counts->unstratified, counts->cases * 2 / 3);
    ck_assert_uint_gt(answers, 2 * refusals);
    if (counts->answers[0])
        ck_assert_uint_gt(printed, counts->cases / 50);
}
