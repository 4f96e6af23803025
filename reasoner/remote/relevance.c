#include "reasoner/remote/relevance.h"

#include "engine/algebra/path_parts.h"
#include "engine/algebra/scope.h"

typedef struct {
    FetchQuery *fetch_query;
    Hierarchy *const *hierarchies;
    bool by_predicate_only; /* Ignore constant subjects and objects. */
    DatasetPart part;
} Tracer;

static void trace_op(Tracer tracer, const Op *op, const VarSet *nodes);

static void want_everything(Tracer tracer)
{
    tracer.fetch_query->everything[tracer.part] = true;
}

/* The IRIs and literals among the ids. */
static TermChoices nameable_terms(Hierarchy *hierarchy, Ids ids)
{
    const char **terms = ARENA_NEW(hierarchy->scope->arena, const char *, ids.count);
    size_t count = 0;
    for (size_t i = 0; i < ids.count; i++)
        if (hierarchy_kind(hierarchy, ids.ids[i]) != TERM_BLANK)
            terms[count++] = hierarchy_term(hierarchy, ids.ids[i]);
    return (TermChoices){count, terms};
}

static TermChoices only(const char *const *term)
{
    return (TermChoices){*term != NULL, term};
}

/* The predicates to which `types` gives this class, or any if that is NO_ID. */
static TermChoices predicates_giving_type(Hierarchy *hierarchy, const Path *types, Id class)
{
    Arena *arena = hierarchy->scope->arena;
    const Path *iri = path_step(arena, AXIS_SELF, false, test_kinds(arena, TERM_IRI));
    g_auto(IdVec) pairs = {.budget = hierarchy->context.budget};
    hierarchy_pairs(hierarchy, SEQUENCE(arena, iri, types), NO_ID, class, &pairs);
    for (size_t i = 0; i < pairs.count / 2; i++)
        pairs.ids[i] = pairs.ids[2 * i];
    return nameable_terms(hierarchy, (Ids){pairs.ids, ids_sort_unique(pairs.ids, pairs.count / 2)});
}

static void trace_types(Tracer tracer, const char *subject, const char *class_term)
{
    Hierarchy *hierarchy = tracer.hierarchies[tracer.part];
    Id class = hierarchy_id(hierarchy, class_term);
    if (ids_have(hierarchy->type_domains, class) || ids_have(hierarchy->type_ranges, class))
        class = NO_ID;
    if (hierarchy_class_is_open(hierarchy, class)) {
        want_everything(tracer);
        return;
    }
    if (!class && hierarchy->type_ranges.count)
        subject = NULL;
    TermChoices types = nameable_terms(hierarchy, hierarchy->type_predicates);
    Ids below = class ? hierarchy_follow(hierarchy, hierarchy->classes_up, class, true) : (Ids){0};
    TermChoices classes = nameable_terms(hierarchy, below);
    fetch_query_add(tracer.fetch_query, tracer.part, subject, types, classes);
    if (classes.count < below.count)
        fetch_query_add_blank_objects(tracer.fetch_query, tracer.part, types);

    const RulePaths *paths = &hierarchy->paths;
    TermChoices domains =
        predicates_giving_type(hierarchy, class ? hierarchy->subject_types : paths->domains, class);
    TermChoices ranges =
        predicates_giving_type(hierarchy, class ? hierarchy->object_types : paths->ranges, class);
    if (domains.count)
        fetch_query_add(tracer.fetch_query, tracer.part, subject, domains, (TermChoices){0});
    if (ranges.count)
        fetch_query_add(tracer.fetch_query, tracer.part, NULL, ranges, only(&subject));
}

/* NULL is any term. */
static void trace_triple(Tracer tracer, const char *s, const char *p, const char *o)
{
    Hierarchy *hierarchy = tracer.hierarchies[tracer.part];
    if (tracer.by_predicate_only)
        s = o = NULL;
    Id predicate = hierarchy_id(hierarchy, p);
    if (!hierarchy_is_settled(hierarchy) || hierarchy_predicate_is_open(hierarchy, predicate)) {
        want_everything(tracer);
        return;
    }
    Ids below = p ? hierarchy_below(hierarchy, predicate) : (Ids){0};
    fetch_query_add(tracer.fetch_query, tracer.part, s, nameable_terms(hierarchy, below), only(&o));
    if (hierarchy->paths.derived[VOCAB_TYPE] &&
        (!p || ids_have(below, hierarchy->roles[VOCAB_TYPE])))
        trace_types(tracer, s, o);
    if (hierarchy->overflowed)
        want_everything(tracer);
}

static void trace_path(Tracer tracer, const Path *path);

static void trace_test(Tracer tracer, const Test *test)
{
    if (test->kind == TEST_PATH)
        trace_path(tracer, test->path);
    if (test->kind == TEST_PATTERN)
        trace_op(tracer, test->pattern, NULL);
    for (size_t i = 0; test->tests && i < test->count; i++)
        trace_test(tracer, test->tests[i]);
}

/* The test that lists every predicate which can pass, or NULL. */
static const Test *enumerating_test(const Test *test)
{
    for (size_t i = 0; test->kind == TEST_ALL && i < test->count; i++)
        if (test->tests[i]->kind == TEST_TERMS)
            return test->tests[i];
    return test->kind == TEST_TERMS ? test : NULL;
}

static void trace_path(Tracer tracer, const Path *path)
{
    for (size_t i = 0; i < path->n_parts; i++)
        trace_path(tracer, path->parts[i]);
    if (path->kind != PATH_STEP)
        return;
    trace_test(tracer, path->test);
    const Test *predicates = path->axis == AXIS_NEXT ? enumerating_test(path->test) : NULL;
    for (size_t i = 0; predicates && i < predicates->count; i++)
        if (term_kind(predicates->terms[i]) == TERM_IRI)
            trace_triple(tracer, NULL, predicates->terms[i], NULL);
    if (!predicates && !path_is_self(path))
        want_everything(tracer);
}

static bool is_node(VarOrTerm slot, const VarSet *nodes)
{
    return !slot.term && nodes && varset_has(nodes, slot.var);
}

/* A nullable path matches every term of the graph, unless a constant or a join anchors one of its
 * ends. */
static void trace_path_pattern(Tracer tracer, const Op *op, const VarSet *nodes)
{
    bool anchored = is_node(op->s, nodes) || is_node(op->o, nodes) ||
                    (!op->over_terms && (op->s.term || op->o.term));
    if (!anchored && path_is_nullable(op->path))
        want_everything(tracer);
    trace_path(tracer, op->path);
}

static void trace_expr(Tracer tracer, const Expr *expr)
{
    if (expr && expr->pattern)
        trace_op(tracer, expr->pattern, NULL);
    for (size_t i = 0; expr && i < expr->n_args; i++)
        trace_expr(tracer, expr->args[i]);
}

/* Whether it has no solutions on a graph that has none of its triples. */
static bool needs_triples(const Op *op)
{
    for (size_t i = 0; op->kind == OP_JOIN && i < op->n_inputs; i++)
        if (op->inputs[i]->kind == OP_TRIPLE)
            return true;
    return op->kind == OP_TRIPLE;
}

static void note_nodes(const Op *join, VarSet *nodes)
{
    for (size_t i = 0; i < join->n_inputs; i++) {
        const Op *op = join->inputs[i];
        if (op->kind == OP_TRIPLE && !op->s.term)
            varset_add(nodes, op->s.var);
        if (op->kind == OP_TRIPLE && !op->o.term)
            varset_add(nodes, op->o.var);
    }
}

/* `nodes` are the subjects and objects of the triple patterns that `op` is joined to, or NULL. */
static void trace_op(Tracer tracer, const Op *op, const VarSet *nodes)
{
    g_auto(VarSet) own_nodes = {0};
    if (op->kind == OP_TRIPLE) {
        trace_triple(tracer, op->s.term, op->p.term, op->o.term);
    } else if (op->kind == OP_PATH) {
        trace_path_pattern(tracer, op, nodes);
    } else if (op->kind == OP_JOIN) {
        note_nodes(op, &own_nodes);
    } else if (op->kind == OP_GRAPH) {
        tracer.part = PART_NAMED;
        tracer.fetch_query->graph_names |=
            !tracer.hierarchies[PART_NAMED]->in_store || !needs_triples(op->inputs[0]);
    }
    trace_expr(tracer, op->expr);
    for (size_t i = 0; i < op->n_keys; i++)
        trace_expr(tracer, op->keys[i].expr);
    for (size_t i = 0; i < op->n_aggregates; i++)
        trace_expr(tracer, op->aggregates[i].expr);
    for (size_t i = 0; i < op->n_inputs; i++)
        trace_op(tracer, op->inputs[i], &own_nodes);
}

/* DESCRIBE follows blank nodes, which no pattern can name, so it needs all their triples. */
static void trace_query(Tracer tracer, const Query *query)
{
    for (size_t i = 0; i < query->n_from_queries; i++)
        trace_query(tracer, query->from_queries[i]);
    if (query->n_from_queries)
        return;
    trace_op(tracer, query->root, NULL);
    for (size_t i = 0; i < query->n_described; i++)
        trace_triple(tracer, query->described[i].term, NULL, NULL);
    if (query->n_described)
        fetch_query_add_blanks(tracer.fetch_query, PART_DEFAULT);
}

void relevance_select(FetchQuery *fetch_query, const Query *query, Hierarchy *const *hierarchies)
{
    trace_query((Tracer){fetch_query, hierarchies}, query);
}

/* Whether the clause's head may match a wanted triple. A helper predicate always counts. */
static bool may_derive_wanted(const Clause *clause, GHashTable *wanted)
{
    const Atom *head = clause->head;
    return head && (head->helper || !head->p.term || g_hash_table_contains(wanted, head->p.term));
}

static void trace_rule_body(Tracer tracer, const Clause *clause)
{
    for (const Atom *atom = clause->atoms; atom < clause->atoms + clause->n_atoms; atom++) {
        if (atom->path)
            trace_path_pattern(
                tracer, &(Op){.kind = OP_PATH, .s = atom->s, .o = atom->o, .path = atom->path},
                NULL);
        else if (!atom->helper)
            trace_triple(tracer, NULL, atom->p.term, NULL);
    }
}

void relevance_select_by_rules(FetchQuery *fetch_query, const Query *query,
                               Hierarchy *const *hierarchies, const RuleSet *rules)
{
    Tracer tracer = {fetch_query, hierarchies, true};
    trace_query(tracer, query);
    fetch_query->graph_names |= fetch_query->graphs.reads[PART_NAMED] && rules->axioms->len;
    for (; tracer.part < N_PARTS; tracer.part++) {
        GHashTable *wanted = fetch_query->predicates[tracer.part];
        for (guint known = 0; known < g_hash_table_size(wanted);) {
            known = g_hash_table_size(wanted);
            for (guint i = 0; i < rules->clauses->len; i++)
                if (may_derive_wanted(ruleset_clause(rules, i), wanted))
                    trace_rule_body(tracer, ruleset_clause(rules, i));
        }
    }
}
