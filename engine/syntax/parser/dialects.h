/* The languages that stand where SPARQL has a predicate. Each is a front end to the path algebra.
 */
#pragma once

#include "engine/syntax/parser/parser.h"

typedef struct Verb Verb;

struct Verb {
    const Path *path;
    VarOrTerm predicate; /* Where there is no path. */
    Op *(*translate)(Parser *parser, const Verb *verb, VarOrTerm subject, VarOrTerm object);
};

/* triples.c */

/* A variable or a property path. */
bool parser_at_sparql_verb(const Parser *parser);
Verb parse_sparql_verb(Parser *parser);

/* A pattern that matches each pair of the path once. */
Op *parser_path_pattern(Parser *parser, VarOrTerm subject, const Path *path, VarOrTerm object);

/* nsparql.c */

bool parser_at_axis(const Parser *parser);
const Path *parse_axis_step(Parser *parser);
Verb parse_nsparql_verb(Parser *parser);

/* rpl.c */

bool parser_at_rpl_verb(const Parser *parser);
Verb parse_rpl_verb(Parser *parser);

/* psparql.c */

bool parser_at_psparql_verb(const Parser *parser);
Verb parse_psparql_verb(Parser *parser);

/* Reads a CONSTRAINT or a DEFINED BY, if the dialect has them and one is next. */
bool parse_declaration(Parser *parser);

/* constraint.c */

typedef enum {
    QUANTIFIER_ALL,
    QUANTIFIER_EXISTS,
    QUANTIFIER_EDGE,
} Quantifier;

typedef struct {
    Quantifier quantifier;
    bool with_first, with_last; /* Which ends of the path it ranges over. */
    const Test *test;
} Constraint;

/* What follows the keyword CONSTRAINT. */
void parse_constraint_declaration(Parser *parser);

/* What stands between two `%`: a name, or a constraint in place. */
Constraint parse_constraint_use(Parser *parser);

/* SUM, COUNT or AVG along the path, in the filter of a constraint. */
bool parser_at_path_aggregate(const Parser *parser);
Expr *parse_path_aggregate(Parser *parser);

/* quantifier.c */

/* The words along `path` that meet the constraint. */
const Path *parser_constrain(Parser *parser, const Path *path, const Constraint *constraint);

/* Counts a path that was built by copying, with all its constraints, against the limits. */
void parser_count_path(Parser *parser, const Path *path);

/* Notes the size of a constraint's pattern, which is `parts` and the height of the open nest. */
void parser_weigh_test(Parser *parser, const Test *test, size_t parts);
