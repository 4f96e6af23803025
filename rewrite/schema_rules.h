/* One round of a schema's fixpoint: the statements about classes and properties that follow from a
 * graph, and that the paths of rule_paths.h would not find on it. */
#pragma once

#include "engine/path/context.h"
#include "rewrite/profile.h"

/* Fills an empty profile for the scope's graph. */
void schema_rules_profile(PathContext *scope, const Regime *regime, Profile *profile);

/* The functions below append to `triples`, three ids for each, those that the graph lacks. */

/* For these two, the first `n_done` layers are a graph that has reached its fixpoint. */
void schema_rules_axioms(PathContext *scope, const Regime *regime, size_t n_done, IdVec *triples);
void schema_rules_apply(PathContext *scope, const Regime *regime, const Profile *profile,
                        size_t n_done, IdVec *triples);

/* A path of length zero ranges over the terms of the graph, and the closure can have a few that the
 * graph lacks, such as rdf:type. This gives one triple of the closure for each. */
void schema_rules_witnesses(PathContext *scope, const Regime *regime, const Profile *profile,
                            IdVec *triples);
