#include "rules/proof/expression.h"

#include "engine/rdf/vocab.h"

static const Constructor CONSTRUCTORS[] = {
    {OWL("intersectionOf"), OPERAND_CLASSES, "and"},
    {OWL("unionOf"), OPERAND_CLASSES, "or"},
    {OWL("oneOf"), OPERAND_INDIVIDUALS, ","},
    {OWL("complementOf"), OPERAND_COMPLEMENT, "not"},
    {OWL("datatypeComplementOf"), OPERAND_COMPLEMENT, "not"},
    {OWL("inverseOf"), OPERAND_INVERSE, "inverse"},
    {OWL("withRestrictions"), OPERAND_FACETS, ","},
    {OWL("someValuesFrom"), OPERAND_FILLER, "some"},
    {OWL("allValuesFrom"), OPERAND_FILLER, "only"},
    {OWL("hasValue"), OPERAND_VALUE, "value"},
    {OWL("hasSelf"), OPERAND_SELF, "Self"},
    {OWL("cardinality"), OPERAND_NUMBER, "exactly"},
    {OWL("minCardinality"), OPERAND_NUMBER, "min"},
    {OWL("maxCardinality"), OPERAND_NUMBER, "max"},
    {OWL("qualifiedCardinality"), OPERAND_NUMBER, "exactly", .is_qualified = true},
    {OWL("minQualifiedCardinality"), OPERAND_NUMBER, "min", .is_qualified = true},
    {OWL("maxQualifiedCardinality"), OPERAND_NUMBER, "max", .is_qualified = true},
};

const Constructor *constructor_find(const char *predicate)
{
    if (!g_str_has_prefix(predicate, "<" OWL_NS))
        return NULL;
    for (size_t i = 0; i < G_N_ELEMENTS(CONSTRUCTORS); i++)
        if (g_str_equal(CONSTRUCTORS[i].predicate, predicate))
            return &CONSTRUCTORS[i];
    return NULL;
}

bool ontology_read_list(const Ontology *ontology, Id list, size_t limit, IdVec *items)
{
    Id first = ontology_id(ontology, RDF("first")), rest = ontology_id(ontology, RDF("rest"));
    Id nil = ontology_id(ontology, RDF("nil")), marked = NO_ID;
    for (size_t count = 1; list && list != nil && count <= limit; count++) {
        Id item = stored_only_object(ontology->graph, list, first);
        if (!item || list == marked)
            return false;
        idvec_push(items, item);
        if (!(count & (count - 1))) /* Brent's cycle detection. */
            marked = list;
        list = stored_only_object(ontology->graph, list, rest);
    }
    return list != NO_ID;
}

ClassExpression expression_of_triple(const Ontology *ontology, Triple triple)
{
    const Constructor *constructor = constructor_find(dict_text(ontology->terms, triple.p).data);
    ClassExpression expression = {constructor, triple.o};
    if (!constructor || constructor->operand < OPERAND_FACETS)
        return expression;
    expression.on = ontology_object(ontology, triple.s,
                                    constructor->operand == OPERAND_FACETS ? OWL("onDatatype")
                                                                           : OWL("onProperty"));
    if (constructor->is_qualified) {
        Id class = ontology_object(ontology, triple.s, OWL("onClass"));
        expression.qualifier =
            class ? class : ontology_object(ontology, triple.s, OWL("onDataRange"));
    }
    return expression.on ? expression : (ClassExpression){0};
}

ClassExpression expression_of_node(const Ontology *ontology, Id node)
{
    ClassExpression found = {0};
    StoredMatches matches = stored_matches(ontology->graph, (Triple){node});
    for (Triple triple; stored_next(&matches, &triple);) {
        ClassExpression expression = expression_of_triple(ontology, triple);
        if (expression.constructor && found.constructor)
            return (ClassExpression){0};
        if (expression.constructor)
            found = expression;
    }
    return found;
}
