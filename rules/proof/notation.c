#include "rules/proof/notation.h"

#include "rules/proof/owl_syntax.h"

enum {
    MAX_TERMS = 60, /* In one line. It also bounds the recursion on a circular expression. */
    MAX_LABEL_CHARACTERS = 60,
};

/* How tightly an expression binds. It needs parentheses where a tighter one is expected. */
typedef enum {
    BINDS_LOOSELY, /* `and` and `or`. */
    BINDS_AS_RESTRICTION,
    BINDS_AS_TERM,
} Binding;

typedef struct {
    const OwlNotation *notation;
    const Ontology *ontology;
    GString *out;
    size_t n_terms;
} LineWriter;

static LineWriter line_start(const OwlNotation *notation, GString *out)
{
    return (LineWriter){notation, &notation->ontology, out};
}

static const char *text_of(const LineWriter *line, Id term)
{
    return dict_text(line->ontology->terms, term).data;
}

/* ---- Labels ---- */

static Span local_name(const char *iri)
{
    size_t end = strlen(iri) - 1, begin = end;
    while (!strchr("</#:", iri[begin - 1]))
        begin--;
    return (Span){iri + begin, end - begin};
}

static char *letters_and_digits(Span text)
{
    GString *kept = g_string_new(NULL);
    for (size_t i = 0; i < text.length; i++)
        if (g_ascii_isalnum(text.data[i]) || text.data[i] & 0x80)
            g_string_append_c(kept, g_ascii_tolower(text.data[i]));
    return g_string_free(kept, FALSE);
}

/* One with no language or in English if there is one. Its `data` is NULL if there is none. */
static Span find_label(const Ontology *ontology, Id term)
{
    static const char *const PREDICATES[] = {RDFS("label"),
                                             "<http://www.w3.org/2004/02/skos/core#prefLabel>"};
    Span found = {0};
    for (size_t i = 0; i < G_N_ELEMENTS(PREDICATES); i++) {
        Id predicate = ontology_id(ontology, PREDICATES[i]);
        StoredMatches labels = stored_matches(ontology->graph, (Triple){term, predicate});
        for (Triple triple; predicate && stored_next(&labels, &triple);) {
            TermParts label = term_split(dict_text(ontology->terms, triple.o));
            if (label.kind != TERM_LITERAL)
                continue;
            if (!label.language.length || span_equal(label.language, span_of("en")) ||
                span_has_prefix(label.language, "en-"))
                return label.value;
            found = found.data ? found : label.value;
        }
    }
    return found;
}

/* An IRI is opaque if its local name has a digit, and does not spell out its label. */
static void append_label(const LineWriter *line, Id iri)
{
    g_autofree char *name = letters_and_digits(local_name(text_of(line, iri)));
    Span label = strpbrk(name, "0123456789") ? find_label(line->ontology, iri) : (Span){0};
    g_autofree char *letters = letters_and_digits(label);
    if (strstr(name, letters))
        return;
    bool is_long = g_utf8_strlen(label.data, (gssize)label.length) > MAX_LABEL_CHARACTERS;
    const char *end = is_long ? g_utf8_offset_to_pointer(label.data, MAX_LABEL_CHARACTERS)
                              : label.data + label.length;
    g_string_append_printf(line->out, " '%.*s%s'", (int)(end - label.data), label.data,
                           is_long ? "…" : "");
}

/* ---- Expressions ---- */

static void append_node(LineWriter *line, Id node, Binding expected);

/* Writes a malformed list as its first node. */
static void append_items(LineWriter *line, Id list, const char *separator,
                         void (*append)(LineWriter *line, Id item, Binding expected))
{
    g_auto(IdVec) items = {0};
    if (!ontology_read_list(line->ontology, list, MAX_TERMS + 1, &items)) {
        prefixes_append_term(line->notation->prefixes, line->out, span_of(text_of(line, list)));
        return;
    }
    for (size_t i = 0; i < items.count && line->n_terms <= MAX_TERMS; i++) {
        g_string_append(line->out, i ? separator : "");
        append(line, items.ids[i], BINDS_AS_RESTRICTION);
    }
}

static void append_facet(LineWriter *line, Id facet, Binding expected)
{
    static const char *const SYMBOLS[][2] = {{XSD("minInclusive"), ">="},
                                             {XSD("minExclusive"), ">"},
                                             {XSD("maxInclusive"), "<="},
                                             {XSD("maxExclusive"), "<"}};
    StoredMatches matches = stored_matches(line->ontology->graph, (Triple){facet});
    Triple triple;
    if (!stored_next(&matches, &triple)) {
        append_node(line, facet, expected);
        return;
    }
    size_t i = 0;
    while (i < G_N_ELEMENTS(SYMBOLS) && !g_str_equal(SYMBOLS[i][0], text_of(line, triple.p)))
        i++;
    if (i < G_N_ELEMENTS(SYMBOLS))
        g_string_append(line->out, SYMBOLS[i][1]);
    else
        append_node(line, triple.p, BINDS_AS_TERM);
    g_string_append_c(line->out, ' ');
    append_node(line, triple.o, BINDS_AS_TERM);
    if (line->notation->described)
        idset_add(line->notation->described, facet);
}

static void append_restriction(LineWriter *line, ClassExpression expression)
{
    const Constructor *constructor = expression.constructor;
    append_node(line, expression.on, BINDS_AS_TERM);
    g_string_append_printf(line->out, " %s", constructor->keyword);
    if (constructor->operand == OPERAND_SELF)
        return;
    g_string_append_c(line->out, ' ');
    if (constructor->operand == OPERAND_NUMBER)
        span_append(line->out, term_split(span_of(text_of(line, expression.operand))).value);
    else
        append_node(line, expression.operand, BINDS_AS_TERM);
    if (expression.qualifier) {
        g_string_append_c(line->out, ' ');
        append_node(line, expression.qualifier, BINDS_AS_TERM);
    }
}

static void append_expression(LineWriter *line, ClassExpression expression, Binding expected)
{
    OperandKind operand = expression.constructor->operand;
    Binding binding = operand == OPERAND_CLASSES ? BINDS_LOOSELY
                      : operand == OPERAND_INDIVIDUALS || operand == OPERAND_FACETS
                          ? BINDS_AS_TERM
                          : BINDS_AS_RESTRICTION;
    g_string_append(line->out, binding < expected ? "(" : "");
    if (operand == OPERAND_CLASSES) {
        g_autofree char *separator = g_strdup_printf(" %s ", expression.constructor->keyword);
        append_items(line, expression.operand, separator, append_node);
    } else if (operand == OPERAND_INDIVIDUALS) {
        g_string_append_c(line->out, '{');
        append_items(line, expression.operand, ", ", append_node);
        g_string_append_c(line->out, '}');
    } else if (operand == OPERAND_FACETS) {
        append_node(line, expression.on, BINDS_AS_TERM);
        g_string_append_c(line->out, '[');
        append_items(line, expression.operand, ", ", append_facet);
        g_string_append_c(line->out, ']');
    } else if (expression.on) {
        append_restriction(line, expression);
    } else {
        g_string_append_printf(line->out, "%s ", expression.constructor->keyword);
        append_node(line, expression.operand, BINDS_AS_TERM);
    }
    g_string_append(line->out, binding < expected ? ")" : "");
}

static ClassExpression anonymous_expression(const Ontology *ontology, Id node)
{
    return node && dict_kind(ontology->terms, node) == TERM_BLANK
               ? expression_of_node(ontology, node)
               : (ClassExpression){0};
}

static void append_node(LineWriter *line, Id node, Binding expected)
{
    if (line->n_terms++ >= MAX_TERMS) {
        g_string_append(line->out, "…");
        return;
    }
    ClassExpression expression = anonymous_expression(line->ontology, node);
    if (expression.constructor) {
        if (line->notation->described)
            idset_add(line->notation->described, node);
        append_expression(line, expression, expected);
        return;
    }
    prefixes_append_term(line->notation->prefixes, line->out, span_of(text_of(line, node)));
    if (dict_kind(line->ontology->terms, node) == TERM_IRI)
        append_label(line, node);
}

/* ---- Triples ---- */

static void append_term(LineWriter *line, const char *term, Binding expected)
{
    Id node = ontology_id(line->ontology, term);
    if (node)
        append_node(line, node, expected);
    else if (term[0] == '?')
        g_string_append(line->out, term);
    else
        prefixes_append_term(line->notation->prefixes, line->out, span_of(term));
}

void notation_append_term(const OwlNotation *notation, GString *out, const char *term)
{
    LineWriter line = line_start(notation, out);
    append_term(&line, term, BINDS_AS_TERM);
}

bool notation_is_expression(const OwlNotation *notation, const char *term)
{
    const Ontology *ontology = &notation->ontology;
    return anonymous_expression(ontology, ontology_id(ontology, term)).constructor != NULL;
}

/* The symbol that stands for the predicate between two expressions, or NULL. */
static const char *symbol_for(const OwlNotation *notation, const char *const triple[3])
{
    const char *symbol = g_str_equal(triple[1], OWL("equivalentClass")) ? " ≡ "
                         : g_str_equal(triple[1], RDFS("subClassOf"))   ? " ⊑ "
                                                                        : NULL;
    return symbol && (notation_is_expression(notation, triple[0]) ||
                      notation_is_expression(notation, triple[2]))
               ? symbol
               : NULL;
}

void notation_append_triple(const OwlNotation *notation, GString *out, const char *const triple[3])
{
    LineWriter line = line_start(notation, out);
    const char *symbol = symbol_for(notation, triple);
    Id list = owl_triple_roles(triple[1], triple[2]) & OWL_LIST_OBJECT
                  ? ontology_id(line.ontology, triple[2])
                  : NO_ID;
    if (list && g_str_equal(triple[1], OWL("propertyChainAxiom"))) {
        append_items(&line, list, " ∘ ", append_node);
        g_string_append(out, " ⊑ ");
        notation_append_term(notation, out, triple[0]);
        return;
    }
    append_term(&line, triple[0], symbol ? BINDS_LOOSELY : BINDS_AS_TERM);
    line.n_terms = 0;
    if (symbol || g_str_equal(triple[1], RDF("type"))) {
        g_string_append(out, symbol ? symbol : " a ");
    } else {
        g_string_append_c(out, ' ');
        notation_append_term(notation, out, triple[1]);
        g_string_append(out, list ? " (" : " ");
    }
    if (list)
        append_items(&line, list, " ", append_node);
    else
        append_term(&line, triple[2], symbol ? BINDS_LOOSELY : BINDS_AS_TERM);
    g_string_append(out, list ? ")" : "");
}

/* ---- Axioms of several triples ---- */

static bool append_members(LineWriter *line, Id axiom)
{
    static const char *const NAMES[][2] = {{OWL("AllDisjointClasses"), "DisjointClasses("},
                                           {OWL("AllDisjointProperties"), "DisjointProperties("},
                                           {OWL("AllDifferent"), "DifferentIndividuals("}};
    const Ontology *ontology = line->ontology;
    Id list = ontology_object(ontology, axiom, OWL("members"));
    list = list ? list : ontology_object(ontology, axiom, OWL("distinctMembers"));
    Id type = ontology_id(ontology, RDF("type"));
    for (size_t i = 0; list && i < G_N_ELEMENTS(NAMES); i++) {
        if (!graph_contains(ontology->graph,
                            (Triple){axiom, type, ontology_id(ontology, NAMES[i][0])}))
            continue;
        g_string_append(line->out, NAMES[i][1]);
        append_items(line, list, ", ", append_node);
        g_string_append_c(line->out, ')');
        return true;
    }
    return false;
}

static bool append_negative_assertion(LineWriter *line, Id axiom)
{
    const Ontology *ontology = line->ontology;
    Id value = ontology_object(ontology, axiom, OWL("targetValue"));
    Id terms[] = {ontology_object(ontology, axiom, OWL("sourceIndividual")),
                  ontology_object(ontology, axiom, OWL("assertionProperty")),
                  value ? value : ontology_object(ontology, axiom, OWL("targetIndividual"))};
    if (!terms[0] || !terms[1] || !terms[2])
        return false;
    for (size_t i = 0; i < G_N_ELEMENTS(terms); i++) {
        g_string_append(line->out, i ? " " : "not (");
        append_node(line, terms[i], BINDS_AS_TERM);
    }
    g_string_append_c(line->out, ')');
    return true;
}

static bool append_definition(LineWriter *line, Triple part)
{
    ClassExpression expression = expression_of_triple(line->ontology, part);
    if (!expression.constructor)
        expression = expression_of_node(line->ontology, part.s);
    if (!expression.constructor)
        return false;
    if (anonymous_expression(line->ontology, part.s).constructor) {
        append_node(line, part.s, BINDS_LOOSELY);
        return true;
    }
    append_node(line, part.s, BINDS_AS_TERM);
    g_string_append(line->out, " ≡ ");
    append_expression(line, expression, BINDS_LOOSELY);
    return true;
}

void notation_append_axiom(const OwlNotation *notation, GString *out, const char *const triple[3])
{
    LineWriter line = line_start(notation, out);
    const Ontology *ontology = line.ontology;
    Triple part = {ontology_id(ontology, triple[0]), ontology_id(ontology, triple[1]),
                   ontology_id(ontology, triple[2])};
    if (!(owl_triple_roles(triple[1], triple[2]) & OWL_IS_PART) ||
        !graph_contains(ontology->graph, part) ||
        !(append_definition(&line, part) || append_members(&line, part.s) ||
          append_negative_assertion(&line, part.s)))
        notation_append_triple(notation, out, triple);
}
