#include "rewrite/containment/words.h"

#include "engine/algebra/nfa.h"
#include "rewrite/containment/canonical_db.h"
#include "rewrite/containment/paths.h"

enum {
    MAX_PREFIXES = 20000,
    MAX_BEHAVIOUR_WORDS = 1 << 14,
    MAX_TOTAL_WORDS = 1 << 24
};

/* The NFA of a chain, and the layout of its behaviour: a bit matrix of reachability, with a row and
 * a column for each state at the left end of the word, and then for each at the right end. */
typedef struct {
    Nfa nfa;
    size_t row_words;
    size_t offset; /* Where its matrix starts in a behaviour, which holds those of all chains. */
} ChainNfa;

/* A word that takes the path's own NFA to `state`. */
typedef struct {
    Word word;
    size_t state;
    const uint64_t *behaviour;
} WordPrefix;

typedef struct {
    ContainmentProblem *problem;
    Arena *arena;
    Nfa own; /* Of the path whose words are sought. */
    ChainNfa *chains;
    size_t behaviour_size; /* The size of a behaviour, in 64-bit words. */
    GArray *prefixes;
    GArray *words;
    GArray *accepted; /* Of WordPrefix: the accepted ones, parallel to `words`. */
} WordSearch;

static bool has_bit(const uint64_t *row, size_t bit)
{
    return row[bit / 64] >> (bit % 64) & 1U;
}

static void set_bit(uint64_t *row, size_t bit)
{
    row[bit / 64] |= UINT64_C(1) << (bit % 64);
}

static bool can_read(ContainmentProblem *problem, const Path *step, Symbol predicate)
{
    if (!predicate)
        return step_admits(step->test, NULL);
    for (const Symbol *super_properties = predicate_super_properties(problem, predicate);
         *super_properties; super_properties++)
        if (step_admits(step->test, *super_properties))
            return true;
    return false;
}

/* A reachability matrix over the NFA's states at three positions: the word's left end, its new
 * right end, and its old right end. */
typedef struct {
    size_t n_rows, row_words;
    uint64_t *rows;
} ReachMatrix;

static uint64_t *row_of(const ReachMatrix *reach, size_t row)
{
    return reach->rows + row * reach->row_words;
}

/* Reflexive-transitive closure, by Warshall's algorithm. */
static void close_reach(const ReachMatrix *reach)
{
    for (size_t via = 0; via < reach->n_rows; via++) {
        set_bit(row_of(reach, via), via);
        for (size_t row = 0; row < reach->n_rows; row++)
            for (size_t i = 0; i < reach->row_words && has_bit(row_of(reach, row), via); i++)
                row_of(reach, row)[i] |= row_of(reach, via)[i];
    }
}

/* The behaviour on a word and one more letter. `before` is NULL for the empty word. */
static void extend_behaviour(ContainmentProblem *problem, const ChainNfa *chain,
                             const uint64_t *before, Letter letter, uint64_t *after)
{
    size_t n = chain->nfa.n_states;
    size_t old_end = before ? 2 * n : 0;
    ReachMatrix reach = {3 * n, (3 * n + 63) / 64};
    g_autofree uint64_t *rows = g_new0(uint64_t, reach.n_rows * reach.row_words);
    reach.rows = rows;
    for (size_t from = 0; before && from < 2 * n; from++)
        for (size_t to = 0; to < 2 * n; to++)
            if (has_bit(before + from * chain->row_words, to))
                set_bit(row_of(&reach, from < n ? from : from + n), to < n ? to : to + n);
    for (size_t i = 0; i < chain->nfa.n_transitions; i++) {
        NfaTransition transition = chain->nfa.transitions[i];
        if (!transition.step) {
            set_bit(row_of(&reach, transition.from), transition.to);
            set_bit(row_of(&reach, n + transition.from), n + transition.to);
        } else if (can_read(problem, transition.step, letter.predicate)) {
            bool forward = transition.step->inverse == letter.inverse;
            set_bit(row_of(&reach, (forward ? old_end : n) + transition.from),
                    (forward ? n : old_end) + transition.to);
        }
    }
    close_reach(&reach);
    for (size_t from = 0; from < 2 * n; from++)
        for (size_t to = 0; to < 2 * n; to++)
            if (has_bit(row_of(&reach, from), to))
                set_bit(after + from * chain->row_words, to);
}

static WordPrefix extend(const WordSearch *search, const WordPrefix *prefix, Letter letter,
                         size_t state)
{
    ContainmentProblem *problem = search->problem;
    Letter *letters = ARENA_NEW(search->arena, Letter, prefix->word.length + 1);
    for (size_t i = 0; i < prefix->word.length; i++)
        letters[i] = prefix->word.letters[i];
    letters[prefix->word.length] = letter;
    uint64_t *behaviour = ARENA_NEW(search->arena, uint64_t, search->behaviour_size);
    for (guint i = 0; i < problem->chains->len; i++) {
        const ChainNfa *chain = &search->chains[i];
        extend_behaviour(problem, chain,
                         prefix->behaviour ? prefix->behaviour + chain->offset : NULL, letter,
                         behaviour + chain->offset);
    }
    return (WordPrefix){{prefix->word.length + 1, letters}, state, behaviour};
}

static bool same_letter(Letter a, Letter b)
{
    return a.predicate == b.predicate && a.inverse == b.inverse;
}

/* Whether a known prefix makes a new one redundant. */
static bool subsumes(const WordSearch *search, const WordPrefix *known, const WordPrefix *prefix)
{
    Word a = known->word;
    Word b = prefix->word;
    if (known->state != prefix->state || MIN(a.length, 2) != MIN(b.length, 2))
        return false;
    if (a.length && (!same_letter(a.letters[0], b.letters[0]) ||
                     !same_letter(a.letters[a.length - 1], b.letters[b.length - 1])))
        return false;
    for (size_t i = 0; a.length && i < search->behaviour_size; i++)
        if (known->behaviour[i] & ~prefix->behaviour[i])
            return false;
    return true;
}

static bool add_if_new(const WordSearch *search, GArray *list, WordPrefix prefix)
{
    for (guint i = 0; i < list->len; i++)
        if (subsumes(search, &g_array_index(list, WordPrefix, i), &prefix))
            return false;
    g_array_append_val(list, prefix);
    return true;
}

static void read_step(const WordSearch *search, const WordPrefix *prefix, NfaTransition transition)
{
    ContainmentProblem *problem = search->problem;
    const Test *test = transition.step->test;
    bool listed = test->kind == TEST_TERMS;
    size_t count = listed ? test->count : problem->excluded->len + 1;
    for (size_t i = 0; i < count; i++) {
        Symbol predicate = listed ? problem_symbol(problem, test->terms[i])
                           : i    ? problem->excluded->pdata[i - 1]
                                  : NULL;
        if (step_admits(test, predicate) && (!predicate || term_kind(predicate) == TERM_IRI))
            add_if_new(search, search->prefixes,
                       extend(search, prefix, (Letter){predicate, transition.step->inverse},
                              transition.to));
    }
}

static void explore(const WordSearch *search, WordPrefix prefix)
{
    if (prefix.state == NFA_ACCEPT && add_if_new(search, search->accepted, prefix)) {
        Word word = prefix.word;
        word.letters =
            arena_copy(search->problem->arena, word.letters, word.length * sizeof(Letter));
        g_array_append_val(search->words, word);
    }
    for (size_t i = 0; i < search->own.n_transitions; i++) {
        NfaTransition transition = search->own.transitions[i];
        if (transition.from == prefix.state && transition.step)
            read_step(search, &prefix, transition);
        else if (transition.from == prefix.state)
            add_if_new(search, search->prefixes,
                       (WordPrefix){prefix.word, transition.to, prefix.behaviour});
    }
}

static GArray *find_words(ContainmentProblem *problem, const Path *path)
{
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(GArray) prefixes = g_array_new(FALSE, TRUE, sizeof(WordPrefix));
    g_autoptr(GArray) accepted = g_array_new(FALSE, FALSE, sizeof(WordPrefix));
    g_autoptr(GArray) words = g_array_new(FALSE, FALSE, sizeof(Word));
    WordSearch search = {
        .problem = problem,
        .arena = arena,
        .own = nfa_from_path(arena, path, NFA_UNROLL_NONE),
        .chains = ARENA_NEW(arena, ChainNfa, problem->chains->len),
        .prefixes = prefixes,
        .words = words,
        .accepted = accepted,
    };
    for (guint i = 0; i < problem->chains->len; i++) {
        ChainNfa *chain = &search.chains[i];
        chain->nfa = nfa_from_path(arena, problem->chains->pdata[i], NFA_UNROLL_NONE);
        chain->row_words = (2 * chain->nfa.n_states + 63) / 64;
        chain->offset = search.behaviour_size;
        search.behaviour_size += 2 * chain->nfa.n_states * chain->row_words;
    }
    g_array_append_val(prefixes, ((WordPrefix){.state = NFA_START}));
    for (guint i = 0; i < prefixes->len; i++) {
        if (prefixes->len > MAX_PREFIXES || search.behaviour_size > MAX_BEHAVIOUR_WORDS ||
            prefixes->len * search.behaviour_size > MAX_TOTAL_WORDS ||
            !budget_ok(problem->theory->budget))
            return NULL;
        explore(&search, g_array_index(prefixes, WordPrefix, i));
    }
    return arena_defer(problem->arena, g_steal_pointer(&words), (GDestroyNotify)g_array_unref);
}

const GArray *words_of(ContainmentProblem *problem, const Path *path)
{
    void *words = NULL;
    if (!g_hash_table_lookup_extended(problem->words, path, NULL, &words))
        g_hash_table_insert(problem->words, (Path *)path, words = find_words(problem, path));
    return words;
}
