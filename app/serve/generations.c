#include "app/serve/generations.h"

#include "app/common/memory.h"
#include "app/serve/log.h"
#include "app/serve/settings.h"

#include <malloc.h>

void generation_release(Generation *generation)
{
    if (!generation || atomic_fetch_sub(&generation->n_references, 1) > 1)
        return;
    rho_reasoner_free(generation->reasoner);
    rho_endpoint_free(generation->endpoint);
    rho_data_free(generation->data);
    rho_rules_free(generation->rules);
    g_free(generation);
    malloc_trim(0);
}

Generation *generations_acquire(Generations *generations)
{
    pthread_mutex_lock(&generations->lock);
    Generation *generation = generations->current;
    atomic_fetch_add(&generation->n_references, 1);
    pthread_mutex_unlock(&generations->lock);
    return generation;
}

void generations_note_update(Generations *generations, const Generation *refreshed)
{
    pthread_mutex_lock(&generations->lock);
    generations->n_updates++;
    generations->current->n_missed += generations->current != refreshed;
    pthread_mutex_unlock(&generations->lock);
}

bool generation_catch_up(Generation *generation, RhoTask *task, GError **error)
{
    if (generation->n_caught_up == generation->n_missed)
        return true;
    pthread_mutex_lock(&generation->catching_up);
    size_t n_missed = generation->n_missed;
    bool is_current = generation->n_caught_up == n_missed ||
                      rho_reasoner_refresh(generation->reasoner, task, error);
    if (is_current)
        generation->n_caught_up = n_missed;
    pthread_mutex_unlock(&generation->catching_up);
    return is_current;
}

static bool load_generation(Generations *generations, RhoTask *task, GError **error)
{
    Generation *old = generations->current;
    Generation *generation = g_new(Generation, 1);
    *generation = (Generation){.number = old ? old->number + 1 : 1,
                               .n_references = 1,
                               .catching_up = PTHREAD_MUTEX_INITIALIZER};
    pthread_mutex_lock(&generations->lock);
    size_t n_updates = generations->n_updates;
    pthread_mutex_unlock(&generations->lock);
    bool loaded = generations->loader.load(generation, task, generations->loader.data, error);
    if (loaded) {
        pthread_mutex_lock(&generations->lock);
        generation->n_missed = generations->n_updates - n_updates;
        generations->current = generation;
        pthread_mutex_unlock(&generations->lock);
    }
    generation_release(loaded ? old : generation);
    return loaded;
}

bool generations_open(Generations *generations, GenerationLoader loader, RhoTask *task,
                      GError **error)
{
    *generations = (Generations){.loader = loader, .lock = PTHREAD_MUTEX_INITIALIZER};
    return load_generation(generations, task, error);
}

static void end_refresh(Generations *generations)
{
    if (generations->refresh)
        pthread_join(generations->thread, NULL);
    g_clear_pointer(&generations->refresh, rho_task_free);
}

void generations_close(Generations *generations)
{
    rho_task_cancel(generations->refresh);
    end_refresh(generations);
    g_clear_pointer(&generations->current, generation_release);
}

static void *refresh(void *data)
{
    Generations *generations = data;
    g_autoptr(GError) error = NULL;
    bool loaded = load_generation(generations, generations->refresh, &error);
    atomic_store(&generations->stale, !loaded);
    if (loaded)
        log_line("refreshed");
    else if (!g_error_matches(error, RHO_ERROR, RHO_ERROR_CANCELLED))
        log_line("the refresh failed, and the last good one stays in use: %s", error->message);
    atomic_store(&generations->refreshed, true);
    return NULL;
}

static void log_warning(RhoMessageKind kind, const char *text, void *user_data)
{
    if (kind == RHO_MESSAGE_WARNING)
        log_line("warning: %s", text);
}

bool generations_refresh(Generations *generations)
{
    if (generations->refresh && !atomic_load(&generations->refreshed))
        return false;
    end_refresh(generations);
    atomic_store(&generations->refreshed, false);
    generations->refresh = rho_task_new(0, memory_default_limit());
    rho_task_set_message_func(generations->refresh, log_warning, NULL);

    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, SERVER_STACK_BYTES);
    int failure = pthread_create(&generations->thread, &attributes, refresh, generations);
    pthread_attr_destroy(&attributes);
    if (failure) {
        log_line("the refresh could not begin: %s", g_strerror(failure));
        g_clear_pointer(&generations->refresh, rho_task_free);
    }
    return true;
}
