#include "reasoner/local/prove.h"

#include "engine/base/text.h"
#include "engine/rdf/iri.h"
#include "engine/rdf/vocab.h"
#include "reasoner/core/results.h"
#include "reasoner/local/answer.h"
#include "reasoner/local/container_axioms.h"

/* The template parser renames blank nodes, but here a label refers to the data. So it is read from
 * the text, where it can only be the first or the last word. */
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

/* Decides whether the triple follows by an ASK, which needs no closure. The search for a proof ends
 * early only if there is one. */
static bool decide(const RhoReasoner *reasoner, const Query *ask, const ServiceHandler *services,
                   Budget *budget, bool *follows, GError **error)
{
    LocalRequest request = {
        .reasoner = reasoner,
        .strategy = entailed_is_closed(reasoner->graphs.default_graph) ? RHO_STRATEGY_CLOSURE
                                                                       : RHO_STRATEGY_REWRITE,
        .options = &(RhoQueryOptions){0},
        .services = services,
        .task = &(RhoTask){.budget = budget},
    };
    g_autoptr(Arena) arena = arena_new();
    RhoResults *results = ARENA_OWN(
        arena, local_answer(&request, query_copy(ask), RHO_DIALECT_SPARQL, error), results_free);
    Rows rows;
    if (!results || !results_next_batch(results, &rows, error))
        return false;
    *follows = rows.n_rows > 0;
    return true;
}

static Proof *no_proof(void)
{
    Proof *proof = g_new0(Proof, 1);
    proof->arena = arena_new();
    return proof;
}

RhoProof *local_prove(const RhoReasoner *reasoner, const char *triple,
                      const ServiceHandler *services, RhoTask *task, GError **error)
{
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
    g_autoptr(Arena) scratch = arena_new();
    Budget *budget = task_budget(task_or_unlimited(task, scratch));
    query->form = FORM_ASK;
    query->n_template = 0;
    query->root = op_triple(query->arena, (VarOrTerm){terms[0]}, (VarOrTerm){terms[1]},
                            (VarOrTerm){terms[2]});
    bool follows;
    if (!decide(reasoner, query, services, budget, &follows, error))
        return NULL;
    if (!follows)
        axiom_notes_check(reasoner->axiom_notes, query, &graphs, task);
    Proof *found = follows
                       ? proof_new(reasoner->entailment->plan,
                                   entailed_asserted(graphs.default_graph), terms, budget, error)
                       : no_proof();
    if (!found)
        return NULL;
    RhoProof *proof = g_new(RhoProof, 1);
    *proof = (RhoProof){found, reasoner->prefixes, describe(terms, reasoner->prefixes)};
    return proof;
}
