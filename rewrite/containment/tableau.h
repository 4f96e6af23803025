/* One branch of the tableau: what is assumed of a graph in one case of the search. It has triples
 * over terms and labelled nulls, FILTER conditions, pending obligations and negative constraints.
 * Equalities are kept in a union-find forest, without path compression.
 *
 * Example: `?x :p+ ?y FILTER NOT EXISTS { ?y a :C }` gives the nulls n0 and n1, the obligation
 * `n0 :p+ n1`, and the negative constraint `n1 a :C`. */
#pragma once

#include "rewrite/containment/normal_form.h"
#include "rewrite/containment/problem.h"

enum {
    ANY_KIND = TERM_IRI | TERM_BLANK | TERM_LITERAL
};

/* A placeholder for a term, as in the chase. */
typedef struct {
    Symbol itself;
    Symbol same_as;    /* Its union-find parent, or NULL. */
    const char *name;  /* The query variable that it came from, or NULL. */
    unsigned kinds;    /* The TermKinds that it may have. */
    bool not_excluded; /* It is a predicate that is none of the problem's excluded ones. */
    bool in_word;      /* Inside a representative word; the words represented may lack it. */
} LabelledNull;

typedef struct {
    Symbol terms[3];
} SymbolTriple;

typedef struct {
    const Expr *expr; /* Over symbols; a variable in it is unbound. */
    bool negated;
} BoundCondition;

typedef enum {
    OBLIGATION_PATH,      /* `path` leads from `from` to `to`. */
    OBLIGATION_TEST,      /* `from` passes `test`. */
    OBLIGATION_PREDICATE, /* `from` is a predicate, excluded or not, that passes `test`. */
    OBLIGATION_NODE,      /* `from` is a subject or an object. */
    OBLIGATION_TERM,      /* `from` is a subject, a predicate or an object. */
} ObligationKind;

/* An assumption that is not yet expanded to triples. */
typedef struct {
    ObligationKind kind;
    Symbol from, to;
    const Path *path;
    const Test *test;
} Obligation;

/* Two nulls joined by the middle iterations of a repetition, which are not represented. */
typedef struct {
    Symbol from, to;
} PathGap;

/* A negated subquery with its shared variables bound. A match for it closes the branch. */
typedef struct {
    Dnf dnf;
    const Symbol *values; /* By variable; NULL where it has none. */
} NegativeConstraint;

typedef struct {
    ContainmentProblem *problem;
    bool clash;      /* The assumptions contradict each other, so the branch is closed. */
    GArray *nulls;   /* Of LabelledNull. */
    GArray *triples; /* Of SymbolTriple. */
    GArray *words;   /* Of SymbolTriple: the edges of representative words. They are not chased. */
    /* Of SymbolTriple: the first and last edge of each such word, with a new null at the inner end.
     * Every word that it represents has these edges, so they are chased. */
    GArray *word_ends;
    GArray *gaps;        /* Of PathGap. */
    GArray *conditions;  /* Of BoundCondition. */
    GArray *obligations; /* Of Obligation; a stack. */
    GArray *paths; /* Of Obligation: every assumed path pattern, for an identical one to match. */
    GArray *constraints; /* Of NegativeConstraint. */
    GArray *splits;      /* Of Symbol: the keys of the matches that the branch has been split on. */
} TableauBranch;

TableauBranch *tableau_new(ContainmentProblem *problem);
TableauBranch *tableau_copy(const TableauBranch *tableau);
void tableau_free(TableauBranch *tableau);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TableauBranch, tableau_free)

Symbol tableau_new_null(TableauBranch *tableau, const char *name);

/* The union-find representative: a term, or a null that equals no older one. */
Symbol tableau_resolve(const TableauBranch *tableau, Symbol value);

/* The record of the null that a symbol resolves to, or NULL for a term. */
LabelledNull *tableau_null(const TableauBranch *tableau, Symbol value);
unsigned tableau_kinds(const TableauBranch *tableau, Symbol value);

/* Each of these sets `clash` if it contradicts the branch. */
void tableau_equate(TableauBranch *tableau, Symbol a, Symbol b);
void tableau_restrict(TableauBranch *tableau, Symbol value, unsigned kinds);
void tableau_add_triple(TableauBranch *tableau, GArray *facts, Symbol s, Symbol p, Symbol o);
void tableau_add_obligation(TableauBranch *tableau, Obligation obligation);
