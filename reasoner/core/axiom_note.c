#include "reasoner/core/axiom_note.h"

#include "engine/base/tuple_table.h"
#include "reasoner/core/graphs_read.h"
#include "rewrite/ignored_axioms.h"
#include "rules/proof/notation.h"

enum {
    MAX_STEPS = 50000, /* For one query: a few milliseconds. */
    MAX_CACHED = 10000,
};

struct AxiomNotes {
    const Entailment *entailment;
    const EntailedGraph *graph;
    GMutex lock; /* Guards the rest. */
    Arena *arena;
    const AxiomFinder *finder; /* NULL until a query needs it. */
    TupleTable searched;       /* Predicates and classes. */
    GArray *found;             /* An axiom for each, as a Triple. */
};

static void axiom_notes_clear(AxiomNotes *notes)
{
    g_array_unref(notes->found);
    tuple_table_clear(&notes->searched);
    arena_free(notes->arena);
    g_mutex_clear(&notes->lock);
}

AxiomNotes *axiom_notes_new(Arena *arena, const Entailment *entailment, const EntailedGraph *graph)
{
    AxiomNotes *notes = ARENA_NEW(arena, AxiomNotes, 1);
    *notes = (AxiomNotes){.entailment = entailment,
                          .graph = graph,
                          .arena = arena_new(),
                          .found = g_array_new(FALSE, FALSE, sizeof(Triple))};
    g_mutex_init(&notes->lock);
    tuple_table_init(&notes->searched, 2, NULL);
    return ARENA_OWN(arena, notes, axiom_notes_clear);
}

/* The search for one query. */
typedef struct {
    AxiomNotes *notes;
    const AxiomFinder *finder;
    const Dict *terms;
    Id type;
    const EntailedGraph *graph;
    size_t steps;
    Triple axiom;
} NoteSearch;

static const AxiomFinder *finder_for(AxiomNotes *notes, const Dict *terms, Arena *scratch)
{
    const RhoRules *rules = notes->entailment->rules;
    if (terms != notes->entailment->terms)
        return axiom_finder_new(scratch, rules->set, rules->vocabulary[VOCAB_TYPE], terms);
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&notes->lock);
    if (!notes->finder)
        notes->finder =
            axiom_finder_new(notes->arena, rules->set, rules->vocabulary[VOCAB_TYPE], terms);
    return notes->finder;
}

static Triple search_cached(NoteSearch *search, Triple pattern)
{
    AxiomNotes *notes = search->notes;
    const Graph *graph = entailed_asserted(search->graph);
    if (search->graph != notes->graph || search->terms != notes->entailment->terms)
        return axiom_finder_search(search->finder, graph, pattern, &search->steps);
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&notes->lock);
    const Id key[] = {pattern.p, pattern.p == search->type ? pattern.o : NO_ID};
    uint32_t number = tuple_table_find(&notes->searched, key);
    if (number != NO_TUPLE)
        return g_array_index(notes->found, Triple, number);
    bool had_most_steps = search->steps > MAX_STEPS / 2;
    Triple axiom = axiom_finder_search(search->finder, graph, pattern, &search->steps);
    if (notes->found->len < MAX_CACHED && (search->steps || had_most_steps)) {
        tuple_table_add(&notes->searched, key);
        g_array_append_val(notes->found, axiom);
    }
    return axiom;
}

static Id id_of(const NoteSearch *search, const char *term)
{
    return term ? dict_find(search->terms, span_of(term)) : NO_ID;
}

static void check_pattern(NoteSearch *search, const char *s, const char *p, const char *o)
{
    Triple pattern = {id_of(search, s), id_of(search, p), id_of(search, o)};
    if (search->axiom.s || !search->steps || (s && !pattern.s) || (p && !pattern.p) ||
        (o && !pattern.o))
        return;
    search->axiom = search_cached(search, pattern);
    if (!search->axiom.s && (s || o))
        search->axiom = axiom_finder_probe(search->finder, entailed_asserted(search->graph),
                                           pattern, &search->steps);
}

static void check_predicate(const char *predicate, void *search)
{
    check_pattern(search, NULL, predicate, NULL);
}

static void check_op(Op *op, void *search)
{
    if (op->kind == OP_TRIPLE)
        check_pattern(search, op->s.term, op->p.term, op->o.term);
    else if (op->kind == OP_PATH)
        path_walk_predicates(op->path, check_predicate, search);
}

static void give_note(const NoteSearch *search, RhoTask *task)
{
    const Dict *terms = search->terms;
    OwlNotation notation = {{entailed_asserted(search->graph), terms},
                            search->notes->entailment->prefixes};
    Triple axiom = search->axiom;
    const char *triple[] = {dict_text(terms, axiom.s).data, dict_text(terms, axiom.p).data,
                            dict_text(terms, axiom.o).data};
    g_autoptr(GString) text = g_string_new(NULL);
    notation_append_axiom(&notation, text, triple);
    task_note(task, RHO_REMEDY_USE_OWL_RL,
              "the rule set %s ignores the axiom `%s`, so answers may be missing; use OWL 2 RL",
              search->notes->entailment->rules->set->name, text->str);
}

void axiom_notes_check(AxiomNotes *notes, Query *query, const Graphs *graphs, RhoTask *task)
{
    const RhoRules *rules = notes->entailment->rules;
    if (!task_wants_notes(task) || ruleset_is_empty(rules->set))
        return;
    g_autoptr(Arena) scratch = arena_new();
    NoteSearch search = {.notes = notes,
                         .finder = finder_for(notes, graphs->terms, scratch),
                         .terms = graphs->terms,
                         .steps = MAX_STEPS};
    if (axiom_finder_is_idle(search.finder))
        return;
    search.type = id_of(&search, rules->vocabulary[VOCAB_TYPE]);
    GraphsRead read = graphs_read_by(query);
    for (size_t i = 0; i <= graphs->n_named && search.steps && !search.axiom.s; i++) {
        search.graph = graphs_get(graphs, i);
        if (read.reads[i ? PART_NAMED : PART_DEFAULT])
            query_walk(query, check_op, &search);
    }
    if (search.axiom.s)
        give_note(&search, task);
}
