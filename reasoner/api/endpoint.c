#include "reasoner/remote/endpoint.h"

RhoEndpoint *rho_endpoint_new(const char *url, GError **error)
{
    return endpoint_new(url, error);
}

void rho_endpoint_free(RhoEndpoint *endpoint)
{
    endpoint_free(endpoint);
}

bool rho_endpoint_set(RhoEndpoint *endpoint, const char *name, const char *value, GError **error)
{
    return endpoint_set(endpoint, name, value, error);
}

const char *rho_endpoint_setting_name(size_t index)
{
    return endpoint_setting_name(index);
}

const char *rho_endpoint_name(const RhoEndpoint *endpoint)
{
    return endpoint->name;
}
