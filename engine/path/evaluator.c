#include "engine/path/evaluator.h"

#include "engine/path/direction.h"
#include "engine/path/materialised_path.h"
#include "engine/path/scc.h"

enum {
    FIRST_TURN_WORK = 2048,
    STREAM_WORK = 2048,
    FIRST_FIND_WORK = 32,
    EARLY_TERMS = 8192,
    SURVEY_WORK = 16384,
    FAIR_WORK_PER_TERM = 256,
    FIRST_WASTE_PER_TRIPLE = 64
};

typedef enum {
    STREAM_OVER,
    STREAM_READY,  /* `ready` is all that is left. */
    STREAM_SCAN,   /* The link's scan. */
    STREAM_SEARCH, /* A search from `source`, and then from each of `sources`. */
} StreamKind;

typedef struct {
    StreamKind kind;
    MatchBatch ready;
    bool backward;
    Search *search;
    Id source;
    size_t given; /* How many of the search's terms. */
    bool over;    /* The search has no more to find. */
    Ids sources;
} Stream;

struct PathEvaluator {
    PathContext *scope;
    const Path *path;
    ActiveDomain universe;
    Link *link;
    Side *sides[2];    /* Forward and backward, each made on demand. */
    Search *onward[2]; /* For path_evaluator_open_onward(). */
    IdVec *loops;
    bool has_direction, backward; /* For all pairs. */
    Stream stream;

    size_t spent, earned; /* The work of its searches from given terms, and a fair price for it. */
    size_t settled;       /* How much of the difference has gone into the listing too. */
    Listing *listing;
    bool is_listed;
};

static const Step *only_step(const Automaton *automaton)
{
    const Transition *move = automaton->transitions;
    bool single = automaton->n_transitions == 1 && automaton->start != automaton->accept;
    return single && move->step && move->step->axis == AXIS_NEXT ? move->step : NULL;
}

PathEvaluator *path_evaluator_new(PathContext *scope, const Path *path, ActiveDomain universe)
{
    PathEvaluator *relation = ARENA_NEW(scope->arena, PathEvaluator, 1);
    *relation = (PathEvaluator){.scope = scope, .path = path, .universe = universe};
    if (path->kind == PATH_STEP && path->axis == AXIS_NEXT) {
        relation->link = link_new(step_new(scope, path));
        return relation;
    }
    const Automaton *automaton = automaton_new(scope, path);
    if (only_step(automaton))
        relation->link = link_new(only_step(automaton));
    else
        relation->sides[false] = side_new(automaton, universe);
    return relation;
}

static Side *side_of(PathEvaluator *relation, bool backward)
{
    PathContext *scope = relation->scope;
    if (!relation->sides[backward]) {
        const Path *path = backward ? path_inverse(scope->arena, relation->path) : relation->path;
        relation->sides[backward] = side_new(automaton_new(scope, path), relation->universe);
    }
    return relation->sides[backward];
}

Link *path_evaluator_link(const PathEvaluator *relation)
{
    return relation->link;
}

bool path_evaluator_can_stay(const PathEvaluator *relation)
{
    return !relation->link && relation->sides[false]->can_stay;
}

static void account(PathEvaluator *relation, size_t began, size_t n_terms)
{
    relation->spent += relation->scope->work - began;
    relation->earned += (n_terms + 1) * FAIR_WORK_PER_TERM;
}

/* Works towards a listing for as long as searches have wasted, and says whether that is ready. */
static bool try_listing(PathEvaluator *relation)
{
    size_t excused = relation->earned + relation->settled;
    if (relation->is_listed || relation->spent <= excused)
        return relation->is_listed;
    size_t waste = relation->spent - excused;
    if (waste < FIRST_WASTE_PER_TRIPLE * graph_size_bound(relation->scope->graph))
        return false;
    if (!relation->listing)
        relation->listing = listing_new(relation->scope, relation->path);
    relation->settled += waste;
    return relation->is_listed = listing_advance(relation->listing, waste);
}

static Ids finish(Search *search)
{
    search_finish(search);
    search_spell_out(search);
    return (Ids){search_found(search)->list.ids, search_found(search)->list.count};
}

Ids path_evaluator_from(PathEvaluator *relation, Id term, bool backward)
{
    if (relation->link)
        return link_from(relation->link, term, backward);
    if (try_listing(relation))
        return listing_from(relation->listing, term, backward);
    size_t began = relation->scope->work;
    Search *search = side_of(relation, backward)->search;
    search_resume(search, term);
    Ids found = finish(search);
    account(relation, began, found.count);
    return found;
}

Ids path_evaluator_from_any(PathEvaluator *relation, Ids terms)
{
    Search *search = side_of(relation, false)->search;
    search_start_among(search, terms.ids, terms.count);
    return finish(search);
}

Ids path_evaluator_objects(PathEvaluator *relation)
{
    Search *search = side_of(relation, false)->search;
    search_start_everywhere(search);
    return finish(search);
}

/* Searches from both ends in turn, so it costs a few times the cheaper of the two; and each search
 * goes on where it was if its end is the same as last time. */
static bool search_between(PathEvaluator *relation, Id subject, Id object)
{
    const Id ends[] = {subject, object};
    size_t work = FIRST_TURN_WORK;
    for (bool backward = false;; backward = !backward, work += work / 2) {
        Search *search = side_of(relation, backward)->search;
        search_resume(search, ends[backward]);
        if (idset_has(search_found(search), ends[!backward]))
            return true;
        bool over = search_advance(search, work);
        search_spell_out(search);
        bool found = idset_has(search_found(search), ends[!backward]);
        if (found || over)
            return found;
    }
}

bool path_evaluator_holds(PathEvaluator *relation, Id subject, Id object)
{
    if (relation->link)
        return link_holds(relation->link, subject, object);
    if (try_listing(relation)) {
        Ids objects = listing_from(relation->listing, subject, false);
        size_t at = ids_lower_bound(objects.ids, 0, objects.count, object);
        return at < objects.count && objects.ids[at] == object;
    }
    size_t began = relation->scope->work;
    bool holds = search_between(relation, subject, object);
    account(relation, began, 0);
    return holds;
}

bool path_evaluator_leads_on(PathEvaluator *relation, Id term, bool backward)
{
    if (relation->link)
        return link_fan_out(relation->link, term, backward) > 0;
    Search *search = side_of(relation, backward)->search;
    search_resume(search, term);
    for (bool over = false;; over = search_advance(search, FIRST_FIND_WORK)) {
        bool found = search_found(search)->list.count || search_found_everything(search);
        if (found || over)
            return found;
    }
}

static void open_ready(Stream *stream, MatchBatch ready)
{
    stream->kind = ready.count ? STREAM_READY : STREAM_OVER;
    stream->ready = ready;
}

static void open_all(PathEvaluator *relation)
{
    if (relation->link) {
        link_scan_start(relation->link);
        relation->stream.kind = STREAM_SCAN;
        return;
    }
    if (!relation->has_direction)
        relation->backward =
            side_prefer_backward(side_of(relation, false), side_of(relation, true));
    relation->has_direction = true;
    Side *side = side_of(relation, relation->backward);
    relation->stream =
        (Stream){STREAM_SEARCH, .backward = relation->backward, .search = side->search,
                 .over = true, .sources = side_sources(side)};
}

void path_evaluator_open(PathEvaluator *relation, Id subject, Id object)
{
    Stream *stream = &relation->stream;
    bool backward = !subject;
    Id source = backward ? object : subject;
    MatchBatch ready = {.values = {[SUBJECT] = subject, [OBJECT] = object}};
    if (subject && object) {
        ready.count = path_evaluator_holds(relation, subject, object);
        open_ready(stream, ready);
    } else if (!source) {
        open_all(relation);
    } else if (relation->link || try_listing(relation)) {
        Ids reached = path_evaluator_from(relation, source, backward);
        ready.count = reached.count;
        ready.columns[far_end(backward)] = reached.ids;
        open_ready(stream, ready);
    } else {
        Search *search = side_of(relation, backward)->search;
        search_resume(search, source);
        *stream = (Stream){STREAM_SEARCH, .backward = backward, .search = search, .source = source};
    }
}

void path_evaluator_open_ends(PathEvaluator *relation, bool backward)
{
    Side *side = side_of(relation, backward);
    if (side->can_stay) {
        Ids sources = side_sources(side);
        search_start_among(side->search, sources.ids, sources.count);
    } else {
        search_start_everywhere(side->search);
    }
    relation->stream = (Stream){STREAM_SEARCH, .backward = backward, .search = side->search};
}

void path_evaluator_open_onward(PathEvaluator *relation, Id term, bool backward)
{
    if (!relation->onward[backward])
        relation->onward[backward] = search_new(side_of(relation, backward)->automaton);
    Search *search = relation->onward[backward];
    relation->stream = (Stream){STREAM_SEARCH, .backward = backward, .search = search,
                                .source = term, .given = search_found(search)->list.count};
    search_add_source(search, term);
}

void path_evaluator_forget(PathEvaluator *relation)
{
    for (size_t i = 0; i < G_N_ELEMENTS(relation->onward); i++)
        if (relation->onward[i])
            search_start_among(relation->onward[i], NULL, 0);
}

static void collect_loops(PathEvaluator *relation, IdVec *loops)
{
    PathContext *scope = relation->scope;
    Ids sources = side_sources(side_of(relation, false));
    if (relation->path->kind == PATH_PLUS) {
        PathEvaluator *once =
            path_evaluator_new(scope, relation->path->parts[0], relation->universe);
        cycles_collect(scope, once, sources, loops);
        return;
    }
    for (size_t i = 0; i < sources.count && path_context_spend(scope, LOOKUP_WORK); i++)
        if (path_evaluator_holds(relation, sources.ids[i], sources.ids[i]))
            idvec_push(loops, sources.ids[i]);
}

void path_evaluator_open_loops(PathEvaluator *relation)
{
    if (!relation->loops) {
        relation->loops = path_context_new_vec(relation->scope);
        collect_loops(relation, relation->loops);
    }
    const IdVec *loops = relation->loops;
    open_ready(
        &relation->stream,
        (MatchBatch){loops->count, .columns = {[SUBJECT] = loops->ids, [OBJECT] = loops->ids}});
}

static bool next_of_search(PathEvaluator *relation, MatchBatch *matches)
{
    Stream *stream = &relation->stream;
    Search *search = stream->search;
    const IdVec *found = &search_found(search)->list;
    while (!relation->scope->stopped) {
        if (stream->over) {
            if (!stream->sources.count)
                break;
            stream->source = *stream->sources.ids++;
            stream->sources.count--;
            stream->given = 0;
            search_start(search, stream->source);
        }
        /* The first terms come early, for LIMIT; the rest in order, which keeps their readers'
         * look-ups near each other. */
        bool rest = stream->given >= EARLY_TERMS;
        stream->over = search_advance(search, rest ? SIZE_MAX : STREAM_WORK);
        search_spell_out(search);
        if (rest)
            search_sort_found(search, stream->given);
        if (found->count > stream->given) {
            *matches = (MatchBatch){.count = found->count - stream->given};
            matches->values[near_end(stream->backward)] = stream->source;
            matches->columns[far_end(stream->backward)] = found->ids + stream->given;
            stream->given = found->count;
            return true;
        }
    }
    return false;
}

bool path_evaluator_next(PathEvaluator *relation, MatchBatch *matches)
{
    Stream *stream = &relation->stream;
    switch (stream->kind) {
    case STREAM_READY:
        *matches = stream->ready;
        stream->kind = STREAM_OVER;
        return true;
    case STREAM_SCAN:
        return link_scan_next(relation->link, matches);
    case STREAM_SEARCH: {
        size_t began = relation->scope->work;
        bool more = next_of_search(relation, matches);
        account(relation, began, more ? matches->count : 0);
        return more;
    }
    default:
        return false;
    }
}

double path_evaluator_estimate_from(PathEvaluator *relation, Id term, bool backward)
{
    if (relation->link)
        return (double)link_fan_out(relation->link, term, backward);
    Search *search = side_of(relation, backward)->search;
    search_resume(search, term);
    return search_survey(search, SURVEY_WORK).terms;
}

double path_evaluator_estimate(PathEvaluator *relation, double *subjects, double *objects)
{
    double pairs = 0;
    if (relation->link) {
        step_measure(link_step(relation->link, false), subjects, &pairs);
        step_measure(link_step(relation->link, true), objects, &pairs);
        return pairs;
    }
    double pairs_backward = 0;
    side_measure(side_of(relation, false), subjects, &pairs);
    side_measure(side_of(relation, true), objects, &pairs_backward);
    /* Counts say nothing of how far repetitions go; hierarchies are a few levels deep. */
    return MIN(2 * MAX(pairs, pairs_backward), *subjects * *objects);
}
