#include "rules/language/swrl_syntax.h"

#include "engine/base/error.h"
#include "engine/rdf/vocab.h"

enum {
    MAX_LIST_ITEMS = 256 /* Also ends the walk of a cyclic list. */
};

#define IS_RULE_ENABLED "<http://swrl.stanford.edu/ontologies/3.3/swrla.owl#isRuleEnabled>"

typedef struct {
    const SwrlSource *source;
    Arena *arena;
    GHashTable *variables; /* From the id of each to its name in SPARQL. */
    GHashTable *names;     /* The set of those names. */
    GError **error;
} RuleParser;

/* ---- The graph ---- */

static Id id_of(const SwrlSource *source, const char *term)
{
    return dict_find(source->terms, span_of(term));
}

/* One value of the property, or NO_ID. Sets `several`, unless that is NULL, if it has another. */
static Id find_value(const SwrlSource *source, Id node, const char *property, bool *several)
{
    Id predicate = id_of(source, property), found = NO_ID;
    for (size_t i = 0; predicate && i < source->graph->n_layers; i++) {
        const Index *spo = &source->graph->layers[i]->spo;
        for (Range at = index_narrow(spo, index_range(spo, node), predicate); at.begin < at.end;
             at.begin++) {
            found = found ? found : spo->third[at.begin];
            if (several && found != spo->third[at.begin])
                *several = true;
        }
    }
    return found;
}

static bool has_type(const SwrlSource *source, Id node, const char *class)
{
    Triple triple = {node, id_of(source, RDF("type")), id_of(source, class)};
    return triple.p && triple.o && graph_contains(source->graph, triple);
}

void swrl_find_rules(const SwrlSource *source, IdVec *rules)
{
    Id type = id_of(source, RDF("type")), imp = id_of(source, SWRL("Imp"));
    Id no = imp ? id_of(source, "\"false\"^^" XSD("boolean")) : NO_ID;
    size_t first = rules->count;
    for (size_t i = 0; type && imp && i < source->graph->n_layers; i++) {
        const Index *ops = &source->graph->layers[i]->ops;
        for (Range at = index_narrow(ops, index_range(ops, imp), type); at.begin < at.end;
             at.begin++)
            if (!no || find_value(source, ops->third[at.begin], IS_RULE_ENABLED, NULL) != no)
                idvec_push(rules, ops->third[at.begin]);
    }
    if (rules->count > first)
        rules->count = first + ids_sort_unique(rules->ids + first, rules->count - first);
}

static const char *text_of(const RuleParser *parser, Id term)
{
    return arena_strdup(parser->arena, dict_text(parser->source->terms, term).data);
}

static const char *abbreviate(const RuleParser *parser, const char *term)
{
    g_autoptr(GString) text = g_string_new(NULL);
    prefixes_append_term(parser->source->prefixes, text, span_of(term));
    return arena_strdup(parser->arena, text->str);
}

/* The only value of the property, or NO_ID with an error. `what` names the node. */
static Id read_value(const RuleParser *parser, Id node, const char *what, const char *property)
{
    bool several = false;
    Id value = find_value(parser->source, node, property, &several);
    if (value && !several)
        return value;
    error_set(parser->error, RHO_ERROR_INPUT, "%s has %s %s", what,
              several ? "more than one" : "no", abbreviate(parser, property));
    return NO_ID;
}

/* Appends the items of the list that is the property's value. */
static bool read_list(const RuleParser *parser, Id node, const char *what, const char *property,
                      IdVec *items)
{
    Id nil = id_of(parser->source, RDF("nil"));
    Id cell = read_value(parser, node, what, property);
    while (cell && cell != nil) {
        if (items->count == MAX_LIST_ITEMS)
            return error_set(parser->error, RHO_ERROR_LIMIT,
                             "its %s is cyclic, or has over %d items", abbreviate(parser, property),
                             MAX_LIST_ITEMS);
        Id item = read_value(parser, cell, "a cell of a list", RDF("first"));
        idvec_push(items, item);
        cell = item ? read_value(parser, cell, "a cell of a list", RDF("rest")) : NO_ID;
    }
    return cell != NO_ID;
}

/* ---- Arguments ---- */

/* The end of its IRI, and a number if another variable has that name. */
static const char *name_variable(const RuleParser *parser, Id variable)
{
    const char *known = g_hash_table_lookup(parser->variables, GUINT_TO_POINTER(variable));
    if (known)
        return known;
    Span iri = term_split(dict_text(parser->source->terms, variable)).value;
    size_t start = iri.length;
    while (start && (g_ascii_isalnum(iri.data[start - 1]) || iri.data[start - 1] == '_'))
        start--;
    g_autoptr(GString) text =
        g_string_new(start < iri.length && iri.data[start] != '_' ? "?" : "?v");
    g_string_append_len(text, iri.data + start, (gssize)(iri.length - start));
    while (g_hash_table_contains(parser->names, text->str))
        g_string_append_printf(text, "_%u", g_hash_table_size(parser->names));
    char *name = arena_strdup(parser->arena, text->str);
    g_hash_table_add(parser->names, name);
    g_hash_table_insert(parser->variables, GUINT_TO_POINTER(variable), name);
    return name;
}

static bool set_arguments(const RuleParser *parser, const IdVec *ids, SwrlAtom *atom)
{
    atom->n_arguments = ids->count;
    atom->arguments = ARENA_NEW(parser->arena, const char *, ids->count);
    for (size_t i = 0; i < ids->count; i++) {
        bool is_variable = has_type(parser->source, ids->ids[i], SWRL("Variable"));
        if (!is_variable && dict_kind(parser->source->terms, ids->ids[i]) == TERM_BLANK)
            return error_set(parser->error, RHO_ERROR_UNSUPPORTED,
                             "an argument is a blank node; give it an IRI");
        atom->arguments[i] =
            is_variable ? name_variable(parser, ids->ids[i]) : text_of(parser, ids->ids[i]);
    }
    return true;
}

/* ---- Atoms ---- */

static const struct AtomSyntax {
    const char *class;
    SwrlAtomKind kind;
    unsigned arity; /* 0 for a list of arguments. */
    const char *predicate;
} ATOMS[] = {
    // clang-format off
    {SWRL("ClassAtom"),                SWRL_CLASS,     1, SWRL("classPredicate")},
    {SWRL("IndividualPropertyAtom"),   SWRL_PROPERTY,  2, SWRL("propertyPredicate")},
    {SWRL("DatavaluedPropertyAtom"),   SWRL_PROPERTY,  2, SWRL("propertyPredicate")},
    {SWRL("SameIndividualAtom"),       SWRL_SAME,      2},
    {SWRL("DifferentIndividualsAtom"), SWRL_DIFFERENT, 2},
    {SWRL("DataRangeAtom"),            SWRL_DATATYPE,  1, SWRL("dataRange")},
    {SWRL("BuiltinAtom"),              SWRL_BUILTIN,   0, SWRL("builtin")},
    // clang-format on
};

static bool read_arguments(const RuleParser *parser, Id node, unsigned arity, IdVec *arguments)
{
    if (!arity)
        return read_list(parser, node, "an atom", SWRL("arguments"), arguments);
    for (unsigned i = 0; i < arity; i++) {
        idvec_push(arguments,
                   read_value(parser, node, "an atom", i ? SWRL("argument2") : SWRL("argument1")));
        if (!arguments->ids[i])
            return false;
    }
    return true;
}

/* Of the expressions, an inverse property and a list of values can be read. */
static bool read_predicate(const RuleParser *parser, Id predicate, SwrlAtom *atom, IdVec *arguments)
{
    const SwrlSource *source = parser->source;
    bool is_blank = dict_kind(source->terms, predicate) == TERM_BLANK;
    if (is_blank && atom->kind == SWRL_DATATYPE &&
        find_value(source, predicate, OWL("oneOf"), NULL)) {
        atom->kind = SWRL_ONE_OF;
        return read_list(parser, predicate, "a data range", OWL("oneOf"), arguments);
    }
    if (is_blank && atom->kind == SWRL_PROPERTY) {
        predicate = read_value(parser, predicate, "a property expression", OWL("inverseOf"));
        if (!predicate)
            return false;
        Id subject = arguments->ids[1];
        arguments->ids[1] = arguments->ids[0];
        arguments->ids[0] = subject;
    }
    if (dict_kind(source->terms, predicate) != TERM_IRI)
        return error_set(
            parser->error, RHO_ERROR_UNSUPPORTED,
            "the predicate of an atom is not an IRI; name a class expression or a data "
            "range with owl:equivalentClass, and use that name in a class atom");
    atom->predicate = text_of(parser, predicate);
    return true;
}

static bool read_atom(const RuleParser *parser, Id node, SwrlAtom *atom)
{
    const struct AtomSyntax *syntax = ATOMS;
    while (syntax < ATOMS + G_N_ELEMENTS(ATOMS) && !has_type(parser->source, node, syntax->class))
        syntax++;
    if (syntax == ATOMS + G_N_ELEMENTS(ATOMS))
        return error_set(parser->error, RHO_ERROR_INPUT,
                         "an atom has no type such as swrl:ClassAtom");
    atom->kind = syntax->kind;
    g_auto(IdVec) arguments = {0};
    if (!read_arguments(parser, node, syntax->arity, &arguments))
        return false;
    if (syntax->predicate) {
        Id predicate = read_value(parser, node, "an atom", syntax->predicate);
        if (!predicate || !read_predicate(parser, predicate, atom, &arguments))
            return false;
    }
    return set_arguments(parser, &arguments, atom);
}

static bool read_atoms(const RuleParser *parser, Id rule, const char *property, SwrlAtoms *atoms)
{
    g_auto(IdVec) nodes = {0};
    if (!read_list(parser, rule, "it", property, &nodes))
        return false;
    *atoms = (SwrlAtoms){nodes.count, ARENA_NEW(parser->arena, SwrlAtom, nodes.count)};
    for (size_t i = 0; i < nodes.count; i++)
        if (!read_atom(parser, nodes.ids[i], &atoms->items[i]))
            return false;
    return true;
}

static const char *name_rule(const RuleParser *parser, Id node, const SwrlAtoms *head)
{
    Id label = find_value(parser->source, node, RDFS("label"), NULL);
    Span text = label ? term_split(dict_text(parser->source->terms, label)).value : span_of("");
    if (text.length)
        return arena_strndup(parser->arena, text.data, text.length);
    if (dict_kind(parser->source->terms, node) == TERM_IRI)
        return abbreviate(parser, text_of(parser, node));
    const char *predicate = head->count ? head->items->predicate : NULL;
    g_autofree char *name =
        g_strconcat("swrl/", predicate ? abbreviate(parser, predicate) : "unnamed", NULL);
    return arena_strdup(parser->arena, name);
}

bool swrl_parse_rule(const SwrlSource *source, Id node, Arena *arena, SwrlRule *rule,
                     GError **error)
{
    g_autoptr(GHashTable) variables = g_hash_table_new(NULL, NULL);
    g_autoptr(GHashTable) names = g_hash_table_new(g_str_hash, g_str_equal);
    RuleParser parser = {
        .source = source, .arena = arena, .variables = variables, .names = names, .error = error};
    *rule = (SwrlRule){0};
    bool has_head = read_atoms(&parser, node, SWRL("head"), &rule->head);
    rule->name = name_rule(&parser, node, &rule->head);
    return has_head && read_atoms(&parser, node, SWRL("body"), &rule->body);
}
