/* The closure of a small graph by naive evaluation: each round applies every clause, as written, to
 * all the facts, until a round adds none. It shares only the parser of rules and the evaluator of
 * filters with the library. Facts are bit matrices, one for each predicate.
 *
 * It knows no strata. It closes the graph again and again, with negations and aggregates reading
 * the last closure, until two agree. For stratified rules that is the perfect model, since each
 * pass gets one more stratum right. The only aggregate is COUNT, and there are no new nodes. */
#pragma once

#include "engine/rdf/dict.h"
#include "engine/store/layer.h"
#include "rules/language/ruleset.h"

/* The RDF triples that follow from `triples`, an array of Triple. It adds the rules' terms to
 * `terms`. Returns NULL if there are more than 127 terms, or the closure is too costly for a test;
 * the same input always has the same outcome. */
Layer *naive_closure_new(const RuleSet *rules, Dict *terms, const GArray *triples);
