/* The route /why. */
#include "app/serve/handlers.h"
#include "app/serve/parameters.h"
#include "app/serve/reply.h"

HttpResponse *handle_why(HttpRequest *request, GError **error)
{
    const char *triple = parameter_require(request, "triple", error);
    double seconds = 0;
    if (!triple || !parameter_read(request, "timeout", value_seconds, &seconds, error) ||
        !request_admit(request, seconds, error))
        return NULL;
    g_autoptr(RhoProof) proof =
        rho_reasoner_prove(request->generation->reasoner, triple, request->task, error);
    return proof ? reply_text("application/json", rho_proof_to_json(proof)) : NULL;
}
