/* The internals of an evaluator and its compiled expressions, for the files of this folder. */
#pragma once

#include "engine/expr/blanks.h"
#include "engine/expr/compare.h"
#include "engine/expr/datatype.h"
#include "engine/expr/handles.h"
#include "engine/expr/regex.h"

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
};

/* Zeroed memory that lives as long as the evaluator, and counts against its budget. */
void *evaluator_alloc(Evaluator *evaluator, size_t count, size_t size);

typedef struct ExprNode ExprNode;
typedef struct Extension Extension;

/* Computes a call whose arguments have their values, each of a kind that it accepts. */
typedef Value (*Apply)(Program *program, ExprNode *call);

/* Decides a node for the program's current row, and evaluates what it needs. */
typedef Truth (*Decide)(Program *program, ExprNode *node);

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
    union {
        const Datatype *cast;
        const Extension *extension; /* Only where `function` is N_FUNCTIONS. */
        RegexCache *regexes;
        struct {
            Id *ids; /* The sorted members of an IN. */
            size_t n_ids;
        };
    };
};

typedef struct {
    Id id;
    uint32_t result;
} Memo;

enum {
    MAX_PREFETCHED = 4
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
    Memo *memos[2]; /* One table for filtering, one for evaluating. */

    const Id *const *columns;
    size_t row;
    size_t n_rows_done;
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

/* Sets `decide` if the node, whose arguments are compiled, is a boolean operator. */
void node_choose_test(Evaluator *evaluator, ExprNode *node);

/* NULL for a boolean operator, IF and COALESCE. */
const Builtin *builtin_find(Function function);
const Builtin *builtin_for_casts(void);
