/* CONSTRUCT and DESCRIBE (SPARQL 1.1, sections 16.2 and 16.4). */
#include "engine/base/idset.h"
#include "engine/exec/stages.h"

/* One place of a template's triple. */
typedef struct {
    Port port; /* A variable's, or NULL. */
    Id term;
    size_t blank; /* The blank node's number in the template, plus one, or 0. */
} Place;

typedef struct {
    Stage stage;
    size_t n_triples;
    Place *places;
    size_t n_blanks;
    Id *blanks; /* The current solution's; NO_ID until one is needed. */
    size_t row, triple;
} Construct;

static void construct_seek(Construct *construct, size_t row)
{
    construct->row = row;
    construct->triple = 0;
    memset(construct->blanks, 0, construct->n_blanks * sizeof(Id));
}

static void construct_feed(Stage *stage)
{
    construct_seek((Construct *)stage, 0);
}

static Id instantiate(Construct *construct, const Place *place)
{
    if (!place->blank)
        return place->port ? (*place->port)[construct->row] : place->term;
    Id *blank = &construct->blanks[place->blank - 1];
    if (*blank == NO_ID)
        *blank = dict_new_blank(construct->stage.exec->terms, construct->stage.exec->budget);
    return *blank;
}

static bool is_rdf_triple(const Dict *terms, Id s, Id p, Id o)
{
    return s != NO_ID && p != NO_ID && o != NO_ID && dict_kind(terms, s) != TERM_LITERAL &&
           dict_kind(terms, p) == TERM_IRI;
}

static size_t construct_next(Stage *stage)
{
    Construct *construct = (Construct *)stage;
    stage_reserve(stage, stage->limit);
    Id *out[] = {stage_write(stage, 0), stage_write(stage, 1), stage_write(stage, 2)};
    size_t n = 0;
    while (construct->row < stage->n_input && n < stage->limit) {
        if (construct->triple == construct->n_triples) {
            construct_seek(construct, construct->row + 1);
            continue;
        }
        const Place *places = &construct->places[3 * construct->triple++];
        for (size_t i = 0; i < 3; i++)
            out[i][n] = instantiate(construct, &places[i]);
        n += is_rdf_triple(stage->exec->terms, out[0][n], out[1][n], out[2][n]);
    }
    return n;
}

static const StageType CONSTRUCT = {"template", .feed = construct_feed, .next = construct_next};

/* `labels` numbers the template's blank nodes. */
static Place find_place(const Pipeline *pipeline, VarOrTerm slot, GHashTable *labels)
{
    if (!slot.term)
        return (Place){.port = pipeline_operand(pipeline, slot.var).port};
    if (term_kind(slot.term) != TERM_BLANK)
        return (Place){.term = execution_intern(pipeline->frame->exec, slot.term)};
    if (!g_hash_table_contains(labels, slot.term))
        g_hash_table_insert(labels, (void *)slot.term,
                            GSIZE_TO_POINTER(g_hash_table_size(labels) + 1));
    return (Place){.blank = GPOINTER_TO_SIZE(g_hash_table_lookup(labels, slot.term))};
}

Stage *construct_stage(Pipeline *pipeline, Vars triple)
{
    Execution *exec = pipeline->frame->exec;
    const Query *query = exec->query;
    g_autoptr(GHashTable) labels = g_hash_table_new(g_str_hash, g_str_equal);
    Place *places = ARENA_NEW(exec->arena, Place, 3 * query->n_template);
    for (size_t i = 0; i < query->n_template; i++) {
        places[3 * i] = find_place(pipeline, query->template[i].s, labels);
        places[3 * i + 1] = find_place(pipeline, query->template[i].p, labels);
        places[3 * i + 2] = find_place(pipeline, query->template[i].o, labels);
    }
    Construct *construct = pipeline_add(pipeline, &CONSTRUCT, sizeof(Construct), triple);
    construct->stage.estimate *= (double)query->n_template;
    construct->n_triples = query->n_template;
    construct->places = places;
    construct->n_blanks = g_hash_table_size(labels);
    construct->blanks = ARENA_NEW(exec->arena, Id, construct->n_blanks);
    return &construct->stage;
}

/* A resource's description is its triples, and the descriptions of the blank nodes that are their
 * objects. Each subject is taken once, so each triple comes once. */
typedef struct {
    Stage stage;
    Operand *resources;
    Pipeline *description;
    IdSet subjects;
    size_t n_started;
} Describe;

static void add_subjects(Describe *describe, const Id *ids, size_t count, unsigned kinds)
{
    for (size_t i = 0; i < count; i++)
        if (ids[i] != NO_ID && dict_kind(describe->stage.exec->terms, ids[i]) & kinds)
            idset_add(&describe->subjects, ids[i]);
}

static void describe_feed(Stage *stage)
{
    Describe *describe = (Describe *)stage;
    for (size_t i = 0; i < stage->exec->query->n_described; i++)
        add_subjects(describe, operand_read(&describe->resources[i], stage->n_input),
                     stage->n_input, TERM_IRI | TERM_BLANK);
}

/* A resource that the query names is described even if the pattern has no solution. */
static void describe_finish(Stage *stage)
{
    Describe *describe = (Describe *)stage;
    for (size_t i = 0; i < stage->exec->query->n_described; i++)
        if (describe->resources[i].constant)
            add_subjects(describe, describe->resources[i].constant, 1, TERM_IRI);
}

static bool start_subjects(Describe *describe)
{
    Stage *seed = describe->description->seed;
    size_t count = MIN(describe->subjects.list.count - describe->n_started, seed->exec->batch_max);
    if (!count)
        return false;
    stage_reserve(seed, count);
    memcpy(stage_write(seed, 0), describe->subjects.list.ids + describe->n_started,
           count * sizeof(Id));
    describe->n_started += count;
    pipeline_start(describe->description, count);
    return true;
}

static size_t describe_next(Stage *stage)
{
    Describe *describe = (Describe *)stage;
    size_t n_rows;
    while (!(n_rows = pipeline_next(describe->description)))
        if (!start_subjects(describe))
            return 0;
    for (size_t i = 0; i < 3; i++)
        stage->columns[i] =
            *pipeline_operand(describe->description, stage->exec->query->about[i]).port;
    add_subjects(describe, stage->columns[2], n_rows, TERM_BLANK);
    return n_rows;
}

static const StageType DESCRIBE = {"description", .feed = describe_feed, .finish = describe_finish,
                                   .next = describe_next};

static void clear_subjects(void *subjects)
{
    idset_clear(subjects);
}

Stage *describe_stage(Pipeline *pipeline, Vars triple)
{
    Execution *exec = pipeline->frame->exec;
    const Query *query = exec->query;
    Operand *resources = ARENA_NEW(exec->arena, Operand, query->n_described);
    for (size_t i = 0; i < query->n_described; i++)
        resources[i] = pipeline_slot_operand(pipeline, query->described[i]);
    Describe *describe = pipeline_add(pipeline, &DESCRIBE, sizeof(Describe), triple);
    describe->resources = resources;
    describe->description = pipeline_new_seeded(
        pipeline->frame, NULL, vars_of(exec->arena, query->about, 1), &describe->stage);
    describe->subjects.list.budget = exec->budget;
    arena_defer(exec->arena, &describe->subjects, clear_subjects);
    return &describe->stage;
}
