/* Skolemisation: a blank node in a rule's head becomes a function of some variables of the body.
 * Those are the ones that the rule's `new` lists for it, or else all the variables of the head.
 *
 * Example: `?s :attends ?l => ?s :knows _:t` with `new: {t: [l]}` becomes
 * `?s :attends ?l . ?t := f(?l) => ?s :knows ?t`. */
#pragma once

#include "rules/language/clause.h"
#include "rules/language/yaml_tree.h"

/* Each of the head's blank nodes is a hidden variable of `head`. Sets `arguments[v]`, for each such
 * v, to the variables of `body` that it depends on. `defaults` are those of the head, and `listed`
 * is the rule's `new`, or NULL. `bound` has the variables that are in scope in every branch. */
bool skolem_read_arguments(const YamlNode *listed, const Query *head, const Query *body,
                           uint64_t bound, uint64_t defaults, uint64_t *arguments, GError **error);

/* Gives the Skolem steps of one rule's clauses function symbols that no other rule has. They follow
 * from the clauses' shapes, so that neither the rule's name nor its place changes a label. */
void skolem_name_functions(Arena *arena, Clause *clauses, size_t count);
