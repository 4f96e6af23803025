/* The outline of a proof: its steps as people read them, with each OWL axiom as one line.
 *
 * A step is folded into the step that cites it, which takes over its premises, if it concludes a
 * helper of a built-in rule set or membership of an anonymous class. The triples that spell out an
 * axiom are then replaced by that axiom (notation.h). Each line costs one traversal of the steps
 * that are folded into it.
 *
 * Example: the twenty steps from `:Student ≡ :Person and :takes some :Course` to `:ann a :Student`
 * become one, whose premises are that axiom, `:ann a :Person`, `:ann :takes :logic` and `:logic a
 * :Course`. */
#pragma once

#include "engine/base/json_writer.h"
#include "rules/proof/notation.h"
#include "rules/proof/proof.h"

typedef struct {
    const ProofStep *step;
    const char *text;
    size_t n_rules; /* The step's own, then those of the memberships that were folded into it. */
    const char *const *rules;
    size_t n_premises;
    const size_t *premises; /* Lines. */
} OutlineLine;

/* lines[0] is the conclusion. A line may serve several others. */
typedef struct {
    size_t n_lines;
    const OutlineLine *lines;
} Outline;

/* The result is the arena's, and borrows from the proof. */
Outline outline_new(const Proof *proof, const OwlNotation *notation, Arena *arena);

/* Appends the outline as a tree, a line of text for each line. */
void outline_append_tree(const Outline *outline, GString *out);

/* Writes the lines as an array of objects. */
void outline_write_json(const Outline *outline, JsonWriter *json, const char *key);

/* Adds the members "text", "triple" and "status" to an open object. */
void outline_write_fact(const OutlineLine *line, JsonWriter *json);

/* Such as "asserted", "inferred" or "missing". */
const char *outline_status(const OutlineLine *line);
