#include "reasoner/local/prove.h"

#include "engine/base/text.h"
#include "engine/rdf/iri.h"
#include "reasoner/core/results.h"
#include "reasoner/local/answer.h"
#include "reasoner/local/container_axioms.h"
#include "reasoner/local/suggest.h"
#include "rewrite/direct_hierarchy.h"
#include "rules/proof/notation.h"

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

static char *describe(const RhoReasoner *reasoner, const char *const triple[3])
{
    OwlNotation notation = {
        {entailed_asserted(reasoner->graphs.default_graph), reasoner->graphs.terms},
        reasoner->prefixes};
    GString *text = g_string_new(NULL);
    notation_append_triple(&notation, text, triple);
    return g_string_free(text, FALSE);
}

/* Decides whether the triple follows by an ASK, which needs no closure. The search for a proof ends
 * early only if there is one. */
static bool decide(const LocalRequest *request, const Query *ask, bool *follows, GError **error)
{
    g_autoptr(Arena) arena = arena_new();
    RhoResults *results = ARENA_OWN(
        arena, local_answer(request, query_copy(ask), RHO_DIALECT_SPARQL, error), results_free);
    Rows rows;
    if (!results || !results_next_batch(results, &rows, error))
        return false;
    *follows = rows.n_rows > 0;
    return true;
}

static void note_misspellings(const RhoReasoner *reasoner, Query *ask, RhoTask *task)
{
    g_autofree char *text =
        task_wants_notes(task) ? suggest_near_iris(ask, reasoner->graphs.terms) : NULL;
    g_auto(GStrv) lines = g_strsplit(text ? text : "", "\n", -1);
    for (char **line = lines; *line && **line; line++)
        task_note(task, 0, "%s", *line);
}

static RhoProof *proof_with(const RhoReasoner *reasoner, Proof *steps, const char *const terms[3])
{
    RhoProof *proof = g_new(RhoProof, 1);
    *proof = (RhoProof){
        .proof = steps, .prefixes = reasoner->prefixes, .goal = describe(reasoner, terms)};
    return proof;
}

static RhoProof *no_proof(const LocalRequest *request, const char *const terms[3])
{
    RhoProof *proof = proof_with(request->reasoner, g_new0(Proof, 1), terms);
    proof->proof->arena = arena_new();
    proof->misses = nearest_misses_find(request, terms, proof->proof->arena);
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
        parse_template(&source, &(ParseOptions){.prefixes = reasoner->predeclared}, error);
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
    if (direct_hierarchy_is_mentioned(query, true))
        task_note(task, 0, "only queries compute %s; no rule concludes it", terms[1]);
    LocalRequest request = {
        .reasoner = reasoner,
        .strategy =
            entailed_is_closed(graphs.default_graph) ? RHO_STRATEGY_CLOSURE : RHO_STRATEGY_REWRITE,
        .options = &(RhoQueryOptions){0},
        .services = services,
        .task = &(RhoTask){.budget = budget},
    };
    bool follows;
    if (!decide(&request, query, &follows, error))
        return NULL;
    if (!follows) {
        note_misspellings(reasoner, query, task);
        axiom_notes_check(reasoner->axiom_notes, query, &graphs, task);
        return no_proof(&request, terms);
    }
    Proof *found = proof_new(reasoner->entailment->plan, entailed_asserted(graphs.default_graph),
                             terms, budget, error);
    return found ? proof_with(reasoner, found, terms) : NULL;
}
