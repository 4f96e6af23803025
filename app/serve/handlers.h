/* The handler of each route. */
#pragma once

#include "app/serve/request.h"

/* query.c */
HttpResponse *handle_sparql(HttpRequest *request, GError **error);
HttpResponse *handle_rewrite(HttpRequest *request, GError **error);
HttpResponse *handle_explain(HttpRequest *request, GError **error);
HttpResponse *handle_compare(HttpRequest *request, GError **error);

/* proof.c */
HttpResponse *handle_why(HttpRequest *request, GError **error);

/* about.c */
HttpResponse *handle_description(HttpRequest *request, GError **error);
HttpResponse *handle_health(HttpRequest *request, GError **error);
HttpResponse *handle_info(HttpRequest *request, GError **error);
