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
                              const Definition *definition, VarOrTerm member)
{
    if (is_objects_of_type(view, definition))
        return objects_recursion(view, stack, definition);
    bool is_unary = relation_is_unary(definition->relation), through_class = false;
    size_t n_levels = 0;
    /* A cycle through the objects of rdf:type is decided when it reaches them again. */
    for (; stack && !is_objects_of_type(view, stack->definition); stack = stack->next) {
        if (stack->definition != definition)
            through_class |= stack->definition && relation_is_unary(stack->definition->relation);
        else if (is_unary && !definition->relation->opaque &&
                 var_or_term_equal(stack->member, member))
            return RECURSION_REDUNDANT;
        else if (is_unary || !through_class || definition->relation->opaque || ++n_levels > 1)
            return RECURSION_UNBOUNDED;
    }
    return RECURSION_NONE;
}
