#include "rewrite/containment/words.h"

#include "rewrite/containment/paths.h"
#include "rewrite/containment/world.h"

enum {
    MAX_PREFIXES = 20000,
    MAX_BEHAVIOUR_WORDS = 1 << 14,
    MAX_TOTAL_WORDS = 1 << 24
};

typedef struct {
    size_t from, to;
    const Path *step; /* NULL for an empty move. */
} Move;

/* It starts in state 0 and accepts in state 1. Its behaviour has a row for each state at the left
 * end of the word, and then for each at the right end: the bits of those that it can get to. */
typedef struct {
    size_t n_states;
    GArray *moves;
    size_t row_words;
    size_t offset; /* Of its rows among all machines'. */
} Machine;

/* A word that can be continued from `state` of the path's own machine. */
typedef struct {
    Word word;
    size_t state;
    const uint64_t *behaviour;
} Prefix;

typedef struct {
    Problem *problem;
    Arena *arena;
    Machine own;
    Machine *machines;
    size_t n_words; /* In a behaviour. */
    GArray *prefixes;
    GArray *words;
    GArray *finished; /* Of Prefix: those behind `words`. */
} Explorer;

static void build(Machine *machine, const Path *path, size_t from, size_t to)
{
    if (path->kind == PATH_SEQUENCE && path->n_parts) {
        for (size_t i = 0; i < path->n_parts; i++) {
            size_t next = i + 1 == path->n_parts ? to : machine->n_states++;
            build(machine, path->parts[i], from, next);
            from = next;
        }
    } else if (path->kind == PATH_STAR || path->kind == PATH_PLUS) {
        size_t before = machine->n_states++;
        size_t after = path->kind == PATH_STAR ? before : machine->n_states++;
        g_array_append_vals(machine->moves, (Move[]){{from, before}, {after, before}, {after, to}},
                            3);
        build(machine, path->parts[0], before, after);
    } else {
        if (path->kind != PATH_ALTERNATIVE)
            g_array_append_val(machine->moves,
                               ((Move){from, to, path->kind == PATH_STEP ? path : NULL}));
        for (size_t i = 0; i < path->n_parts; i++)
            build(machine, path->parts[i], from, to);
    }
}

static Machine machine_of(Arena *arena, const Path *path)
{
    Machine machine = {2, g_array_new(FALSE, FALSE, sizeof(Move))};
    arena_defer(arena, machine.moves, (GDestroyNotify)g_array_unref);
    build(&machine, path, 0, 1);
    machine.row_words = (2 * machine.n_states + 63) / 64;
    return machine;
}

static bool has_bit(const uint64_t *row, size_t bit)
{
    return row[bit / 64] >> (bit % 64) & 1U;
}

static void set_bit(uint64_t *row, size_t bit)
{
    row[bit / 64] |= UINT64_C(1) << (bit % 64);
}

static bool can_read(Problem *problem, const Path *step, Symbol predicate)
{
    if (!predicate)
        return step_admits(step->test, NULL);
    for (const Symbol *above = predicate_above(problem, predicate); *above; above++)
        if (step_admits(step->test, *above))
            return true;
    return false;
}

/* The machine's states at three places: the word's left end, its new right end, and its old one. */
typedef struct {
    size_t n_rows, row_words;
    uint64_t *rows;
} Reach;

static uint64_t *row_of(const Reach *reach, size_t row)
{
    return reach->rows + row * reach->row_words;
}

static void close_reach(const Reach *reach)
{
    for (size_t via = 0; via < reach->n_rows; via++) {
        set_bit(row_of(reach, via), via);
        for (size_t row = 0; row < reach->n_rows; row++)
            for (size_t i = 0; i < reach->row_words && has_bit(row_of(reach, row), via); i++)
                row_of(reach, row)[i] |= row_of(reach, via)[i];
    }
}

/* The behaviour on a word and one more letter. `before` is NULL for the empty word. */
static void extend_machine(Problem *problem, const Machine *machine, const uint64_t *before,
                           Letter letter, uint64_t *after)
{
    size_t n = machine->n_states;
    size_t old_end = before ? 2 * n : 0;
    Reach reach = {3 * n, (3 * n + 63) / 64};
    g_autofree uint64_t *rows = reach.rows = g_new0(uint64_t, reach.n_rows * reach.row_words);
    for (size_t from = 0; before && from < 2 * n; from++)
        for (size_t to = 0; to < 2 * n; to++)
            if (has_bit(before + from * machine->row_words, to))
                set_bit(row_of(&reach, from < n ? from : from + n), to < n ? to : to + n);
    for (guint i = 0; i < machine->moves->len; i++) {
        Move move = g_array_index(machine->moves, Move, i);
        if (!move.step) {
            set_bit(row_of(&reach, move.from), move.to);
            set_bit(row_of(&reach, n + move.from), n + move.to);
        } else if (can_read(problem, move.step, letter.predicate)) {
            bool onward = move.step->inverse == letter.inverse;
            set_bit(row_of(&reach, (onward ? old_end : n) + move.from),
                    (onward ? n : old_end) + move.to);
        }
    }
    close_reach(&reach);
    for (size_t from = 0; from < 2 * n; from++)
        for (size_t to = 0; to < 2 * n; to++)
            if (has_bit(row_of(&reach, from), to))
                set_bit(after + from * machine->row_words, to);
}

static Prefix extend(const Explorer *explorer, const Prefix *prefix, Letter letter, size_t state)
{
    Problem *problem = explorer->problem;
    Letter *letters = ARENA_NEW(explorer->arena, Letter, prefix->word.length + 1);
    for (size_t i = 0; i < prefix->word.length; i++)
        letters[i] = prefix->word.letters[i];
    letters[prefix->word.length] = letter;
    uint64_t *behaviour = ARENA_NEW(explorer->arena, uint64_t, explorer->n_words);
    for (guint i = 0; i < problem->chains->len; i++) {
        const Machine *machine = &explorer->machines[i];
        extend_machine(problem, machine,
                       prefix->behaviour ? prefix->behaviour + machine->offset : NULL, letter,
                       behaviour + machine->offset);
    }
    return (Prefix){{prefix->word.length + 1, letters}, state, behaviour};
}

static bool same_letter(Letter a, Letter b)
{
    return a.predicate == b.predicate && a.inverse == b.inverse;
}

static bool stands_for(const Explorer *explorer, const Prefix *known, const Prefix *prefix)
{
    Word a = known->word;
    Word b = prefix->word;
    if (known->state != prefix->state || MIN(a.length, 2) != MIN(b.length, 2))
        return false;
    if (a.length && (!same_letter(a.letters[0], b.letters[0]) ||
                     !same_letter(a.letters[a.length - 1], b.letters[b.length - 1])))
        return false;
    for (size_t i = 0; a.length && i < explorer->n_words; i++)
        if (known->behaviour[i] & ~prefix->behaviour[i])
            return false;
    return true;
}

static bool add_if_new(const Explorer *explorer, GArray *list, Prefix prefix)
{
    for (guint i = 0; i < list->len; i++)
        if (stands_for(explorer, &g_array_index(list, Prefix, i), &prefix))
            return false;
    g_array_append_val(list, prefix);
    return true;
}

static void read_step(const Explorer *explorer, const Prefix *prefix, Move move)
{
    Problem *problem = explorer->problem;
    const Test *test = move.step->test;
    bool listed = test->kind == TEST_TERMS;
    size_t count = listed ? test->count : problem->excluded->len + 1;
    for (size_t i = 0; i < count; i++) {
        Symbol predicate = listed ? problem_value(problem, test->terms[i])
                           : i    ? problem->excluded->pdata[i - 1]
                                  : NULL;
        if (step_admits(test, predicate) && (!predicate || term_kind(predicate) == TERM_IRI))
            add_if_new(explorer, explorer->prefixes,
                       extend(explorer, prefix, (Letter){predicate, move.step->inverse}, move.to));
    }
}

static void explore(const Explorer *explorer, Prefix prefix)
{
    if (prefix.state == 1 && add_if_new(explorer, explorer->finished, prefix)) {
        Word word = prefix.word;
        word.letters =
            arena_copy(explorer->problem->arena, word.letters, word.length * sizeof(Letter));
        g_array_append_val(explorer->words, word);
    }
    for (guint i = 0; i < explorer->own.moves->len; i++) {
        Move move = g_array_index(explorer->own.moves, Move, i);
        if (move.from == prefix.state && move.step)
            read_step(explorer, &prefix, move);
        else if (move.from == prefix.state)
            add_if_new(explorer, explorer->prefixes,
                       (Prefix){prefix.word, move.to, prefix.behaviour});
    }
}

static GArray *find_words(Problem *problem, const Path *path)
{
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(GArray) prefixes = g_array_new(FALSE, TRUE, sizeof(Prefix));
    g_autoptr(GArray) finished = g_array_new(FALSE, FALSE, sizeof(Prefix));
    g_autoptr(GArray) words = g_array_new(FALSE, FALSE, sizeof(Word));
    Explorer explorer = {problem,
                         arena,
                         machine_of(arena, path),
                         ARENA_NEW(arena, Machine, problem->chains->len),
                         .prefixes = prefixes,
                         words,
                         finished};
    for (guint i = 0; i < problem->chains->len; i++) {
        Machine *machine = &explorer.machines[i];
        *machine = machine_of(arena, problem->chains->pdata[i]);
        machine->offset = explorer.n_words;
        explorer.n_words += 2 * machine->n_states * machine->row_words;
    }
    g_array_set_size(prefixes, 1);
    for (guint i = 0; i < prefixes->len; i++) {
        if (prefixes->len > MAX_PREFIXES || explorer.n_words > MAX_BEHAVIOUR_WORDS ||
            prefixes->len * explorer.n_words > MAX_TOTAL_WORDS ||
            !budget_ok(problem->theory->budget))
            return NULL;
        explore(&explorer, g_array_index(prefixes, Prefix, i));
    }
    return arena_defer(problem->arena, g_steal_pointer(&words), (GDestroyNotify)g_array_unref);
}

const GArray *words_of(Problem *problem, const Path *path)
{
    void *words = NULL;
    if (!g_hash_table_lookup_extended(problem->words, path, NULL, &words))
        g_hash_table_insert(problem->words, (Path *)path, words = find_words(problem, path));
    return words;
}
