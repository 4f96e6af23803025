#include "reasoner/core/query.h"
#include "rhopath/remote.h"

RhoQueryOptions *rho_query_options_new(void)
{
    return g_new0(RhoQueryOptions, 1);
}

void rho_query_options_free(RhoQueryOptions *options)
{
    if (options && options->has_dataset) {
        g_ptr_array_unref(options->default_graphs);
        g_ptr_array_unref(options->named_graphs);
    }
    if (options)
        g_strfreev(options->services);
    g_free(options);
}

void rho_query_options_set_reasoning(RhoQueryOptions *options, bool reasoning)
{
    options->no_reasoning = !reasoning;
}

void rho_query_options_set_optimiser(RhoQueryOptions *options, bool optimiser)
{
    options->no_optimiser = !optimiser;
}

void rho_query_options_set_profile(RhoQueryOptions *options, bool profile)
{
    options->profile = profile;
}

void rho_query_options_set_read_files(RhoQueryOptions *options, bool read_files)
{
    options->read_files = read_files;
}

static void add_graph(RhoQueryOptions *options, GPtrArray **graphs, const char *iri)
{
    if (!options->has_dataset) {
        options->has_dataset = true;
        options->default_graphs = g_ptr_array_new_with_free_func(g_free);
        options->named_graphs = g_ptr_array_new_with_free_func(g_free);
    }
    g_autofree char *valid = g_utf8_make_valid(iri, -1);
    g_ptr_array_add(*graphs, g_strconcat("<", valid, ">", NULL));
}

void rho_query_options_add_default_graph(RhoQueryOptions *options, const char *iri)
{
    add_graph(options, &options->default_graphs, iri);
}

void rho_query_options_add_named_graph(RhoQueryOptions *options, const char *iri)
{
    add_graph(options, &options->named_graphs, iri);
}

void rho_query_options_allow_service(RhoQueryOptions *options, const char *url)
{
    size_t count = options->services ? g_strv_length(options->services) : 0;
    options->services = g_renew(char *, options->services, count + 2);
    options->services[count] = g_strdup(url);
    options->services[count + 1] = NULL;
}

void rho_query_options_allow_any_service(RhoQueryOptions *options, bool allow)
{
    options->any_service = allow;
}
