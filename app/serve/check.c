/* The route /check. */
#include "app/serve/handlers.h"
#include "app/serve/parameters.h"
#include "app/serve/reply.h"

#include <rhopath/check.h>

HttpResponse *handle_check(HttpRequest *request, GError **error)
{
    size_t limit = RHO_CHECK_DEFAULT_LIMIT;
    bool proofs = false;
    double seconds = 0;
    if (!parameter_read(request, "limit", value_count, &limit, error) ||
        !parameter_read(request, "proofs", value_flag, &proofs, error) ||
        !parameter_read(request, "timeout", value_seconds, &seconds, error) ||
        !request_admit(request, seconds, error))
        return NULL;
    g_autoptr(RhoCheck) check =
        rho_reasoner_check(request->generation->reasoner, limit, proofs, request->task, error);
    return check ? reply_text("application/json", rho_check_report(check, RHO_REPORT_JSON)) : NULL;
}
