/* The canonical graph of a premise, and the matches in it that every graph of the premise has.
 *
 * Each unknown becomes a new term of the weakest kind that it may have: a literal can be neither
 * subject nor predicate, and a blank node no predicate. */
#pragma once

#include "rewrite/containment/premise.h"

typedef struct Model Model;

/* Returns NULL if the budget fails. */
Model *model_new(const Premise *premise);
void model_free(Model *model);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Model, model_free)

/* Hears a value for each variable, valid during the call. Returns whether to go on. */
typedef bool (*MatchFunc)(void *data, const Symbol *values);

/* Finds matches for the patterns and equalities of a branch that agree with `given`. */
void model_match(Model *model, const Branch *branch, const Symbol *given, MatchFunc func,
                 void *data);
