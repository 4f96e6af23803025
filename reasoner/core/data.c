#include "reasoner/core/data.h"

static void pass_warning(void *task, const char *message)
{
    task_say(task, RHO_MESSAGE_WARNING, "%s", message);
}

static void pass_progress(void *task, const char *name, guint64 done, guint64 size,
                          size_t statements)
{
    if (size)
        task_say(task, RHO_MESSAGE_PROGRESS, "%zu statements, %.0f%% of %s", statements,
                 100.0 * (double)done / (double)size, name);
    else
        task_say(task, RHO_MESSAGE_PROGRESS, "%zu statements, reading %s", statements, name);
}

LoadOptions load_options_for(RhoTask *task)
{
    return (LoadOptions){.warn = pass_warning, .progress = pass_progress, .data = task};
}

void data_free(RhoData *data)
{
    if (data)
        arena_free(data->arena);
}

static uint64_t size_of(const Layer *layer)
{
    return layer ? layer->n_triples : 0;
}

uint64_t data_n_triples(const RhoData *data)
{
    uint64_t count = size_of(data->store.default_layer);
    for (size_t i = 0; i < data->store.n_named; i++)
        count += size_of(data->store.named[i]);
    return count;
}

bool data_is_only_named(const RhoData *data)
{
    uint64_t in_default = size_of(data->store.default_layer);
    return in_default == size_of(data->store.schema) && data_n_triples(data) > in_default;
}
