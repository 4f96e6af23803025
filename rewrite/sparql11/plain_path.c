#include "rewrite/sparql11/plain_path.h"

#include "engine/algebra/path_parts.h"

typedef struct {
    UnionBuilder *branches;
    bool failed;
    PathSources sources;
} PlainSearch;

static const Path *add_link(UnionBuilder *branches, const Path *links, const char *predicate)
{
    Arena *arena = branches->arena;
    return term_kind(predicate) == TERM_IRI
               ? ALTERNATIVE(arena, links, path_link(arena, arena_strdup(arena, predicate)))
               : links;
}

/* The pairs of rdf:type, if no class has members beyond those of a fresh one. Otherwise NULL. */
static const Path *stated_types(UnionBuilder *branches, uint32_t table)
{
    SchemaView *view = branches->schema;
    const Definition *generic = schema_view_class(view, table, view->known->any_class);
    if (!generic || generic->body.n_clauses ||
        schema_view_check_generic(view, generic, view->known->any_class))
        return NULL;
    Ids cases = schema_view_cases(view);
    for (size_t i = 0; i < cases.count; i++) {
        const Definition *class = schema_view_class(view, table, cases.ids[i]);
        if (!class || class->body.n_clauses || class->body.n_stored != generic->body.n_stored)
            return NULL;
    }
    const Path *links = path_nothing();
    for (size_t i = 0; i < generic->body.n_stored; i++) {
        RelationKey key = generic->body.stored[i].relation->key;
        if (key.shape == SHAPE_OBJECTS)
            return NULL;
        links = add_link(branches, links, schema_view_term(view, key.predicate));
    }
    return links;
}

static const Path *plain_step(const Path *step, void *data)
{
    PlainSearch *search = data;
    UnionBuilder *branches = search->branches;
    Arena *arena = branches->arena;
    const Test *test = step->test;
    while (test->kind == TEST_PATH && path_is_self(test->path))
        test = test->path->test;
    const Path *links = NULL;
    if (step->axis == AXIS_NEXT && test->kind == TEST_TERMS) {
        g_autofree const Path **parts = g_new(const Path *, test->count);
        for (size_t i = 0; i < test->count; i++)
            parts[i] = add_link(branches, path_nothing(), test->terms[i]);
        links = path_alternative(arena, parts, test->count);
    } else if (step->axis == AXIS_CALL && !search->failed) {
        const Definition *called = definition_called(step);
        if (branches->schema->split->never_walks && !relation_is_unary(called->relation) &&
            schema_view_is_by_class(branches->schema, called))
            links = stated_types(branches, called->relation->key.table);
    }
    search->failed |= !links;
    return !links ? step : step->inverse ? path_inverse(arena, links) : links;
}

const Path *plain_path(UnionBuilder *branches, const Path *path)
{
    PlainSearch search = {branches};
    const Path *plain = path_map_steps(branches->arena, path, plain_step, &search);
    return search.failed ? NULL : plain;
}

static void note_sources(const Test *test, void *data)
{
    PlainSearch *search = data;
    SchemaView *view = search->branches->schema;
    for (size_t i = 0; test->kind == TEST_TERMS && i < test->count; i++) {
        Id predicate = schema_view_id(view, test->terms[i]);
        search->sources.store |= !predicate || schema_view_is_new(view, predicate) ||
                                 !schema_view_covers(view, predicate, NO_ID);
        search->sources.schema |=
            predicate && !view->known->in_store && schema_view_stores(view, predicate);
    }
}

PathSources plain_path_sources(UnionBuilder *branches, const Path *path)
{
    PlainSearch search = {branches};
    path_walk_tests(path, note_sources, &search);
    return search.sources;
}
