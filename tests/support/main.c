#include "tests/support/main.h"

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    TIMEOUT_SECONDS = 500
};

/* scripts/count_tests.py counts the lines that start with "SKIP:", so a test prints at most one. */
static bool skip_reported;

static void start_test(void)
{
    skip_reported = false;
}

char *source_path(const char *relative)
{
    const char *root = g_getenv("RHOPATH_SOURCE");
    return g_build_filename(root ? root : ".", relative, NULL);
}

char *shared_path(const char *relative)
{
    g_autofree char *beside = source_path("../shared");
    const char *root = g_getenv("RHOPATH_SHARED");
    g_autofree char *joined = g_build_filename(root ? root : beside, relative, NULL);
    g_autofree char *path = g_canonicalize_filename(joined, NULL);
    if (g_file_test(path, G_FILE_TEST_EXISTS))
        return g_steal_pointer(&path);
    ck_assert_msg(g_strcmp0(g_getenv("CI"), "true") != 0, "%s is missing", path);
    if (!skip_reported)
        printf("SKIP: %s is missing\n", path);
    skip_reported = true;
    (void)fflush(stdout);
    return NULL;
}

int main(int argc, char **argv)
{
    g_log_set_always_fatal(G_LOG_LEVEL_CRITICAL | G_LOG_LEVEL_WARNING);
    g_autofree char *name = g_path_get_basename(argv[0]);
    TCase *tests = tcase_create(name);
    tcase_set_timeout(tests, TIMEOUT_SECONDS);
    tcase_add_checked_fixture(tests, start_test, NULL);
    add_tests(tests);
    Suite *suite = suite_create(name);
    suite_add_tcase(suite, tests);
    SRunner *runner = srunner_create(suite);
    srunner_run_all(runner, CK_ENV);
    int failed = srunner_ntests_failed(runner);
    srunner_free(runner);
    return failed ? EXIT_FAILURE : EXIT_SUCCESS;
}
