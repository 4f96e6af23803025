#include "tests/support/random_owl.h"

#include "tests/support/random_grammar.h"

static const GrammarSymbol OWL[] = {
    /* Individuals, classes, properties and literals. */
    GRAMMAR_SYMBOL('i', ":a", ":b", ":c", ":d", ":a", ":b", ":c", ":d", "_:x"),
    GRAMMAR_SYMBOL('c', ":A", ":B", ":C", ":D", ":A", ":B", ":C", ":D", "_:c", "owl:Thing"),
    GRAMMAR_SYMBOL('p', ":p", ":q", ":r"),
    GRAMMAR_SYMBOL('l', "1", "1", "2", "\"x\"", "\"x\"@en"),
    GRAMMAR_SYMBOL('o', "~i", "~i", "~i", "~i", "~i", "~l"),
    GRAMMAR_SYMBOL('F', "~i ~p ~o", "~i ~p ~o", "~i a ~c"),

    GRAMMAR_SYMBOL('S', "~c rdfs:subClassOf ~c", "~c rdfs:subClassOf ~c",
                   "~c owl:equivalentClass ~c", "~P rdfs:subPropertyOf ~P",
                   "~p owl:equivalentProperty ~P", "~p owl:inverseOf ~p", "~p owl:inverseOf ~p",
                   "~P rdfs:domain ~c", "~P rdfs:range ~c", "~p a owl:SymmetricProperty",
                   "~P a owl:TransitiveProperty", "~p a owl:TransitiveProperty", "~c a owl:Class",
                   "~p a ~d", "~N"),
    GRAMMAR_SYMBOL('d', "owl:ObjectProperty", "owl:ObjectProperty", "owl:DatatypeProperty"),
    /* Constraints, which must leave the answers alone. */
    GRAMMAR_SYMBOL('N', "~c owl:disjointWith ~c", "~c owl:complementOf ~c",
                   "~c rdfs:subClassOf owl:Nothing", "~p a owl:AsymmetricProperty",
                   "~p a owl:IrreflexiveProperty", "~i owl:differentFrom ~i",
                   "[] a owl:AllDisjointClasses ; owl:members (~c ~c)",
                   "~c owl:onProperty ~p ; owl:maxCardinality 0"),

    /* Property expressions, class expressions, and what defines the latter. */
    GRAMMAR_SYMBOL('P', "~p", "~p", "~p", "~p", "~p", "[ owl:inverseOf ~p ]"),
    GRAMMAR_SYMBOL('C', "~c", "~c", "~c", "[ ~D ]"),
    GRAMMAR_SYMBOL('D', "owl:onProperty ~P ; owl:someValuesFrom ~C",
                   "owl:onProperty ~P ; owl:someValuesFrom ~C",
                   "owl:onProperty ~P ; owl:someValuesFrom owl:Thing",
                   "owl:onProperty ~P ; owl:allValuesFrom ~C",
                   "owl:onProperty ~P ; owl:allValuesFrom ~C",
                   "owl:onProperty ~P ; owl:hasValue ~o", "owl:onProperty ~P ; owl:hasValue ~o",
                   "owl:intersectionOf (~C ~C)", "owl:intersectionOf (~c [ ~D ])",
                   "owl:intersectionOf (~C ~C ~C)", "owl:unionOf (~C ~C)", "owl:oneOf (~i ~o)"),
    GRAMMAR_SYMBOL('X', "~c rdfs:subClassOf [ ~D ]", "[ ~D ] rdfs:subClassOf ~C",
                   "~c owl:equivalentClass [ ~D ]", "~c owl:equivalentClass [ a owl:Class ; ~D ]",
                   "~c ~D", "~c ~D", "~i a [ ~D ]", "~p rdfs:range [ ~D ]",
                   "~p owl:propertyChainAxiom (~P ~P)", "~p owl:propertyChainAxiom (~P ~P)",
                   "~P owl:propertyChainAxiom (~P ~P ~P)"),

    GRAMMAR_SYMBOL('E', "~i owl:sameAs ~i", "~i owl:sameAs ~i", "~i owl:sameAs ~i",
                   "~c owl:sameAs ~c", "~p owl:sameAs ~p", "~i owl:sameAs ~l", "~t owl:sameAs ~t",
                   "~p owl:sameAs ~v", "~c owl:sameAs ~k", "~P a owl:FunctionalProperty",
                   "~p a owl:InverseFunctionalProperty", "~c owl:hasKey (~P)",
                   "~c owl:hasKey (~p ~p)", "~c rdfs:subClassOf [ owl:onProperty ~P ; ~M ]",
                   "~c owl:onProperty ~p ; ~M", "~p rdfs:subPropertyOf owl:sameAs", "~W", "~W",
                   "~W", "~W"),
    /* Keys and qualified cardinalities with facts that nearly trigger them, as few others do. */
    GRAMMAR_SYMBOL('W', ":A owl:hasKey (:p) . :a a :A ; :p 1 . :b a ~A ; :p 1, ~o",
                   ":A owl:hasKey (:p :q) . :a a :A ; :p :c ; :q 1 . :b a ~A ; :p :c, ~o ; :q 1",
                   ":A owl:hasKey (:p ~p) . :a a :A ; :p :c ; :q ~o . :b a :A ; :p :c ; :q ~o",
                   (":a a [ owl:onProperty :p ; owl:maxQualifiedCardinality 1 ; owl:onClass :A ] ;"
                    " :p :b, :c . :b a :A . :c a ~A")),
    GRAMMAR_SYMBOL('A', ":A", ":A", "~c"),
    GRAMMAR_SYMBOL('M', "owl:maxCardinality 1", "owl:maxCardinality \"1\"^^xsd:nonNegativeInteger",
                   "owl:maxQualifiedCardinality 1 ; owl:onClass ~c",
                   "owl:maxQualifiedCardinality 1 ; owl:onClass owl:Thing"),

    /* Literals with few values and many spellings; data ranges; facets; and what uses them. */
    GRAMMAR_SYMBOL('n', "1", "01", "1.0", "1e0", "2", "\"2\"^^xsd:byte", "\"x\"",
                   "\"x\"^^xsd:token", "\"x\"^^xsd:integer"),
    GRAMMAR_SYMBOL('r', "xsd:integer", "xsd:decimal", "xsd:string", "rdfs:Literal",
                   "[ owl:onDatatype xsd:integer ; owl:withRestrictions (~f) ]",
                   "[ owl:onDatatype xsd:decimal ; owl:withRestrictions (~f ~f) ]",
                   "[ owl:onDatatype xsd:string ; owl:withRestrictions ([ xsd:length 1 ]) ]",
                   "[ owl:intersectionOf (xsd:byte ~r) ]"),
    GRAMMAR_SYMBOL('f', "[ xsd:minInclusive 1 ]", "[ xsd:minExclusive 1 ]",
                   "[ xsd:maxInclusive 1 ]", "[ xsd:maxExclusive 3 ]"),
    GRAMMAR_SYMBOL('V', ":a :p ~n . :b :p ~n . ~i ~p ~n"),
    GRAMMAR_SYMBOL('T', "~c owl:onProperty :p ; owl:someValuesFrom ~r . ~V",
                   "~c owl:equivalentClass [ owl:onProperty ~P ; owl:someValuesFrom ~r ] . ~V",
                   ":D owl:equivalentClass ~r . ~c owl:onProperty :p ; owl:someValuesFrom :D . ~V",
                   "~c owl:onProperty :p ; owl:hasValue ~n . ~V", "~p rdfs:range ~r . ~V",
                   ":p a owl:InverseFunctionalProperty . ~V",
                   ":A owl:hasKey (:p) . :a a :A . :b a :A . ~V",
                   "~i owl:sameAs ~n . ~i owl:sameAs ~n . ~r rdfs:subClassOf ~c"),

    /* The vocabulary's predicates and classes; a user's term; an unlikely predicate; any term. */
    GRAMMAR_SYMBOL('v', "rdf:type", "rdf:type", "rdf:type", "rdfs:subClassOf", "rdfs:subClassOf",
                   "rdfs:subPropertyOf", "rdfs:subPropertyOf", "rdfs:domain", "rdfs:range",
                   "owl:sameAs", "owl:inverseOf", "owl:equivalentClass", "owl:equivalentProperty",
                   "owl:onProperty", "owl:someValuesFrom", "owl:allValuesFrom", "owl:hasValue",
                   "owl:intersectionOf", "owl:unionOf", "owl:propertyChainAxiom", "rdf:first",
                   "rdf:rest"),
    GRAMMAR_SYMBOL('k', "owl:Class", "owl:Thing", "owl:Nothing", "owl:ObjectProperty",
                   "owl:TransitiveProperty", "owl:TransitiveProperty", "owl:SymmetricProperty",
                   "owl:FunctionalProperty", "owl:InverseFunctionalProperty"),
    GRAMMAR_SYMBOL('u', "~i", "~c", "~p"),
    GRAMMAR_SYMBOL('w', ":a", ":b", ":A", ":B"),
    GRAMMAR_SYMBOL('t', "~u", "~u", "~u", "~v", "~k"),
    GRAMMAR_SYMBOL('U', "~p rdfs:subPropertyOf ~v . ~u ~p ~u", "~v rdfs:subPropertyOf ~p",
                   "~v rdfs:subPropertyOf ~v", "~p owl:inverseOf ~v",
                   "~p owl:equivalentProperty ~v", "~v rdfs:domain ~t", "~v rdfs:range ~t",
                   "~v a ~k", "~c rdfs:subClassOf ~k . ~p a ~c", "~k rdfs:subClassOf ~c",
                   "~p rdfs:range ~k", "~p owl:propertyChainAxiom (~p ~v)",
                   "~v owl:propertyChainAxiom (~v ~p)", "~v owl:propertyChainAxiom (~p ~v)",
                   "~c owl:onProperty ~v ; ~R ~t", "~t owl:onProperty ~p ; ~R ~t", "~u ~p ~t",
                   "~t ~p ~u", "~u a ~u", "~t ~v ~t", "~u ~v ~l", "~u ~w ~u",
                   "~c owl:onProperty ~p, ~p ; ~R ~u, ~u", "~c ~R ~c", "~L", "~L", "~L", "~L"),
    GRAMMAR_SYMBOL('R', "owl:someValuesFrom", "owl:allValuesFrom", "owl:hasValue"),
    /* Lists that are empty, short, open, forked, cyclic or shared. */
    GRAMMAR_SYMBOL('L', "~c ~B ()", "~c ~B (~c)", "~c ~B (~c ~l)", "~c ~B [ rdf:first ~c ]",
                   "~c ~B [ rdf:first ~c, ~c ; rdf:rest (~c) ]",
                   "~c ~B [ rdf:first ~c ; rdf:rest (~c), (~c ~c) ]", "~c ~B [ rdf:rest (~c) ]",
                   "~c ~B _:l . _:l rdf:first ~c ; rdf:rest _:l, (~c)",
                   "~c ~B ~i . ~i rdf:first ~c ; rdf:rest ()", "~u ~K ()", "~u ~K (~p)",
                   "~u ~K [ rdf:first ~p ]", "~u ~K [ rdf:first ~p, ~p ; rdf:rest (~p) ]",
                   "~u ~K [ rdf:first ~p ; rdf:rest (), (~p) ]",
                   "~p ~K _:m . _:m rdf:first ~p ; rdf:rest _:m, ()",
                   "~p ~K _:m . ~u ~K _:m . _:m rdf:first ~p ; rdf:rest (~p)",
                   "rdf:nil rdf:first ~u"),
    GRAMMAR_SYMBOL('B', "owl:intersectionOf", "owl:intersectionOf", "owl:unionOf", "owl:oneOf"),
    GRAMMAR_SYMBOL('K', "owl:propertyChainAxiom", "owl:propertyChainAxiom", "owl:hasKey"),
    {0},
};

enum {
    DEPTH = 4
};

void random_owl_fact(GRand *rand, GString *out)
{
    random_expand(rand, OWL, "~F .", DEPTH, out);
}

void random_owl_simple_axiom(GRand *rand, GString *out)
{
    random_expand(rand, OWL, "~S .", DEPTH, out);
}

void random_owl_complex_axiom(GRand *rand, GString *out)
{
    random_expand(rand, OWL, "~X .", DEPTH, out);
}

void random_owl_equality(GRand *rand, GString *out)
{
    random_expand(rand, OWL, "~E .", DEPTH, out);
}

void random_owl_untidy(GRand *rand, GString *out)
{
    random_expand(rand, OWL, "~U .", DEPTH, out);
}

void random_owl_datatypes(GRand *rand, GString *out)
{
    random_expand(rand, OWL, "~T .", DEPTH, out);
}
