#include "reasoner/core/loader.h"

RhoLoader *rho_loader_new(RhoTask *task)
{
    return loader_new(task);
}

void rho_loader_free(RhoLoader *loader)
{
    loader_free(loader);
}

void rho_loader_set_base(RhoLoader *loader, const char *iri)
{
    g_free(loader->base);
    loader->base = g_strdup(iri);
}

void rho_loader_set_graph_name(RhoLoader *loader, const char *iri)
{
    g_free(loader->graph_name);
    loader->graph_name = g_strdup(iri);
}

void rho_loader_set_skip_bad_lines(RhoLoader *loader, bool skip)
{
    loader->skip_bad_lines = skip;
}

void rho_loader_set_union_default_graph(RhoLoader *loader, bool merge)
{
    loader->union_default_graph = merge;
}

bool rho_loader_add_file(RhoLoader *loader, RhoInto into, const char *path, GError **error)
{
    return loader_add(loader, into, path, NULL, error);
}

bool rho_loader_add_text(RhoLoader *loader, RhoInto into, const char *name, const char *text,
                         size_t length, GError **error)
{
    return loader_add(loader, into, name, &(Span){text, length}, error);
}

RhoData *rho_loader_finish(RhoLoader *loader, GError **error)
{
    return loader_finish(loader, error);
}
