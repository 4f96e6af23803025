/* Proofs as text. */
#include "engine/rdf/vocab.h"
#include "rules/proof/proof.h"

enum {
    MAX_DEPTH = 12 /* A deeper step gets a tree of its own, so that lines stay short. */
};

typedef struct {
    const Proof *proof;
    const Prefixes *prefixes;
    GString *out;
    GString *indent;
    bool *placed;  /* For each step, whether its premises are shown or waiting to be. */
    GArray *roots; /* The steps that start a tree. */
} ProofPrinter;

static void append_term(const ProofPrinter *printer, const char *before, const char *term)
{
    g_string_append(printer->out, before);
    prefixes_append_term(printer->prefixes, printer->out, span_of(term));
}

static void append_fact(const ProofPrinter *printer, const ProofStep *step)
{
    append_term(printer, "", step->subject);
    if (g_str_equal(step->predicate, RDF("type")))
        g_string_append(printer->out, " a");
    else
        append_term(printer, " ", step->predicate);
    if (step->parameter)
        append_term(printer, " (", step->parameter);
    append_term(printer, " ", step->object);
    g_string_append(printer->out, step->parameter ? ")" : "");
}

/* Appends a step's line, and returns whether its premises belong below it. */
static bool append_step(const ProofPrinter *printer, size_t index, unsigned depth)
{
    const ProofStep *step = &printer->proof->steps[index];
    append_fact(printer, step);
    if (step->kind != PROOF_RULE) {
        g_string_append(printer->out, step->kind == PROOF_AXIOM ? "  [axiom]\n" : "  [asserted]\n");
        return false;
    }
    bool repeated = depth && printer->placed[index];
    bool deferred = !repeated && depth == MAX_DEPTH;
    printer->placed[index] = true;
    if (deferred)
        g_array_append_val(printer->roots, index);
    g_string_append_printf(printer->out, "  [%s%s]\n", step->rule,
                           repeated   ? ", shown elsewhere"
                           : deferred ? ", shown below"
                                      : "");
    return !repeated && !deferred;
}

static void append_tree(const ProofPrinter *printer, size_t index, unsigned depth)
{
    if (!append_step(printer, index, depth))
        return;
    const ProofStep *step = &printer->proof->steps[index];
    size_t length = printer->indent->len;
    for (size_t i = 0; i < step->n_premises; i++) {
        bool last = i + 1 == step->n_premises;
        g_string_append_printf(printer->out, "%s%s", printer->indent->str, last ? "└─ " : "├─ ");
        g_string_append(printer->indent, last ? "   " : "│  ");
        append_tree(printer, step->premises[i], depth + 1);
        g_string_truncate(printer->indent, length);
    }
}

char *proof_format(const Proof *proof, const Prefixes *prefixes)
{
    g_autoptr(GString) indent = g_string_new(NULL);
    g_autofree bool *placed = g_new0(bool, proof->n_steps);
    g_autoptr(GArray) roots = g_array_new(FALSE, TRUE, sizeof(size_t));
    ProofPrinter printer = {.proof = proof,
                            .prefixes = prefixes,
                            .out = g_string_new(NULL),
                            .indent = indent,
                            .placed = placed,
                            .roots = roots};
    g_array_set_size(roots, MIN(proof->n_steps, 1));
    for (size_t i = 0; i < roots->len; i++) {
        g_string_append(printer.out, i ? "\n" : "");
        append_tree(&printer, g_array_index(roots, size_t, i), 0);
    }
    return g_string_free(printer.out, FALSE);
}
