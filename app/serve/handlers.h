/* The handler of each route. */
#pragma once

#include "app/serve/request.h"

/* query.c */
HttpResponse *handle_sparql(HttpRequest *request, GError **error);
HttpResponse *handle_rewrite(HttpRequest *request, GError **error);
HttpResponse *handle_explain(HttpRequest *request, GError **error);
HttpResponse *handle_compare(HttpRequest *request, GError **error);

/* What update.c shares with them: the base IRI, and the options with the dataset in these two
 * parameters. */
char *request_base(const HttpRequest *request);
RhoQueryOptions *request_options(const HttpRequest *request, const char *default_graphs,
                                 const char *named_graphs, GError **error);

/* update.c */
HttpResponse *handle_update(HttpRequest *request, GError **error);

/* proof.c */
HttpResponse *handle_why(HttpRequest *request, GError **error);

/* check.c */
HttpResponse *handle_check(HttpRequest *request, GError **error);

/* about.c */
HttpResponse *handle_description(HttpRequest *request, GError **error);
HttpResponse *handle_health(HttpRequest *request, GError **error);
HttpResponse *handle_info(HttpRequest *request, GError **error);
