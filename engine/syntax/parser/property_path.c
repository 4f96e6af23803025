/* SPARQL's property paths. */
#include "engine/syntax/parser/dialects.h"

bool parser_at_property_path(const Parser *parser)
{
    return parser_at_iri(parser) || parser_at_a(parser) || parser_at(parser, "^") ||
           parser_at(parser, "!") || parser_at(parser, "(") || parser_at_axis(parser);
}

const Path *parser_join_paths(Parser *parser, PathKind kind, const GPtrArray *parts)
{
    if (parts->len == 1)
        return parts->pdata[0];
    const Path *path = (kind == PATH_SEQUENCE ? path_sequence : path_alternative)(
        parser->arena, (const Path *const *)parts->pdata, parts->len);
    parser_count_parts(parser, path->n_parts);
    return parser->error ? path_identity() : path;
}

const Path *parse_path_list(Parser *parser, PathKind kind, const char *separator,
                            const Path *(*parse_part)(Parser *parser))
{
    g_autoptr(GPtrArray) parts = g_ptr_array_new();
    do {
        g_ptr_array_add(parts, (Path *)parse_part(parser));
        parser_count_parts(parser, 1);
    } while (parser_accept(parser, separator));
    return parser_join_paths(parser, kind, parts);
}

const Path *parse_repetition(Parser *parser, const Path *path)
{
    if (parser_accept(parser, "*"))
        return path_repeat(parser->arena, PATH_STAR, path);
    if (parser_accept(parser, "+"))
        return path_repeat(parser->arena, PATH_PLUS, path);
    if (parser_accept(parser, "?"))
        return path_repeat(parser->arena, PATH_OPTIONAL, path);
    return path;
}

static const Path *step_avoiding(Arena *arena, bool inverse, const GPtrArray *terms)
{
    const Test *listed = test_terms(arena, (const char *const *)terms->pdata, terms->len);
    return path_step(arena, AXIS_NEXT, inverse, terms->len ? test_not(arena, listed) : test_any());
}

/* [95] PathNegatedPropertySet */
static const Path *parse_negated_set(Parser *parser)
{
    g_autoptr(GPtrArray) forward = g_ptr_array_new();
    g_autoptr(GPtrArray) backward = g_ptr_array_new();
    bool bracketed = parser_accept(parser, "(");
    if (!bracketed || !parser_at(parser, ")"))
        do {
            GPtrArray *terms = parser_accept(parser, "^") ? backward : forward;
            g_ptr_array_add(terms, (char *)parse_iri_or_a(parser));
            parser_count_parts(parser, 1);
        } while (bracketed && parser_accept(parser, "|"));
    if (bracketed)
        parser_expect(parser, ")");
    if (!backward->len)
        return step_avoiding(parser->arena, false, forward);
    if (!forward->len)
        return step_avoiding(parser->arena, true, backward);
    return ALTERNATIVE(parser->arena, step_avoiding(parser->arena, false, forward),
                       step_avoiding(parser->arena, true, backward));
}

/* [94] PathPrimary */
static const Path *parse_primary(Parser *parser)
{
    if (parser_at_axis(parser))
        return parse_axis_step(parser);
    if (parser_accept(parser, "!"))
        return parse_negated_set(parser);
    if (parser_accept(parser, "(")) {
        g_auto(Nest) nest = parser_bracket(parser);
        const Path *path = parse_property_path(parser);
        parser_expect(parser, ")");
        return path;
    }
    if (!parser_at_iri(parser) && !parser_at_a(parser)) {
        parser_expected(parser, "an IRI, 'a', '!' or '(' in the path");
        return path_identity();
    }
    return path_link(parser->arena, parse_iri_or_a(parser));
}

/* [92] PathEltOrInverse */
static const Path *parse_element(Parser *parser)
{
    bool inverse = parser_accept(parser, "^");
    size_t parts_before = parser->n_parts;
    const Path *path = parse_repetition(parser, parse_primary(parser));
    if (!inverse)
        return path;
    parser_count_parts(parser, parser->n_parts - parts_before); /* The inverse is a copy. */
    return parser->error ? path : path_inverse(parser->arena, path);
}

/* [90] PathSequence */
static const Path *parse_sequence(Parser *parser)
{
    return parse_path_list(parser, PATH_SEQUENCE, "/", parse_element);
}

/* [88] Path */
const Path *parse_property_path(Parser *parser)
{
    return parse_path_list(parser, PATH_ALTERNATIVE, "|", parse_sequence);
}

/* Section 18.2.2.4, and the union by which section 18.4 evaluates an alternative. */
Op *translate_property_path(Parser *parser, VarOrTerm subject, const Path *path, VarOrTerm object)
{
    bool is_sequence = path->kind == PATH_SEQUENCE;
    if (!is_sequence && path->kind != PATH_ALTERNATIVE)
        return parser_path_pattern(parser, subject, path, object);
    g_autoptr(GPtrArray) parts = g_ptr_array_new();
    for (size_t i = 0; i < path->n_parts && !parser->error; i++) {
        VarOrTerm end = is_sequence && i + 1 < path->n_parts ? parser_new_blank(parser) : object;
        g_ptr_array_add(parts, translate_property_path(parser, subject, path->parts[i], end));
        if (is_sequence)
            subject = end;
    }
    return parser_combine(parser, is_sequence ? OP_JOIN : OP_UNION, (Op **)parts->pdata,
                          parts->len);
}
