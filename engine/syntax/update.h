/* SPARQL 1.1 Update requests: their syntax tree, parser and printer. */
#pragma once

#include "engine/syntax/parse.h"

/* X(id, keywords). DELETE WHERE is parsed into a MODIFY. */
#define UPDATE_KINDS(X)                                                                            \
    X(LOAD, "LOAD")                                                                                \
    X(CLEAR, "CLEAR")                                                                              \
    X(DROP, "DROP")                                                                                \
    X(CREATE, "CREATE")                                                                            \
    X(ADD, "ADD")                                                                                  \
    X(MOVE, "MOVE")                                                                                \
    X(COPY, "COPY")                                                                                \
    X(INSERT_DATA, "INSERT DATA")                                                                  \
    X(DELETE_DATA, "DELETE DATA")                                                                  \
    X(MODIFY, "")

#define UPDATE_KIND_ID(id, keywords) UPDATE_##id,
typedef enum {
    UPDATE_KINDS(UPDATE_KIND_ID)
} UpdateKind;
#undef UPDATE_KIND_ID

const char *update_keywords(UpdateKind kind);

typedef struct {
    TemplateTriple triple;
    bool has_graph;
    VarOrTerm graph;
} TemplateQuad;

typedef struct {
    size_t count;
    TemplateQuad *quads;
} QuadTemplate;

typedef enum {
    GRAPHS_ONE,
    GRAPHS_NAMED,
    GRAPHS_ALL,
} GraphScope;

typedef struct {
    UpdateKind kind;
    size_t offset; /* In the source, for messages. */
    /* Owns the operation's terms and variables. For a MODIFY it is a CONSTRUCT with no template,
     * whose root is the WHERE and whose dataset is the USING clauses. */
    Query *query;

    QuadTemplate deleted, inserted;
    const char *with; /* Or NULL. */

    bool silent;
    GraphScope scope;            /* Of CLEAR and DROP. */
    const char *source, *target; /* NULL is the default graph. LOAD's source is the document. */
} UpdateOperation;

typedef struct {
    Arena *arena;
    size_t n_operations;
    UpdateOperation *operations;
} Update;

/* The limits of parse.h apply to the whole request. The triples of INSERT DATA and DELETE DATA do
 * not count as patterns. `base` may be NULL. */
Update *parse_update(const Source *source, const char *base, GError **error);
void update_free(Update *update);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Update, update_free)

/* Standard SPARQL with every IRI in full, so that operations can be joined by semicolons. */
char *print_update_operation(const UpdateOperation *operation, GError **error);
