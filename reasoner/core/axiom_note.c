#include "reasoner/core/axiom_note.h"

#include "engine/base/tuple_table.h"
#include "engine/rdf/vocab.h"
#include "reasoner/core/graphs_read.h"
#include "rewrite/ignored_axioms.h"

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
    GArray *found;             /* An IgnoredAxiom for each. */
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
                          .found = g_array_new(FALSE, FALSE, sizeof(IgnoredAxiom))};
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
    IgnoredAxiom axiom;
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

static IgnoredAxiom search_cached(NoteSearch *search, Triple pattern)
{
    AxiomNotes *notes = search->notes;
    const Graph *graph = entailed_asserted(search->graph);
    if (search->graph != notes->graph || search->terms != notes->entailment->terms)
        return axiom_finder_search(search->finder, graph, pattern, &search->steps);
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&notes->lock);
    const Id key[] = {pattern.p, pattern.p == search->type ? pattern.o : NO_ID};
    uint32_t number = tuple_table_find(&notes->searched, key);
    if (number != NO_TUPLE)
        return g_array_index(notes->found, IgnoredAxiom, number);
    bool had_most_steps = search->steps > MAX_STEPS / 2;
    IgnoredAxiom axiom = axiom_finder_search(search->finder, graph, pattern, &search->steps);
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
    if (search->axiom.count || !search->steps || (s && !pattern.s) || (p && !pattern.p) ||
        (o && !pattern.o))
        return;
    search->axiom = search_cached(search, pattern);
    if (!search->axiom.count && (s || o))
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

static bool is_list(const NoteSearch *search, Id term)
{
    const Graph *graph = entailed_asserted(search->graph);
    for (size_t i = 0; i < graph->n_layers; i++) {
        const Index *spo = &graph->layers[i]->spo;
        Range items = index_narrow(spo, index_range(spo, term), id_of(search, RDF("first")));
        if (items.begin < items.end)
            return true;
    }
    return false;
}

static void append_term(GString *out, const NoteSearch *search, Id term)
{
    if (!term || dict_kind(search->terms, term) == TERM_BLANK)
        g_string_append(out, !term || is_list(search, term) ? "(...)" : "[]");
    else
        prefixes_append_term(search->notes->entailment->prefixes, out,
                             dict_text(search->terms, term));
}

static void give_note(const NoteSearch *search, RhoTask *task)
{
    g_autoptr(GString) text = g_string_new(NULL);
    append_term(text, search, search->axiom.triples[0].s);
    for (size_t i = 0; i < search->axiom.count; i++) {
        Triple triple = search->axiom.triples[i];
        g_string_append(text, i ? " ; " : " ");
        if (triple.p == search->type)
            g_string_append_c(text, 'a');
        else
            append_term(text, search, triple.p);
        g_string_append_c(text, ' ');
        append_term(text, search, triple.o);
    }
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
    for (size_t i = 0; i <= graphs->n_named && search.steps && !search.axiom.count; i++) {
        search.graph = graphs_get(graphs, i);
        if (read.reads[i ? PART_NAMED : PART_DEFAULT])
            query_walk(query, check_op, &search);
    }
    if (search.axiom.count)
        give_note(&search, task);
}
