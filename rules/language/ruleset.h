/* Rule sets, in the language of docs/rules.md. */
#pragma once

#include "rules/language/clause.h"

/* Safe to read from many threads. */
typedef struct {
    Arena *arena;
    const char *name;
    const char *description; /* Empty if it has none. */
    Prefixes *prefixes;      /* Its own, those of what it includes, and the standard four. */
    GArray *clauses;         /* Of Clause, those of included sets first. */
    GArray *axioms;          /* Of Atom, with no variables. */
    const char *type;        /* The predicate of class membership. */
} RuleSet;

/* The set "none", with no rules and no axioms. */
RuleSet *ruleset_new(void);

/* `name` is "none", the name of a shipped set, or else the path of a file. */
RuleSet *ruleset_load(const char *name, GError **error);

/* Reads a set from memory. The files that it includes are looked for from the working directory. */
RuleSet *ruleset_parse(const Source *source, GError **error);

void ruleset_free(RuleSet *set);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(RuleSet, ruleset_free)

/* Appends the rules and axioms of `part`, which it takes. The two must share no helper, and the
 * axioms of `part` must have no blank node. */
void ruleset_absorb(RuleSet *set, RuleSet *part);

static inline const Clause *ruleset_clause(const RuleSet *set, size_t index)
{
    return &g_array_index(set->clauses, Clause, index);
}

static inline const Atom *ruleset_axiom(const RuleSet *set, size_t index)
{
    return &g_array_index(set->axioms, Atom, index);
}

static inline bool ruleset_is_empty(const RuleSet *set)
{
    return !set->clauses->len && !set->axioms->len;
}

/* The first clause that is no Horn clause, or NULL. */
const Clause *ruleset_find_steps(const RuleSet *set);

/* The rules as they are written, each of which may be several clauses. */
size_t ruleset_count_rules(const RuleSet *set);

/* Puts the term to[i] wherever from[i] stands, for all i at once. It copies the terms. */
void ruleset_rename(RuleSet *set, const char *const *from, const char *const *to, size_t count);

/* 64 hexadecimal digits. Sets that share them have the same closures; names, comments and the
 * order of rules play no part. Free it with g_free(). */
char *ruleset_fingerprint(const RuleSet *set);

/* The name of each shipped set in turn, then NULL. */
const char *ruleset_shipped_name(size_t index);

/* The YAML text of a shipped set, or NULL. */
const char *ruleset_shipped_text(const char *name);
