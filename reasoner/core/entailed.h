/* A graph with what the strategies compute for it: its definitions and its closure.
 *
 * Each is computed once, by the first thread that asks and under that thread's task (see once.h).
 *
 * A small named graph is closed incrementally. The schema that all named graphs start with is
 * closed once, as the base, and each graph derives only what its own triples add. So n such graphs
 * cost one closure of the schema, not n. With `:A rdfs:subClassOf :B . :B rdfs:subClassOf :C` as
 * the schema, the base holds `:A rdfs:subClassOf :C`, and the graph `:x a :A` adds only `:x a :B,
 * :C`. */
#pragma once

#include "engine/store/expanded_scan.h"
#include "reasoner/core/rules.h"
#include "reasoner/core/task.h"
#include "rewrite/virtual_closure.h"
#include "rules/datalog/closure.h"

typedef struct EntailedGraph EntailedGraph;

/* A rule set made ready for the graphs of one dictionary. */
typedef struct {
    const RhoRules *rules;
    const Dict *terms;
    const Prefixes *prefixes;
    ClosurePlan *plan;
    Once rewriting; /* An Arena that owns `split`. */
    const SplitProgram *split;
    EntailedGraph *shared; /* The layers that each named graph starts with, or NULL. */
    GPtrArray *covered;    /* The graphs for which the rules' new terms are added to `terms`. */
    Once generated;        /* The same array, once they have been. */
} Entailment;

/* Adds the rules' terms to `terms`, which must not grow afterwards. If the rules make new terms,
 * the result has a dictionary of its own on top of that. It is the arena's. */
Entailment *entailment_new(Arena *arena, const RhoRules *rules, Dict *terms,
                           const Prefixes *prefixes, GError **error);

/* The rules as the rewriter reads them. NULL if the task fails while another thread makes them. */
const SplitProgram *entailment_split(Entailment *entailment, RhoTask *task, GError **error);

/* Takes `asserted`. `name` is for messages, and NO_ID for a default graph. The result is the
 * arena's. */
EntailedGraph *entailed_new(Arena *arena, Entailment *entailment, Id name, Graph *asserted);

/* Rules that make new terms (generated_terms.h) work only on the graphs that their entailment
 * covers. Call this before any graph of the entailment is used. */
void entailed_cover(EntailedGraph *graph);

/* Whether the rules make new terms, and the graph is not covered. */
bool entailed_is_uncovered(const EntailedGraph *graph);

/* Adds the new terms of all the graphs that are covered with this one, once. It closes the graphs
 * if that is what the caller is about to do, and else runs just the rules that make terms. The
 * functions below call it. So must whoever reads the dictionary, or stacks one on it, before them.
 */
bool entailed_generate_terms(EntailedGraph *graph, bool materialises, RhoTask *task,
                             GError **error);

/* Installs a precomputed closure, before the graph is shared. It borrows `inferred`, where NULL is
 * an empty layer. */
void entailed_set_inferred(EntailedGraph *graph, const Layer *inferred);

const Graph *entailed_asserted(const EntailedGraph *graph);

/* The closure as rewriting has it. */
VirtualClosure *entailed_virtual(EntailedGraph *graph, RhoTask *task, GError **error);

/* Both warn of contradictions when they compute the closure. The first may extend the shared base.
 * The second never does, so all of its inferred triples are in one layer. */
const Graph *entailed_closure(EntailedGraph *graph, RhoTask *task, GError **error);
const Graph *entailed_standalone_closure(EntailedGraph *graph, RhoTask *task, GError **error);

/* Whether entailed_closure() has no work left. */
bool entailed_is_closed(const EntailedGraph *graph);

/* Whether computing the closure has found one. A closure from a snapshot has not. */
bool entailed_has_contradiction(const EntailedGraph *graph);

/* A draft is a private copy, whose closure is freed with the arena unless the graph adopts it.
 * entailed_adopt() follows entailed_closure() on the draft, under rules that are not empty. */
EntailedGraph *entailed_draft(Arena *arena, const EntailedGraph *graph);
bool entailed_adopt(EntailedGraph *graph, EntailedGraph *draft, RhoTask *task, GError **error);

/* After entailed_standalone_closure(): the triples that it stores, or NULL for none. If the closure
 * has an Equality they stand for more, which the two functions below give under every name. */
const Layer *entailed_inferred(const EntailedGraph *graph);
ExpandedScan entailed_scan(const EntailedGraph *graph, bool inferred_only);
uint64_t entailed_count_inferred(const EntailedGraph *graph);

/* How many triples the schema and the closure have added so far. */
uint64_t entailed_n_added(const EntailedGraph *graph);
