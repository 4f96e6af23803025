#include "reasoner/local/prove.h"

#include "reasoner/api/local_only.h"
#include "reasoner/local/notes.h"
#include "reasoner/remote/service.h"

RhoProof *rho_reasoner_prove(const RhoReasoner *reasoner, const char *triple, RhoTask *task,
                             GError **error)
{
    if (!reasoner_check_local(reasoner, "a proof", error))
        return NULL;
    RhoProof *proof = local_prove(reasoner, triple, &HTTP_SERVICES, task, error);
    if (proof && !rho_proof_n_steps(proof)) {
        note_only_named(reasoner->data, task);
        stored_closure_note_unused(reasoner->stored, task);
    }
    return proof;
}

void rho_proof_free(RhoProof *proof)
{
    if (!proof)
        return;
    proof_free(proof->proof);
    g_free(proof->goal);
    g_free(proof);
}

size_t rho_proof_n_steps(const RhoProof *proof)
{
    return proof->proof->n_steps;
}

const char *rho_proof_term(const RhoProof *proof, size_t step, size_t position)
{
    const ProofStep *at = &proof->proof->steps[step];
    return position == 0 ? at->subject : position == 1 ? at->predicate : at->object;
}

const char *rho_proof_rule(const RhoProof *proof, size_t step)
{
    const ProofStep *at = &proof->proof->steps[step];
    return at->kind == PROOF_RULE ? at->rule : at->kind == PROOF_AXIOM ? "axiom" : NULL;
}

size_t rho_proof_n_premises(const RhoProof *proof, size_t step)
{
    return proof->proof->steps[step].n_premises;
}

size_t rho_proof_premise(const RhoProof *proof, size_t step, size_t premise)
{
    return proof->proof->steps[step].premises[premise];
}

char *rho_proof_to_text(const RhoProof *proof)
{
    if (!proof->proof->n_steps)
        return g_strdup_printf("%s does not follow\n", proof->goal);
    return proof_format(proof->proof, proof->prefixes);
}
