#include "engine/path/evaluator.h"

#include "engine/algebra/path_parts.h"
#include "engine/path/direction.h"
#include "engine/path/materialised_path.h"
#include "engine/path/scc.h"

enum {
    FIRST_TURN_WORK = 2048,
    STREAM_WORK = 2048,
    EXISTENCE_WORK = 32,
    EARLY_TERMS = 8192,
    ESTIMATE_WORK = 16384,
    FAIR_WORK_PER_TERM = 256,
    FIRST_WASTE_PER_TRIPLE = 64
};

typedef enum {
    STREAM_DONE,
    STREAM_READY,  /* `ready` is all that is left. */
    STREAM_SCAN,   /* The index scan. */
    STREAM_SEARCH, /* A search from `source`, and then from each of `sources`. */
} StreamKind;

typedef struct {
    StreamKind kind;
    MatchBatch ready;
    bool backward;
    ProductSearch *search;
    Id source;
    size_t n_emitted; /* How many of the search's terms have been returned. */
    bool done;        /* The search has no more to find. */
    Ids sources;
} Stream;

struct PathEvaluator {
    PathContext *context;
    const Path *path;
    ActiveDomain domain;
    IndexScan *scan;
    Direction *directions[2];      /* Forward and backward, each made on demand. */
    ProductSearch *incremental[2]; /* For path_evaluator_open_incremental(). */
    ProductSearch *prefetching[2]; /* Never restarted, so all batches together cost one search. */
    IdVec *loops;
    bool chose_direction, backward; /* The choice for enumerating all pairs. */
    Stream stream;

    size_t spent,
        allowance; /* The work of the searches from bound terms, and what their output justifies. */
    size_t invested; /* How much of the excess has been matched by work on `materialised`. */
    MaterialisedPath *materialised;
    bool is_materialised;
};

static const Step *only_step(const Automaton *automaton)
{
    const Transition *transition = automaton->transitions;
    bool single = automaton->n_transitions == 1 && automaton->start != automaton->accept;
    return single && transition->step && transition->step->axis == AXIS_NEXT ? transition->step
                                                                             : NULL;
}

static bool is_jump(const Path *path)
{
    return path->kind == PATH_STEP && path->axis == AXIS_JUMP;
}

static bool is_not_call(const Path *step)
{
    return step->axis != AXIS_CALL;
}

PathEvaluator *path_evaluator_new(PathContext *context, const Path *path, ActiveDomain domain)
{
    PathEvaluator *evaluator = ARENA_NEW(context->arena, PathEvaluator, 1);
    *evaluator = (PathEvaluator){.context = context, .path = path, .domain = domain};
    if (path->kind == PATH_STEP && path->axis == AXIS_NEXT) {
        evaluator->scan = index_scan_new(step_new(context, path));
        return evaluator;
    }
    /* A class's path ends in a jump, so it is no index scan, and often runs one way only. */
    if (path->kind == PATH_SEQUENCE && path->n_parts && is_jump(path->parts[path->n_parts - 1]))
        return evaluator;
    const Automaton *automaton = automaton_new(context, path);
    if (only_step(automaton))
        evaluator->scan = index_scan_new(only_step(automaton));
    else
        evaluator->directions[false] = direction_new(automaton, domain);
    return evaluator;
}

static Direction *direction_of(PathEvaluator *evaluator, bool backward)
{
    PathContext *context = evaluator->context;
    if (!evaluator->directions[backward]) {
        const Path *path =
            backward ? path_inverse(context->arena, evaluator->path) : evaluator->path;
        evaluator->directions[backward] =
            direction_new(automaton_new(context, path), evaluator->domain);
    }
    return evaluator->directions[backward];
}

IndexScan *path_evaluator_index_scan(const PathEvaluator *evaluator)
{
    return evaluator->scan;
}

bool path_evaluator_is_nullable(const PathEvaluator *evaluator)
{
    const Direction *forward = evaluator->directions[false];
    return forward && forward->nullable;
}

static void record_work(PathEvaluator *evaluator, size_t began, size_t n_terms)
{
    evaluator->spent += evaluator->context->work - began;
    evaluator->allowance += (n_terms + 1) * FAIR_WORK_PER_TERM;
}

/* Ski rental: spends as much on materialising the path as the searches have wasted. Returns whether
 * the materialised path is ready. */
static bool try_materialise(PathEvaluator *evaluator)
{
    size_t covered = evaluator->allowance + evaluator->invested;
    if (evaluator->is_materialised || evaluator->spent <= covered)
        return evaluator->is_materialised;
    size_t waste = evaluator->spent - covered;
    if (waste < FIRST_WASTE_PER_TRIPLE * graph_size_bound(evaluator->context->graph))
        return false;
    if (!evaluator->materialised)
        evaluator->materialised = materialised_path_new(evaluator->context, evaluator->path);
    evaluator->invested += waste;
    return evaluator->is_materialised = materialised_path_advance(evaluator->materialised, waste);
}

static Ids finish(ProductSearch *search)
{
    search_finish(search);
    search_enumerate_all(search);
    return (Ids){search_found(search)->list.ids, search_found(search)->list.count};
}

Ids path_evaluator_from(PathEvaluator *evaluator, Id term, bool backward)
{
    if (evaluator->scan)
        return index_scan_from(evaluator->scan, term, backward);
    if (try_materialise(evaluator))
        return materialised_path_from(evaluator->materialised, term, backward);
    size_t began = evaluator->context->work;
    ProductSearch *search = direction_of(evaluator, backward)->search;
    search_resume(search, term);
    Ids found = finish(search);
    record_work(evaluator, began, found.count);
    return found;
}

Ids path_evaluator_from_any(PathEvaluator *evaluator, Ids terms)
{
    ProductSearch *search = direction_of(evaluator, false)->search;
    search_start_among(search, terms.ids, terms.count);
    return finish(search);
}

void path_evaluator_prefetch(PathEvaluator *evaluator, Ids terms, bool backward)
{
    if (evaluator->scan || path_all_steps(evaluator->path, is_not_call))
        return;
    if (!evaluator->prefetching[backward])
        evaluator->prefetching[backward] = search_new(direction_of(evaluator, backward)->automaton);
    ProductSearch *search = evaluator->prefetching[backward];
    for (size_t i = 0; i < terms.count; i++)
        if (terms.ids[i])
            search_add_source(search, terms.ids[i]);
    search_finish(search);
}

Ids path_evaluator_objects(PathEvaluator *evaluator)
{
    ProductSearch *search = direction_of(evaluator, false)->search;
    search_start_everywhere(search);
    return finish(search);
}

/* Alternates between the two ends with geometrically growing work, so it costs a few times the
 * cheaper search. A search resumes if its end is the same as in the last call, and then goes first.
 */
static bool search_bidirectional(PathEvaluator *evaluator, Id subject, Id object)
{
    const Id ends[] = {subject, object};
    const Direction *back = evaluator->directions[true];
    bool resumes_backward = back && search_source(back->search) == object;
    size_t work = FIRST_TURN_WORK;
    for (bool backward = resumes_backward;; backward = !backward, work += work / 2) {
        ProductSearch *search = direction_of(evaluator, backward)->search;
        search_resume(search, ends[backward]);
        if (idset_has(search_found(search), ends[!backward]))
            return true;
        bool done = search_advance(search, work);
        search_enumerate_all(search);
        bool found = idset_has(search_found(search), ends[!backward]);
        if (found || done)
            return found;
    }
}

bool path_evaluator_holds(PathEvaluator *evaluator, Id subject, Id object)
{
    if (evaluator->scan)
        return index_scan_holds(evaluator->scan, subject, object);
    if (try_materialise(evaluator))
        return materialised_path_holds(evaluator->materialised, subject, object);
    size_t began = evaluator->context->work;
    bool holds = search_bidirectional(evaluator, subject, object);
    record_work(evaluator, began, 0);
    return holds;
}

bool path_evaluator_has_successor(PathEvaluator *evaluator, Id term, bool backward)
{
    if (evaluator->scan)
        return index_scan_fan_out(evaluator->scan, term, backward) > 0;
    ProductSearch *search = direction_of(evaluator, backward)->search;
    search_resume(search, term);
    for (bool done = false;; done = search_advance(search, EXISTENCE_WORK)) {
        bool found = search_found(search)->list.count || search_found_everything(search);
        if (found || done)
            return found;
    }
}

static void open_ready(Stream *stream, MatchBatch ready)
{
    stream->kind = ready.count ? STREAM_READY : STREAM_DONE;
    stream->ready = ready;
}

static void open_all(PathEvaluator *evaluator)
{
    if (evaluator->scan) {
        index_scan_start(evaluator->scan);
        evaluator->stream.kind = STREAM_SCAN;
        return;
    }
    if (!evaluator->chose_direction)
        evaluator->backward = direction_prefer_backward(direction_of(evaluator, false),
                                                        direction_of(evaluator, true));
    evaluator->chose_direction = true;
    Direction *direction = direction_of(evaluator, evaluator->backward);
    evaluator->stream = (Stream){.kind = STREAM_SEARCH,
                                 .backward = evaluator->backward,
                                 .search = direction->search,
                                 .done = true,
                                 .sources = direction_sources(direction)};
}

void path_evaluator_open(PathEvaluator *evaluator, Id subject, Id object)
{
    Stream *stream = &evaluator->stream;
    bool backward = !subject;
    Id source = backward ? object : subject;
    MatchBatch ready = {.values = {[SUBJECT] = subject, [OBJECT] = object}};
    if (subject && object) {
        ready.count = path_evaluator_holds(evaluator, subject, object);
        open_ready(stream, ready);
    } else if (!source) {
        open_all(evaluator);
    } else if (evaluator->scan || try_materialise(evaluator)) {
        Ids reached = path_evaluator_from(evaluator, source, backward);
        ready.count = reached.count;
        ready.columns[far_end(backward)] = reached.ids;
        open_ready(stream, ready);
    } else {
        ProductSearch *search = direction_of(evaluator, backward)->search;
        search_resume(search, source);
        *stream = (Stream){
            .kind = STREAM_SEARCH, .backward = backward, .search = search, .source = source};
    }
}

void path_evaluator_open_ends(PathEvaluator *evaluator, bool backward)
{
    Direction *direction = direction_of(evaluator, backward);
    if (direction->nullable) {
        Ids sources = direction_sources(direction);
        search_start_among(direction->search, sources.ids, sources.count);
    } else {
        search_start_everywhere(direction->search);
    }
    evaluator->stream =
        (Stream){.kind = STREAM_SEARCH, .backward = backward, .search = direction->search};
}

void path_evaluator_open_incremental(PathEvaluator *evaluator, Id term, bool backward)
{
    if (!evaluator->incremental[backward])
        evaluator->incremental[backward] = search_new(direction_of(evaluator, backward)->automaton);
    ProductSearch *search = evaluator->incremental[backward];
    evaluator->stream = (Stream){.kind = STREAM_SEARCH,
                                 .backward = backward,
                                 .search = search,
                                 .source = term,
                                 .n_emitted = search_found(search)->list.count};
    search_add_source(search, term);
}

void path_evaluator_reset_incremental(PathEvaluator *evaluator)
{
    for (size_t i = 0; i < G_N_ELEMENTS(evaluator->incremental); i++)
        if (evaluator->incremental[i])
            search_start_among(evaluator->incremental[i], NULL, 0);
}

static Ids successors_of(void *evaluator, Id term)
{
    return path_evaluator_from(evaluator, term, false);
}

static void collect_loops(PathEvaluator *evaluator, IdVec *loops)
{
    PathContext *context = evaluator->context;
    Ids sources = direction_sources(direction_of(evaluator, false));
    if (evaluator->path->kind == PATH_PLUS) {
        PathEvaluator *once =
            path_evaluator_new(context, evaluator->path->parts[0], evaluator->domain);
        scc_collect_cyclic(context, sources, successors_of, once, loops);
        return;
    }
    for (size_t i = 0; i < sources.count && path_context_spend(context, LOOKUP_WORK); i++)
        if (path_evaluator_holds(evaluator, sources.ids[i], sources.ids[i]))
            idvec_push(loops, sources.ids[i]);
}

void path_evaluator_open_loops(PathEvaluator *evaluator)
{
    if (!evaluator->loops) {
        evaluator->loops = path_context_new_vec(evaluator->context);
        collect_loops(evaluator, evaluator->loops);
    }
    const IdVec *loops = evaluator->loops;
    open_ready(
        &evaluator->stream,
        (MatchBatch){loops->count, .columns = {[SUBJECT] = loops->ids, [OBJECT] = loops->ids}});
}

static bool next_of_search(PathEvaluator *evaluator, MatchBatch *matches)
{
    Stream *stream = &evaluator->stream;
    ProductSearch *search = stream->search;
    const IdVec *found = &search_found(search)->list;
    while (!evaluator->context->stopped) {
        if (stream->done) {
            if (!stream->sources.count)
                break;
            stream->source = *stream->sources.ids++;
            stream->sources.count--;
            stream->n_emitted = 0;
            search_start(search, stream->source);
        }
        /* The first terms are streamed, for LIMIT. The rest are sorted, for locality in the lookups
         * of later operators. */
        bool rest = stream->n_emitted >= EARLY_TERMS;
        stream->done = search_advance(search, rest ? SIZE_MAX : STREAM_WORK);
        search_enumerate_all(search);
        if (rest)
            search_sort_found(search, stream->n_emitted);
        if (found->count > stream->n_emitted) {
            *matches = (MatchBatch){.count = found->count - stream->n_emitted};
            matches->values[near_end(stream->backward)] = stream->source;
            matches->columns[far_end(stream->backward)] = found->ids + stream->n_emitted;
            stream->n_emitted = found->count;
            return true;
        }
    }
    return false;
}

bool path_evaluator_next(PathEvaluator *evaluator, MatchBatch *matches)
{
    Stream *stream = &evaluator->stream;
    switch (stream->kind) {
    case STREAM_READY:
        *matches = stream->ready;
        stream->kind = STREAM_DONE;
        return true;
    case STREAM_SCAN:
        return index_scan_next(evaluator->scan, matches);
    case STREAM_SEARCH: {
        size_t began = evaluator->context->work;
        bool more = next_of_search(evaluator, matches);
        record_work(evaluator, began, more ? matches->count : 0);
        return more;
    }
    default:
        return false;
    }
}

double path_evaluator_estimate_from(PathEvaluator *evaluator, Id term, bool backward)
{
    if (evaluator->scan)
        return (double)index_scan_fan_out(evaluator->scan, term, backward);
    ProductSearch *search = direction_of(evaluator, backward)->search;
    search_resume(search, term);
    return search_estimate(search, ESTIMATE_WORK).terms;
}

double path_evaluator_estimate(PathEvaluator *evaluator, double *subjects, double *objects)
{
    double pairs = 0;
    if (evaluator->scan) {
        step_measure(index_scan_step(evaluator->scan, false), subjects, &pairs);
        step_measure(index_scan_step(evaluator->scan, true), objects, &pairs);
        return pairs;
    }
    double pairs_backward = 0;
    direction_measure(direction_of(evaluator, false), subjects, &pairs);
    direction_measure(direction_of(evaluator, true), objects, &pairs_backward);
    /* Counts say nothing of how far repetitions go; hierarchies are a few levels deep. */
    return MIN(2 * MAX(pairs, pairs_backward), *subjects * *objects);
}
