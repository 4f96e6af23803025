#include "reasoner/local/prove.h"

#include "reasoner/api/local_only.h"
#include "reasoner/local/notes.h"
#include "reasoner/remote/service.h"
#include "rules/proof/outline.h"

RhoProof *rho_reasoner_prove(const RhoReasoner *reasoner, const char *triple, RhoTask *task,
                             GError **error)
{
    if (!reasoner_check_local(reasoner, "a proof", error) ||
        !reasoner_generate_terms(reasoner, RHO_STRATEGY_REWRITE, task, error))
        return NULL;
    RhoProof *proof = local_prove(reasoner, triple, &HTTP_SERVICES, task, error);
    if (proof && !rho_proof_n_steps(proof)) {
        ignored_rules_note(&reasoner->ignored_rules, task);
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
    if (proof->proof->n_steps)
        return proof_format(proof->proof, proof->prefixes);
    GString *text = g_string_new(NULL);
    g_string_printf(text, "%s does not follow\n", proof->goal);
    for (size_t i = 0; i < proof->misses.count; i++) {
        g_autofree char *tree = proof_format(&proof->misses.proofs[i], proof->prefixes);
        g_string_append_printf(text, "\n%s%s", i ? "" : "Nearest misses:\n\n", tree);
    }
    if (proof->misses.more)
        g_string_append(text, "\nThere may be more misses.\n");
    return g_string_free(text, FALSE);
}

static void write_step(JsonWriter *json, const RhoProof *proof, size_t step)
{
    json_writer_begin_object(json, NULL);
    json_writer_begin_array(json, "triple");
    for (size_t position = 0; position < 3; position++)
        json_writer_string(json, NULL, rho_proof_term(proof, step, position));
    json_writer_end_array(json);
    json_writer_string(json, "rule", rho_proof_rule(proof, step));
    json_writer_begin_array(json, "premises");
    for (size_t i = 0; i < rho_proof_n_premises(proof, step); i++)
        json_writer_count(json, NULL, rho_proof_premise(proof, step, i));
    json_writer_end_array(json);
    json_writer_end_object(json);
}

static void write_outline(JsonWriter *json, const char *key, const Proof *proof,
                          const Prefixes *prefixes)
{
    g_autoptr(Arena) arena = arena_new();
    Outline outline = outline_new(proof, &(OwlNotation){proof->ontology, prefixes}, arena);
    outline_write_json(&outline, json, key);
}

char *rho_proof_to_json(const RhoProof *proof)
{
    GString *out = g_string_new(NULL);
    g_autoptr(JsonWriter) json = json_writer_new(out, JSON_INDENTED);
    json_writer_begin_object(json, NULL);
    json_writer_begin_array(json, "steps");
    for (size_t step = 0; step < rho_proof_n_steps(proof); step++)
        write_step(json, proof, step);
    json_writer_end_array(json);
    write_outline(json, "outline", proof->proof, proof->prefixes);
    json_writer_begin_array(json, "misses");
    for (size_t i = 0; i < proof->misses.count; i++)
        write_outline(json, NULL, &proof->misses.proofs[i], proof->prefixes);
    json_writer_end_array(json);
    json_writer_bool(json, "more_misses", proof->misses.more);
    json_writer_end_object(json);
    return g_string_free(out, FALSE);
}
