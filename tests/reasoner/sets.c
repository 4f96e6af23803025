/* What each rule of the shipped sets concludes, and what it must not. */
#include "rules/datalog/generated_terms.h"
#include "rules/proof/proof.h"
#include "tests/support/data.h"
#include "tests/support/main.h"

typedef struct {
    const char *data;
    const char *follows; /* Triples, or the name of a rule that finds a contradiction. */
    const char *does_not;
} Example;

#define ON_P ":R owl:onProperty :p ; "
#define TWO_VALUES ":x a :R ; :p :y, :z, :w . :y a :C . :z a :C ."

static const Example plus_examples[] = {
    {":p rdfs:subPropertyOf :q . :q rdfs:domain :C ; rdfs:range :D . :C rdfs:subClassOf :E . "
     ":D rdfs:subClassOf :F . :x :p :y .",
     ":p rdfs:domain :C, :E ; rdfs:range :D, :F . :x :q :y ; a :E . :y a :F .",
     ":p rdfs:domain :D ."},
    {":p owl:inverseOf :q . :a :p :b . :c :q :d .", ":b :q :a . :d :p :c .", ":b :p :a ."},
    {":p a owl:SymmetricProperty . :a :p :b .", ":b :p :a .", ":a :p :a ."},
    {":p a owl:TransitiveProperty . :a :p :b ; :q :b . :b :p :c ; :q :c .", ":a :p :c .",
     ":a :q :c ."},
    {":p a owl:FunctionalProperty . :a :p :b, :c . :d :p :c .", ":b owl:sameAs :c . :d :p :b .",
     ":a owl:sameAs :d ."},
    {":p a owl:InverseFunctionalProperty . :a :p 1, :c . :b :p 1 .", ":a owl:sameAs :b .",
     ":c owl:sameAs 1 ."},
    {":C owl:equivalentClass :D . :x a :C . :y a :D .",
     ":x a :D . :y a :C . :D rdfs:subClassOf :C ; owl:equivalentClass :C ."},
    {":p owl:equivalentProperty :q . :x :p 1 ; :q 2 .",
     ":x :q 1 ; :p 2 . :q rdfs:subPropertyOf :p ; owl:equivalentProperty :p ."},
    {":a owl:sameAs :b . :c owl:sameAs :b . :a :a :a .", ":c owl:sameAs :a ; :b :c .",
     "owl:sameAs owl:sameAs owl:sameAs ."},
    /* Equal values are no contradiction, and neither replaces the other. */
    {":p a owl:FunctionalProperty . :a :p 1, 01, 1.0 . :b :q 1 .", "", ":b :q 01, 1.0 ."},
    {":p a owl:InverseFunctionalProperty . :a :p 01 . :b :p 1.0 . :c :p 1e0 . :d :p '1' .",
     ":a owl:sameAs :b .", ":a owl:sameAs :c, :d . :a :p 1 ."},
    {":p a owl:FunctionalProperty . :a :p 'af'^^xsd:hexBinary, 'AF'^^xsd:hexBinary .", ""},
    {":a owl:sameAs 5, 05 . :x :p :a . :y :p 5 .", ":x :p 5, 05 .", ":y :p :a, 05 ."},
    {":p a owl:FunctionalProperty . :a :p :m, 'unknown' . :b :p :n, 'unknown' . :m :p :g . "
     ":n :p :h .",
     "", ":m owl:sameAs :n . :g owl:sameAs :h . :a :p :n ."},
};

#define RESTRICTED(base, facets) "[ owl:onDatatype " base " ; owl:withRestrictions (" facets ") ]"
#define TEEN RESTRICTED("xsd:integer", "[ xsd:minInclusive 13 ] [ xsd:maxExclusive 20 ]")
#define SOME_VALUE ON_P "owl:someValuesFrom "
#define ADULT                                                                                      \
    ":Adult owl:equivalentClass " RESTRICTED("xsd:integer", "[ xsd:minInclusive 18 ]") " . "
#define UP_TO_65(base) RESTRICTED(base, "[ xsd:maxInclusive 65 ]")
#define AT(time) "'2020-01-" time "'^^xsd:dateTime"
#define FROM_NOON RESTRICTED("xsd:dateTime", "[ xsd:minInclusive " AT("01T12:00:00Z") " ]")
#define AT_MOST(n, range) ON_P "owl:maxQualifiedCardinality " n " ; owl:onDataRange " range " . "

static const Example owl_examples[] = {
    {"", "owl:Nothing rdfs:subClassOf owl:Thing . rdfs:label a owl:AnnotationProperty ."},
    {":a owl:sameAs :b ; owl:differentFrom :b .", "eq-diff1"},
    {":a owl:differentFrom :a .", "eq-diff1/self"},
    {"[] a owl:AllDifferent ; owl:members (:a :b :c) . :a owl:sameAs :c .", "eq-diff2"},
    {"[] a owl:AllDifferent ; owl:distinctMembers (:a :b :a) .", "eq-diff2"},
    {"[] a owl:AllDifferent ; owl:members (:a :b) . [] a owl:AllDifferent ; owl:members (:c :b) . "
     ":a owl:sameAs :c .",
     ":c owl:sameAs :a ."},
    {":p a owl:IrreflexiveProperty . :a :p :a .", "prp-irp"},
    {":p a owl:AsymmetricProperty . :a :p :b . :b :p :a .", "prp-asyp"},
    {":p owl:propertyDisjointWith :q . :a :p 1 ; :q 1 .", "prp-pdw"},
    {"[] a owl:AllDisjointProperties ; owl:members (:p :q :r) . :a :p 1 ; :r 1 .", "prp-adp"},
    {"[] owl:sourceIndividual :a ; owl:assertionProperty :p ; owl:targetIndividual :b . :a :p :b .",
     "prp-npa1"},
    {"[] owl:sourceIndividual :a ; owl:assertionProperty :p ; owl:targetValue 1 . :a :p 1 .",
     "prp-npa2"},
    {":r owl:propertyChainAxiom (:p :q :p) . :a :p :b . :b :q :c . :c :p :d .", ":a :r :d .",
     ":b :r :d . :a :r :c ."},
    {":r owl:propertyChainAxiom :l . :l rdf:first :p ; rdf:rest (:r) . :a :p :b . :b :p :c . "
     ":c :r :d .",
     ":a :r :d .", ":a :l :d ."},
    {":C owl:hasKey (:p :q) . :a a :C ; :p 1 ; :q 2 . :b a :C ; :p 1 ; :q 2 . "
     ":c a :C ; :p 3 ; :q 2 . :d :p 1 ; :q 2 .",
     ":a owl:sameAs :b .", ":a owl:sameAs :c, :d ."},
    {":x a owl:Nothing .", "cls-nothing2"},
    {":C owl:intersectionOf (:A :B :D) . :x a :A, :B, :D . :y a :B, :D . :z a :C .",
     ":x a :C . :z a :A, :B, :D . :C rdfs:subClassOf :B .", ":y a :C ."},
    {":C owl:unionOf (:A :B) . :x a :B . :y a :C .", ":x a :C . :A rdfs:subClassOf :C .",
     ":y a :A ."},
    {":C owl:complementOf :D . :x a :C, :D .", "cls-com"},
    {ON_P "owl:someValuesFrom :C . :x :p :y . :y a :C ; :p :z .", ":x a :R .", ":y a :R ."},
    {ON_P "owl:someValuesFrom owl:Thing . :x :p :y .", ":x a :R .", ":y a :R ."},
    {ON_P "owl:allValuesFrom :C . :x a :R ; :p :y . :y :p :z .", ":y a :C .", ":z a :C ."},
    {ON_P "owl:hasValue 1 . :x a :R . :y :p 1 . :z :p 2 .", ":x :p 1 . :y a :R .", ":z a :R ."},
    {ON_P "owl:maxCardinality '0'^^xsd:nonNegativeInteger . " TWO_VALUES, "cls-maxc1"},
    {ON_P "owl:maxCardinality '1'^^xsd:nonNegativeInteger . " TWO_VALUES, ":y owl:sameAs :w ."},
    {ON_P "owl:maxCardinality 2 . " TWO_VALUES, "", ":y owl:sameAs :w ."},
    {ON_P "owl:maxQualifiedCardinality 0 ; owl:onClass :C . " TWO_VALUES, "cls-maxqc1"},
    {ON_P "owl:maxQualifiedCardinality 0 ; owl:onClass owl:Thing . " TWO_VALUES, "cls-maxqc2"},
    {ON_P "owl:maxQualifiedCardinality 1 ; owl:onClass :C . " TWO_VALUES, ":y owl:sameAs :z .",
     ":y owl:sameAs :w ."},
    {ON_P "owl:maxQualifiedCardinality 1 ; owl:onClass owl:Thing . " TWO_VALUES,
     ":y owl:sameAs :w ."},
    {":C owl:oneOf (:a :b) .", ":a a :C . :b a :C .", "rdf:nil a :C ."},
    {":C owl:disjointWith :D . :x a :C, :D .", "cax-dw"},
    {"[] a owl:AllDisjointClasses ; owl:members (:A :B :C) . :x a :A, :C .", "cax-adc"},
    {"[] a owl:AllDisjointClasses ; owl:members (:A :B) . :A a owl:Class . :x a :A . :y a :B .",
     ":A rdfs:subClassOf :A ; owl:equivalentClass :A . :x a owl:Thing . "
     "owl:Nothing rdfs:subClassOf :A ."},
    {":p a owl:ObjectProperty . :q a owl:DatatypeProperty .",
     ":p rdfs:subPropertyOf :p . :q owl:equivalentProperty :q ."},
    {ON_P "owl:hasValue 1 . :S owl:onProperty :q ; owl:hasValue 1 . :p rdfs:subPropertyOf :q .",
     ":R rdfs:subClassOf :S .", ":S rdfs:subClassOf :R ."},
    {ON_P "owl:someValuesFrom :C . :S owl:onProperty :p ; owl:someValuesFrom :D . "
          ":C rdfs:subClassOf :D .",
     ":R rdfs:subClassOf :S .", ":S rdfs:subClassOf :R ."},
    {ON_P "owl:someValuesFrom :C . :S owl:onProperty :q ; owl:someValuesFrom :C . "
          ":p rdfs:subPropertyOf :q .",
     ":R rdfs:subClassOf :S .", ":S rdfs:subClassOf :R ."},
    {ON_P "owl:allValuesFrom :C . :S owl:onProperty :p ; owl:allValuesFrom :D . "
          ":C rdfs:subClassOf :D .",
     ":R rdfs:subClassOf :S .", ":S rdfs:subClassOf :R ."},
    {ON_P "owl:allValuesFrom :C . :S owl:onProperty :q ; owl:allValuesFrom :C . "
          ":p rdfs:subPropertyOf :q .",
     ":S rdfs:subClassOf :R .", ":R rdfs:subClassOf :S ."},

    /* Table 8. */
    {"", "xsd:byte a rdfs:Datatype .", "xsd:date a rdfs:Datatype ."},
    {SOME_VALUE "xsd:byte . :a :p 1.0 . :b :p 128, 1e0, '1', :c . :c :q 1 .", ":a a :R .",
     ":b a :R . :c a :R ."},
    {SOME_VALUE "[ owl:unionOf (xsd:date [ owl:intersectionOf (xsd:int xsd:positiveInteger) ]) ] . "
                ":a :p 1 . :b :p '2020-01-01'^^xsd:date . :c :p 0, 'x'^^xsd:date .",
     ":a a :R . :b a :R .", ":c a :R ."},
    {SOME_VALUE ":Teen . :Teen owl:equivalentClass " TEEN
                " . :a :p 13 . :b :p 12, 20, 13.5, 14e0 .",
     ":a a :R .", ":b a :R ."},
    {SOME_VALUE RESTRICTED(
         "xsd:decimal",
         "[ xsd:minExclusive 0 ] [ xsd:maxInclusive 1 ]") " . :a :p 1 . :b :p 0, 1.1 .",
     ":a a :R .", ":b a :R ."},
    {SOME_VALUE RESTRICTED("xsd:string", "[ xsd:minLength 2 ] [ xsd:maxLength 3 ] [ xsd:pattern "
                                         "'a+' ]") " . :a :p 'aa' . :b :p 'aaa' . :c :p 'a', "
                                                   "'aaaa', 'ab' .",
     ":a a :R . :b a :R .", ":c a :R ."},
    {SOME_VALUE RESTRICTED("rdf:PlainLiteral",
                           "[ xsd:length 1 ] [ rdf:langRange 'en' ]") " . :a :p 'a'@en-GB . :b :p "
                                                                      "'a', 'a'@de, 'ab'@en .",
     ":a a :R .", ":b a :R ."},
    {SOME_VALUE RESTRICTED("xsd:integer",
                           "[ xsd:minInclusive 0 ] [ xsd:totalDigits 1 ]") " . :a :p 10 .",
     "", ":a a :R ."},
    {":p rdfs:range xsd:byte . :a :p 1.0, :b, 'x'^^:unknown . :a :q 128 .", ""},
    {":p rdfs:range xsd:byte . :a :p 128 .", "dt-not-type"},
    {":p rdfs:range xsd:date . :a :p 'today'^^xsd:date .", "dt-not-type"},
    {":p rdfs:range " TEEN " . :a :p 13, 19 .", ""},
    {":p rdfs:range " TEEN " . :a :p 20 .", "dt-not-type"},
    {":p rdfs:range " TEEN " . :a :p 14.5 .", "dt-not-type"},
    {ON_P "owl:allValuesFrom :Teen . :Teen owl:equivalentClass " TEEN " . :a a :R ; :p 12 .",
     "dt-not-type/all-values"},
    {ON_P "owl:allValuesFrom xsd:string . :a a :R ; :p 'a' . :b :p 1 .", ""},
    {":p rdfs:range :C . xsd:string owl:disjointWith :C . :a :p 'a' .", "dt-not-type/disjoint"},
    {":C owl:hasKey (:p :q) . :a a :C ; :p 01 ; :q :k . :b a :C ; :p 1.0 ; :q :k . "
     ":c a :C ; :p 1e0 ; :q :k .",
     ":a owl:sameAs :b .", ":a owl:sameAs :c ."},
    {ON_P "owl:hasValue 01 . :a :p 1.0 . :b :p 1e0 ; :q 1 .", ":a a :R .", ":b a :R ."},
    {":p owl:propertyDisjointWith :q . :a :p 1 ; :q 01 .", "dt-eq/prp-pdw"},
    {"[] owl:sourceIndividual :a ; owl:assertionProperty :p ; owl:targetValue 1 . :a :p 01 .",
     "dt-eq/prp-npa2"},
    {":a owl:sameAs 5 . :b owl:sameAs 05 . :c owl:sameAs 6 . :d owl:sameAs 'x'^^:unknown .",
     ":a a xsd:byte ; owl:sameAs :b ; owl:differentFrom :c .",
     ":a a xsd:string ; owl:differentFrom :b, :d ."},
    {":a owl:sameAs 5 ; a xsd:string .", "dt-name/not-type"},

    /* Facets on a data range that the graph defines. */
    {ADULT SOME_VALUE UP_TO_65(":Adult") " . :a :p 18 . :b :p 17, 66, 20.5 .", ":a a :R .",
     ":b a :R ."},
    {SOME_VALUE UP_TO_65(
         ":Int") " . xsd:integer owl:equivalentClass :Int . :a :p 1 . :b :p 66, 1.5 .",
     ":a a :R .", ":b a :R ."},
    {SOME_VALUE UP_TO_65(TEEN) " . :a :p 13 . :b :p 20 .", ":a a :R .", ":b a :R ."},
    {ADULT ":p rdfs:range " UP_TO_65(":Adult") " . :a :p 18, 65 .", ""},
    {ADULT ":p rdfs:range " UP_TO_65(":Adult") " . :a :p 17 .", "dt-not-type"},
    {SOME_VALUE RESTRICTED("xsd:integer", "[ xsd:minInclusive 1 ; xsd:maxInclusive 5 ]") " .",
     "dt-facet/two-on-one-node"},
    {SOME_VALUE RESTRICTED("xsd:integer", "[ xsd:minInclusive 1, 5 ]") " .",
     "dt-facet/two-on-one-node"},

    /* Without a timezone, a time is ordered only against those more than 14 hours away. */
    {SOME_VALUE FROM_NOON " . :a :p " AT("02T02:00:01") " . :b :p " AT(
         "02T02:00:00") " . :c :p " AT("01T12:00:00Z") " .",
     ":a a :R . :c a :R .", ":b a :R ."},
    {":p rdfs:range " FROM_NOON " . :a :p " AT("01T13:00:00") " .", "dt-not-type"},

    {"[] a owl:AllDisjointProperties ; owl:members (:p :q) . :a :p 1 ; :q 01 .", "dt-eq/prp-adp"},
    {"[] a owl:AllDisjointProperties ; owl:members (:p :q) . :a :p 1, 01 ; :q 1e0 .", ""},
    {SOME_VALUE "[ owl:oneOf (1 02) ] . :a :p 01 . :b :p 2 . :c :p 3, 1e0 .", ":a a :R . :b a :R .",
     ":c a :R ."},
    {AT_MOST("1", "xsd:integer") ":a a :R ; :p 1, 2 .", "cls-maxqc3/data"},
    {AT_MOST("1", TEEN) ":a a :R ; :p 13, 013, 20, 'x' . :b :p 13, 14 .", ""},
    {AT_MOST("0", TEEN) ":a a :R ; :p 13 .", "cls-maxqc1/data"},
    {AT_MOST("0", "xsd:integer") ":a a :R ; :p 1.5 .", ""},
    {":a owl:bottomDataProperty 1 .", "prp-bottom"},
    {":p rdfs:subPropertyOf owl:bottomObjectProperty . :a :p :b .", "prp-bottom"},
};

#define SOME(p, c) "[ owl:onProperty " p " ; owl:someValuesFrom " c " ]"
#define A_P_B ":A rdfs:subClassOf " SOME(":p", ":B") " . "

static const Example relation_graph_examples[] = {
    {A_P_B ":Z rdfs:subClassOf :A . :B owl:equivalentClass :C . :p rdfs:subPropertyOf :q . "
           ":q owl:equivalentProperty :r . :Y rdfs:subClassOf :B . :A rdfs:subClassOf :X .",
     ":A :p :B . :Z :r :C .", ":A :p :Y . :X :p :B ."},
    {A_P_B ":B rdfs:subClassOf " SOME(":p", ":C") " .", ":B :p :C .", ":A :p :C ."},
    {A_P_B ":B rdfs:subClassOf " SOME(
         ":p", ":C") " . :q owl:inverseOf :p ; "
                     "a owl:TransitiveProperty ; rdfs:domain :D ; rdfs:range :E .",
     ":A :p :C, :D ; rdfs:subClassOf :E .", ":B :q :A . :C rdfs:subClassOf :D . :A a :E ."},
    {A_P_B ":B rdfs:subClassOf " SOME(":q", ":C") " . :r owl:propertyChainAxiom (:p :q) .",
     ":A :r :C .", ":A :r :B . :B :r :C ."},
    {A_P_B ":D owl:equivalentClass [ owl:intersectionOf (:A " SOME(
         ":p", ":C") ") ] . "
                     ":B rdfs:subClassOf :C . :E rdfs:subClassOf " SOME(
                         ":p", ":C") " . :U owl:unionOf (:D :E) .",
     ":A rdfs:subClassOf :D, :U . :D :p :B .", ":E rdfs:subClassOf :D . :U rdfs:subClassOf :D ."},
    {":A rdfs:subClassOf :B, :C . :B owl:disjointWith :C .", "unsatisfiable-class"},
    {A_P_B ":D owl:equivalentClass " SOME(":p", "owl:Thing") " . :E rdfs:subClassOf " SOME(
         ":q", ":B") " .",
     ":A rdfs:subClassOf :D .", ":E rdfs:subClassOf :D . :B rdfs:subClassOf :D ."},
    {A_P_B ":p rdfs:subPropertyOf :q . :q rdfs:range :R . :D owl:intersectionOf (:B :R) . "
           ":F owl:intersectionOf (:D :R) . :E rdfs:subClassOf " SOME(":p", ":C") " .",
     ":A :p :D, :F ; :q :D .", ":B rdfs:subClassOf :D . :E :p :D ."},
    {A_P_B
     ":A rdfs:subClassOf " SOME(":p", ":C") " . :p rdfs:range :R . :D owl:intersectionOf (:B :C) .",
     ":A :p :R .", ":A :p :D ."},
    {":A rdfs:subClassOf " SOME(":p", SOME(":q", "owl:Nothing")) " .",
     "unsatisfiable-class/filler"},
    {":A rdfs:subClassOf " SOME(":p",
                                "[ owl:intersectionOf (:B :C) ]") " . :B owl:disjointWith :C .",
     "unsatisfiable-class/filler"},
    {A_P_B ":p rdfs:range :R . :R owl:disjointWith :B .", "unsatisfiable-class/filler"},
};

static const Example container_examples[] = {
    {":s a rdf:Seq ; rdf:_1 1, 2 .", "one-in-each-place/literals"},
    {":l rdf:first 1, 2 .", "functional/literals"},
    {":s a rdf:Seq ; rdf:_1 :a, :b ; rdf:_2 :c . :a a :C .",
     ":b a :C . :s rdfs:member :c . rdf:_2 rdfs:domain rdfs:Container .", ":s rdf:_1 :c ."},
    {":s a rdf:Alt ; rdf:_2 :a ; rdf:_10 :b .", ":s rdf:_2 :b .", ":a owl:sameAs :b ."},
    {":l rdf:first :a, :b . :x rdfs:member :a .", ":b owl:sameAs :a . :x a rdfs:Container ."},
    {":l rdf:first :a ; a rdf:Bag .", "one-kind"},
};

static const Example reification_examples[] = {
    {":s rdf:subject :a, :b . :a :p 1 .", ":b :p 1 . :s a rdf:Statement ."},
    {":s rdf:subject :a ; rdf:predicate :p ; rdf:object 1 ; :by :ann . "
     ":t rdf:subject :a ; rdf:predicate :p ; rdf:object 1 . "
     ":u rdf:subject :a ; rdf:predicate :p ; rdf:object 2 .",
     ":t :by :ann .", ":u :by :ann . :a :p 1 ."},
};

/* Each has one contradiction, from which nothing follows about the bystanders. */
#define BYSTANDERS ":ssn a owl:InverseFunctionalProperty . :bob :ssn 1 . :cat :ssn 2 . "
#define UNCHANGED ":bob :ssn 2 ; owl:sameAs :cat . :cat :ssn 1 ."
#define ONE_AND_TWO ":x a :R ; :p 1, 2 ."

static const struct {
    const char *rules, *data, *rule, *fact;
} literal_clashes[] = {
    {"rdfs-plus", ":p a owl:FunctionalProperty . " ONE_AND_TWO, "functional/literals", "/x> "},
    {"owl-rl", ":p a owl:FunctionalProperty . " ONE_AND_TWO, "prp-fp/literals", "/x> "},
    {"owl-rl", ":p a owl:FunctionalProperty . :x :p 1, '1' .", "prp-fp/literals", "/x> "},
    {"owl-rl", ":p a owl:FunctionalProperty . :x :p 'a'@en, 'a'@de .", "prp-fp/literals", "@de"},
    {"owl-rl", ":p a owl:FunctionalProperty . :x :p 1, 'one'^^xsd:int .", "prp-fp/literals", "one"},
    {"owl-rl", ":p a owl:FunctionalProperty . :x :p 'a'^^:t, 'b'^^:t .", "prp-fp/literals", "/t>"},
    {"rdfs-plus", ":q a owl:InverseFunctionalProperty ; owl:inverseOf :p . " ONE_AND_TWO,
     "inverse-functional/literals", "/q> "},
    {"owl-rl", ":q a owl:InverseFunctionalProperty ; owl:inverseOf :p . " ONE_AND_TWO,
     "prp-ifp/literals", "/q> "},
    {"owl-rl", ":C owl:hasKey (:q) . :p owl:inverseOf :q ; rdfs:range :C . " ONE_AND_TWO,
     "prp-key/literals", "/C>"},
    {"owl-rl", ON_P "owl:maxCardinality 1 . " ONE_AND_TWO, "cls-maxc2/literals", "/x> "},
    {"owl-rl",
     ON_P "owl:maxQualifiedCardinality 1 ; owl:onClass :C . :p rdfs:range :C . " ONE_AND_TWO,
     "cls-maxqc3/literals", "/x> "},
    {"owl-rl", ON_P "owl:maxQualifiedCardinality 1 ; owl:onClass owl:Thing . " ONE_AND_TWO,
     "cls-maxqc4/literals", "/x> "},
    {"rdfs-plus", ":x owl:sameAs 1, 2 .", "same-transitive/literals", "/x> "},
    {"owl-rl", ":x owl:sameAs 1, 2 .", "eq-trans/literals", "/x> "},
    {"rdfs-plus", ":x :from 1 ; :to 2 .", "same-literals", "sameAs"},
    {"owl-rl", ":x :from 1 ; :to 2 .", "dt-diff", "sameAs"},
};

/* Checks that each of the triples is in the closure and has a proof, or that none is or has. */
static void check_triples(const ClosurePlan *plan, const TestData *data, const Graph *closed,
                          const char *turtle, bool follow)
{
    g_autoptr(TestData) wanted = test_data_new(turtle ? turtle : "");
    g_autoptr(GPtrArray) rows = test_data_rows(wanted);
    for (size_t i = 0; i < rows->len; i++) {
        const char *const *row = rows->pdata[i];
        Triple triple = {dict_find(data->terms, span_of(row[0])),
                         dict_find(data->terms, span_of(row[1])),
                         dict_find(data->terms, span_of(row[2]))};
        g_autoptr(Proof) proof = proof_new(plan, data->dataset.default_graph, row, NULL, NULL);
        ck_assert_msg(graph_contains(closed, triple) == follow && !proof->n_steps == !follow,
                      "wrong about %s %s %s", row[0], row[1], row[2]);
    }
}

static void check_example(const char *name, const Example *example)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(RuleSet) set = ruleset_load(name, &error);
    ASSERT_NO_ERROR(error);
    g_autoptr(TestData) data = test_data_new(example->data);
    g_autoptr(ClosurePlan) plan = closure_plan_new(set, data->terms, NULL, NULL);
    generated_terms_begin(plan);
    g_autoptr(Closure) closure = closure_new(plan, data->dataset.default_graph, NULL, NULL, NULL);
    generated_terms_end(plan);
    if (*example->follows && !strchr(example->follows, ' ')) {
        ck_assert_uint_gt(closure->n_contradictions, 0);
        ck_assert_str_eq(closure->contradictions[0].rule, example->follows);
        return;
    }
    ck_assert_uint_eq(closure->n_contradictions, 0);
    g_autoptr(Graph) closed = graph_new(data->dataset.default_graph, closure->inferred);
    check_triples(plan, data, closed, example->follows, true);
    check_triples(plan, data, closed, example->does_not, false);
}

START_TEST(rdfs_plus_and_owl_rl)
{
    check_example("rdfs-plus", &plus_examples[_i]);
    check_example("owl-rl", &plus_examples[_i]);
}
END_TEST

START_TEST(owl_rl)
{
    check_example("owl-rl", &owl_examples[_i]);
}
END_TEST

START_TEST(different_literals_are_never_the_same)
{
    g_autofree char *yaml =
        g_strdup_printf("include: %s\nprefixes: {'': '" TEST_NS "'}\n"
                        "rules: [{if: '?x :from ?a ; :to ?b', then: '?a owl:sameAs ?b'}]",
                        literal_clashes[_i].rules);
    g_autoptr(RuleSet) set = ruleset_parse(&(Source){"r", yaml, strlen(yaml)}, NULL);
    g_autofree char *turtle = g_strconcat(BYSTANDERS, literal_clashes[_i].data, NULL);
    g_autoptr(TestData) data = test_data_new(turtle);
    g_autoptr(ClosurePlan) plan = closure_plan_new(set, data->terms, NULL, NULL);
    g_autoptr(Closure) closure = closure_new(plan, data->dataset.default_graph, NULL, NULL, NULL);
    ck_assert_uint_eq(closure->n_contradictions, 1);
    ck_assert_str_eq(closure->contradictions[0].rule, literal_clashes[_i].rule);
    g_autofree char *facts = g_strjoinv("\n", closure->contradictions[0].facts);
    ck_assert_msg(strstr(facts, literal_clashes[_i].fact), "%s", facts);
    g_autoptr(Graph) closed = graph_new(data->dataset.default_graph, closure->inferred);
    check_triples(plan, data, closed, UNCHANGED, false);
}
END_TEST

START_TEST(relation_graph)
{
    check_example("relation-graph", &relation_graph_examples[_i]);
}
END_TEST

START_TEST(containers)
{
    check_example("structures", &container_examples[_i]);
}
END_TEST

START_TEST(reification)
{
    check_example("structures", &reification_examples[_i]);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, rdfs_plus_and_owl_rl, 0, G_N_ELEMENTS(plus_examples));
    tcase_add_loop_test(tests, owl_rl, 0, G_N_ELEMENTS(owl_examples));
    tcase_add_loop_test(tests, different_literals_are_never_the_same, 0,
                        G_N_ELEMENTS(literal_clashes));
    tcase_add_loop_test(tests, relation_graph, 0, G_N_ELEMENTS(relation_graph_examples));
    tcase_add_loop_test(tests, containers, 0, G_N_ELEMENTS(container_examples));
    tcase_add_loop_test(tests, reification, 0, G_N_ELEMENTS(reification_examples));
}
