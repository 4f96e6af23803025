#include "rewrite/containment/obligations.h"

#include "rewrite/containment/canonical_db.h"
#include "rewrite/containment/paths.h"
#include "rewrite/containment/words.h"

typedef struct {
    const TableauBranch *tableau;
    ContainmentProblem *problem;
    Obligation obligation;
    GPtrArray *cases;
} Expansion;

static TableauBranch *new_case(const Expansion *expansion)
{
    TableauBranch *tableau = tableau_copy(expansion->tableau);
    g_ptr_array_add(expansion->cases, tableau);
    return tableau;
}

static Symbol new_null(TableauBranch *tableau)
{
    return tableau_new_null(tableau, NULL);
}

static void add_path(TableauBranch *tableau, Symbol from, const Path *path, Symbol to)
{
    tableau_add_obligation(
        tableau, (Obligation){.kind = OBLIGATION_PATH, .from = from, .to = to, .path = path});
}

static void expand_step(const Expansion *expansion, const Path *step)
{
    TableauBranch *tableau = new_case(expansion);
    Symbol from = step->inverse ? expansion->obligation.to : expansion->obligation.from;
    Symbol to = step->inverse ? expansion->obligation.from : expansion->obligation.to;
    Symbol tested = step->axis == AXIS_SELF || step->axis == AXIS_JUMP ? to : new_null(tableau);
    if (step->axis == AXIS_SELF)
        tableau_equate(tableau, from, to);
    else if (step->axis == AXIS_NEXT)
        tableau_add_triple(tableau, tableau->triples, from, tested, to);
    else if (step->axis == AXIS_EDGE)
        tableau_add_triple(tableau, tableau->triples, from, to, tested);
    else if (step->axis == AXIS_NODE)
        tableau_add_triple(tableau, tableau->triples, tested, from, to);
    bool by_name =
        step->axis == AXIS_NEXT && step->test->kind != TEST_TERMS && path_is_regular(step);
    tableau_add_obligation(tableau, (Obligation){by_name ? OBLIGATION_PREDICATE : OBLIGATION_TEST,
                                                 tested, .test = step->test});
}

static Symbol predicate_of(TableauBranch *tableau, Letter letter, bool in_word)
{
    Symbol predicate = letter.predicate ? letter.predicate : new_null(tableau);
    if (!letter.predicate) {
        tableau_null(tableau, predicate)->not_excluded = true;
        tableau_null(tableau, predicate)->in_word = in_word;
    }
    return predicate;
}

static void add_letter(TableauBranch *tableau, GArray *facts, Symbol from, Letter letter, Symbol to)
{
    tableau_add_triple(tableau, facts, letter.inverse ? to : from,
                       predicate_of(tableau, letter, facts == tableau->words),
                       letter.inverse ? from : to);
}

static void add_word(TableauBranch *tableau, Symbol from, Word word, Symbol to)
{
    if (word.length == 0) {
        tableau_equate(tableau, from, to);
        return;
    }
    if (word.length == 1) {
        add_letter(tableau, tableau->triples, from, word.letters[0], to);
        return;
    }
    add_letter(tableau, tableau->word_ends, from, word.letters[0], new_null(tableau));
    add_letter(tableau, tableau->word_ends, new_null(tableau), word.letters[word.length - 1], to);
    for (size_t i = 0; i < word.length; i++) {
        Symbol next = i + 1 < word.length ? new_null(tableau) : to;
        if (next != to)
            tableau_null(tableau, next)->in_word = true;
        add_letter(tableau, tableau->words, from, word.letters[i], next);
        from = next;
    }
}

static bool is_transitive_link(ContainmentProblem *problem, const Path *path)
{
    return path->kind == PATH_STEP && path->axis == AXIS_NEXT && path->test->kind == TEST_TERMS &&
           path->test->count == 1 && term_kind(path->test->terms[0]) == TERM_IRI &&
           predicate_is_transitive(problem, problem_symbol(problem, path->test->terms[0]));
}

static void expand_repetition(const Expansion *expansion, const Path *path)
{
    Symbol from = expansion->obligation.from;
    Symbol to = expansion->obligation.to;
    const Path *part = path->parts[0];
    bool once_suffices =
        path->kind == PATH_OPTIONAL || is_transitive_link(expansion->problem, part);
    const GArray *words =
        !once_suffices && path_is_regular(path) ? words_of(expansion->problem, path) : NULL;
    for (guint i = 0; words && i < words->len; i++)
        add_word(new_case(expansion), from, g_array_index(words, Word, i), to);
    if (words)
        return;
    if (path->kind != PATH_PLUS)
        tableau_equate(new_case(expansion), from, to);
    add_path(new_case(expansion), from, part, to);
    if (once_suffices)
        return;
    /* For two or more iterations, only the first and the last are kept. */
    TableauBranch *longer = new_case(expansion);
    PathGap gap = {new_null(longer), new_null(longer)};
    add_path(longer, from, part, gap.from);
    add_path(longer, gap.to, part, to);
    g_array_append_val(longer->gaps, gap);
}

static void expand_path(const Expansion *expansion)
{
    const Path *path = expansion->obligation.path;
    if (path->kind == PATH_STEP) {
        expand_step(expansion, path);
    } else if (path->kind == PATH_ALTERNATIVE) {
        for (size_t i = 0; i < path->n_parts; i++)
            add_path(new_case(expansion), expansion->obligation.from, path->parts[i],
                     expansion->obligation.to);
    } else if (path->kind == PATH_SEQUENCE) {
        TableauBranch *tableau = new_case(expansion);
        Symbol at = expansion->obligation.from;
        for (size_t i = 0; i < path->n_parts; i++) {
            Symbol next = new_null(tableau);
            add_path(tableau, at, path->parts[i], next);
            at = next;
        }
        tableau_equate(tableau, at, expansion->obligation.to);
    } else {
        expand_repetition(expansion, path);
    }
}

static void expand_test(const Expansion *expansion)
{
    const Test *test = expansion->obligation.test;
    Symbol value = expansion->obligation.from;
    if (test->kind == TEST_TERMS) {
        for (size_t i = 0; i < test->count; i++)
            tableau_equate(new_case(expansion), value,
                           problem_symbol(expansion->problem, test->terms[i]));
        return;
    }
    TableauBranch *tableau = new_case(expansion);
    if (test->kind == TEST_KINDS)
        tableau_restrict(tableau, value, test->kinds);
    else if (test->kind == TEST_PATH)
        add_path(tableau, value, test->path, new_null(tableau));
    for (size_t i = 0; test->kind == TEST_ALL && i < test->count; i++)
        tableau_add_obligation(tableau,
                               (Obligation){OBLIGATION_TEST, value, .test = test->tests[i]});
}

static void expand_predicate(const Expansion *expansion)
{
    const GPtrArray *excluded = expansion->problem->excluded;
    Symbol value = tableau_resolve(expansion->tableau, expansion->obligation.from);
    if (!is_labelled_null(value)) {
        if (step_admits(expansion->obligation.test, value))
            new_case(expansion);
        return;
    }
    tableau_null(new_case(expansion), value)->not_excluded = true;
    for (guint i = 0; i < excluded->len; i++)
        if (step_admits(expansion->obligation.test, excluded->pdata[i]))
            tableau_equate(new_case(expansion), value, excluded->pdata[i]);
}

static bool occurs_in(const TableauBranch *tableau, const GArray *facts, Obligation obligation)
{
    Symbol value = tableau_resolve(tableau, obligation.from);
    for (guint i = 0; i < facts->len; i++)
        for (size_t place = 0; place < 3; place += obligation.kind == OBLIGATION_TERM ? 1 : 2)
            if (tableau_resolve(tableau, g_array_index(facts, SymbolTriple, i).terms[place]) ==
                value)
                return true;
    return false;
}

static void expand_occurrence(const Expansion *expansion)
{
    const TableauBranch *given = expansion->tableau;
    if (occurs_in(given, given->triples, expansion->obligation) ||
        occurs_in(given, given->word_ends, expansion->obligation)) {
        new_case(expansion);
        return;
    }
    for (size_t place = 0; place < 3;
         place += expansion->obligation.kind == OBLIGATION_TERM ? 1 : 2) {
        TableauBranch *tableau = new_case(expansion);
        Symbol terms[3];
        for (size_t i = 0; i < 3; i++)
            terms[i] = i == place ? expansion->obligation.from : new_null(tableau);
        tableau_add_triple(tableau, tableau->triples, terms[0], terms[1], terms[2]);
        tableau_add_obligation(tableau,
                               (Obligation){OBLIGATION_PREDICATE, terms[1], .test = test_any()});
    }
}

GPtrArray *obligation_expand(TableauBranch *tableau)
{
    static void (*const rules[])(const Expansion *) = {
        [OBLIGATION_PATH] = expand_path,           [OBLIGATION_TEST] = expand_test,
        [OBLIGATION_PREDICATE] = expand_predicate, [OBLIGATION_NODE] = expand_occurrence,
        [OBLIGATION_TERM] = expand_occurrence,
    };
    GArray *obligations = tableau->obligations;
    Expansion expansion = {.tableau = tableau,
                           .problem = tableau->problem,
                           .obligation =
                               g_array_index(obligations, Obligation, obligations->len - 1),
                           .cases = g_ptr_array_new_with_free_func((GDestroyNotify)tableau_free)};
    g_array_set_size(obligations, obligations->len - 1);
    rules[expansion.obligation.kind](&expansion);
    return expansion.cases;
}
