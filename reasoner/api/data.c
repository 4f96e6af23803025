#include "reasoner/core/data.h"

RhoData *rho_data_load(const char *path, RhoTask *task, GError **error)
{
    g_autoptr(RhoLoader) loader = rho_loader_new(task);
    if (!rho_loader_add_file(loader, RHO_INTO_DEFAULT, path, error))
        return NULL;
    return rho_loader_finish(loader, error);
}

void rho_data_free(RhoData *data)
{
    data_free(data);
}

uint64_t rho_data_n_triples(const RhoData *data)
{
    return data_n_triples(data);
}

uint64_t rho_data_n_terms(const RhoData *data)
{
    return dict_end(data->store.terms) - 1;
}

size_t rho_data_n_named_graphs(const RhoData *data)
{
    return data->store.n_named;
}

const char *rho_data_prefix(const RhoData *data, size_t index)
{
    return index < prefixes_count(data->store.prefixes) ? prefixes_name(data->store.prefixes, index)
                                                        : NULL;
}

const char *rho_data_namespace(const RhoData *data, const char *prefix)
{
    return prefixes_get(data->store.prefixes, prefix);
}
