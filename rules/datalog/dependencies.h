/* The dependency graph of the facts that a negation or an aggregate can affect, after the rules are
 * specialised to the schema.
 *
 * It is an abstract interpretation of the rules. A node is a triple pattern, which stands for all
 * facts like it: mostly the members of one class, or the pairs of one property. The heads of the
 * rules that are not monotone are the first nodes. A node that unifies with a body atom leads to
 * the rule's head. On the way, the atoms that choose a class or a predicate are looked up, both
 * among the nodes and among the facts that follow by monotone rules alone; any other atom is taken
 * to match. Any choice of such atoms is sound.
 *
 * Only the schema above those first nodes is read, and a pass costs O(nodes * rules) lookups.
 *
 * Example: with `:Plain rdfs:subClassOf :Cheap`, the node (? a :Plain) and the subclass rule give
 * an edge to (? a :Cheap), and to no other class. */
#pragma once

#include "engine/base/tuple_table.h"
#include "rules/datalog/facts.h"
#include "rules/datalog/plan.h"

/* The facts that follow by the monotone rules. */
typedef struct {
    /* `key` has a predicate. The matches are read before the next call. */
    void (*match)(void *data, uint32_t table, Triple key, FactMatches *matches);
    void *data;
    const Dict *terms;
    Budget *budget;
} MonotoneFacts;

/* The cells of an edge. */
enum {
    EDGE_FROM,
    EDGE_TO,
    EDGE_RULE,     /* Its number among the plan's rules. */
    EDGE_NEGATIVE, /* Whether the rule reads `from` in a negation, an OPTIONAL or an aggregate. */
    EDGE_ASSUMES,  /* Whether the rule's instance also needs a fact of another node. */
    EDGE_WIDTH,
};

/* In place of a rule: equations fill the tables of equality. */
#define EDGE_MERGES UINT32_MAX

/* As the object of a node with no subject: the same term as the subject. It keeps `?p
 * rdfs:subPropertyOf ?p` from relating every property to every other. */
#define SAME_AS_SUBJECT ((Id)UINT32_MAX)

typedef struct {
    TupleTable nodes; /* A table, subject, predicate and object, where NO_ID is any term. */
    TupleTable edges;
} DependencyGraph;

/* Returns false, with part of the graph, if it passes `max_nodes`. The result is incomplete too if
 * the budget fails. */
bool dependency_graph_init(DependencyGraph *graph, const ClosurePlan *plan,
                           const MonotoneFacts *facts, size_t max_nodes);
void dependency_graph_clear(DependencyGraph *graph);
