/* The routing table. */
#pragma once

#include "app/serve/request.h"

/* Dispatches a request to the handler of its path. */
HttpResponse *routes_answer(HttpRequest *request, GError **error);
