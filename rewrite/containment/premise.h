/* What is supposed of a graph in one case of the search. */
#pragma once

#include "rewrite/containment/normal_form.h"
#include "rewrite/containment/problem.h"

enum {
    ANY_KIND = TERM_IRI | TERM_BLANK | TERM_LITERAL
};

typedef struct {
    Symbol itself;
    Symbol same_as; /* Or NULL. */
    const char *name;
    unsigned kinds;
    bool unnamed; /* A predicate that is none of the problem's excluded ones. */
    bool inner;   /* Part of a word, which stands for others that lack it. */
} Unknown;

typedef struct {
    Symbol terms[3];
} Fact;

typedef struct {
    const Expr *expr; /* Over values; a variable in it is unbound. */
    bool negated;
} Condition;

typedef enum {
    DUTY_PATH,      /* `path` leads from `from` to `to`. */
    DUTY_TEST,      /* `from` passes `test`. */
    DUTY_PREDICATE, /* `from` is one of the excluded predicates, or unnamed; and passes `test`. */
    DUTY_NODE,      /* `from` is a subject or an object. */
    DUTY_TERM,      /* The same, or a predicate. */
} DutyKind;

/* Something that is supposed, and not yet spelled out as triples. */
typedef struct {
    DutyKind kind;
    Symbol from, to;
    const Path *path;
    const Test *test;
} Duty;

/* Two unknowns that a repetition leads between, in a way that is forgotten. */
typedef struct {
    Symbol from, to;
} Gap;

/* An absence, with the values of its shared variables. */
typedef struct {
    Branches branches;
    const Symbol *values; /* By variable; NULL where it has none. */
} Ban;

typedef struct {
    Problem *problem;
    bool absurd;
    GArray *unknowns;
    GArray *triples; /* Of Fact. */
    GArray *words;   /* Of Fact: the edges of words, which a proof draws nothing from. */
    GArray *stubs;   /* Of Fact: what all the words that one stands for have at their ends. */
    GArray *gaps;
    GArray *conditions;
    GArray *duties;
    GArray *paths; /* Of Duty: every path pattern supposed, for a match by the same path. */
    GArray *bans;
    GArray *splits; /* Of interned strings: the matches that cases have been made for. */
} Premise;

Premise *premise_new(Problem *problem);
Premise *premise_copy(const Premise *premise);
void premise_free(Premise *premise);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Premise, premise_free)

Symbol premise_fresh(Premise *premise, const char *name);

/* What a value has been found to be. */
Symbol premise_resolve(const Premise *premise, Symbol value);

/* The record of the unknown that a value resolves to, or NULL for a term. */
Unknown *premise_unknown(const Premise *premise, Symbol value);
unsigned premise_kinds(const Premise *premise, Symbol value);

/* Each of these makes the premise absurd where it cannot be. */
void premise_equate(Premise *premise, Symbol a, Symbol b);
void premise_restrict(Premise *premise, Symbol value, unsigned kinds);
void premise_add_fact(Premise *premise, GArray *facts, Symbol s, Symbol p, Symbol o);
void premise_add_duty(Premise *premise, Duty duty);

/* Supposes a solution of the branch that agrees with `given`, by variable, which may be NULL.
 * Returns the values of all its variables. */
const Symbol *premise_suppose(Premise *premise, const Branch *branch, const Symbol *given);

/* `values` for the variables that an absence shares. */
Ban premise_ban(const Premise *premise, const Absence *absence, const Query *query,
                const Symbol *values);
