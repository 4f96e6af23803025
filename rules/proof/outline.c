#include "rules/proof/outline.h"

#include "rules/proof/owl_syntax.h"

typedef struct {
    const Proof *proof;
    const OwlNotation *notation;
    Arena *arena;
    GArray *lines;
    size_t *line_of;   /* For each step, its line plus one, or 0. */
    size_t *last_seen; /* For each step, the last line that has reached it, plus one. */
} Outliner;

typedef struct {
    size_t index;
    bool is_link;
} PendingStep;

static bool is_triple(const ProofStep *step)
{
    return step->subject && !step->parameter;
}

static bool is_hidden_helper(const ProofStep *step)
{
    return step->predicate && is_built_in_helper(step->predicate) &&
           (step->kind == PROOF_RULE || step->kind == PROOF_AXIOM || step->kind == PROOF_HOLDS);
}

static bool is_anonymous_membership(const Outliner *outliner, const ProofStep *step)
{
    return step->kind == PROOF_RULE && is_triple(step) &&
           g_str_equal(step->predicate, RDF("type")) &&
           notation_is_expression(outliner->notation, step->object);
}

static bool is_axiom_part(const ProofStep *step)
{
    return step->kind == PROOF_ASSERTED && is_triple(step) &&
           owl_triple_roles(step->predicate, step->object) & OWL_IS_PART;
}

/* Whether it only spells out an expression that has been written. */
static bool is_described(const OwlNotation *notation, const ProofStep *step)
{
    return step->kind == PROOF_ASSERTED && is_triple(step) &&
           (is_axiom_part(step) || constructor_find(step->predicate) ||
            g_str_has_prefix(step->predicate, "<" XSD_NS)) &&
           idset_has(notation->described, ontology_id(&notation->ontology, step->subject));
}

static char *describe(const OwlNotation *notation, const ProofStep *step, bool as_axiom)
{
    GString *out = g_string_new(step->text);
    const char *triple[] = {step->subject, step->predicate, step->object};
    if (step->text)
        return g_string_free(out, FALSE);
    if (step->parameter) {
        const char *terms[] = {step->subject, step->predicate, step->parameter, step->object};
        for (size_t i = 0; i < G_N_ELEMENTS(terms); i++) {
            g_string_append(out, i == 2 ? " (" : i ? " " : "");
            notation_append_term(notation, out, terms[i]);
        }
        g_string_append_c(out, ')');
    } else if (as_axiom) {
        notation_append_axiom(notation, out, triple);
    } else {
        notation_append_triple(notation, out, triple);
    }
    return g_string_free(out, FALSE);
}

static size_t line_for(const Outliner *outliner, size_t index)
{
    if (!outliner->line_of[index]) {
        const ProofStep *step = &outliner->proof->steps[index];
        g_autofree char *text = describe(outliner->notation, step, index > 0);
        OutlineLine line = {step, arena_strdup(outliner->arena, text)};
        g_array_append_val(outliner->lines, line);
        outliner->line_of[index] = outliner->lines->len;
    }
    return outliner->line_of[index] - 1;
}

/* The links of a list that a helper walks are part of an axiom. One that follows by equality is
 * replaced by its premises. */
static void push_premises(const Proof *proof, const ProofStep *step, bool walks_list, GArray *stack)
{
    for (size_t i = step->n_premises; i-- > 0;) {
        const ProofStep *premise = &proof->steps[step->premises[i]];
        PendingStep pending = {step->premises[i], walks_list && proof_step_is_list_link(premise)};
        if (!pending.is_link || premise->kind != PROOF_ASSERTED)
            g_array_append_val(stack, pending);
    }
}

/* Lists, depth first, the steps that are not folded into a line, and the rules of those that are.
 * The facts of a contradiction, which has no subject, stay as its rule has them. */
static void fold(const Outliner *outliner, size_t line, GArray *kept, GPtrArray *rules)
{
    const ProofStep *root = g_array_index(outliner->lines, OutlineLine, line).step;
    g_autoptr(GArray) stack = g_array_new(FALSE, FALSE, sizeof(PendingStep));
    push_premises(outliner->proof, root, false, stack);
    g_ptr_array_add(rules, (char *)root->rule);
    bool has_folded = false;
    while (stack->len) {
        PendingStep pending = g_array_index(stack, PendingStep, stack->len - 1);
        size_t index = pending.index;
        g_array_set_size(stack, stack->len - 1);
        const ProofStep *step = &outliner->proof->steps[index];
        bool is_membership = root->subject && is_anonymous_membership(outliner, step);
        bool is_folded = is_membership || is_hidden_helper(step) ||
                         (pending.is_link && step->kind == PROOF_RULE);
        if (has_folded && outliner->last_seen[index] == line + 1)
            continue;
        outliner->last_seen[index] = line + 1;
        has_folded |= is_folded;
        if (is_folded)
            push_premises(outliner->proof, step, !is_membership, stack);
        else
            g_array_append_val(kept, index);
        if (is_membership &&
            !g_ptr_array_find_with_equal_func(rules, step->rule, g_str_equal, NULL))
            g_ptr_array_add(rules, (char *)step->rule);
    }
}

/* Sets `lines` to those of the steps, less the parts of an axiom that another line has. */
static void merge_axioms(const Outliner *outliner, const ProofStep *root, const GArray *steps,
                         GArray *lines)
{
    g_auto(IdSet) described = {0};
    OwlNotation notation = *outliner->notation;
    notation.described = &described;
    g_free(describe(&notation, root, false));
    for (size_t i = 0; i < steps->len; i++) {
        const ProofStep *step = &outliner->proof->steps[g_array_index(steps, size_t, i)];
        if (!is_axiom_part(step) && !(is_triple(step) && constructor_find(step->predicate)))
            g_free(describe(&notation, step, false));
    }
    g_autoptr(GHashTable) axioms = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    for (size_t i = 0; i < steps->len; i++) {
        size_t index = g_array_index(steps, size_t, i);
        const ProofStep *step = &outliner->proof->steps[index];
        if (is_described(&notation, step) ||
            (is_axiom_part(step) && !g_hash_table_add(axioms, describe(&notation, step, true))))
            continue;
        size_t line = line_for(outliner, index);
        g_array_append_val(lines, line);
    }
}

static void complete_line(const Outliner *outliner, size_t number)
{
    const ProofStep *step = g_array_index(outliner->lines, OutlineLine, number).step;
    if (!step->rule && !step->n_premises)
        return;
    g_autoptr(GArray) steps = g_array_new(FALSE, FALSE, sizeof(size_t));
    g_autoptr(GArray) premises = g_array_new(FALSE, FALSE, sizeof(size_t));
    g_autoptr(GPtrArray) rules = g_ptr_array_new();
    fold(outliner, number, steps, rules);
    merge_axioms(outliner, step, steps, premises);
    for (size_t i = 0; i < step->n_conditions; i++) {
        size_t next = outliner->lines->len;
        OutlineLine condition = {&step->conditions[i], step->conditions[i].text};
        g_array_append_val(outliner->lines, condition);
        g_array_append_val(premises, next);
    }
    OutlineLine *line = &g_array_index(outliner->lines, OutlineLine, number);
    line->n_rules = rules->len;
    line->rules = arena_copy(outliner->arena, rules->pdata, rules->len * sizeof(char *));
    line->n_premises = premises->len;
    line->premises = arena_copy(outliner->arena, premises->data, premises->len * sizeof(size_t));
}

Outline outline_new(const Proof *proof, const OwlNotation *notation, Arena *arena)
{
    g_autoptr(GArray) lines = g_array_new(FALSE, FALSE, sizeof(OutlineLine));
    g_autofree size_t *line_of = g_new0(size_t, proof->n_steps);
    g_autofree size_t *last_seen = g_new0(size_t, proof->n_steps);
    Outliner outliner = {.proof = proof,
                         .notation = notation,
                         .arena = arena,
                         .lines = lines,
                         .line_of = line_of,
                         .last_seen = last_seen};
    if (proof->n_steps)
        line_for(&outliner, 0);
    for (size_t i = 0; i < lines->len; i++)
        complete_line(&outliner, i);
    return (Outline){lines->len, arena_copy(arena, lines->data, lines->len * sizeof(OutlineLine))};
}
