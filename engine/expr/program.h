/* The internals of an evaluator and its compiled expressions, for the files of this folder. */
#pragma once

#include "engine/expr/blanks.h"
#include "engine/expr/compare.h"
#include "engine/expr/datatype.h"
#include "engine/expr/handles.h"
#include "engine/expr/regex.h"
#include "engine/expr/typed_column.h"

enum {
    CHUNK_ROWS = 256, /* That kernels compute at once. */
    MAX_PREFETCHED = 4
};

/* An entry of a direct-mapped cache. */
typedef struct {
    uint32_t key;
    uint32_t result; /* A Truth or an Id. */
    Scalar scalar;
} Memo;

typedef enum {
    RESULT_TRUTH,
    RESULT_TERM,
    RESULT_TYPED,      /* A row of a TypedColumn. */
    RESULT_VALUE_ONLY, /* The same, where any term with the right value will do. */
    N_RESULT_KINDS,
} ResultKind;

struct Evaluator {
    const Query *query;
    Dict *terms;
    Budget *budget;
    Arena *arena;
    size_t bytes;      /* Of the arena, counted against the budget. */
    Scratch constants; /* Never reset. */
    Scratch scratch;   /* For ordering and aggregates. */
    DateTime now;
    BlankScopes *blanks;
    Memo *interned; /* From scalars to their terms. */
    size_t n_interns;
};

/* Zeroed memory that lives as long as the evaluator, and counts against its budget. */
void *evaluator_alloc(Evaluator *evaluator, size_t count, size_t size);

typedef struct ExprNode ExprNode;
typedef struct Extension Extension;
typedef struct MemberSet MemberSet;

/* Computes a call whose arguments have their values, each of a kind that it accepts. */
typedef Value (*Apply)(Program *program, ExprNode *call);

/* Decides a node for the program's current row, and evaluates what it needs. */
typedef Truth (*Decide)(Program *program, ExprNode *node);

/* Computes a node's `scalars` from those of its arguments. */
typedef void (*Kernel)(Program *program, ExprNode *node, size_t count);

typedef struct {
    Apply apply;
    unsigned accepts[3]; /* A bit for each ValueKind. The third serves later arguments too. */
} Builtin;

/* The patterns that a REGEX or REPLACE has compiled. */
typedef struct RegexCache RegexCache;

struct ExprNode {
    Value value; /* The constant, or the value for the current row. */
    const Expr *expr;
    size_t n_args;
    ExprNode *args;
    Decide decide;          /* Set for boolean operators, else NULL. */
    Function function;      /* What a call computes; N_FUNCTIONS if SPARQL has no name for it. */
    bool by_id;             /* Whether `decide` seldom or never reads its arguments' texts. */
    const Builtin *builtin; /* For calls that need all their arguments. */
    Kernel kernel;          /* Or NULL. */
    Scalar *scalars;        /* The values for the current chunk, or NULL. */
    bool is_canonical;      /* Each of `scalars` stands for its canonical term. */
    union {
        const Datatype *cast;
        const Extension *extension; /* Only where `function` is N_FUNCTIONS. */
        RegexCache *regexes;
        struct {
            Id *ids; /* The sorted members of an IN. */
            size_t n_ids;
            const MemberSet *members; /* Of a long IN, by value; or NULL. */
        };
    };
};

struct Program {
    Evaluator *evaluator;
    ExprNode root;
    size_t n_nodes; /* A long constant counts as many. */
    ExistsFunc exists;
    void *exists_data;
    BlankScope *blanks; /* If it has a BNODE with an argument. */

    Var prefetched[MAX_PREFETCHED]; /* The first variables whose texts it reads. */
    size_t n_prefetched;

    /* A pure function of one variable is memoised. */
    bool memoised;
    Var variable;
    bool by_language; /* It reads only LANG or DATATYPE, so a string's language is the key. */
    Memo *memos[N_RESULT_KINDS];

    ExprNode **vectorised; /* The nodes with kernels, in order. NULL until a batch is large. */
    size_t n_vectorised;
    bool has_scalars; /* They have been computed for the chunk of the current row. */
    size_t first_row; /* Of that chunk. */

    /* For the rows of a chunk that are interpreted. Not on the stack, since EXISTS recurses. */
    size_t chunk_capacity;
    uint32_t *rows;
    uint32_t *keys; /* Of their memos. */

    /* The storage of program_evaluate_typed(). */
    size_t capacity;
    Scalar *scalars;
    Id *ids;
    Number *numbers;

    const Id *const *columns;
    size_t row;
    size_t n_rows_done, next_poll;
    bool has_decided;
    Scratch scratch;
};

/* The node's value for the current row. It lasts until the node is evaluated again. */
const Value *node_evaluate(Program *program, ExprNode *node);

/* The node's effective boolean value for the current row. */
Truth node_truth(Program *program, ExprNode *node);

/* The id of a constant, or of a variable in the current row. */
static inline Id node_id(const Program *program, const ExprNode *node)
{
    if (node->expr->kind == EXPR_TERM)
        return node->value.id;
    const Id *column = program->columns[node->expr->var];
    return column ? column[program->row] : NO_ID;
}

static inline Rounding rounding_of(Function function)
{
    return function == FN_CEIL ? ROUND_UP : function == FN_FLOOR ? ROUND_DOWN : ROUND_HALF_UP;
}

/* Sets `decide` if the node, whose arguments are compiled, is a boolean operator. */
void node_choose_test(Evaluator *evaluator, ExprNode *node);

/* NULL for a boolean operator, IF and COALESCE. */
const Builtin *builtin_find(Function function);
const Builtin *builtin_for_casts(void);
