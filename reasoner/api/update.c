#include "rhopath/update.h"

#include "engine/rdf/iri.h"
#include "reasoner/core/iri_check.h"
#include "reasoner/remote/update.h"

struct RhoUpdate {
    Update *parsed;
};

static RhoUpdate *update_from_text(const Text *text, const char *base, GError **error)
{
    Source source = text_source(text);
    Update *parsed = check_iri(base, error) ? parse_update(&source, base, error) : NULL;
    return parsed ? g_memdup2(&(RhoUpdate){parsed}, sizeof(RhoUpdate)) : NULL;
}

RhoUpdate *rho_update_read_file(const char *path, const char *base, GError **error)
{
    g_autoptr(Text) text = text_read(path, QUERY_MAX_BYTES, error);
    g_autofree char *own_iri = text ? iri_of_file(path) : NULL;
    return text ? update_from_text(text, base ? base : own_iri, error) : NULL;
}

RhoUpdate *rho_update_read_text(const char *name, const char *text, size_t length, const char *base,
                                GError **error)
{
    g_autoptr(Text) clean = text_from_memory(name, text, length, QUERY_MAX_BYTES, error);
    return clean ? update_from_text(clean, base, error) : NULL;
}

void rho_update_free(RhoUpdate *update)
{
    if (update)
        update_free(update->parsed);
    g_free(update);
}

static bool check_remote(const RhoReasoner *reasoner, GError **error)
{
    return reasoner->remote ||
           error_set(error, RHO_ERROR_UNSUPPORTED,
                     "loaded data is read-only: edit its files, and load them again");
}

static UpdateRequest request_for(const RhoReasoner *reasoner, const RhoUpdate *update,
                                 const RhoQueryOptions *options, RhoTask *task)
{
    static const RhoQueryOptions defaults = {0};
    return (UpdateRequest){
        .remote = reasoner->remote,
        .update = update->parsed,
        .options = options ? options : &defaults,
        .task = task,
    };
}

bool rho_reasoner_update(const RhoReasoner *reasoner, const RhoUpdate *update,
                         const RhoQueryOptions *options, RhoTask *task, GError **error)
{
    g_autoptr(Arena) scratch = arena_new();
    UpdateRequest request =
        request_for(reasoner, update, options, task_or_unlimited(task, scratch));
    ignored_rules_note(&reasoner->ignored_rules, task);
    return check_remote(reasoner, error) && remote_update(&request, error);
}

char *rho_reasoner_rewrite_update(const RhoReasoner *reasoner, const RhoUpdate *update,
                                  const RhoQueryOptions *options, RhoTask *task, GError **error)
{
    g_autoptr(Arena) scratch = arena_new();
    UpdateRequest request =
        request_for(reasoner, update, options, task_or_unlimited(task, scratch));
    return check_remote(reasoner, error) ? remote_rewrite_update(&request, error) : NULL;
}
