/* Schema-free (schema-agnostic) rewriting: the query follows the hierarchy in the store with
 * property paths. It says the nested path of entail.h in SPARQL. The path is distributed into a
 * union of words, each word is a join, and each nested test is a further pattern on a variable.
 * That is exponential in the alternatives of a sequence, of which the rules of RDFS have two.
 *
 * Example: `?x next::[sp* / self:::parent] ?y` becomes
 * `{ ?x :parent ?y } UNION { ?q sp+ :parent . ?x ?q ?y }`.
 *
 * It uses `sp+` there and not `sp*`, since stores disagree on whether a zero-length path matches a
 * constant that the graph lacks. */
#include "rewrite/sparql11/schema_free.h"

#include "engine/algebra/path_parts.h"
#include "engine/base/remedy.h"
#include "engine/translate/property_path.h"
#include "rewrite/entail.h"
#include "rewrite/sparql11/plain_path.h"

/* The steps of a path in a row. */
typedef struct {
    const Path *const *parts;
    size_t count;
} Word;

static void add_path(UnionBuilder *branches, VarOrTerm s, const Path *path, const VarOrTerm *o);

static void refuse(UnionBuilder *branches)
{
    branches_refuse(branches, "without the schema, the rules need a nested path for it",
                    "Give the schema, rewrite to nSPARQL",
                    RHO_REMEDY_GIVE_SCHEMA | RHO_REMEDY_TO_NSPARQL);
}

static Word word_of(const Path *const *path)
{
    return (*path)->kind == PATH_SEQUENCE ? (Word){(*path)->parts, (*path)->n_parts}
                                          : (Word){path, 1};
}

/* The end of the run of plain parts that starts at `begin`. */
static size_t plain_end(UnionBuilder *branches, Word word, size_t begin)
{
    while (begin < word.count && plain_path(branches, word.parts[begin]))
        begin++;
    return begin;
}

/* The one term that a word's last step tests for, or NULL. */
static const char *final_term(Word word)
{
    const Path *last = word.count ? word.parts[word.count - 1] : NULL;
    return last && path_is_self(last) && last->test->kind == TEST_TERMS && last->test->count == 1
               ? last->test->terms[0]
               : NULL;
}

/* `next::[up / self::p]` is `next::p | next::[up+ / self::p]`, where `up` is reflexive. */
static bool split_step(UnionBuilder *branches, const Path *step, const Path **choices)
{
    Arena *arena = branches->arena;
    if (step->kind != PATH_STEP || step->axis != AXIS_NEXT || step->test->kind != TEST_PATH)
        return false;
    Word word = word_of(&step->test->path);
    const char *term = final_term(word);
    const Path *up = term ? path_sequence(arena, word.parts, word.count - 1) : NULL;
    if (!up || !plain_path(branches, up) || !path_is_reflexive(up))
        return false;
    const Path *above =
        SEQUENCE(arena, path_nonempty_part(arena, up, path_identity()), word.parts[word.count - 1]);
    choices[0] = path_step(arena, AXIS_NEXT, step->inverse, test_term(arena, term));
    choices[1] = path_step(arena, AXIS_NEXT, step->inverse, test_path(arena, above));
    return true;
}

/* Adds the word with each choice in the place of its first part that offers one, if it has such a
 * part. */
static bool distribute(UnionBuilder *branches, VarOrTerm s, Word word, const VarOrTerm *o)
{
    Arena *arena = branches->arena;
    for (size_t begin = 0, end; begin < word.count; begin = end) {
        size_t plain = plain_end(branches, word, begin);
        end = MAX(plain, begin + 1);
        const Path *part = path_sequence(arena, word.parts + begin, end - begin), *two[2];
        Word choices = {two, 2};
        if (plain > begin && path_is_nullable(part)) {
            two[0] = path_identity();
            two[1] = path_nonempty_part(arena, part, path_identity());
        } else if (plain == begin && part->kind == PATH_ALTERNATIVE) {
            choices = (Word){part->parts, part->n_parts};
        } else if (plain > begin || !split_step(branches, part, two)) {
            continue;
        }
        for (size_t i = 0; i < choices.count && branches_ok(branches); i++)
            add_path(branches, s,
                     SEQUENCE(arena, path_sequence(arena, word.parts, begin), choices.parts[i],
                              path_sequence(arena, word.parts + end, word.count - end)),
                     o);
        return true;
    }
    return false;
}

/* The solutions of `op` in which the node passes the test. */
static Op *apply_test(UnionBuilder *branches, Op *op, VarOrTerm node, const Test *test)
{
    if (test->kind == TEST_ANY || !op)
        return op;
    if (test->kind == TEST_KINDS && test->kinds == TERM_IRI)
        return branches_where(branches, op, FN_IS_IRI, node);
    if (test->kind == TEST_KINDS && test->kinds == (TERM_IRI | TERM_BLANK))
        return node.term
                   ? branches_where_not(branches, op, FN_IS_LITERAL, node)
                   : lowered_subject_filter(branches->lowering, branches->arena, op, node.var);
    if (test->kind != TEST_PATH) {
        refuse(branches);
        return NULL;
    }
    g_autoptr(GPtrArray) ops = g_ptr_array_new();
    UnionBuilder nested = branches_nested(branches, ops);
    add_path(&nested, node, test->path, NULL);
    return branches_join(branches, branches_unite(&nested), op);
}

/* One triple pattern, with a variable for the place that the step tests. */
static Op *hop(UnionBuilder *branches, VarOrTerm from, const Path *step, VarOrTerm to)
{
    if (step->kind != PATH_STEP || step->axis > AXIS_NODE) {
        refuse(branches);
        return NULL;
    }
    Arena *arena = branches->arena;
    VarOrTerm a = step->inverse ? to : from, b = step->inverse ? from : to;
    VarOrTerm third = branches_helper(branches, step->axis == AXIS_NEXT   ? "property"
                                                : step->axis == AXIS_EDGE ? "object"
                                                                          : "subject");
    Op *op = step->axis == AXIS_NEXT   ? op_triple(arena, a, third, b)
             : step->axis == AXIS_EDGE ? op_triple(arena, a, b, third)
                                       : op_triple(arena, third, a, b);
    bool is_triple = !op->p.term || term_kind(op->p.term) == TERM_IRI;
    return is_triple ? apply_test(branches, op, third, step->test) : NULL;
}

/* The tests of the steps along `self` from `*at` on, which it passes. */
static Op *apply_tests(UnionBuilder *branches, Op *op, VarOrTerm node, Word word, size_t *at)
{
    for (; *at < word.count && path_is_self(word.parts[*at]); ++*at)
        op = apply_test(branches, op, node, word.parts[*at]->test);
    return op;
}

/* A schema path comes before the triple pattern whose predicate it chooses, for the stores that
 * join in the order of the text. */
static void add_word(UnionBuilder *branches, VarOrTerm s, Word word, const VarOrTerm *o)
{
    size_t first = 0, last = word.count;
    while (first < last && path_is_self(word.parts[first]))
        first++;
    while (last > first && path_is_self(word.parts[last - 1]))
        last--;
    if (first == last) {
        refuse(branches);
        return;
    }
    Op *op = NULL;
    VarOrTerm node = s;
    Multiplicity repeats = MATCHES_ONCE;
    for (size_t at = first; at < last;) {
        size_t begin = at, plain = plain_end(branches, word, at);
        at = MAX(plain, begin + 1);
        const Path *part = path_sequence(branches->arena, word.parts + begin, at - begin);
        VarOrTerm next = at == last && o ? *o : branches_helper(branches, "via");
        Op *step = plain > begin ? property_path_expand(branches->query, "via", node,
                                                        plain_path(branches, part), next)
                                 : hop(branches, node, part, next);
        op = begin == first            ? step
             : repeats == MATCHES_MANY ? branches_join(branches, step, op)
                                       : branches_join(branches, op, step);
        if (plain == begin && part->axis != AXIS_NEXT)
            repeats = MATCHES_MANY;
        else if (!step || (step->kind != OP_TRIPLE && step->kind != OP_PATH) || begin > first)
            repeats = MAX(repeats, MATCHES_FEW);
        node = next;
        if (!(op = apply_tests(branches, op, node, word, &at)))
            return;
    }
    branches_add(branches, apply_tests(branches, op, s, word, &(size_t){0}), repeats);
}

/* With no `o`, the path may end anywhere. */
static void add_path(UnionBuilder *branches, VarOrTerm s, const Path *path, const VarOrTerm *o)
{
    if (path_is_nothing(path))
        return;
    Word word = word_of(&path);
    VarOrTerm end = {o ? NULL : final_term(word)};
    if (end.term) {
        end.term = arena_strdup(branches->arena, end.term);
        word.count--;
        o = &end;
    }
    if (!distribute(branches, s, word, o))
        add_word(branches, s, word, o);
}

/* Returns false after a refusal. */
static bool entail(UnionBuilder *branches, Op *op)
{
    SchemaView *view = branches->schema;
    Entailer entailer = {.arena = view->scope->arena,
                         .definitions = view->definitions,
                         .terms = view->known->terms,
                         .purpose = ENTAIL_TO_PRINT};
    entail_pattern(&entailer, op);
    if (schema_view_unknown_read(view) && !*branches->error)
        error_with_remedies(branches->error, RHO_ERROR_UNSUPPORTED,
                            RHO_REMEDY_GIVE_SCHEMA | RHO_REMEDY_USE_RHODF,
                            "under these rules the query cannot be rewritten without the "
                            "schema\nGive the schema, or use the rule set rhodf.");
    if (entailer.on_demand)
        branches_refuse_rule(branches, entailer.on_demand->obstacle,
                             "which no path expresses without the schema");
    return !entailer.failed && branches_ok(branches);
}

const Path *schema_free_path(UnionBuilder *branches, const char *predicate)
{
    Op *op = op_triple(branches->arena, (VarOrTerm){0}, (VarOrTerm){predicate}, (VarOrTerm){0});
    if (!entail(branches, op))
        return NULL;
    return op->kind == OP_PATH ? op->path : path_link(branches->arena, predicate);
}

static void add_any_predicate(UnionBuilder *branches, VarOrTerm s, VarOrTerm p, VarOrTerm o)
{
    Arena *arena = branches->arena;
    Op *any = op_triple(arena, s, p, o);
    branches_add(branches, op_triple(arena, s, p, o), MATCHES_ONCE);
    if (!entail(branches, any) || !any->view)
        return;
    g_autoptr(GPtrArray) ops = g_ptr_array_new();
    UnionBuilder part = branches_nested(branches, ops);
    VarOrTerm below = branches_helper(branches, "property");
    add_path(&part, below, path_nonempty_part(arena, any->view->up, path_identity()), &p);
    branches_add(branches,
                 branches_join(branches, branches_unite(&part), op_triple(arena, s, below, o)),
                 MATCHES_FEW);
    for (size_t i = 0; i < any->view->n_derived; i++) {
        const DerivedPredicate *derived = &any->view->derived[i];
        add_path(&part, s, derived->path, &o);
        Op *name = op_value(arena, p.var, arena_strdup(arena, derived->predicate));
        branches_add(branches, branches_join(branches, name, branches_unite(&part)), part.repeats);
    }
}

void schema_free_rewrite_triple(UnionBuilder *branches, VarOrTerm s, VarOrTerm p, VarOrTerm o)
{
    const Path *path = p.term ? schema_free_path(branches, p.term) : NULL;
    if (path)
        add_path(branches, s, path, &o);
    else if (!p.term)
        add_any_predicate(branches, s, p, o);
}
