#include "reasoner/remote/needed_triples.h"

#include "rules/datalog/plan_steps.h"

#include <stdlib.h>

/* A definition whose pairs are needed for these ends. A unary one has only `s`. */
typedef struct {
    const Definition *definition;
    Id s, o;
} NeededRelation;

void needed_triples_init(NeededTriples *needed, SchemaView *view)
{
    *needed =
        (NeededTriples){.view = view, .pending = g_array_new(FALSE, FALSE, sizeof(NeededRelation))};
    tuple_table_init(&needed->patterns, 3, view->context.budget);
    tuple_table_init(&needed->visited, 3, view->context.budget);
}

void needed_triples_clear(NeededTriples *needed)
{
    tuple_table_clear(&needed->patterns);
    tuple_table_clear(&needed->visited);
    g_array_unref(needed->pending);
}

/* Only an IRI narrows a pattern, and a blank class to the triples with blank objects. */
static void add_pattern(NeededTriples *needed, Id s, Id p, Id o)
{
    const SchemaView *view = needed->view;
    if (p && schema_view_kind(view, p) != TERM_IRI)
        return;
    s = s && schema_view_kind(view, s) == TERM_IRI ? s : NO_ID;
    o = o && schema_view_kind(view, o) & (p ? TERM_IRI | TERM_BLANK : TERM_IRI) ? o : NO_ID;
    const Names names[] = {schema_view_names(view, &s), schema_view_names(view, &p),
                           schema_view_names(view, &o)};
    for (size_t i = 0; i < names[0].count; i++)
        for (size_t j = 0; j < names[1].count; j++)
            for (size_t k = 0; k < names[2].count; k++)
                tuple_table_add(&needed->patterns,
                                (Id[]){names[0].ids[i], names[1].ids[j], names[2].ids[k]});
}

static void reach(NeededTriples *needed, const Definition *definition, Id s, Id o)
{
    uint32_t count = needed->visited.count;
    NeededRelation next = {definition, s, o};
    if (definition &&
        tuple_table_add(&needed->visited, (Id[]){definition->relation->number, s, o}) == count)
        g_array_append_val(needed->pending, next);
}

/* The fresh term in a key stands for `actual`. */
static void add_stored(NeededTriples *needed, NeededRelation relation, Id fresh, Id actual)
{
    const FlatBody *body = &relation.definition->body;
    for (size_t i = 0; i < body->n_stored; i++) {
        RelationKey key = body->stored[i].relation->key;
        Id far = key.shape == SHAPE_PAIRS ? relation.o : key.anchor == fresh ? actual : key.anchor;
        bool backward = body->stored[i].inverse || key.shape == SHAPE_OBJECTS;
        add_pattern(needed, backward ? far : relation.s,
                    key.predicate == fresh ? actual : key.predicate, backward ? relation.s : far);
    }
}

static void add_generic(NeededTriples *needed, NeededRelation relation, Id fresh, Id actual)
{
    if (!relation.definition || schema_view_check_generic(needed->view, relation.definition, fresh))
        add_pattern(needed, NO_ID, NO_ID, NO_ID);
    else
        add_stored(needed, relation, fresh, actual);
}

static bool has_everything(const NeededTriples *needed)
{
    return tuple_table_find(&needed->patterns, (Id[]){NO_ID, NO_ID, NO_ID}) != NO_TUPLE ||
           !budget_ok(needed->view->context.budget);
}

static void add_classes(NeededTriples *needed, uint32_t table, Id s, Id class)
{
    SchemaView *view = needed->view;
    Id fresh = view->known->any_class;
    if (!class || schema_view_is_new(view, class))
        add_generic(needed, (NeededRelation){schema_view_class(view, table, fresh), s}, fresh,
                    class);
    Ids cases = class ? (Ids){&class, !schema_view_is_new(view, class)} : schema_view_cases(view);
    for (size_t i = 0; i < cases.count && !has_everything(needed); i++)
        reach(needed, schema_view_class(view, table, cases.ids[i]), s, NO_ID);
}

static void add_body_atom(const PlanPattern *atom, void *needed)
{
    if (atom->table == TABLE_GRAPH)
        add_pattern(needed, NO_ID, atom->p.term, NO_ID);
}

/* Each predicate that a rule reads; or all triples, if a rule reads any predicate. */
static void add_rule_bodies(NeededTriples *needed)
{
    const GArray *rules = needed->view->split->program->plan->rules;
    for (size_t r = 0; r < rules->len; r++)
        rule_walk_patterns(plan_rule(rules, r), add_body_atom, needed);
}

static Id value_in(const ResidualClause *clause, NeededRelation head, VarOrId arg)
{
    if (arg.term)
        return arg.term;
    return arg_equal(arg, clause->s) && head.s ? head.s
           : arg_equal(arg, clause->o)         ? head.o
                                               : NO_ID;
}

static void expand(NeededTriples *needed, NeededRelation relation)
{
    const Definition *definition = relation.definition;
    RelationKey key = definition->relation->key;
    if (schema_view_is_by_class(needed->view, definition)) {
        bool is_pairs = key.shape == SHAPE_PAIRS;
        add_classes(needed, key.table, is_pairs ? relation.s : key.anchor,
                    is_pairs ? relation.o : relation.s);
    } else if (definition->relation->opaque) {
        add_pattern(needed, NO_ID, key.predicate, NO_ID);
        add_rule_bodies(needed);
    }
    add_stored(needed, relation, NO_ID, NO_ID);
    for (size_t i = 0; i < definition->body.n_clauses; i++) {
        const ResidualClause *clause = &definition->body.clauses[i];
        for (const ResidualAtom *atom = clause->atoms; atom < clause->atoms + clause->n_atoms;
             atom++)
            reach(needed, atom->relation->definition, value_in(clause, relation, atom->s),
                  relation_is_unary(atom->relation) ? NO_ID : value_in(clause, relation, atom->o));
    }
}

static void add_properties(NeededTriples *needed, Triple pattern)
{
    SchemaView *view = needed->view;
    Id fresh = view->known->any_predicate, p = pattern.p;
    bool inverse = false;
    if (!p || schema_view_is_new(view, p))
        add_generic(
            needed,
            (NeededRelation){schema_view_property(view, fresh, &inverse), pattern.s, pattern.o},
            fresh, p);
    Ids cases = p ? (Ids){&p, !schema_view_is_new(view, p)} : schema_view_cases(view);
    for (size_t i = 0; i < cases.count && !has_everything(needed); i++) {
        if (schema_view_kind(view, cases.ids[i]) != TERM_IRI)
            continue;
        const Definition *definition = schema_view_property(view, cases.ids[i], &inverse);
        reach(needed, definition, inverse ? pattern.o : pattern.s, inverse ? pattern.s : pattern.o);
    }
}

void needed_triples_add(NeededTriples *needed, Triple pattern)
{
    if (pattern.p == needed->view->split->type && pattern.o)
        add_classes(needed, TABLE_GRAPH, pattern.s, pattern.o);
    else
        add_properties(needed, pattern);
    GArray *pending = needed->pending;
    while (pending->len && !has_everything(needed)) {
        NeededRelation next = g_array_index(pending, NeededRelation, pending->len - 1);
        g_array_set_size(pending, pending->len - 1);
        expand(needed, next);
    }
}

static bool is_subsumed(const NeededTriples *needed, const Id *pattern)
{
    for (unsigned kept = 0; kept < 7; kept++) {
        Id wider[3];
        for (size_t i = 0; i < 3; i++)
            wider[i] = kept >> i & 1U ? pattern[i] : NO_ID;
        if (memcmp(wider, pattern, sizeof wider) != 0 &&
            tuple_table_find(&needed->patterns, wider) != NO_TUPLE)
            return true;
    }
    return false;
}

/* A pattern as a subject, a second term that a group shares, and a third that it lists. */
static int compare_groups(const void *left, const void *right)
{
    const Id *a = left, *b = right;
    for (size_t i = 0; i < 3; i++)
        if (a[i] != b[i])
            return a[i] < b[i] ? -1 : 1;
    return 0;
}

/* With `singles`, the groups share a predicate, and those of one pattern are appended there to be
 * grouped by their objects. */
static void select_groups(const SchemaView *view, IdVec *rows, IdVec *singles,
                          FetchQuery *fetch_query, DatasetPart part)
{
    if (rows->count)
        qsort(rows->ids, rows->count / 3, 3 * sizeof(Id), compare_groups);
    g_autoptr(GPtrArray) terms = g_ptr_array_new();
    for (size_t begin = 0, end = 0; begin < rows->count; begin = end) {
        const Id *first = rows->ids + begin;
        g_ptr_array_set_size(terms, 0);
        for (; end < rows->count && memcmp(rows->ids + end, first, 2 * sizeof(Id)) == 0; end += 3)
            if (rows->ids[end + 2])
                g_ptr_array_add(terms, (char *)schema_view_term(view, rows->ids[end + 2]));
        const char *shared = first[1] ? schema_view_term(view, first[1]) : NULL;
        const char *subject = first[0] ? schema_view_term(view, first[0]) : NULL;
        TermChoices one = term_choice(&shared);
        TermChoices listed = {terms->len, (const char *const *)terms->pdata};
        if (singles && end == begin + 3)
            idvec_append(singles, (Id[]){first[0], first[2], first[1]}, 3);
        else
            fetch_query_add(fetch_query, part, term_choice(&subject), singles ? one : listed,
                            singles ? listed : one);
    }
}

void needed_triples_select(NeededTriples *needed, FetchQuery *fetch_query, DatasetPart part)
{
    SchemaView *view = needed->view;
    fetch_query->everything[part] |= view->overflowed || schema_view_unknown_read(view);
    g_auto(IdVec) rows = {.budget = view->context.budget};
    g_auto(IdVec) singles = {.budget = view->context.budget};
    for (uint32_t i = 0; i < needed->patterns.count; i++) {
        const Id *pattern = tuple_table_get(&needed->patterns, i);
        if (is_subsumed(needed, pattern))
            continue;
        if (pattern[2] && schema_view_kind(view, pattern[2]) == TERM_BLANK) {
            const char *predicate = schema_view_term(view, pattern[1]);
            fetch_query_add(fetch_query, part, (TermChoices){0}, term_choice(&predicate),
                            (TermChoices){.kind = TERM_BLANK});
        } else {
            idvec_append(&rows, pattern, 3);
        }
    }
    select_groups(view, &rows, &singles, fetch_query, part);
    select_groups(view, &singles, NULL, fetch_query, part);
}
