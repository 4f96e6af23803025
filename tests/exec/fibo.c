/* FIBO's hygiene queries, which were written for Jena, are read from its archive and run. */
#include "engine/rdf/decompress.h"
#include "tests/exec/fixture.h"

enum {
    N_QUERIES = 59,
    TAR_BLOCK = 512,
    TAR_NAME_BYTES = 100,
    TAR_SIZE_AT = 124,
    TAR_TYPE_AT = 156,
};

static const char DATA[] = ":Loan a owl:Class ; rdfs:label 'loan' ; rdfs:subClassOf :C00012 ."
                           ":C00012 a owl:Class ; rdfs:label 'contract' .";

/* The next regular file of a tar archive, or NULL at its end. A long name is cut short. */
static GString *read_member(Stream *archive, char name[TAR_NAME_BYTES + 1])
{
    char header[TAR_BLOCK];
    while (stream_read(archive, header, TAR_BLOCK, NULL) == TAR_BLOCK && header[0]) {
        size_t size = g_ascii_strtoull(header + TAR_SIZE_AT, NULL, 8);
        size_t padded = (size + TAR_BLOCK - 1) / TAR_BLOCK * TAR_BLOCK;
        g_autoptr(GString) text = g_string_set_size(g_string_new(NULL), padded);
        ck_assert_int_eq(stream_read(archive, text->str, padded, NULL), padded);
        *(char *)mempcpy(name, header, TAR_NAME_BYTES) = '\0';
        if (header[TAR_TYPE_AT] == '0')
            return g_string_truncate(g_steal_pointer(&text), size);
    }
    return NULL;
}

static void check_query(const TestData *data, const char *name, GString *text)
{
    g_string_replace(text, "<HYGIENE_TESTS_FILTER_PARAMETER>", "'example'", 0);
    g_autoptr(GError) error = NULL;
    g_autoptr(Query) query = try_parse(data, text->str, &error);
    g_autoptr(GPtrArray) rows = query ? run(data, query, NULL, NULL, &error) : NULL;
    ck_assert_msg(rows, "%s: %s", name, error ? error->message : "");
    if (strstr(name, "opaque_iris")) {
        g_autofree char *found = abbreviate(rows, false);
        ck_assert_str_eq(found, "PRODERROR: IRI " TEST_NS "C00012 may be opaque  C00012");
    }
}

START_TEST(every_hygiene_query_runs)
{
    g_autofree char *path = shared_path("real/fibo.tar.zst");
    if (!path)
        return;
    g_autoptr(TestData) data = test_data_new(DATA);
    g_autoptr(Stream) archive = decompress(stream_open(path, NULL), NULL);
    size_t n_queries = 0;
    char name[TAR_NAME_BYTES + 1];
    for (GString *text; (text = read_member(archive, name)); g_string_free(text, TRUE)) {
        if (!strstr(name, "testHygiene_"))
            continue;
        check_query(data, name, text);
        n_queries++;
    }
    ck_assert_uint_eq(n_queries, N_QUERIES);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, every_hygiene_query_runs);
}
