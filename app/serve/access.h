/* Browser security: Host validation, the content security policy and CORS. */
#pragma once

#include "app/serve/request.h"

/* A site can point its own name at 127.0.0.1, and its page then counts as ours (DNS rebinding). So
 * a server on loopback, or with `allow_hosts`, answers only to addresses and to names it knows. */
bool access_check_host(const HttpRequest *request, GError **error);

/* A browser posts a form to any site without a preflight, and names the page in Origin. So an
 * update with that header must come from an origin that `cors` lists by name. */
bool access_check_writer(const HttpRequest *request, GError **error);

/* The headers that every reply has: the content security policy, and CORS for a listed origin. */
void access_add_headers(const HttpRequest *request, HttpResponse *response);
