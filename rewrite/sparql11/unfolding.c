#include "rewrite/sparql11/unfolding.h"

static bool is_objects_of_type(const SchemaView *view, const Definition *definition)
{
    return definition && schema_view_is_by_class(view, definition) &&
           definition->relation->key.shape == SHAPE_OBJECTS && !definition->relation->key.anchor;
}

static Recursion objects_recursion(const SchemaView *view, const Unfolding *stack,
                                   const Definition *objects)
{
    bool only_inclusions = true;
    size_t n_levels = 0;
    for (; stack; stack = stack->next) {
        const Definition *outer = stack->definition;
        if (outer == objects && !only_inclusions)
            return RECURSION_UNBOUNDED;
        n_levels += outer == objects;
        only_inclusions &= outer && (!outer->relation->opaque || is_objects_of_type(view, outer));
    }
    return n_levels < 2 ? RECURSION_NONE : RECURSION_REDUNDANT;
}

Recursion unfolding_recursion(const SchemaView *view, const Unfolding *stack,
                              const Definition *definition)
{
    if (is_objects_of_type(view, definition))
        return objects_recursion(view, stack, definition);
    /* A cycle through the objects of rdf:type is decided when it reaches them again. */
    for (; stack && !is_objects_of_type(view, stack->definition); stack = stack->next)
        if (stack->definition == definition)
            return RECURSION_UNBOUNDED;
    return RECURSION_NONE;
}
