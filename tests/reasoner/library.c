/* The public interface, as its header describes it. */
#include "rhopath/remedy.h"
#include "rhopath/remote.h"
#include "tests/support/cases.h"
#include "tests/support/main.h"
#include "tests/support/scratch.h"

#define ZOO                                                                                        \
    ":Cat rdfs:subClassOf :Animal . :owns rdfs:range :Animal . :tom a :Cat . :ann :owns :rex ."
#define ANIMALS "SELECT ?x { ?x a :Animal }"
#define ENDLESS                                                                                    \
    "SELECT (SUM(STRLEN(CONCAT(STR(?a), STR(?d), STR(?g), STR(?j), STR(?m)))) AS ?n) "             \
    "{ ?a ?b ?c . ?d ?e ?f . ?g ?h ?i . ?j ?k ?l . ?m ?o ?p }"

/* Tests in a loop run once for each. */
static const RhoStrategy STRATEGIES[] = {RHO_STRATEGY_REWRITE, RHO_STRATEGY_CLOSURE};

typedef struct {
    RhoData *data;
    RhoRules *rules;
    RhoReasoner *reasoner;
} Subject;

static Subject subject_of(RhoData *data, const char *rules, RhoStrategy strategy)
{
    Subject subject = {data, rho_rules_load(rules, NULL)};
    subject.reasoner = rho_reasoner_new(data, subject.rules, strategy, NULL);
    ck_assert_ptr_nonnull(subject.reasoner);
    return subject;
}

static void subject_clear(Subject *subject)
{
    rho_reasoner_free(subject->reasoner);
    rho_rules_free(subject->rules);
    rho_data_free(subject->data);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Subject, subject_clear)

#define ASSERT_ROWS(subject, query, options, expected)                                             \
    do {                                                                                           \
        g_autofree char *rows = answer_text((subject).reasoner, query, options);                   \
        ck_assert_str_eq(rows, expected);                                                          \
    } while (0)

/* The code of the error that running the query to its end gives, or 0. */
static int failure_of(const Subject *subject, const char *text, const RhoQueryOptions *options,
                      RhoTask *task)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(RhoQuery) query = rho_query_parse(text, NULL);
    g_autoptr(RhoResults) results =
        rho_reasoner_query(subject->reasoner, query, options, task, &error);
    while (results && rho_results_next(results, &error))
        continue;
    if (results && error) {
        char byte;
        g_autoptr(GError) again = NULL;
        ck_assert(!rho_results_next(results, &again) && again);
        ck_assert_int_eq(rho_results_read(results, &byte, 1, NULL), -1);
    }
    return error ? error->code : 0;
}

static RhoData *chain_of_classes(int length)
{
    g_autoptr(GString) text = g_string_new(":x a :c0 .");
    for (int i = 0; i < length; i++)
        g_string_append_printf(text, ":c%d rdfs:subClassOf :c%d .", i, i + 1);
    return data_from_text(text->str, NULL);
}

START_TEST(terms_come_apart)
{
    size_t length;
    g_autofree char *value = rho_term_value("\"a\\u0000\\n\"@en", &length);
    g_autofree char *language = rho_term_language("\"a\"@en");
    g_autofree char *datatype = rho_term_datatype("\"a\"");
    g_autofree char *iri = rho_term_value("<http://example.org/a>", NULL);
    ck_assert(length == 3 && memcmp(value, "a\0\n", 3) == 0);
    ck_assert_str_eq(language, "en");
    ck_assert_str_eq(datatype, "http://www.w3.org/2001/XMLSchema#string");
    ck_assert_str_eq(iri, "http://example.org/a");
    ck_assert_int_eq(rho_term_kind("_:b"), RHO_TERM_BLANK);
    ck_assert_ptr_null(rho_term_datatype("_:b"));
}
END_TEST

START_TEST(rdf_12_terms_come_apart)
{
    const char *triple = "<<( _:b <urn:p> <<( <urn:s> <urn:p> \"\\\" )>> \"@ar--rtl )>> )>>";
    g_autofree char *whole = rho_term_value(triple, NULL);
    g_autofree char *subject = rho_term_part(triple, 0);
    g_autofree char *inner = rho_term_part(triple, 2);
    g_autofree char *text = rho_term_part(inner, 2);
    g_autofree char *language = rho_term_language(text);
    g_autofree char *direction = rho_term_direction(text);
    g_autofree char *datatype = rho_term_datatype(text);
    ck_assert_int_eq(rho_term_kind(triple), RHO_TERM_LITERAL);
    ck_assert_str_eq(whole, triple);
    ck_assert_str_eq(subject, "_:b");
    ck_assert_str_eq(text, "\"\\\" )>> \"@ar--rtl");
    ck_assert_str_eq(language, "ar");
    ck_assert_str_eq(direction, "rtl");
    ck_assert_str_eq(datatype, "http://www.w3.org/1999/02/22-rdf-syntax-ns#dirLangString");
    ck_assert_ptr_null(rho_term_part(text, 0));
    ck_assert_ptr_null(rho_term_part(triple, 3));
    ck_assert_ptr_null(rho_term_direction("\"a\"@en-ltr"));
}
END_TEST

START_TEST(a_failed_loader_gives_no_data)
{
    const char text[] = "<urn:a> <urn:b> <urn:c> . <urn:a> oops";
    g_autoptr(RhoLoader) loader = rho_loader_new(NULL);
    ck_assert(!rho_loader_add_text(loader, RHO_INTO_DEFAULT, "a.ttl", text, strlen(text), NULL));
    ck_assert_ptr_null(rho_loader_finish(loader, NULL));
}
END_TEST

START_TEST(reasoning_can_be_switched_off_for_a_query)
{
    g_auto(Subject) zoo = subject_of(data_from_text(ZOO, NULL), "rhodf", STRATEGIES[_i]);
    g_autoptr(RhoQueryOptions) options = rho_query_options_new();
    ASSERT_ROWS(zoo, ANIMALS, options, ":rex\n:tom\n");
    rho_query_options_set_reasoning(options, false);
    ASSERT_ROWS(zoo, ANIMALS, options, "");
}
END_TEST

START_TEST(from_merges_graphs_before_reasoning)
{
    const char *data = ":g1 { :t a :A } :g2 { :A rdfs:subClassOf :B . :t a :A } :g3 { :u a :B } "
                       ":g4 { :v a :A } :g5 { :t a :A } :w a :A .";
    g_auto(Subject) it =
        subject_of(data_from_text(data, ":B rdfs:subClassOf :C ."), "rhodf", STRATEGIES[_i]);
    ASSERT_ROWS(it, "SELECT ?c FROM :g1 { :t a ?c }", NULL, ":A\n");
    ASSERT_ROWS(it, "SELECT ?c FROM :g1 FROM :g2 FROM :g1 { :t a ?c }", NULL, ":A\n:B\n:C\n");
    ASSERT_ROWS(it, "SELECT * FROM :g1 FROM :g2 FROM :g3 FROM :g4 FROM :g5 { ?x a :C }", NULL,
                ":t\n:u\n:v\n");
    ASSERT_ROWS(it, "SELECT * FROM :g1 { GRAPH ?g { ?x a ?c } }", NULL, "");
    ASSERT_ROWS(it, "SELECT * FROM NAMED :g3 { ?s ?p ?o }", NULL, ":B rdfs:subClassOf :C\n");
    ASSERT_ROWS(it, "SELECT ?g ?x FROM NAMED :g3 FROM NAMED :g4 { GRAPH ?g { ?x a :C } }", NULL,
                ":g3 :u\n");
    ASSERT_ROWS(it, "SELECT ?x { ?x a :A FILTER EXISTS { GRAPH :g3 { :u a :C } } }", NULL, ":w\n");

    g_autoptr(RhoQueryOptions) options = rho_query_options_new();
    rho_query_options_add_default_graph(options, "http://example.org/g3");
    ASSERT_ROWS(it, "SELECT ?x FROM :g2 { ?x a :C }", options, ":u\n");
    rho_query_options_add_default_graph(options, "http://example.org/g9");
    rho_query_options_add_named_graph(options, "http://example.org/g9");
    ASSERT_ROWS(it, "SELECT ?x ?g { ?x a :C GRAPH ?g {} }", options, ":u :g9\n");
    rho_query_options_add_named_graph(options, "urn:a> <urn:b");
    ck_assert_int_eq(failure_of(&it, "ASK {}", options, NULL), RHO_ERROR_USAGE);
    ck_assert_int_eq(failure_of(&it, "ASK FROM :g9 {}", NULL, NULL), RHO_ERROR_INPUT);
}
END_TEST

START_TEST(from_reads_a_file_only_when_allowed)
{
    g_autoptr(Scratch) scratch = scratch_new();
    const char *path =
        scratch_write(scratch, "a.ttl", "PREFIX : <http://example.org/> :kit a :Cat .", -1);
    g_autofree char *query =
        g_strdup_printf("SELECT ?x FROM <file://%s> FROM :g { ?x a :Animal }", path);
    g_auto(Subject) it = subject_of(data_from_text(":g {" ZOO "}", NULL), "rhodf", STRATEGIES[_i]);
    g_autoptr(RhoQueryOptions) options = rho_query_options_new();
    ck_assert_int_eq(failure_of(&it, query, options, NULL), RHO_ERROR_INPUT);
    rho_query_options_set_read_files(options, true);
    ASSERT_ROWS(it, query, options, ":kit\n:rex\n:tom\n");
}
END_TEST

START_TEST(only_the_graphs_that_a_query_reaches_are_closed)
{
    g_auto(Subject) it = subject_of(data_from_text(":g {" ZOO "} :h {" ZOO "}", NULL), "rhodf",
                                    RHO_STRATEGY_CLOSURE);
    ASSERT_ROWS(it, ANIMALS, NULL, "");
    ck_assert_uint_eq(rho_reasoner_n_inferred(it.reasoner), 0);
    ASSERT_ROWS(it, "SELECT ?x { GRAPH :h { ?x a :Animal } }", NULL, ":rex\n:tom\n");
    ck_assert_uint_eq(rho_reasoner_n_inferred(it.reasoner), 2);
    ck_assert(rho_reasoner_prepare(it.reasoner, NULL, NULL));
    ck_assert_uint_eq(rho_reasoner_n_inferred(it.reasoner), 4);
}
END_TEST

START_TEST(a_failure_spoils_nothing)
{
    const char *count = "SELECT (COUNT(*) AS ?n) { ?a rdfs:subClassOf ?b }";
    g_auto(Subject) it = subject_of(chain_of_classes(400), "rhodf", STRATEGIES[_i]);
    RhoTask *task = rho_task_new(0, 1000);
    ck_assert_int_eq(failure_of(&it, count, NULL, task), RHO_ERROR_LIMIT);
    rho_task_free(task);
    task = rho_task_new(0.02, 0);
    ck_assert_int_eq(failure_of(&it, ENDLESS, NULL, task), RHO_ERROR_TIMEOUT);
    rho_task_free(task);
    ASSERT_ROWS(it, count, NULL, "80200\n");
}
END_TEST

static void *cancel_soon(void *task)
{
    g_usleep(G_USEC_PER_SEC / 50);
    rho_task_cancel(task);
    return NULL;
}

START_TEST(another_thread_can_cancel)
{
    g_auto(Subject) it = subject_of(chain_of_classes(400), "none", RHO_STRATEGY_AUTO);
    g_autoptr(RhoTask) task = rho_task_new(0, 0);
    GThread *thread = g_thread_new("cancel", cancel_soon, task);
    ck_assert_int_eq(failure_of(&it, ENDLESS, NULL, task), RHO_ERROR_CANCELLED);
    g_thread_join(thread);
}
END_TEST

static void *ask_often(void *subject)
{
    for (int i = 0; i < 20; i++) {
        g_autofree char *query = g_strdup_printf("SELECT ?x { ?x a :c%d }", 300 - i);
        g_autoptr(RhoTask) hurried = rho_task_new(i % 2 ? 1e-4 : 0, 0);
        int failure = failure_of(subject, query, NULL, hurried);
        ck_assert(!failure || (i % 2 && failure == RHO_ERROR_TIMEOUT));
        ASSERT_ROWS(*(Subject *)subject, query, NULL, ":x\n");
    }
    return NULL;
}

START_TEST(threads_share_a_reasoner)
{
    g_auto(Subject) it = subject_of(chain_of_classes(300), "rhodf", STRATEGIES[_i]);
    GThread *threads[6];
    for (size_t i = 0; i < G_N_ELEMENTS(threads); i++)
        threads[i] = g_thread_new("ask", ask_often, &it);
    for (size_t i = 0; i < G_N_ELEMENTS(threads); i++)
        g_thread_join(threads[i]);
}
END_TEST

START_TEST(bytes_can_be_read_one_at_a_time)
{
    g_auto(Subject) zoo = subject_of(data_from_text(ZOO, NULL), "rhodf", RHO_STRATEGY_AUTO);
    g_autoptr(RhoQuery) query = rho_query_parse(ANIMALS " ORDER BY ?x", NULL);
    g_autoptr(RhoResults) results = rho_reasoner_query(zoo.reasoner, query, NULL, NULL, NULL);
    ck_assert(!rho_results_set_format(results, RHO_FORMAT_TURTLE, NULL));
    ck_assert(rho_results_set_format(results, RHO_FORMAT_CSV, NULL));
    g_autoptr(GString) text = g_string_new(NULL);
    char byte;
    while (rho_results_read(results, &byte, 1, NULL) == 1)
        g_string_append_c(text, byte);
    ck_assert_int_eq(rho_results_read(results, &byte, 1, NULL), 0);
    ck_assert_str_eq(text->str, "x\r\nhttp://example.org/rex\r\nhttp://example.org/tom\r\n");
    ck_assert_uint_eq(rho_results_count(results), 2);
}
END_TEST

START_TEST(rules_can_be_changed)
{
    g_autoptr(RhoData) data = data_from_text(ZOO ":Dog :broader :Animal . :odie :isa :Dog .", NULL);
    g_autoptr(RhoRules) rules = rho_rules_load("rhodf", NULL);
    ck_assert(rho_rules_set_term(rules, RHO_ROLE_SUBCLASS, "http://example.org/broader", NULL));
    ck_assert(rho_rules_set_term(rules, RHO_ROLE_TYPE, "http://example.org/isa", NULL));
    ck_assert(!rho_rules_set_term(rules, RHO_ROLE_RANGE, "http://example.org/isa", NULL));
    ck_assert_str_eq(rho_rules_term(rules, RHO_ROLE_TYPE), "http://example.org/isa");
    for (int without = 0; without < 2; without++) {
        ck_assert(!without || rho_rules_remove_group(rules, "range", NULL));
        g_autoptr(RhoReasoner) reasoner = rho_reasoner_new(data, rules, STRATEGIES[_i], NULL);
        g_autofree char *rows = answer_text(reasoner, "SELECT ?x { ?x :isa :Animal }", NULL);
        ck_assert_str_eq(rows, without ? ":odie\n" : ":odie\n:rex\n");
    }
}
END_TEST

START_TEST(a_closure_lists_each_triple_once_with_its_graph)
{
    RhoData *data =
        data_from_text(":g { :t a :A . :A rdfs:subClassOf :B }", ":A rdfs:subClassOf :B .");
    g_auto(Subject) it = subject_of(data, "rhodf", RHO_STRATEGY_AUTO);
    g_autoptr(RhoResults) all = rho_reasoner_closure(it.reasoner, RHO_TRIPLES_ALL, NULL, NULL);
    ck_assert(!rho_results_set_format(all, RHO_FORMAT_NTRIPLES, NULL));
    g_autofree char *rows = results_text(all);
    ck_assert_str_eq(rows, ":A rdfs:subClassOf :B -\n:A rdfs:subClassOf :B :g\n"
                           ":t rdf:type :A :g\n:t rdf:type :B :g\n");
    g_autoptr(RhoResults) new = rho_reasoner_closure(it.reasoner, RHO_TRIPLES_INFERRED, NULL, NULL);
    g_autofree char *inferred = results_text(new);
    ck_assert_str_eq(inferred, ":t rdf:type :B :g\n");
}
END_TEST

START_TEST(a_snapshots_closure_serves_the_same_rules_only)
{
    g_autoptr(Scratch) scratch = scratch_new();
    const char *path = scratch_path(scratch, "zoo.rho");
    g_auto(Subject) first =
        subject_of(data_from_text(ZOO ":g { :kit a :Cub }", ":Cub rdfs:subClassOf :Young ."),
                   "rhodf", RHO_STRATEGY_CLOSURE);
    ck_assert(rho_reasoner_save(first.reasoner, path, NULL, NULL));

    g_auto(Subject) same = subject_of(rho_data_load(path, NULL, NULL), "rhodf", STRATEGIES[_i]);
    ck_assert_uint_eq(rho_reasoner_n_inferred(same.reasoner), _i ? 3 : 0);
    ASSERT_ROWS(same, ANIMALS, NULL, ":rex\n:tom\n");
    ASSERT_ROWS(same, "SELECT * { GRAPH ?g { ?x a :Young } }", NULL, ":g :kit\n");

    g_autoptr(RhoRules) fewer = rho_rules_load("rhodf", NULL);
    ck_assert(rho_rules_remove_group(fewer, "range", NULL));
    g_autoptr(RhoReasoner) other = rho_reasoner_new(same.data, fewer, STRATEGIES[_i], NULL);
    g_autofree char *rows = answer_text(other, ANIMALS, NULL);
    ck_assert_str_eq(rows, ":tom\n");
}
END_TEST

START_TEST(a_proof_can_be_walked)
{
    g_auto(Subject) zoo =
        subject_of(data_from_text(ZOO ":joe :owns [] .", NULL), "rhodf", RHO_STRATEGY_AUTO);
    g_autoptr(RhoProof) proof = rho_reasoner_prove(zoo.reasoner, ":rex a :Animal", NULL, NULL);
    ck_assert_str_eq(rho_proof_rule(proof, 0), "range");
    ck_assert_uint_eq(rho_proof_n_premises(proof, 0), 2);
    size_t fact = rho_proof_premise(proof, 0, 1);
    ck_assert_ptr_null(rho_proof_rule(proof, fact));
    ck_assert_str_eq(rho_proof_term(proof, fact, 0), "<http://example.org/ann>");

    g_autofree char *blank = answer_text(zoo.reasoner, "SELECT ?x { :joe :owns ?x }", NULL);
    g_autofree char *triple = g_strconcat(blank, " a :Animal", NULL);
    g_autoptr(RhoProof) of_blank = rho_reasoner_prove(zoo.reasoner, triple, NULL, NULL);
    ck_assert_uint_eq(rho_proof_n_steps(of_blank), 3);
    g_autofree char *owned = g_strconcat(":joe :owns ", g_strchomp(blank), ".", NULL);
    g_autoptr(RhoProof) loaded = rho_reasoner_prove(zoo.reasoner, owned, NULL, NULL);
    ck_assert_uint_eq(rho_proof_n_steps(loaded), 1);
    ck_assert_ptr_null(rho_reasoner_prove(zoo.reasoner, "[] a :Animal", NULL, NULL));
    ck_assert_ptr_null(rho_reasoner_prove(zoo.reasoner, "<rex> a :Animal", NULL, NULL));
    g_autoptr(RhoProof) none = rho_reasoner_prove(zoo.reasoner, ":ann a :Animal", NULL, NULL);
    ck_assert_uint_eq(rho_proof_n_steps(none), 0);
    ck_assert_ptr_null(rho_reasoner_prove(zoo.reasoner, "?x a :Animal", NULL, NULL));
}
END_TEST

static bool add_named(RhoLoader *loader, const char *graph, const char *text, GError **error)
{
    rho_loader_set_graph_name(loader, graph);
    return rho_loader_add_text(loader, RHO_INTO_NAMED, "/in.nt", text, strlen(text), error);
}

START_TEST(a_graph_name_holds_until_it_is_changed)
{
    const char last[] = "<urn:d> <urn:p> <urn:o> .";
    g_autoptr(RhoLoader) loader = rho_loader_new(NULL);
    ck_assert(add_named(loader, "urn:one", "<urn:a> <urn:p> <urn:o> .", NULL));
    ck_assert(add_named(loader, NULL, "<urn:b> <urn:p> <urn:o> .", NULL));
    ck_assert(add_named(loader, "urn:two", "<urn:c> <urn:p> <urn:o> .", NULL));
    ck_assert(rho_loader_add_text(loader, RHO_INTO_NAMED, "d.nt", last, strlen(last), NULL));
    ck_assert(rho_loader_add_text(loader, RHO_INTO_DEFAULT, "d.nt", last, strlen(last), NULL));
    g_auto(Subject) it = subject_of(rho_loader_finish(loader, NULL), "rhodf", RHO_STRATEGY_AUTO);
    ASSERT_ROWS(
        it, "SELECT ?g ?s { GRAPH ?g { ?s ?p ?o } }", NULL,
        "<file:///in.nt> <urn:b>\n<urn:one> <urn:a>\n<urn:two> <urn:c>\n<urn:two> <urn:d>\n");
    ASSERT_ROWS(it, "SELECT ?s { ?s ?p ?o }", NULL, "<urn:d>\n");
}
END_TEST

static RhoData *two_named_graphs(bool merged)
{
    g_autoptr(RhoLoader) loader = rho_loader_new(NULL);
    ck_assert(add_named(loader, "urn:one", "<urn:a> <urn:p> <urn:o> .", NULL));
    ck_assert(add_named(loader, "urn:two", "<urn:b> <urn:p> <urn:o> .", NULL));
    rho_loader_set_union_default_graph(loader, merged);
    return rho_loader_finish(loader, NULL);
}

START_TEST(the_default_graph_can_be_the_union)
{
    g_auto(Subject) it = subject_of(two_named_graphs(true), "rhodf", RHO_STRATEGY_AUTO);
    ASSERT_ROWS(it, "SELECT ?s { ?s ?p ?o }", NULL, "<urn:a>\n<urn:b>\n");
}
END_TEST

static void count_union_note(const char *text, unsigned remedies, void *count)
{
    ck_assert_uint_eq(remedies, RHO_REMEDY_UNION_GRAPH);
    ck_assert_ptr_null(strstr(text, "--"));
    ++*(int *)count;
}

static void expect_no_message(RhoMessageKind kind, const char *text, void *data)
{
    ck_abort_msg("unexpected message: %s", text);
}

START_TEST(a_note_goes_once_to_its_own_function)
{
    g_auto(Subject) it = subject_of(two_named_graphs(false), "rhodf", RHO_STRATEGY_AUTO);
    g_autoptr(RhoTask) task = rho_task_new(0, 0);
    rho_task_set_message_func(task, expect_no_message, NULL);
    ck_assert_int_eq(failure_of(&it, "ASK { ?s ?p ?o }", NULL, task), 0);
    int count = 0;
    rho_task_set_note_func(task, count_union_note, &count);
    for (int i = 0; i < 2; i++)
        ck_assert_int_eq(failure_of(&it, "ASK { ?s ?p ?o }", NULL, task), 0);
    ck_assert_int_eq(count, 1);
}
END_TEST

START_TEST(a_relative_graph_name_is_refused)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(RhoLoader) loader = rho_loader_new(NULL);
    ck_assert(!add_named(loader, "one", "<urn:a> <urn:p> <urn:o> .", &error));
    ck_assert_int_eq(error->code, RHO_ERROR_USAGE);
    ck_assert_str_eq(error->message, "'one' is not an absolute IRI");
}
END_TEST

START_TEST(peak_memory_is_what_counts_against_the_limit)
{
    const char *query = "SELECT * { ?a ?b ?c . ?d ?e ?f } ORDER BY ?c ?f";
    g_auto(Subject) it = subject_of(chain_of_classes(200), "none", RHO_STRATEGY_AUTO);
    g_autoptr(RhoTask) task = rho_task_new(0, 0);
    ck_assert_uint_eq(rho_task_peak_memory(task), 0);
    ck_assert_int_eq(failure_of(&it, query, NULL, task), 0);
    size_t peak = rho_task_peak_memory(task); /* The results have been freed by now. */
    ck_assert_uint_ge(peak, sizeof(uint32_t) * 6 * 201 * 201);

    g_autoptr(RhoTask) enough = rho_task_new(0, peak * 2);
    g_autoptr(RhoTask) too_little = rho_task_new(0, peak / 2);
    ck_assert_int_eq(failure_of(&it, query, NULL, enough), 0);
    ck_assert_int_eq(failure_of(&it, query, NULL, too_little), RHO_ERROR_LIMIT);
}
END_TEST

START_TEST(an_endpoints_name_has_no_secrets)
{
    g_autoptr(RhoEndpoint) endpoint =
        rho_endpoint_new("http://ann:secret@127.0.0.1:8890/sparql?key=secret#part", NULL);
    ck_assert_str_eq(rho_endpoint_name(endpoint), "http://127.0.0.1:8890/sparql");
}
END_TEST

START_TEST(an_endpoints_settings_can_be_listed)
{
    static const char *const documented[][2] = {
        {"connect-timeout", "10"},
        {"timeout", "300"},
        {"retries", "3"},
        {"max-retry-wait", "60"},
        {"credentials", "RHOPATH_ENDPOINT"},
        {"schema", "auto"},
        {"schema-limit", "200000"},
        {"fetch-limit", "2000000"},
        {"recursive-paths", "auto"},
        {"nested-patterns", "auto"},
        {"max-values", "1000"},
        {"duplicates", "yes"},
        {"max-rows", "auto"},
        {"blank-labels", "auto"},
        {"contact", ""},
        {"auth", "auto"},
        {"header", ""},
        {"ca-file", ""},
        {"client-cert", ""},
        {"client-key", ""},
        {"aws-sigv4", ""},
        {"parameters", "body"},
        {"update-url", ""},
    };
    g_autoptr(RhoEndpoint) endpoint = rho_endpoint_new("http://127.0.0.1/sparql", NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(documented); i++) {
        ck_assert_str_eq(rho_endpoint_setting_name(i), documented[i][0]);
        ck_assert(rho_endpoint_set(endpoint, documented[i][0], documented[i][1], NULL));
    }
    ck_assert_ptr_null(rho_endpoint_setting_name(G_N_ELEMENTS(documented)));
    ck_assert_ptr_null(rho_endpoint_setting_name(SIZE_MAX));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_graph_name_holds_until_it_is_changed);
    tcase_add_test(tests, the_default_graph_can_be_the_union);
    tcase_add_test(tests, a_note_goes_once_to_its_own_function);
    tcase_add_test(tests, a_relative_graph_name_is_refused);
    tcase_add_test(tests, peak_memory_is_what_counts_against_the_limit);
    tcase_add_test(tests, an_endpoints_name_has_no_secrets);
    tcase_add_test(tests, an_endpoints_settings_can_be_listed);
    tcase_add_test(tests, terms_come_apart);
    tcase_add_test(tests, rdf_12_terms_come_apart);
    tcase_add_test(tests, a_failed_loader_gives_no_data);
    tcase_add_test(tests, only_the_graphs_that_a_query_reaches_are_closed);
    tcase_add_test(tests, another_thread_can_cancel);
    tcase_add_test(tests, bytes_can_be_read_one_at_a_time);
    tcase_add_test(tests, a_closure_lists_each_triple_once_with_its_graph);
    tcase_add_test(tests, a_proof_can_be_walked);
    const TTest *by_strategy[] = {
        reasoning_can_be_switched_off_for_a_query,
        from_merges_graphs_before_reasoning,
        from_reads_a_file_only_when_allowed,
        a_failure_spoils_nothing,
        threads_share_a_reasoner,
        rules_can_be_changed,
        a_snapshots_closure_serves_the_same_rules_only,
    };
    for (size_t i = 0; i < G_N_ELEMENTS(by_strategy); i++)
        tcase_add_loop_test(tests, by_strategy[i], 0, G_N_ELEMENTS(STRATEGIES));
}
