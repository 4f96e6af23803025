/* UCQ rewriting: a triple pattern becomes a union of conjunctive queries, by unfolding the
 * definition of its class or property.
 *
 * The stored parts of a definition become triple patterns, with a VALUES table where many differ in
 * one term only. Its clauses become joins (clauses.h). What follows from the schema alone is
 * computed here, and goes into one more table. A variable class or predicate takes one definition
 * for each case (schema_view.h). The result is linear in the unfolded definitions, of whose parts
 * there may be SCHEMA_MAX_ROWS.
 *
 * Example: under `:Cat sc :Pet . :feeds dom :Pet`, the pattern `?x a :Pet` becomes
 * `{ ?x a :Pet } UNION { ?x a :Cat } UNION { ?x :feeds ?object }`. */
#include "rewrite/sparql11/ucq.h"

#include "engine/store/scan.h"
#include "rewrite/sparql11/aliases.h"
#include "rewrite/sparql11/clauses.h"
#include "rewrite/sparql11/plain_path.h"
#include "rewrite/sparql11/tables.h"

#include <stdlib.h>

enum {
    MAX_SPELLED_OUT = 12, /* Stores plan a few plain patterns better than a join with VALUES. */
};

/* The form of a triple pattern for the store, in which `key` fills one place. */
typedef enum {
    FORM_MEMBERS,  /* s predicate key */
    FORM_VALUES,   /* key predicate s */
    FORM_PAIRS,    /* s key o */
    FORM_INVERSE,  /* o key s */
    FORM_SUBJECTS, /* s key [] */
    FORM_OBJECTS,  /* [] key s */
} PartForm;

/* Four ids, in the order of sorting. */
typedef struct {
    Id form, predicate, key;
    Id value; /* The case that it belongs to. */
} StoredPart;

/* Gathers the definitions of all cases of one pattern. `o` is unused for classes, and `result` is
 * the class or the predicate. An unused place has a constant. */
typedef struct {
    UnionBuilder *branches;
    VarOrTerm s, o, result;
    const Definition *generic; /* The fresh term's, if its branches cover each case. */
    bool skips_stated;         /* Another branch has the stated triples of rdf:type. */
    IdVec parts;               /* StoredParts. */
    IdVec rows;                /* Solutions that the schema gives: s, o and result. */
} Collector;

static bool is_backward(StoredPart part)
{
    return part.form == FORM_VALUES || part.form == FORM_INVERSE || part.form == FORM_OBJECTS;
}

static void collector_clear(Collector *collector)
{
    idvec_clear(&collector->parts);
    idvec_clear(&collector->rows);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Collector, collector_clear)

static Collector collector_start(UnionBuilder *branches, VarOrTerm s, VarOrTerm o, VarOrTerm result)
{
    Budget *budget = branches->schema->context.budget;
    return (Collector){.branches = branches,
                       .s = s,
                       .o = o,
                       .result = result,
                       .parts.budget = budget,
                       .rows.budget = budget};
}

static VarOrTerm unused_place(const UnionBuilder *branches)
{
    const KnownSchema *known = branches->schema->known;
    return (VarOrTerm){dict_text(known->terms, known->any_class).data};
}

static Id id_of(const Collector *collector, VarOrTerm place)
{
    return schema_view_id(collector->branches->schema, place.term);
}

static void add_row(Collector *collector, Id s, Id o, Id value)
{
    idvec_append(&collector->rows, (Id[]){s, o, value}, 3);
    collector->branches->schema->overflowed |= collector->rows.count / 3 > SCHEMA_MAX_ROWS;
}

/* A `value` of NO_ID is the term in the key's place, as for the fresh class. */
static void add_schema_triples(Collector *collector, StoredPart part)
{
    SchemaView *view = collector->branches->schema;
    bool backward = is_backward(part);
    bool is_binary = part.form == FORM_PAIRS || part.form == FORM_INVERSE;
    Id near = id_of(collector, collector->s), o = id_of(collector, collector->o);
    Id far = is_binary ? o : part.predicate ? part.key : NO_ID;
    g_auto(IdVec) pairs = {.budget = view->context.budget};
    schema_view_stored(view, part.predicate ? part.predicate : part.key, backward ? far : near,
                       backward ? near : far, &pairs);
    for (size_t i = 0; i < pairs.count; i += 2)
        add_row(collector, pairs.ids[i + backward], is_binary ? pairs.ids[i + !backward] : o,
                part.value ? part.value : pairs.ids[i + !backward]);
}

static StoredPart part_of(RelationRef ref, bool inverse, Id value)
{
    RelationKey key = ref.relation->key;
    PartForm form = key.anchor ? (key.shape == SHAPE_SUBJECTS ? FORM_MEMBERS : FORM_VALUES)
                    : key.shape == SHAPE_SUBJECTS ? FORM_SUBJECTS
                    : key.shape == SHAPE_OBJECTS  ? FORM_OBJECTS
                    : ref.inverse != inverse      ? FORM_INVERSE
                                                  : FORM_PAIRS;
    return (StoredPart){.form = form,
                        .predicate = key.anchor ? key.predicate : NO_ID,
                        .key = key.anchor ? key.anchor : key.predicate,
                        .value = value};
}

static bool is_generic(const Collector *collector, StoredPart part)
{
    const Definition *generic = part.key == part.value ? collector->generic : NULL;
    for (size_t i = 0; generic && i < generic->body.n_stored; i++) {
        StoredPart covering = part_of(generic->body.stored[i], false, NO_ID);
        if (covering.form == part.form && covering.predicate == part.predicate)
            return true;
    }
    return false;
}

static bool is_absorbed(const Collector *collector, RelationRef part)
{
    const UnionBuilder *branches = collector->branches;
    const Definition *class = branches->absorbing;
    bool is_same_member = class && relation_is_unary(part.relation) &&
                          var_or_term_equal(collector->s, branches->absorbed_member);
    for (size_t i = 0; is_same_member && i < class->body.n_stored; i++)
        if (class->body.stored[i].relation == part.relation)
            return true;
    return false;
}

static void collect_stored(Collector *collector, const Definition *definition, bool inverse,
                           Id value)
{
    SchemaView *view = collector->branches->schema;
    for (size_t i = 0; i < definition->body.n_stored && !view->overflowed; i++) {
        RelationKey key = definition->body.stored[i].relation->key;
        StoredPart part = part_of(definition->body.stored[i], inverse, value);
        bool is_known = (schema_view_kind(view, part.key) == TERM_BLANK ||
                         key.predicate == view->known->equality) &&
                        schema_view_covers(view, key.predicate, relation_key_pattern(key).o);
        if (schema_view_kind(view, key.predicate) != TERM_IRI ||
            is_absorbed(collector, definition->body.stored[i]) ||
            (is_generic(collector, part) && key.predicate != view->known->equality))
            continue;
        if (is_known || !view->known->in_store)
            add_schema_triples(collector, part);
        Names predicates = schema_view_names(view, &part.predicate);
        for (size_t k = 0; !is_known && k < predicates.count; k++)
            idvec_append(&collector->parts, (Id[]){part.form, predicates.ids[k], part.key, value},
                         4);
        view->overflowed |= collector->parts.count / 4 > SCHEMA_MAX_ROWS;
    }
}

/* All that the definition has in the closure of the schema alone. */
static void collect_closure(Collector *collector, const Definition *definition, bool inverse,
                            Id value)
{
    SchemaView *view = collector->branches->schema;
    bool is_unary = relation_is_unary(definition->relation);
    Id ends[] = {id_of(collector, collector->s), id_of(collector, collector->o)};
    g_auto(IdVec) pairs = {.budget = view->context.budget};
    const Path *path = is_unary ? NULL : plain_path(collector->branches, definition->inlined);
    if (path)
        schema_view_pairs(view, path, ends[inverse], ends[!inverse], &pairs);
    else
        schema_view_closure(view, definition->relation->key, ends[inverse],
                            is_unary ? NO_ID : ends[!inverse], &pairs);
    for (size_t i = 0; i < pairs.count; i += 2)
        add_row(collector, pairs.ids[i + inverse], is_unary ? ends[1] : pairs.ids[i + !inverse],
                value);
}

/* Returns whether a clause is left to the closure of the schema. */
static bool collect_clauses(Collector *collector, UnionBuilder *own, const Definition *definition,
                            bool inverse, Id value)
{
    bool is_unary = relation_is_unary(definition->relation), needs_closure = false;
    VarOrTerm ends[] = {collector->s, collector->o};
    for (size_t i = 0; i < definition->body.n_clauses && branches_ok(own); i++) {
        const ResidualClause *clause = &definition->body.clauses[i];
        Id head[] = {clause->s.term, is_unary ? id_of(collector, collector->o) : clause->o.term};
        if (!clause->n_atoms)
            add_row(collector, head[inverse], head[!inverse], value);
        else if (schema_view_is_schema_only(own->schema, clause))
            needs_closure = true;
        else if (!clause_is_step(definition, clause))
            clause_add(own, definition, clause, ends[inverse], ends[!inverse]);
    }
    return needs_closure;
}

static void add_classes(UnionBuilder *branches, uint32_t table, VarOrTerm s, VarOrTerm class,
                        bool skips_stated);

static void add_opaque(UnionBuilder *branches, const Definition *definition, VarOrTerm s,
                       VarOrTerm o, bool skips_stated)
{
    RelationKey key = definition->relation->key;
    if (!schema_view_is_by_class(branches->schema, definition)) {
        branches_refuse_rule(branches, definition->relation->opaque,
                             "which cannot be specialised to the schema");
    } else if (key.shape == SHAPE_PAIRS) {
        add_classes(branches, key.table, s, o, skips_stated);
    } else if (key.anchor && schema_view_kind(branches->schema, key.anchor) == TERM_BLANK) {
        branches_refuse_rule(branches, definition->relation->opaque,
                             "which needs a blank node by name");
    } else {
        add_classes(branches, key.table,
                    key.anchor ? branches_constant(branches, key.anchor)
                               : branches_helper(branches, "member"),
                    s, false);
        branches->repeats = MATCHES_MANY;
    }
}

static Op *one_row(UnionBuilder *branches, VarOrTerm place, Id value)
{
    return branches_table(branches, &place, 1, &(IdVec){&value, 1});
}

/* The definition without the steps of a unary recursion. */
static void collect_base(Collector *collector, const Definition *definition, bool inverse, Id value)
{
    UnionBuilder *branches = collector->branches;
    g_autoptr(GPtrArray) ops = g_ptr_array_new();
    UnionBuilder own = branches_nested(branches, ops);
    own.unfolding = &(Unfolding){definition, branches->unfolding, collector->s};
    VarOrTerm ends[] = {collector->s, collector->o};
    if (definition->relation->opaque) {
        add_opaque(&own, definition, ends[inverse], ends[!inverse],
                   collector->generic && value == definition->relation->key.predicate &&
                       collector->generic->relation->key.shape == SHAPE_PAIRS);
    } else if (!relation_is_unary(definition->relation) &&
               schema_view_has_trait(branches->schema, definition, TRAIT_RECURSIVE) &&
               !definition->on_demand) {
        clause_add_recursive_property(&own, definition, ends[inverse], ends[!inverse]);
    } else {
        collect_stored(collector, definition, inverse, value);
        if (collect_clauses(collector, &own, definition, inverse, value))
            collect_closure(collector, definition, inverse, value);
    }
    Op *op = branches_unite(&own);
    if (op && !collector->result.term)
        op = branches_join(branches, one_row(branches, collector->result, value), op);
    branches_add(branches, op, own.repeats);
}

static void emit(Collector *collector);

/* `C(x) <- p(x, y), C(y)` adds the terms from which `p+` leads to another member. */
static void collect_steps(Collector *collector, const Definition *definition, Id value)
{
    UnionBuilder *branches = collector->branches;
    VarOrTerm member;
    Op *steps = clause_steps(branches, definition, collector->s, &member);
    if (!steps)
        return;
    g_autoptr(GPtrArray) ops = g_ptr_array_new();
    UnionBuilder base = branches_nested(branches, ops);
    base.unfolding = &(Unfolding){NULL, branches->unfolding};
    g_auto(Collector) inner = collector_start(&base, member, collector->o, collector->result);
    collect_base(&inner, definition, false, value);
    emit(&inner);
    branches_add(branches, branches_join(branches, branches_unite(&base), steps), MATCHES_MANY);
}

static void collect(Collector *collector, const Definition *definition, bool inverse, Id value)
{
    UnionBuilder *branches = collector->branches;
    if (!definition || !branches_ok(branches))
        return;
    Recursion recursion =
        unfolding_recursion(branches->schema, branches->unfolding, definition, collector->s);
    if (recursion == RECURSION_UNBOUNDED)
        clause_refuse_recursion(branches, definition);
    if (recursion != RECURSION_NONE)
        return;
    if (definition->body.n_clauses &&
        schema_view_has_trait(branches->schema, definition, TRAIT_SCHEMA_ONLY)) {
        collect_closure(collector, definition, inverse, value);
        return;
    }
    collect_base(collector, definition, inverse, value);
    collect_steps(collector, definition, value);
}

static void add_pattern(Collector *collector, StoredPart part, Op *keys, VarOrTerm key)
{
    UnionBuilder *branches = collector->branches;
    bool projects = part.form == FORM_SUBJECTS || part.form == FORM_OBJECTS;
    bool backward = is_backward(part);
    VarOrTerm p = part.predicate ? branches_constant(branches, part.predicate) : key;
    VarOrTerm far = part.predicate ? key
                    : projects     ? branches_helper(branches, backward ? "subject" : "object")
                                   : collector->o;
    bool is_binary = !part.predicate && !projects;
    StoredPattern pattern = {.keys = keys,
                             .s = backward ? far : collector->s,
                             .p = p,
                             .o = backward ? collector->s : far,
                             .renames_subject = is_binary || !backward,
                             .renames_object = is_binary || backward};
    aliases_add_pattern(branches, &pattern,
                        projects ? MATCHES_MANY
                        : keys   ? MATCHES_FEW
                                 : MATCHES_ONCE);
}

/* For parts that differ only in their keys and values. */
static void emit_group(Collector *collector, const StoredPart *parts, size_t count)
{
    UnionBuilder *branches = collector->branches;
    g_auto(IdVec) rows = {.budget = collector->parts.budget};
    for (size_t i = 0; i < count; i++) {
        branches_check_constant(branches, parts[i].key == parts[i].value ? NO_ID : parts[i].key);
        idvec_append(&rows, (Id[]){parts[i].key, parts[i].value}, 2);
    }
    VarOrTerm key = branches_helper(branches, parts->predicate ? "class" : "property");
    Op *table = branches_key_table(branches, key, collector->result, &rows);
    size_t n_blocks = !table ? 0 : table->kind == OP_UNION ? table->n_inputs : 1;
    /* Each spelled-out pattern would repeat the table of equal terms. */
    bool prefers_list =
        branches->schema->equality || (parts->predicate && branches->lowering->lists_as_filters);
    for (size_t b = 0; b < n_blocks; b++) {
        Op *block = table->kind == OP_UNION ? table->inputs[b] : table;
        bool spell = collector->result.term && block->n_rows && block->n_rows <= MAX_SPELLED_OUT &&
                     count < MAX_SPELLED_OUT + n_blocks && (block->n_rows == 1 || !prefers_list);
        for (size_t i = 0; spell && i < block->n_rows; i++)
            add_pattern(collector, *parts, NULL, (VarOrTerm){block->cells[i]});
        if (!spell)
            add_pattern(collector, *parts, block, key);
    }
}

static int compare_forms(const void *left, const void *right)
{
    const StoredPart *a = left, *b = right;
    uint64_t x = (uint64_t)a->form << 32 | a->predicate, y = (uint64_t)b->form << 32 | b->predicate;
    return (x > y) - (x < y);
}

static void emit(Collector *collector)
{
    UnionBuilder *branches = collector->branches;
    StoredPart *parts = (StoredPart *)collector->parts.ids;
    size_t count = branches_ok(branches) ? collector->parts.count / 4 : 0;
    if (count)
        qsort(parts, count, sizeof *parts, compare_forms);
    for (size_t begin = 0, end = 0; begin < count; begin = end) {
        while (end < count && compare_forms(&parts[begin], &parts[end]) == 0)
            end++;
        emit_group(collector, parts + begin, end - begin);
    }
    const VarOrTerm places[] = {collector->s, collector->o, collector->result};
    if (branches_ok(branches))
        branches_add(branches, branches_table(branches, places, 3, &collector->rows), MATCHES_ONCE);
}

static void add_all_schema_triples(Collector *collector, bool inverse)
{
    const Graph *graph = collector->branches->schema->known->graph;
    Scan scan = scan_start(graph->layers, graph->n_layers);
    for (Triple triple; scan_next(&scan, &triple);)
        add_row(collector, inverse ? triple.o : triple.s, inverse ? triple.s : triple.o, triple.p);
}

/* The branches of the fresh term, with `result` in its place. */
static void collect_generic(Collector *collector, const Definition *definition, Id fresh)
{
    UnionBuilder *branches = collector->branches;
    if (!definition)
        return;
    const PlanRule *rule = schema_view_check_generic(branches->schema, definition, fresh);
    if (rule) {
        branches_refuse_rule(branches, rule, "which applies to any class or property");
        return;
    }
    collector->generic = definition;
    for (size_t i = 0; i < definition->body.n_stored; i++) {
        StoredPart part = part_of(definition->body.stored[i], false, NO_ID);
        if (part.predicate && schema_view_kind(branches->schema, part.predicate) != TERM_IRI)
            continue;
        if (collector->skips_stated && part.form == FORM_MEMBERS &&
            part.predicate == branches->schema->split->type)
            continue;
        add_pattern(collector, part, NULL, collector->result);
        part.key = NO_ID;
        if (branches->schema->known->in_store || collector->result.term)
            continue;
        if (part.predicate)
            add_schema_triples(collector, part);
        else
            add_all_schema_triples(collector, part.form == FORM_INVERSE);
    }
}

static void add_classes(UnionBuilder *branches, uint32_t table, VarOrTerm s, VarOrTerm class,
                        bool skips_stated)
{
    SchemaView *view = branches->schema;
    g_auto(Collector) collector = collector_start(branches, s, unused_place(branches), class);
    collector.skips_stated = skips_stated && !class.term;
    Id id = id_of(&collector, class), fresh = view->known->any_class;
    if (!id || schema_view_is_new(view, id))
        collect_generic(&collector, schema_view_class(view, table, fresh), fresh);
    Ids cases = id ? (Ids){&id, !schema_view_is_new(view, id)} : schema_view_cases(view);
    for (size_t i = 0; i < cases.count && branches_ok(branches); i++)
        if (id || branches_may_bind(branches, class.var, cases.ids[i]))
            collect(&collector, schema_view_class(view, table, cases.ids[i]), false, cases.ids[i]);
    emit(&collector);
}

void ucq_add_definition(UnionBuilder *branches, const Definition *definition, VarOrTerm s,
                        VarOrTerm o)
{
    VarOrTerm unused = unused_place(branches);
    g_auto(Collector) collector =
        collector_start(branches, s, relation_is_unary(definition->relation) ? unused : o, unused);
    collect(&collector, definition, false, branches->schema->known->any_class);
    emit(&collector);
}

void ucq_rewrite_triple(UnionBuilder *branches, VarOrTerm s, VarOrTerm p, VarOrTerm o)
{
    SchemaView *view = branches->schema;
    g_auto(Collector) collector = collector_start(branches, s, o, p);
    Id id = id_of(&collector, p), fresh = view->known->any_predicate;
    bool inverse = false;
    if (id == view->split->type && o.term) {
        add_classes(branches, TABLE_GRAPH, s, o, false);
        return;
    }
    const Definition *subjects = schema_view_subjects(view, id, id_of(&collector, o));
    if (subjects && term_kind(o.term) == TERM_IRI) {
        ucq_add_definition(branches, subjects, s, s);
        return;
    }
    if (!id || schema_view_is_new(view, id))
        collect_generic(&collector, schema_view_property(view, fresh, &inverse), fresh);
    Ids cases = id ? (Ids){&id, !schema_view_is_new(view, id)} : schema_view_cases(view);
    for (size_t i = 0; i < cases.count && branches_ok(branches); i++) {
        if (schema_view_kind(view, cases.ids[i]) != TERM_IRI)
            continue;
        const Definition *definition = schema_view_property(view, cases.ids[i], &inverse);
        collect(&collector, definition, inverse, cases.ids[i]);
    }
    emit(&collector);
}
