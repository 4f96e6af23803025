#include "engine/store/snapshot.h"
#include "tests/support/data.h"
#include "tests/support/isomorphic.h"
#include "tests/support/main.h"
#include "tests/support/scratch.h"

#include <fcntl.h>
#include <signal.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

/* What version1.rho holds, beside its schema and closure. That file must never be written again. */
static const char DATA[] =
    ":tom a :Cat ; :name 'Tom'@en , \"a\\nb\" ; :age 3 ; :owner [ :name 'Zoë' ] ."
    ":g { :rex a :Dog } :h { :Cat :label 'cat' }";

static Layer *layer_of(Dict *terms, const char *s, const char *p, const char *o)
{
    Triple triple = {dict_intern(terms, span_of(s), NULL)};
    triple.p = dict_intern(terms, span_of(p), NULL);
    triple.o = dict_intern(terms, span_of(o), NULL);
    return layer_new(g_memdup2(&triple, sizeof triple), 1, NULL, NULL);
}

static Store contents_of(const TestData *data)
{
    const DatasetLayers *layers = data->layers;
    return (Store){.terms = data->terms,
                   .prefixes = data->prefixes,
                   .schema = NULL,
                   .default_layer = layers->default_layer,
                   .n_named = layers->n_named,
                   .names = layers->names,
                   .named = (const Layer *const *)layers->named};
}

/* Four dictionaries become two. */
static bool write_sample(const char *path, GError **error)
{
    g_autoptr(TestData) data = test_data_new(DATA);
    g_autoptr(Dict) with_schema = dict_new(data->terms);
    g_autoptr(Layer) schema = layer_of(with_schema, "<urn:s>", "<urn:sub>", "<urn:t>");
    g_autoptr(Dict) with_rules = dict_new(with_schema);
    g_autoptr(Layer) inferred = layer_of(with_rules, "<urn:s>", "<urn:new>", "<urn:t>");
    g_autoptr(Dict) with_more = dict_new(with_rules);
    g_autoptr(Layer) in_graph = layer_of(with_more, "<urn:t>", "<urn:new>", "\"more\"");
    Store contents = contents_of(data);
    contents.terms = with_schema;
    contents.schema = schema;
    contents.rules = "some rules";
    contents.closure_terms = with_more;
    contents.default_inferred = inferred;
    contents.named_inferred = (const Layer *[]){NULL, in_graph};
    return snapshot_write(path, &contents, NULL, error);
}

static void assert_only(const Layer *layer, const Dict *terms, const char *s, const char *p,
                        const char *o)
{
    ck_assert_uint_eq(layer->n_triples, 1);
    ck_assert(
        layer_contains(layer, (Triple){dict_find(terms, span_of(s)), dict_find(terms, span_of(p)),
                                       dict_find(terms, span_of(o))}));
}

static void assert_same_index(const Index *a, const Index *b)
{
    ck_assert_uint_eq(a->offsets[a->n_keys], b->offsets[b->n_keys]);
    size_t wrong = 0;
    for (uint32_t k = 0; k < a->n_keys; k++) {
        Range range = index_range(b, index_key(a, k));
        wrong += range.end - range.begin != a->offsets[k + 1] - a->offsets[k];
    }
    ck_assert_uint_eq(wrong, 0);
    ck_assert(!memcmp(a->second, b->second, a->offsets[a->n_keys] * sizeof(Id)));
    ck_assert(!memcmp(a->third, b->third, a->offsets[a->n_keys] * sizeof(Id)));
}

static void assert_same_layer(const Layer *a, const Layer *b)
{
    assert_same_index(&a->spo, &b->spo);
    assert_same_index(&a->pso, &b->pso);
    assert_same_index(&a->ops, &b->ops);
    ck_assert_mem_eq(&a->ndv, &b->ndv, sizeof(DistinctCounts));
    ck_assert_mem_eq(a->predicate_ndv, b->predicate_ndv, a->pso.n_keys * sizeof(DistinctCounts));
}

static GPtrArray *copied_rows(const Store *contents, int times, const LoadOptions *options)
{
    Quads *quads = test_data_start();
    g_autoptr(Quads) schema = quads_new(quads->terms, NULL, NULL);
    for (int i = 0; i < times; i++)
        ck_assert(snapshot_copy(contents, quads, schema, options, NULL));
    ck_assert_uint_eq(quads_count(schema), times);
    g_autoptr(TestData) copy = test_data_finish(quads);
    return test_data_rows(copy);
}

static Snapshot *open_sample(const char *path)
{
    g_autoptr(GError) error = NULL;
    ck_assert(snapshot_detect(path));
    Snapshot *snapshot = snapshot_open(path, NULL, &error);
    ASSERT_NO_ERROR(error);
    const Store *contents = snapshot_contents(snapshot);
    g_autoptr(TestData) data = test_data_new(DATA);
    g_autoptr(GPtrArray) expected = test_data_rows(data);
    g_autoptr(GPtrArray) rows = copied_rows(contents, 1, NULL);
    ck_assert(rows_isomorphic(rows, expected));
    ck_assert_str_eq(prefixes_get(contents->prefixes, "ex"), TEST_NS);
    assert_only(contents->schema, contents->terms, "<urn:s>", "<urn:sub>", "<urn:t>");
    ck_assert_str_eq(contents->rules, "some rules");
    ck_assert_uint_eq(dict_find(contents->terms, span_of("<urn:new>")), NO_ID);
    assert_only(contents->default_inferred, contents->closure_terms, "<urn:s>", "<urn:new>",
                "<urn:t>");
    ck_assert_ptr_null(contents->named_inferred[0]);
    assert_only(contents->named_inferred[1], contents->closure_terms, "<urn:t>", "<urn:new>",
                "\"more\"");
    return snapshot;
}

START_TEST(all_parts_come_back)
{
    g_autoptr(Scratch) scratch = scratch_new();
    ck_assert(write_sample(scratch_path(scratch, "any name"), NULL));
    g_autoptr(Snapshot) snapshot = open_sample(scratch_path(scratch, "any name"));

    g_autoptr(GPtrArray) twice = copied_rows(snapshot_contents(snapshot), 2, NULL);
    ck_assert_uint_eq(twice->len, 8 + 2); /* Two statements have a blank node. */
    LoadOptions options = {.graph = "urn:g", .merge_graphs = true};
    g_autoptr(GPtrArray) merged = copied_rows(snapshot_contents(snapshot), 1, &options);
    ck_assert_uint_eq(merged->len, 8);
    for (size_t i = 0; i < merged->len; i++)
        ck_assert_str_eq(((char **)merged->pdata[i])[3], "<urn:g>");
}
END_TEST

START_TEST(version_1_still_opens)
{
    g_autofree char *path = source_path("tests/store/version1.rho");
    if (G_BYTE_ORDER == G_LITTLE_ENDIAN)
        snapshot_free(open_sample(path));
}
END_TEST

START_TEST(an_empty_store_comes_back)
{
    g_autoptr(Scratch) scratch = scratch_new();
    g_autoptr(Dict) terms = dict_new(NULL);
    const char *path = scratch_path(scratch, "empty.rho");
    ck_assert(snapshot_write(path, &(Store){terms}, NULL, NULL));
    g_autoptr(Snapshot) snapshot = snapshot_open(path, NULL, NULL);
    const Store *contents = snapshot_contents(snapshot);
    ck_assert(!contents->default_layer && !contents->rules && !contents->n_named);
    ck_assert_uint_eq(dict_find(contents->terms, span_of("<urn:a>")), NO_ID);
}
END_TEST

static void assert_refused(Scratch *scratch, const char *bytes, size_t length, const char *words)
{
    g_autoptr(GError) error = NULL;
    const char *path = scratch_write(scratch, "bad.rho", bytes, (gssize)length);
    ck_assert(snapshot_detect(path));
    ck_assert_ptr_null(snapshot_open(path, NULL, &error));
    ck_assert_int_eq(error->code, RHO_ERROR_INPUT);
    ck_assert_msg(strstr(error->message, words), "%s", error->message);
}

START_TEST(any_cut_or_changed_byte_is_found)
{
    g_autoptr(Scratch) scratch = scratch_new();
    g_autofree char *bytes = NULL;
    gsize length;
    ck_assert(write_sample(scratch_path(scratch, "good.rho"), NULL));
    ck_assert(g_file_get_contents(scratch_path(scratch, "good.rho"), &bytes, &length, NULL));
    for (size_t at = 0; at < length; at += at < 64 || at + 64 > length ? 1 : 13) {
        assert_refused(scratch, bytes, at, "truncated");
        bytes[at] ^= 0x10;
        assert_refused(scratch, bytes, length, at / 4 == 3 ? "needs a newer rhopath" : "damaged");
        bytes[at] ^= 0x10;
    }
    assert_refused(scratch, bytes, length + 1, "damaged");
    memcpy(bytes + 8, &(uint32_t){0x04030201}, sizeof(uint32_t));
    assert_refused(scratch, bytes, length, "byte order");
}
END_TEST

static TestData *many_triples(int count)
{
    g_autoptr(GString) text = g_string_new(NULL);
    for (int i = 0; i < count; i++)
        g_string_append_printf(text, "<urn:s%d> <urn:p%d> \"%040d\" .\n", i / 3, i % 7, i);
    return test_data_new(text->str);
}

static void assert_same_terms(const Dict *a, const Dict *b)
{
    size_t wrong = dict_end(a) != dict_end(b);
    for (Id id = 1; id < dict_end(b); id++)
        wrong += dict_find(a, dict_text(b, id)) != id || dict_kind(a, id) != dict_kind(b, id);
    ck_assert_uint_eq(wrong, 0);
}

/* The copy is in memory, and then, under a limit too small for that, in a temporary file. */
START_TEST(overwriting_an_open_file_changes_nothing)
{
    g_autoptr(Scratch) scratch = scratch_new();
    g_autoptr(TestData) data = many_triples(5000);
    Store written = contents_of(data);
    const char *path = scratch_path(scratch, "open.rho");
    struct stat status;
    ck_assert(snapshot_write(path, &written, NULL, NULL) && !stat(path, &status));
    g_setenv("TMPDIR", scratch_path(scratch, "."), TRUE);
    g_autoptr(Budget) budget = budget_new(0, (size_t)status.st_size * (_i ? 1 : 3));
    g_autoptr(Snapshot) snapshot = snapshot_open(path, budget, NULL);
    ck_assert_int_eq(budget_peak(budget) >= (size_t)status.st_size, !_i);

    g_setenv("TMPDIR", scratch_path(scratch, "missing"), TRUE);
    g_autoptr(GError) error = NULL;
    g_autoptr(Budget) small = budget_new(0, 1000);
    ck_assert(!snapshot_open(path, small, &error) && error->code == RHO_ERROR_LIMIT);
    g_unsetenv("TMPDIR");

    for (off_t halves = 0; halves <= 3; halves++) {
        int descriptor = open(path, O_WRONLY | O_TRUNC | O_CLOEXEC);
        ck_assert(!ftruncate(descriptor, status.st_size * halves / 2) && !close(descriptor));
        assert_same_layer(snapshot_contents(snapshot)->default_layer, written.default_layer);
        assert_same_terms(snapshot_contents(snapshot)->terms, data->terms);
    }
    g_autoptr(GDir) folder = g_dir_open(scratch_path(scratch, "."), 0, NULL);
    ck_assert(g_dir_read_name(folder) && !g_dir_read_name(folder));
}
END_TEST

START_TEST(a_file_of_many_blocks_comes_back)
{
    g_autoptr(Scratch) scratch = scratch_new();
    g_autoptr(TestData) data = many_triples(60000);
    Store written = contents_of(data);
    const char *path = scratch_path(scratch, "large.rho");
    ck_assert(snapshot_write(path, &written, NULL, NULL));

    g_autoptr(Snapshot) snapshot = snapshot_open(path, NULL, NULL);
    const Store *read = snapshot_contents(snapshot);
    assert_same_layer(read->default_layer, written.default_layer);
    assert_same_terms(read->terms, data->terms);

    g_autofree char *bytes = NULL;
    gsize length;
    ck_assert(g_file_get_contents(path, &bytes, &length, NULL));
    ck_assert_uint_gt(length, 5 << 20);
    static const size_t PLACES[] = {40, (2 << 20) - 1, 2 << 20, (4 << 20) - 1, 5 << 20};
    for (size_t i = 0; i < G_N_ELEMENTS(PLACES); i++) {
        bytes[PLACES[i]] ^= 1;
        assert_refused(scratch, bytes, length, "checksum");
        bytes[PLACES[i]] ^= 1;
    }
}
END_TEST

/* A limit on the size of files stops the writer part of the way: by an error, or by a signal. */
START_TEST(a_write_that_stops_leaves_the_old_file)
{
    g_autoptr(Scratch) scratch = scratch_new();
    const char *path = scratch_write(scratch, "old.rho", "old", -1);
    pid_t child = fork();
    if (child == 0) {
        g_autoptr(GError) error = NULL;
        bool limited = signal(SIGXFSZ, _i ? SIG_DFL : SIG_IGN) != SIG_ERR &&
                       !setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0}) &&
                       !setrlimit(RLIMIT_FSIZE, &(struct rlimit){1000, 1000});
        _exit(limited && !write_sample(path, &error) ? error->code : 0);
    }
    int status;
    ck_assert_int_eq(waitpid(child, &status, 0), child);
    ck_assert(_i ? WIFSIGNALED(status) : WEXITSTATUS(status) == RHO_ERROR_IO);
    g_autofree char *bytes = NULL;
    ck_assert(g_file_get_contents(path, &bytes, NULL, NULL));
    ck_assert_str_eq(bytes, "old");

    g_autoptr(GDir) folder = g_dir_open(scratch_path(scratch, "."), 0, NULL);
    ck_assert(g_dir_read_name(folder) && !g_dir_read_name(folder));
}
END_TEST

START_TEST(a_write_keeps_links_and_modes_and_spares_other_files)
{
    g_autoptr(Scratch) scratch = scratch_new();
    const char *real = scratch_write(scratch, "real.rho", "old", -1);
    ck_assert(!chmod(real, 0640) && !symlink(real, scratch_path(scratch, "link.rho")));
    ck_assert(write_sample(scratch_path(scratch, "link.rho"), NULL));
    snapshot_free(open_sample(real));
    struct stat status;
    ck_assert(!stat(real, &status) && (status.st_mode & 0777) == 0640);

    ck_assert(!mkfifo(scratch_path(scratch, "pipe.rho"), 0600));
    ck_assert(!snapshot_detect(scratch_path(scratch, "pipe.rho")));
    ck_assert(!write_sample(scratch_path(scratch, "pipe.rho"), NULL));
    ck_assert(!write_sample(scratch_path(scratch, "no/such.rho"), NULL));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, all_parts_come_back);
    tcase_add_test(tests, version_1_still_opens);
    tcase_add_test(tests, an_empty_store_comes_back);
    tcase_add_test(tests, any_cut_or_changed_byte_is_found);
    tcase_add_loop_test(tests, overwriting_an_open_file_changes_nothing, 0, 2);
    tcase_add_test(tests, a_file_of_many_blocks_comes_back);
    tcase_add_loop_test(tests, a_write_that_stops_leaves_the_old_file, 0, 2);
    tcase_add_test(tests, a_write_keeps_links_and_modes_and_spares_other_files);
}
