/* Proofs, for callers. */
#include "rules/proof/proof.h"
#include "engine/base/text.h"
#include "engine/rdf/iri.h"
#include "engine/rdf/vocab.h"
#include "reasoner/api/local_only.h"
#include "reasoner/core/reasoner.h"
#include "reasoner/local/container_axioms.h"

struct RhoProof {
    Proof *proof;
    const Prefixes *prefixes;
    char *goal; /* The triple, for people. */
};

/* In a template a blank node is a new one. Here it is the data's, so its label is taken from the
 * text, where it can only be the first or the last word. */
static const char *label_at(Query *query, bool last)
{
    char *text = g_strstrip(arena_strdup(query->arena, query->source.text));
    if (g_str_has_suffix(text, "."))
        text[strlen(text) - 1] = '\0';
    g_strdelimit(g_strchomp(text), "\t\r\n", ' ');
    char *space = last ? strrchr(text, ' ') : strchr(text, ' ');
    if (!space)
        return NULL;
    *space = '\0';
    const char *word = last ? space + 1 : text;
    return g_str_has_prefix(word, "_:") ? word : NULL;
}

/* The terms belong to the query. */
static bool read_triple(Query *query, const char *terms[3], GError **error)
{
    const TemplateTriple *triple = query->n_template == 1 ? query->template : &(TemplateTriple){0};
    const VarOrTerm slots[] = {triple->s, triple->p, triple->o};
    for (size_t i = 0; i < 3; i++) {
        const char *term = slots[i].term;
        terms[i] = term && term_kind(term) == TERM_BLANK ? label_at(query, i == 2) : term;
        if (!terms[i])
            return error_at(error, RHO_ERROR_INPUT, &query->source, 0,
                            "expected one triple, with no variables");
        if (term_kind(term) == TERM_IRI && !iri_is_absolute(term_split(span_of(term)).value))
            return error_set(error, RHO_ERROR_INPUT, "%s is relative; write it in full", term);
    }
    return true;
}

static char *describe(const char *const triple[3], const Prefixes *prefixes)
{
    GString *text = g_string_new(NULL);
    for (size_t i = 0; i < 3; i++) {
        g_string_append(text, i ? " " : "");
        if (i == 1 && strcmp(triple[i], RDF("type")) == 0)
            g_string_append_c(text, 'a');
        else
            prefixes_append_term(prefixes, text, span_of(triple[i]));
    }
    return g_string_free(text, FALSE);
}

RhoProof *rho_reasoner_prove(const RhoReasoner *reasoner, const char *triple, RhoTask *task,
                             GError **error)
{
    if (!reasoner_check_local(reasoner, "a proof", error))
        return NULL;
    g_autoptr(Text) text = text_from_memory("<triple>", triple, strlen(triple), SIZE_MAX, error);
    if (!text)
        return NULL;
    Source source = text_source(text);
    g_autoptr(Query) query =
        parse_template(&source, &(ParseOptions){.prefixes = reasoner->prefixes}, error);
    const char *terms[3];
    Graphs graphs = {reasoner->graphs.terms, reasoner->graphs.default_graph};
    if (!query || !read_triple(query, terms, error) ||
        !container_axioms_check_subject(reasoner->rules, &graphs, terms[0], error))
        return NULL;
    g_autoptr(RhoTask) unlimited = task ? NULL : rho_task_new(0, 0);
    Proof *found =
        proof_new(reasoner->entailment->plan, entailed_asserted(reasoner->graphs.default_graph),
                  terms, task_budget(task ? task : unlimited), error);
    if (!found)
        return NULL;
    RhoProof *proof = g_new(RhoProof, 1);
    *proof = (RhoProof){found, reasoner->prefixes, describe(terms, reasoner->prefixes)};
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
