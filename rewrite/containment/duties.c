#include "rewrite/containment/duties.h"

#include "rewrite/containment/paths.h"
#include "rewrite/containment/words.h"
#include "rewrite/containment/world.h"

typedef struct {
    const Premise *premise;
    Problem *problem;
    Duty duty;
    GPtrArray *cases;
} Split;

static Premise *new_case(const Split *split)
{
    Premise *premise = premise_copy(split->premise);
    g_ptr_array_add(split->cases, premise);
    return premise;
}

static Symbol fresh(Premise *premise)
{
    return premise_fresh(premise, NULL);
}

static void add_path(Premise *premise, Symbol from, const Path *path, Symbol to)
{
    premise_add_duty(premise, (Duty){DUTY_PATH, from, to, path});
}

static void split_step(const Split *split, const Path *step)
{
    Premise *premise = new_case(split);
    Symbol from = step->inverse ? split->duty.to : split->duty.from;
    Symbol to = step->inverse ? split->duty.from : split->duty.to;
    Symbol tested = step->axis == AXIS_SELF || step->axis == AXIS_JUMP ? to : fresh(premise);
    if (step->axis == AXIS_SELF)
        premise_equate(premise, from, to);
    else if (step->axis == AXIS_NEXT)
        premise_add_fact(premise, premise->triples, from, tested, to);
    else if (step->axis == AXIS_EDGE)
        premise_add_fact(premise, premise->triples, from, to, tested);
    else if (step->axis == AXIS_NODE)
        premise_add_fact(premise, premise->triples, tested, from, to);
    bool by_name =
        step->axis == AXIS_NEXT && step->test->kind != TEST_TERMS && path_is_regular(step);
    premise_add_duty(premise,
                     (Duty){by_name ? DUTY_PREDICATE : DUTY_TEST, tested, .test = step->test});
}

static Symbol predicate_of(Premise *premise, Letter letter, bool inner)
{
    Symbol predicate = letter.predicate ? letter.predicate : fresh(premise);
    if (!letter.predicate) {
        premise_unknown(premise, predicate)->unnamed = true;
        premise_unknown(premise, predicate)->inner = inner;
    }
    return predicate;
}

static void add_letter(Premise *premise, GArray *facts, Symbol from, Letter letter, Symbol to)
{
    premise_add_fact(premise, facts, letter.inverse ? to : from,
                     predicate_of(premise, letter, facts == premise->words),
                     letter.inverse ? from : to);
}

static void add_word(Premise *premise, Symbol from, Word word, Symbol to)
{
    if (word.length == 0) {
        premise_equate(premise, from, to);
        return;
    }
    if (word.length == 1) {
        add_letter(premise, premise->triples, from, word.letters[0], to);
        return;
    }
    add_letter(premise, premise->stubs, from, word.letters[0], fresh(premise));
    add_letter(premise, premise->stubs, fresh(premise), word.letters[word.length - 1], to);
    for (size_t i = 0; i < word.length; i++) {
        Symbol next = i + 1 < word.length ? fresh(premise) : to;
        if (next != to)
            premise_unknown(premise, next)->inner = true;
        add_letter(premise, premise->words, from, word.letters[i], next);
        from = next;
    }
}

static bool is_transitive_link(Problem *problem, const Path *path)
{
    return path->kind == PATH_STEP && path->axis == AXIS_NEXT && path->test->kind == TEST_TERMS &&
           path->test->count == 1 && term_kind(path->test->terms[0]) == TERM_IRI &&
           predicate_is_transitive(problem, problem_value(problem, path->test->terms[0]));
}

static void split_repetition(const Split *split, const Path *path)
{
    Symbol from = split->duty.from;
    Symbol to = split->duty.to;
    const Path *part = path->parts[0];
    bool once_will_do = path->kind == PATH_OPTIONAL || is_transitive_link(split->problem, part);
    const GArray *words =
        !once_will_do && path_is_regular(path) ? words_of(split->problem, path) : NULL;
    for (guint i = 0; words && i < words->len; i++)
        add_word(new_case(split), from, g_array_index(words, Word, i), to);
    if (words)
        return;
    if (path->kind != PATH_PLUS)
        premise_equate(new_case(split), from, to);
    add_path(new_case(split), from, part, to);
    if (once_will_do)
        return;
    /* Of twice or more, only the first and the last time are kept. */
    Premise *longer = new_case(split);
    Gap gap = {fresh(longer), fresh(longer)};
    add_path(longer, from, part, gap.from);
    add_path(longer, gap.to, part, to);
    g_array_append_val(longer->gaps, gap);
}

static void split_path(const Split *split)
{
    const Path *path = split->duty.path;
    if (path->kind == PATH_STEP) {
        split_step(split, path);
    } else if (path->kind == PATH_ALTERNATIVE) {
        for (size_t i = 0; i < path->n_parts; i++)
            add_path(new_case(split), split->duty.from, path->parts[i], split->duty.to);
    } else if (path->kind == PATH_SEQUENCE) {
        Premise *premise = new_case(split);
        Symbol at = split->duty.from;
        for (size_t i = 0; i < path->n_parts; i++) {
            Symbol next = fresh(premise);
            add_path(premise, at, path->parts[i], next);
            at = next;
        }
        premise_equate(premise, at, split->duty.to);
    } else {
        split_repetition(split, path);
    }
}

static void split_test(const Split *split)
{
    const Test *test = split->duty.test;
    Symbol value = split->duty.from;
    if (test->kind == TEST_TERMS) {
        for (size_t i = 0; i < test->count; i++)
            premise_equate(new_case(split), value, problem_value(split->problem, test->terms[i]));
        return;
    }
    Premise *premise = new_case(split);
    if (test->kind == TEST_KINDS)
        premise_restrict(premise, value, test->kinds);
    else if (test->kind == TEST_PATH)
        add_path(premise, value, test->path, fresh(premise));
    for (size_t i = 0; test->kind == TEST_ALL && i < test->count; i++)
        premise_add_duty(premise, (Duty){DUTY_TEST, value, .test = test->tests[i]});
}

static void split_predicate(const Split *split)
{
    const GPtrArray *excluded = split->problem->excluded;
    Symbol value = premise_resolve(split->premise, split->duty.from);
    if (!is_unknown(value)) {
        if (step_admits(split->duty.test, value))
            new_case(split);
        return;
    }
    premise_unknown(new_case(split), value)->unnamed = true;
    for (guint i = 0; i < excluded->len; i++)
        if (step_admits(split->duty.test, excluded->pdata[i]))
            premise_equate(new_case(split), value, excluded->pdata[i]);
}

static bool is_mentioned(const Premise *premise, const GArray *facts, Duty duty)
{
    Symbol value = premise_resolve(premise, duty.from);
    for (guint i = 0; i < facts->len; i++)
        for (size_t place = 0; place < 3; place += duty.kind == DUTY_TERM ? 1 : 2)
            if (premise_resolve(premise, g_array_index(facts, Fact, i).terms[place]) == value)
                return true;
    return false;
}

static void split_mention(const Split *split)
{
    const Premise *given = split->premise;
    if (is_mentioned(given, given->triples, split->duty) ||
        is_mentioned(given, given->stubs, split->duty)) {
        new_case(split);
        return;
    }
    for (size_t place = 0; place < 3; place += split->duty.kind == DUTY_TERM ? 1 : 2) {
        Premise *premise = new_case(split);
        Symbol terms[3];
        for (size_t i = 0; i < 3; i++)
            terms[i] = i == place ? split->duty.from : fresh(premise);
        premise_add_fact(premise, premise->triples, terms[0], terms[1], terms[2]);
        premise_add_duty(premise, (Duty){DUTY_PREDICATE, terms[1], .test = test_any()});
    }
}

GPtrArray *duty_cases(Premise *premise)
{
    static void (*const splitters[])(const Split *) = {
        [DUTY_PATH] = split_path,           [DUTY_TEST] = split_test,
        [DUTY_PREDICATE] = split_predicate, [DUTY_NODE] = split_mention,
        [DUTY_TERM] = split_mention,
    };
    GArray *duties = premise->duties;
    Split split = {premise, premise->problem, g_array_index(duties, Duty, duties->len - 1),
                   g_ptr_array_new_with_free_func((GDestroyNotify)premise_free)};
    g_array_set_size(duties, duties->len - 1);
    splitters[split.duty.kind](&split);
    return split.cases;
}
