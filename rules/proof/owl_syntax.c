#include "rules/proof/owl_syntax.h"

#include <glib.h>

enum {
    ABOUT_SCHEMA = OWL_SCHEMA_SUBJECT | OWL_SCHEMA_OBJECT,
    ABOUT_CLASS = OWL_SCHEMA_SUBJECT | OWL_CLASS_SUBJECT,
    TO_CLASS = OWL_SCHEMA_OBJECT | OWL_CLASS_OBJECT,
    CLASS_AXIOM = OWL_IS_AXIOM | ABOUT_CLASS | TO_CLASS,
    PROPERTY_AXIOM = OWL_IS_AXIOM | ABOUT_SCHEMA,
    CHARACTERISTIC = OWL_IS_TYPE | OWL_IS_AXIOM | OWL_SCHEMA_SUBJECT,
    DECLARATION = OWL_IS_TYPE | OWL_SCHEMA_SUBJECT,
    CLASS_PART = OWL_IS_PART | ABOUT_CLASS,
};

const OwlTerm OWL_TERMS[] = {
    {RDFS("subClassOf"), CLASS_AXIOM},
    {OWL("equivalentClass"), CLASS_AXIOM},
    {OWL("disjointWith"), CLASS_AXIOM},
    {OWL("disjointUnionOf"), OWL_IS_AXIOM | ABOUT_CLASS | OWL_LIST_OBJECT},
    {OWL("hasKey"), OWL_IS_AXIOM | ABOUT_CLASS | OWL_LIST_OBJECT},
    {RDFS("subPropertyOf"), PROPERTY_AXIOM},
    {RDFS("domain"), PROPERTY_AXIOM | TO_CLASS},
    {RDFS("range"), PROPERTY_AXIOM | TO_CLASS},
    {OWL("equivalentProperty"), PROPERTY_AXIOM},
    {OWL("propertyDisjointWith"), PROPERTY_AXIOM},
    {OWL("inverseOf"), PROPERTY_AXIOM},
    {OWL("propertyChainAxiom"), OWL_IS_AXIOM | OWL_SCHEMA_SUBJECT | OWL_LIST_OBJECT},
    {OWL("sameAs"), OWL_IS_AXIOM},
    {OWL("differentFrom"), OWL_IS_AXIOM},

    {OWL("FunctionalProperty"), CHARACTERISTIC},
    {OWL("InverseFunctionalProperty"), CHARACTERISTIC},
    {OWL("TransitiveProperty"), CHARACTERISTIC},
    {OWL("SymmetricProperty"), CHARACTERISTIC},
    {OWL("AsymmetricProperty"), CHARACTERISTIC},
    {OWL("ReflexiveProperty"), CHARACTERISTIC},
    {OWL("IrreflexiveProperty"), CHARACTERISTIC},
    {OWL("AllDisjointClasses"), CHARACTERISTIC | OWL_IS_PART},
    {OWL("AllDisjointProperties"), CHARACTERISTIC | OWL_IS_PART},
    {OWL("AllDifferent"), OWL_IS_TYPE | OWL_IS_AXIOM | OWL_IS_PART},
    {OWL("members"), OWL_IS_PART | OWL_LIST_OBJECT},
    {OWL("distinctMembers"), OWL_IS_PART | OWL_LIST_OBJECT},
    {OWL("sourceIndividual"), OWL_IS_AXIOM | OWL_IS_PART},
    {OWL("assertionProperty"), OWL_IS_PART},
    {OWL("targetIndividual"), OWL_IS_PART},
    {OWL("targetValue"), OWL_IS_PART},
    {SWRL("Imp"), CHARACTERISTIC},
    {SHACL("rule"), OWL_IS_AXIOM | ABOUT_SCHEMA},

    {OWL("intersectionOf"), CLASS_PART | OWL_LIST_OBJECT},
    {OWL("unionOf"), CLASS_PART | OWL_LIST_OBJECT},
    {OWL("oneOf"), CLASS_PART | OWL_LIST_OBJECT},
    {OWL("complementOf"), CLASS_PART | TO_CLASS},
    {OWL("onProperty"), CLASS_PART | OWL_SCHEMA_OBJECT},
    {OWL("someValuesFrom"), CLASS_PART | TO_CLASS},
    {OWL("allValuesFrom"), CLASS_PART | TO_CLASS},
    {OWL("hasValue"), CLASS_PART},
    {OWL("hasSelf"), CLASS_PART},
    {OWL("cardinality"), CLASS_PART},
    {OWL("minCardinality"), CLASS_PART},
    {OWL("maxCardinality"), CLASS_PART},
    {OWL("qualifiedCardinality"), CLASS_PART},
    {OWL("minQualifiedCardinality"), CLASS_PART},
    {OWL("maxQualifiedCardinality"), CLASS_PART},
    {OWL("onClass"), CLASS_PART | TO_CLASS},
    {OWL("onDataRange"), CLASS_PART | OWL_SCHEMA_OBJECT},
    {OWL("onDatatype"), OWL_IS_PART | ABOUT_SCHEMA},
    {OWL("withRestrictions"), OWL_IS_PART | OWL_SCHEMA_SUBJECT | OWL_LIST_OBJECT},
    {XSD("minInclusive"), OWL_IS_PART | OWL_SCHEMA_SUBJECT},
    {XSD("minExclusive"), OWL_IS_PART | OWL_SCHEMA_SUBJECT},
    {XSD("maxInclusive"), OWL_IS_PART | OWL_SCHEMA_SUBJECT},
    {XSD("maxExclusive"), OWL_IS_PART | OWL_SCHEMA_SUBJECT},
    {XSD("length"), OWL_IS_PART | OWL_SCHEMA_SUBJECT},
    {XSD("minLength"), OWL_IS_PART | OWL_SCHEMA_SUBJECT},
    {XSD("maxLength"), OWL_IS_PART | OWL_SCHEMA_SUBJECT},
    {XSD("pattern"), OWL_IS_PART | OWL_SCHEMA_SUBJECT},
    {RDF("langRange"), OWL_IS_PART | OWL_SCHEMA_SUBJECT},
    {OWL("datatypeComplementOf"), OWL_IS_PART | ABOUT_SCHEMA},

    {OWL("Class"), DECLARATION | OWL_CLASS_SUBJECT},
    {RDFS("Class"), DECLARATION | OWL_CLASS_SUBJECT},
    {OWL("Restriction"), DECLARATION | OWL_CLASS_SUBJECT},
    {RDFS("Datatype"), DECLARATION},
    {RDF("Property"), DECLARATION},
    {OWL("ObjectProperty"), DECLARATION},
    {OWL("DatatypeProperty"), DECLARATION},
    {OWL("AnnotationProperty"), DECLARATION},
    {OWL("Ontology"), DECLARATION},
    {OWL("Axiom"), DECLARATION},
    {SWRL("Variable"), DECLARATION},
};
const size_t N_OWL_TERMS = G_N_ELEMENTS(OWL_TERMS);

unsigned owl_triple_roles(const char *predicate, const char *object)
{
    bool is_type = g_str_equal(predicate, RDF("type"));
    const char *term = is_type ? object : predicate;
    for (size_t i = 0; term && i < N_OWL_TERMS; i++)
        if (!(OWL_TERMS[i].roles & OWL_IS_TYPE) == !is_type && g_str_equal(OWL_TERMS[i].term, term))
            return OWL_TERMS[i].roles;
    return 0;
}

bool owl_is_reserved(const char *term)
{
    return g_str_has_prefix(term, "<" RDF_NS) || g_str_has_prefix(term, "<" RDFS_NS) ||
           g_str_has_prefix(term, "<" OWL_NS) || g_str_has_prefix(term, "<" XSD_NS);
}
