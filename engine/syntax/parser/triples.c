/* Triples, with their abbreviations for shared subjects, blank nodes and collections. */
#include "engine/rdf/vocab.h"
#include "engine/syntax/parser/dialects.h"

static VarOrTerm parse_node(Parser *parser, GPtrArray *patterns);

static Op *triple(Parser *parser, VarOrTerm s, VarOrTerm p, VarOrTerm o)
{
    return parser_count_pattern(parser, op_triple(parser->arena, s, p, o));
}

Op *parser_path_pattern(Parser *parser, VarOrTerm subject, const Path *path, VarOrTerm object)
{
    const Test *test = path->kind == PATH_STEP && path->axis == AXIS_NEXT ? path->test : NULL;
    bool is_iri = test && test->kind == TEST_TERMS && term_kind(test->terms[0]) == TERM_IRI;
    if (!is_iri && (!test || test->kind != TEST_VARIABLE))
        return parser_count_pattern(parser, op_path(parser->arena, subject, path, object));
    VarOrTerm predicate = {is_iri ? test->terms[0] : NULL, test->var};
    return path->inverse ? triple(parser, object, predicate, subject)
                         : triple(parser, subject, predicate, object);
}

static Op *translate_verb(Parser *parser, const Verb *verb, VarOrTerm subject, VarOrTerm object)
{
    return verb->path ? translate_property_path(parser, subject, verb->path, object)
                      : triple(parser, subject, verb->predicate, object);
}

bool parser_at_sparql_verb(const Parser *parser)
{
    return parser->token.kind == TOKEN_VARIABLE || parser_at_property_path(parser);
}

/* [78] Verb, [84] VerbPath and [85] VerbSimple */
Verb parse_sparql_verb(Parser *parser)
{
    Verb verb = {.translate = translate_verb};
    if (!parser_at_sparql_verb(parser))
        parser_expected(parser, "a predicate");
    if (parser->token.kind == TOKEN_VARIABLE)
        verb.predicate.var = parse_variable(parser);
    else if (parser->in_template)
        verb.predicate.term = parse_iri_or_a(parser);
    else
        verb.path = parse_property_path(parser);
    return verb;
}

static const struct {
    bool (*is_next)(const Parser *parser);
    Verb (*parse)(Parser *parser);
} VERBS[] = {
    [DIALECT_SPARQL] = {parser_at_sparql_verb, parse_sparql_verb},
    [DIALECT_PSPARQL] = {parser_at_psparql_verb, parse_psparql_verb},
    [DIALECT_NSPARQL] = {parser_at_sparql_verb, parse_nsparql_verb},
    [DIALECT_RPL] = {parser_at_rpl_verb, parse_rpl_verb},
};

static Dialect verb_dialect(const Parser *parser)
{
    return parser->in_template ? DIALECT_SPARQL : parser->dialect;
}

static bool at_verb(const Parser *parser)
{
    return VERBS[verb_dialect(parser)].is_next(parser);
}

/* [86] ObjectListPath. Each triple comes before those inside its object, as in the text. */
static void parse_objects(Parser *parser, VarOrTerm subject, const Verb *verb, GPtrArray *patterns)
{
    do {
        guint place = patterns->len;
        g_ptr_array_add(patterns, NULL);
        VarOrTerm object = parse_node(parser, patterns);
        patterns->pdata[place] = verb->translate(parser, verb, subject, object);
    } while (parser_accept(parser, ","));
}

/* [83] PropertyListPathNotEmpty */
static void parse_properties(Parser *parser, VarOrTerm subject, GPtrArray *patterns)
{
    do {
        Verb verb = VERBS[verb_dialect(parser)].parse(parser);
        parse_objects(parser, subject, &verb, patterns);
        if (!parser_accept(parser, ";"))
            return;
        while (!at_verb(parser) && parser_accept(parser, ";"))
            continue;
    } while (at_verb(parser));
}

/* [101] BlankNodePropertyListPath or [163] ANON, after its bracket. */
static VarOrTerm parse_blank_node(Parser *parser, GPtrArray *patterns)
{
    g_auto(Nest) nest = parser_bracket(parser);
    VarOrTerm node = parser_new_blank(parser);
    if (at_verb(parser) || !parser_at(parser, "]"))
        parse_properties(parser, node, patterns);
    parser_expect(parser, "]");
    return node;
}

/* [103] CollectionPath or [161] NIL, after its bracket. */
static VarOrTerm parse_collection(Parser *parser, GPtrArray *patterns)
{
    g_auto(Nest) nest = parser_bracket(parser);
    const VarOrTerm nil = {RDF("nil")};
    VarOrTerm head = parser_accept(parser, ")") ? nil : parser_new_blank(parser);
    for (VarOrTerm cell = head; !cell.term && !parser->error;) {
        VarOrTerm item = parse_node(parser, patterns);
        VarOrTerm rest = parser_accept(parser, ")") ? nil : parser_new_blank(parser);
        g_ptr_array_add(patterns, triple(parser, cell, (VarOrTerm){RDF("first")}, item));
        g_ptr_array_add(patterns, triple(parser, cell, (VarOrTerm){RDF("rest")}, rest));
        cell = rest;
    }
    return head;
}

/* [105] GraphNodePath */
static VarOrTerm parse_node(Parser *parser, GPtrArray *patterns)
{
    if (parser->token.kind == TOKEN_VARIABLE)
        return (VarOrTerm){.var = parse_variable(parser)};
    if (parser->token.kind == TOKEN_BLANK_LABEL)
        return parse_blank_label(parser);
    if (parser_accept(parser, "["))
        return parse_blank_node(parser, patterns);
    if (parser_accept(parser, "("))
        return parse_collection(parser, patterns);
    if (!parser_at_constant(parser))
        parser_expected(parser, "a variable, an IRI, a literal or a blank node");
    return (VarOrTerm){.term = parse_constant(parser)};
}

bool parser_at_triples(const Parser *parser)
{
    return parser->token.kind == TOKEN_VARIABLE || parser->token.kind == TOKEN_BLANK_LABEL ||
           parser_at_constant(parser) || parser_at(parser, "[") || parser_at(parser, "(");
}

/* [81] TriplesSameSubjectPath. A subject that holds triples of its own needs no more. */
void parse_triples(Parser *parser, GPtrArray *patterns)
{
    guint before = patterns->len;
    VarOrTerm subject = parse_node(parser, patterns);
    if (patterns->len == before || at_verb(parser))
        parse_properties(parser, subject, patterns);
}
