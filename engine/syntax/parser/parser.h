/* What the parts of the parser share. It is a recursive-descent parser for the grammar of
 * SPARQL 1.1, section 19.8, whose rules the comments cite by number, and translates to algebra as
 * section 18.2 says.
 *
 * The first error is sticky. From then on the parser sees only the end of the text, so every loop
 * ends, and every function returns some well-formed value that nobody will use. */
#pragma once

#include "engine/algebra/scope.h"
#include "engine/syntax/parse.h"
#include "engine/syntax/parser/lexer.h"

typedef struct AggregateUses AggregateUses;

typedef struct {
    Query *query;
    Arena *arena;
    Span text;
    Dialect dialect;
    DeferredPrefixes *deferred; /* Or NULL. */
    GError *error;

    Token token;         /* The lookahead. */
    size_t previous_end; /* The end of the last token taken. */

    Prefixes *undeclared;   /* The prefixes that need no declaration. */
    GHashTable *variables;  /* From a name to its variable. */
    GHashTable *labels;     /* From a blank node label to its variable and basic graph pattern. */
    unsigned basic_pattern; /* The number of the basic graph pattern that is being read. */
    unsigned n_basic_patterns;
    GArray *aggregates; /* Collects those of the query level; NULL where none may stand. */
    bool in_template;   /* Where a predicate cannot be a path. */
    bool in_service;
    bool has_subquery;

    size_t n_axes;                 /* nSPARQL: the number of axis steps so far. */
    GHashTable *constraints;       /* PSPARQL: from a name to its Constraint. */
    GHashTable *weights;           /* PSPARQL: from a constraint's test to its size. */
    GHashTable *path_variables;    /* PSPARQL: from a path variable to its definition. */
    AggregateUses *aggregate_uses; /* PSPARQL: in the constraint that is being read, or NULL. */
    unsigned n_outer_queries;      /* PSPARQL: how deep this query is nested in FROM clauses. */

    size_t depth;  /* The number of open brackets. */
    size_t height; /* The height of the tree built so far in the innermost Nest. */
    size_t n_patterns, n_parts, n_term_bytes;
    GString *value, *term; /* Scratch. */
} Parser;

/* parser.c: tokens, errors and limits */

void parser_init(Parser *parser, Query *query, const ParseOptions *options);
void parser_clear(Parser *parser);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Parser, parser_clear)

/* Goes on from `offset`, as if a token had ended there. */
void parser_move_to(Parser *parser, size_t offset);

/* Takes the next token. */
Token parser_take(Parser *parser);

/* `text` is a symbol, or a keyword in any letter case. */
bool token_is(const Token *token, const char *text);
bool parser_at(const Parser *parser, const char *text);
bool parser_accept(Parser *parser, const char *text);
void parser_expect(Parser *parser, const char *text);

void parser_fail(Parser *parser, RhoErrorCode code, size_t offset, const char *format, ...)
    G_GNUC_PRINTF(4, 5);

/* Fails at the next token: "expected WHAT, found ...". */
void parser_expected(Parser *parser, const char *what);

/* Bounds both the parser's recursion and the height of the tree. Whatever recurses, or builds a
 * chain of operators, does so inside a nest: `g_auto(Nest) nest = parser_bracket(parser);` */
typedef struct {
    Parser *parser;
    size_t outer_height;
    bool bracket;
} Nest;

/* A bracket is one level itself. A chain has one for each parser_link(). */
Nest parser_bracket(Parser *parser);
Nest parser_chain(Parser *parser);
void nest_close(Nest *nest);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Nest, nest_close)

/* Records that the tree of the innermost nest goes under one more operator. */
void parser_link(Parser *parser);

/* Records that the innermost nest has a subtree of this height. */
void parser_hold(Parser *parser, size_t height);

/* These count against the limits. */
void parser_count_parts(Parser *parser, size_t count);
Op *parser_count_pattern(Parser *parser, Op *pattern);
const char *parser_keep(Parser *parser, const GString *text);
Var parser_new_variable(Parser *parser, const char *name, bool hidden);

#define KEEP_ARRAY(parser, array, Type)                                                            \
    ((Type *)arena_copy((parser)->arena, (array)->data, (array)->len * sizeof(Type)))

/* term.c */

bool parser_at_iri(const Parser *parser);
bool parser_at_constant(const Parser *parser); /* An IRI or a literal. */
bool parser_at_a(const Parser *parser);

/* Appends the term for a TOKEN_IRI or a TOKEN_PREFIXED_NAME. */
void parser_append_iri(Parser *parser, GString *out, const Token *token);

const char *parse_iri(Parser *parser);
const char *parse_iri_or_a(Parser *parser);
const char *parse_constant(Parser *parser);
Var parse_variable(Parser *parser);
VarOrTerm parse_variable_or_iri(Parser *parser);
VarOrTerm parse_blank_label(Parser *parser);

/* Names the variable of each labelled blank node after its label. */
void parser_name_blanks(Parser *parser);
VarOrTerm parser_new_blank(Parser *parser);

/* expression.c */

Expr *parse_expression(Parser *parser);
bool parser_at_constraint(const Parser *parser);
Expr *parse_constraint(Parser *parser);

/* property_path.c */

bool parser_at_property_path(const Parser *parser);
const Path *parse_property_path(Parser *parser);
Op *translate_property_path(Parser *parser, VarOrTerm subject, const Path *path, VarOrTerm object);

/* A sequence or an alternative. */
const Path *parser_join_paths(Parser *parser, PathKind kind, const GPtrArray *parts);

/* Reads parts between which `separator` stands, and makes them a sequence or an alternative. */
const Path *parse_path_list(Parser *parser, PathKind kind, const char *separator,
                            const Path *(*parse_part)(Parser *parser));

/* Applies the `*`, `+` or `?` that follows, if one does. */
const Path *parse_repetition(Parser *parser, const Path *path);

/* triples.c */

bool parser_at_triples(const Parser *parser);

/* Reads the triples of one subject, and adds their operators to `patterns`. */
void parse_triples(Parser *parser, GPtrArray *patterns);

/* group.c */

Op *parse_group(Parser *parser);
Op *parse_group_body(Parser *parser);
Op *parse_data_block(Parser *parser);

/* A join or a union, which takes over the inputs of inputs of its own kind. */
Op *parser_combine(Parser *parser, OpKind kind, Op *const *inputs, size_t count);
Op *parser_extend(Parser *parser, Op *input, Var var, Expr *expr);
Expr *parser_conjunction(Parser *parser, const GPtrArray *conditions); /* NULL for none. */
Op *parser_filter(Parser *parser, Op *input, const GPtrArray *conditions);

/* query.c */

/* Adds the declarations to the parser's query. */
void parse_prologue(Parser *parser);

/* select.c */

/* [7] SelectQuery or [8] SubSelect, with its VALUES clause. `parse_dataset` is NULL for the latter.
 */
Op *parse_select(Parser *parser, void (*parse_dataset)(Parser *parser));

/* What follows the pattern of any other form of query. */
Op *parse_modifiers(Parser *parser, Op *pattern);

/* The user's variables that are in scope, in the order in which the text first names them. */
Var *parser_star(Parser *parser, const Op *pattern, size_t *count);
Op *parser_project_all(Parser *parser, Op *pattern);

/* subquery.c */

/* Gives the variables that a subquery in `op` does not project numbers of their own. */
void separate_subqueries(Parser *parser, Op *op);
