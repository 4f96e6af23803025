#include "reasoner/remote/iterated_fragment.h"

#include "engine/algebra/path_parts.h"
#include "engine/algebra/scope.h"
#include "reasoner/remote/path_rounds.h"

#define NO_COLUMN SIZE_MAX

typedef struct {
    Fragment base;
    Rounds *rounds;
    PathRounds *search;       /* NULL for a triple pattern. */
    Id constants[N_PLACES];   /* In the dictionary of the rounds. */
    size_t columns[N_PLACES]; /* For each place with a variable. */

    /* For the length of one request. */
    Dict *terms;
    IdRows *rows;
} IteratedFragment;

static void add_row(void *data, size_t pattern, Triple match)
{
    const IteratedFragment *fragment = data;
    const Id found[] = {match.s, match.p, match.o};
    Id row[N_PLACES] = {NO_ID};
    for (size_t place = 0; place < N_PLACES; place++) {
        size_t column = fragment->columns[place];
        if (column != NO_COLUMN && row[column] && row[column] != found[place])
            return;
        if (column != NO_COLUMN)
            row[column] = found[place];
    }
    IdVec *cells = &fragment->rows->cells;
    for (size_t i = 0; i < fragment->base.source.width; i++)
        idvec_push(cells,
                   dict_intern(fragment->terms, dict_text(rounds_terms(fragment->rounds), row[i]),
                               cells->budget));
    fragment->rows->count++;
}

/* `key` is a row of `terms`, or NULL. */
static Triple pattern_for(const IteratedFragment *fragment, const Id *key, const Dict *terms)
{
    Id ids[N_PLACES];
    for (size_t place = 0; place < N_PLACES; place++) {
        size_t column = fragment->columns[place];
        ids[place] =
            key && column != NO_COLUMN && key[column]
                ? dict_intern(rounds_terms(fragment->rounds), dict_text(terms, key[column]),
                              task_budget(fragment->base.traffic->task))
                : fragment->constants[place];
    }
    return (Triple){ids[0], ids[1], ids[2]};
}

static bool fetch(BindSource *source, BindKeys *keys, Dict *terms, IdRows *rows, GError **error)
{
    IteratedFragment *fragment = (IteratedFragment *)source;
    Traffic *traffic = fragment->base.traffic;
    size_t count = MAX(keys->count, 1);
    g_autofree Triple *patterns = g_new(Triple, count);
    for (size_t i = 0; i < count; i++)
        patterns[i] =
            pattern_for(fragment, keys->count ? keys->rows + i * source->width : NULL, terms);
    fragment->terms = terms;
    fragment->rows = rows;
    if (fragment->search && !patterns->s && !patterns->o &&
        path_is_nullable(fragment->base.pattern->path))
        traffic_fail(traffic, g_error_new_literal(RHO_ERROR, RHO_ERROR_UNSUPPORTED,
                                                  "a path of length zero matches every node"));
    if (traffic_ok(traffic) && fragment->search)
        path_rounds_solve(fragment->search, patterns, count, add_row, fragment);
    else if (traffic_ok(traffic))
        rounds_solve(fragment->rounds, patterns, count, add_row, fragment);
    return true;
}

Fragment *iterated_fragment_new(Arena *arena, Traffic *traffic, Rounds *rounds, const Op *pattern)
{
    g_auto(VarSet) scope = {0};
    varset_add_scope(&scope, pattern);
    bool is_path = pattern->kind == OP_PATH;
    unsigned *kinds = ARENA_NEW(arena, unsigned, scope.count);
    IteratedFragment *fragment = ARENA_NEW(arena, IteratedFragment, 1);
    *fragment = (IteratedFragment){
        .base = {.source =
                     {.width = scope.count, .kinds = kinds, .max_values = SIZE_MAX, .fetch = fetch},
                 .traffic = traffic,
                 .vars = arena_copy(arena, scope.vars, scope.count * sizeof(Var)),
                 .pattern = pattern},
        .rounds = rounds,
        .search = is_path ? path_rounds_new(arena, rounds, traffic, pattern->path) : NULL};
    const VarOrTerm places[] = {pattern->s, pattern->p, pattern->o};
    for (size_t place = 0; place < N_PLACES; place++) {
        const char *term = places[place].term;
        bool is_variable = !term && !(is_path && place == PLACE_PREDICATE);
        fragment->columns[place] = is_variable ? varset_find(&scope, places[place].var) : NO_COLUMN;
        if (is_variable)
            kinds[fragment->columns[place]] = OBJECT_KINDS;
        if (term)
            fragment->constants[place] =
                dict_intern(rounds_terms(rounds), span_of(term), task_budget(traffic->task));
    }
    return &fragment->base;
}
