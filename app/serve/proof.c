/* The route /why. */
#include "app/serve/handlers.h"
#include "app/serve/json.h"
#include "app/serve/parameters.h"
#include "app/serve/reply.h"

static void write_step(yajl_gen json, const RhoProof *proof, size_t step)
{
    yajl_gen_map_open(json);
    json_string(json, "triple");
    yajl_gen_array_open(json);
    for (size_t position = 0; position < 3; position++)
        json_string(json, rho_proof_term(proof, step, position));
    yajl_gen_array_close(json);
    json_string_member(json, "rule", rho_proof_rule(proof, step));
    json_string(json, "premises");
    yajl_gen_array_open(json);
    for (size_t i = 0; i < rho_proof_n_premises(proof, step); i++)
        yajl_gen_integer(json, (long long)rho_proof_premise(proof, step, i));
    yajl_gen_array_close(json);
    yajl_gen_map_close(json);
}

HttpResponse *handle_why(HttpRequest *request, GError **error)
{
    const char *triple = parameter_require(request, "triple", error);
    double seconds = 0;
    if (!triple || !parameter_read(request, "timeout", value_seconds, &seconds, error) ||
        !request_admit(request, seconds, error))
        return NULL;
    g_autoptr(RhoProof) proof =
        rho_reasoner_prove(request->generation->reasoner, triple, request->task, error);
    if (!proof)
        return NULL;
    yajl_gen json = json_new();
    yajl_gen_map_open(json);
    json_string(json, "steps");
    yajl_gen_array_open(json);
    for (size_t step = 0; step < rho_proof_n_steps(proof); step++)
        write_step(json, proof, step);
    yajl_gen_array_close(json);
    yajl_gen_map_close(json);
    return reply_text("application/json", json_finish(json));
}
