#include "engine/base/once.h"

#include "tests/support/main.h"

typedef struct {
    Once once;
    atomic_int n_calls;
    atomic_bool released; /* The computation blocks until this is set. */
    bool first_fails;
} Shared;

static void *compute(void *data, GError **error)
{
    Shared *shared = data;
    bool first = shared->n_calls++ == 0;
    while (!shared->released)
        g_usleep(100);
    if (!first || !shared->first_fails)
        return g_strdup("value");
    error_set(error, RHO_ERROR_LIMIT, "failed");
    return NULL;
}

static void *get(void *data)
{
    Shared *shared = data;
    return once_get(&shared->once, compute, shared, NULL, NULL);
}

static GThread *start_computing(Shared *shared)
{
    once_init(&shared->once, NULL);
    GThread *thread = g_thread_new("first", get, shared);
    while (!shared->n_calls)
        g_usleep(100);
    return thread;
}

START_TEST(threads_share_one_success_and_no_failure)
{
    Shared shared = {.first_fails = _i};
    GThread *first = start_computing(&shared);
    GThread *others[4];
    for (size_t i = 0; i < G_N_ELEMENTS(others); i++)
        others[i] = g_thread_new("other", get, &shared);
    ck_assert_ptr_null(once_peek(&shared.once));
    shared.released = true;
    ck_assert_pstr_eq(g_thread_join(first), _i ? NULL : "value");
    for (size_t i = 0; i < G_N_ELEMENTS(others); i++)
        ck_assert_pstr_eq(g_thread_join(others[i]), "value");
    ck_assert_int_eq(shared.n_calls, 1 + _i);
    once_clear(&shared.once, g_free);
}
END_TEST

START_TEST(a_waiting_thread_keeps_to_its_own_budget)
{
    Shared shared = {.first_fails = false};
    GThread *first = start_computing(&shared);
    g_autoptr(Budget) budget = budget_new(0.01, 0);
    g_autoptr(GError) error = NULL;
    ck_assert_ptr_null(once_get(&shared.once, compute, &shared, budget, &error));
    ck_assert_int_eq(error->code, RHO_ERROR_TIMEOUT);
    shared.released = true;
    ck_assert_pstr_eq(g_thread_join(first), "value");
    ck_assert_int_eq(shared.n_calls, 1);
    once_clear(&shared.once, g_free);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, threads_share_one_success_and_no_failure, 0, 2);
    tcase_add_test(tests, a_waiting_thread_keeps_to_its_own_budget);
}
