name: owl-rl
description: The OWL 2 RL/RDF rules, but for each term being the same as itself.

# The rules have the names of section 4.3 of OWL 2 Profiles. One that takes a list there is several
# rules here, which walk the list cell by cell; a `/` marks the added ones.
prefixes:
  rl: "urn:rhopath:owl-rl:"
  rho: "urn:rhopath:function:"

helpers:
  - rl:cell     # ?owner rl:cell (?kind ?cell): ?cell is in the list that `?owner ?kind` has
  - rl:item     # ?owner rl:item (?kind ?item): so is ?item
  - rl:heldBy   # ?item rl:heldBy (?owner ?cell): ?cell of the members of ?owner has ?item
  - rl:inAll    # ?x rl:inAll ?cell: ?x is in each class from ?cell on
  - rl:along    # ?x rl:along (?cell ?y): the properties from ?cell on lead from ?x to ?y
  - rl:agrees   # ?x rl:agrees (?cell ?y): ?x and ?y share a value of each property from ?cell on
  - rl:datatype # ?group rl:datatype ?d: the value space of ?d is known
  - rl:feeds    # ?d rl:feeds ?c: to be in the data range ?d can help to be in ?c
  - rl:testedOn # ?d rl:testedOn ?p: it matters which values of ?p are in ?d
  - rl:narrows  # ?d rl:narrows ?c: ?d restricts ?c, a data range that the graph defines
  - rl:facet    # ?facet rl:facet (?kind ?bound): the node ?facet has `?kind ?bound`
  - rl:triedOn  # ?facet rl:triedOn ?y: it matters whether ?y meets ?facet
  - rl:meets    # ?y rl:meets ?facet: it does
  - rl:meetsAll # ?y rl:meetsAll ?cell: ?y meets each facet from ?cell on
  - rl:excludes # ?d rl:excludes ?y: ?y is not in the data range ?d, or breaks the facet ?d
  - rl:counted  # ?x rl:counted (?r ?y): the value ?y of ?x is in the owl:onDataRange of ?r
  - rl:key      # ?x rl:key (?p ?v): ?x has ?v for the key property ?p, maybe spelt otherwise
  - rl:denotes  # ?x rl:denotes ?v: ?x is the same as the literal ?v

axioms: |
  # cls-thing, cls-nothing1
  owl:Thing a owl:Class .
  owl:Nothing a owl:Class .

  # prp-ap
  rdfs:label a owl:AnnotationProperty .
  rdfs:comment a owl:AnnotationProperty .
  rdfs:seeAlso a owl:AnnotationProperty .
  rdfs:isDefinedBy a owl:AnnotationProperty .
  owl:deprecated a owl:AnnotationProperty .
  owl:versionInfo a owl:AnnotationProperty .
  owl:priorVersion a owl:AnnotationProperty .
  owl:backwardCompatibleWith a owl:AnnotationProperty .
  owl:incompatibleWith a owl:AnnotationProperty .

  rl:standard rl:datatype
    rdfs:Literal, rdf:PlainLiteral, rdf:XMLLiteral, xsd:decimal, xsd:integer, xsd:float, xsd:double,
    xsd:nonNegativeInteger, xsd:nonPositiveInteger, xsd:positiveInteger, xsd:negativeInteger,
    xsd:long, xsd:int, xsd:short, xsd:byte,
    xsd:unsignedLong, xsd:unsignedInt, xsd:unsignedShort, xsd:unsignedByte,
    xsd:string, xsd:normalizedString, xsd:token, xsd:language, xsd:Name, xsd:NCName, xsd:NMTOKEN,
    xsd:boolean, xsd:hexBinary, xsd:base64Binary, xsd:anyURI, xsd:dateTime, xsd:dateTimeStamp .
  rl:further rl:datatype
    rdf:langString, xsd:date, xsd:time, xsd:gYear, xsd:gYearMonth, xsd:gMonth, xsd:gMonthDay,
    xsd:gDay, xsd:duration, xsd:dayTimeDuration, xsd:yearMonthDuration .

rules:
  # ---- Lists ----

  - name: list/start
    if: |
      ?owner ?kind ?cell
      FILTER(?kind IN (owl:intersectionOf, owl:unionOf, owl:oneOf, owl:members,
                       owl:distinctMembers, owl:propertyChainAxiom, owl:hasKey,
                       owl:withRestrictions))
    then: ?owner rl:cell (?kind ?cell)

  - name: list/next
    if: ?owner rl:cell (?kind ?cell) . ?cell rdf:rest ?next
    then: ?owner rl:cell (?kind ?next)

  - name: list/item
    if: ?owner rl:cell (?kind ?cell) . ?cell rdf:first ?item
    then: ?owner rl:item (?kind ?item)

  - name: list/member
    if: |
      { ?owner rl:cell (owl:members ?cell) } UNION { ?owner rl:cell (owl:distinctMembers ?cell) }
      ?cell rdf:first ?item
    then: ?item rl:heldBy (?owner ?cell)

  # ---- Table 4: equality ----

  # A literal is never replaced. It can replace a term only as an object, and no rule here makes it
  # the same as a term unless the graph says so. Where a rule would make two literals with different
  # values the same, its `/literals` twin reports a contradiction. An ill-typed literal, or one of
  # an unknown datatype, has no other spelling.
  - name: eq-sym
    if: ?x owl:sameAs ?y FILTER(!isLiteral(?y))
    then: ?y owl:sameAs ?x

  - name: eq-trans
    if: ?x owl:sameAs ?y . ?y owl:sameAs ?z FILTER(!isLiteral(?y))
    then: ?x owl:sameAs ?z

  - name: eq-rep-s
    if: ?s owl:sameAs ?t . ?s ?p ?o FILTER(!isLiteral(?s) && !isLiteral(?t))
    then: ?t ?p ?o

  - name: eq-rep-p
    if: ?p owl:sameAs ?q . ?s ?p ?o FILTER(!isLiteral(?p) && !isLiteral(?q))
    then: ?s ?q ?o

  - name: eq-rep-o
    if: ?o owl:sameAs ?t . ?s ?p ?o FILTER(!isLiteral(?o))
    then: ?s ?p ?t

  - name: eq-trans/literals
    if: |
      ?x owl:sameAs ?y, ?z
      FILTER(isLiteral(?y) && isLiteral(?z) && !sameTerm(?y, ?z))
      FILTER(!COALESCE(rho:sameValue(?y, ?z), false))
    then: false

  # No rule here concludes this, but those of a set that includes this one may.
  - name: dt-diff
    if: |
      ?y owl:sameAs ?z
      FILTER(isLiteral(?y) && isLiteral(?z) && !sameTerm(?y, ?z))
      FILTER(!COALESCE(rho:sameValue(?y, ?z), false))
    then: false

  - name: eq-diff1
    if: ?x owl:sameAs ?y ; owl:differentFrom ?y FILTER(!sameTerm(?x, ?y))
    then: false

  - name: eq-diff1/self
    if: ?x owl:differentFrom ?x
    then: false

  # And eq-diff3. By eq-rep-o, two cells with the same thing come to hold the same term.
  - name: eq-diff2
    if: ?all a owl:AllDifferent . ?x rl:heldBy (?all ?i), (?all ?j) FILTER(!sameTerm(?i, ?j))
    then: false

  # ---- Table 5: properties ----

  - name: prp-dom
    if: ?p rdfs:domain ?c . ?x ?p ?y
    then: ?x a ?c

  - name: prp-rng
    if: ?p rdfs:range ?c . ?x ?p ?y
    then: ?y a ?c

  - name: prp-fp
    if: |
      ?p a owl:FunctionalProperty . ?x ?p ?y, ?z
      FILTER(!sameTerm(?y, ?z) && !isLiteral(?y) && !isLiteral(?z))
    then: ?y owl:sameAs ?z

  - name: prp-fp/literals
    if: |
      ?p a owl:FunctionalProperty . ?x ?p ?y, ?z
      FILTER(isLiteral(?y) && isLiteral(?z) && !sameTerm(?y, ?z))
      FILTER(!COALESCE(rho:sameValue(?y, ?z), false))
    then: false

  - name: prp-ifp
    if: |
      ?p a owl:InverseFunctionalProperty . ?x ?p ?z . ?y ?p ?z
      FILTER(!sameTerm(?x, ?y) && !isLiteral(?x) && !isLiteral(?y))
    then: ?x owl:sameAs ?y

  - name: prp-ifp/literals
    if: |
      ?p a owl:InverseFunctionalProperty . ?x ?p ?z . ?y ?p ?z
      FILTER(isLiteral(?x) && isLiteral(?y) && !sameTerm(?x, ?y))
      FILTER(!COALESCE(rho:sameValue(?x, ?y), false))
    then: false

  - name: prp-irp
    if: ?p a owl:IrreflexiveProperty . ?x ?p ?x
    then: false

  - name: prp-symp
    if: ?p a owl:SymmetricProperty . ?x ?p ?y
    then: ?y ?p ?x

  - name: prp-asyp
    if: ?p a owl:AsymmetricProperty . ?x ?p ?y . ?y ?p ?x
    then: false

  - name: prp-trp
    if: ?p a owl:TransitiveProperty . ?x ?p ?y . ?y ?p ?z
    then: ?x ?p ?z

  - name: prp-spo1
    if: ?p rdfs:subPropertyOf ?q . ?x ?p ?y
    then: ?x ?q ?y

  - name: prp-spo2/last
    if: |
      ?p rl:cell (owl:propertyChainAxiom ?cell) . ?cell rdf:first ?q ; rdf:rest rdf:nil .
      ?x ?q ?y
    then: ?x rl:along (?cell ?y)

  - name: prp-spo2/step
    if: |
      ?p rl:cell (owl:propertyChainAxiom ?cell) . ?cell rdf:first ?q ; rdf:rest ?next .
      ?x ?q ?y . ?y rl:along (?next ?z)
    then: ?x rl:along (?cell ?z)

  - name: prp-spo2
    if: ?p owl:propertyChainAxiom ?list . ?x rl:along (?list ?y)
    then: ?x ?p ?y

  - name: prp-eqp1
    if: ?p owl:equivalentProperty ?q . ?x ?p ?y
    then: ?x ?q ?y

  - name: prp-eqp2
    if: ?p owl:equivalentProperty ?q . ?x ?q ?y
    then: ?x ?p ?y

  - name: prp-pdw
    if: ?p owl:propertyDisjointWith ?q . ?x ?p ?y ; ?q ?y
    then: false

  - name: prp-adp
    if: |
      ?all a owl:AllDisjointProperties . ?p rl:heldBy (?all ?i) . ?q rl:heldBy (?all ?j) .
      ?x ?p ?y ; ?q ?y
      FILTER(!sameTerm(?i, ?j))
    then: false

  - name: prp-bottom
    if: |
      { ?x owl:bottomObjectProperty ?y } UNION { ?x owl:bottomDataProperty ?y }
    then: false

  - name: prp-inv1
    if: ?p owl:inverseOf ?q . ?x ?p ?y
    then: ?y ?q ?x

  - name: prp-inv2
    if: ?p owl:inverseOf ?q . ?x ?q ?y
    then: ?y ?p ?x

  - name: prp-key/value
    if: ?c rl:item (owl:hasKey ?p) . ?x ?p ?z
    then: ?x rl:key (?p ?z)

  - name: prp-key/last
    if: |
      ?c rl:cell (owl:hasKey ?cell) . ?cell rdf:first ?p ; rdf:rest rdf:nil .
      ?x a ?c ; rl:key (?p ?z) . ?y a ?c ; rl:key (?p ?z)
    then: ?x rl:agrees (?cell ?y)

  - name: prp-key/step
    if: |
      ?c rl:cell (owl:hasKey ?cell) . ?cell rdf:first ?p ; rdf:rest ?next .
      ?x rl:agrees (?next ?y) ; rl:key (?p ?z) . ?y rl:key (?p ?z)
    then: ?x rl:agrees (?cell ?y)

  - name: prp-key
    if: |
      ?c owl:hasKey ?list . ?x rl:agrees (?list ?y) ; a ?c . ?y a ?c
      FILTER(!sameTerm(?x, ?y) && !isLiteral(?x) && !isLiteral(?y))
    then: ?x owl:sameAs ?y

  - name: prp-key/literals
    if: |
      ?c owl:hasKey ?list . ?x rl:agrees (?list ?y) ; a ?c . ?y rl:agrees (?list ?x) ; a ?c
      FILTER(isLiteral(?x) && isLiteral(?y) && !sameTerm(?x, ?y))
      FILTER(!COALESCE(rho:sameValue(?x, ?y), false))
    then: false

  - name: prp-npa1
    if: |
      ?n owl:sourceIndividual ?x ; owl:assertionProperty ?p ; owl:targetIndividual ?y .
      ?x ?p ?y
    then: false

  - name: prp-npa2
    if: |
      ?n owl:sourceIndividual ?x ; owl:assertionProperty ?p ; owl:targetValue ?y .
      ?x ?p ?y
    then: false

  # ---- Table 6: classes ----

  - name: cls-nothing2
    if: ?x a owl:Nothing
    then: false

  - name: cls-int1/last
    if: |
      ?c rl:cell (owl:intersectionOf ?cell) . ?cell rdf:first ?d ; rdf:rest rdf:nil .
      ?x a ?d
    then: ?x rl:inAll ?cell

  - name: cls-int1/step
    if: |
      ?c rl:cell (owl:intersectionOf ?cell) . ?cell rdf:first ?d ; rdf:rest ?next .
      ?x a ?d ; rl:inAll ?next
    then: ?x rl:inAll ?cell

  - name: cls-int1
    if: ?c owl:intersectionOf ?list . ?x rl:inAll ?list
    then: ?x a ?c

  - name: cls-int2
    if: ?c rl:item (owl:intersectionOf ?d) . ?x a ?c
    then: ?x a ?d

  - name: cls-uni
    if: ?c rl:item (owl:unionOf ?d) . ?x a ?d
    then: ?x a ?c

  - name: cls-com
    if: ?c owl:complementOf ?d . ?x a ?c, ?d
    then: false

  - name: cls-svf1
    if: ?r owl:someValuesFrom ?c ; owl:onProperty ?p . ?x ?p ?y . ?y a ?c
    then: ?x a ?r

  - name: cls-svf2
    if: ?r owl:someValuesFrom owl:Thing ; owl:onProperty ?p . ?x ?p ?y
    then: ?x a ?r

  - name: cls-avf
    if: ?r owl:allValuesFrom ?c ; owl:onProperty ?p . ?x a ?r ; ?p ?y
    then: ?y a ?c

  - name: cls-hv1
    if: ?r owl:hasValue ?y ; owl:onProperty ?p . ?x a ?r
    then: ?x ?p ?y

  - name: cls-hv2
    if: ?r owl:hasValue ?y ; owl:onProperty ?p . ?x ?p ?y
    then: ?x a ?r

  # Cardinalities are compared by value, since people write 1 for "1"^^xsd:nonNegativeInteger.
  - name: cls-maxc1
    if: ?r owl:maxCardinality ?n ; owl:onProperty ?p . ?x a ?r ; ?p ?y FILTER(?n = 0)
    then: false

  - name: cls-maxc2
    if: |
      ?r owl:maxCardinality ?n ; owl:onProperty ?p . ?x a ?r ; ?p ?y, ?z
      FILTER(?n = 1 && !sameTerm(?y, ?z) && !isLiteral(?y) && !isLiteral(?z))
    then: ?y owl:sameAs ?z

  - name: cls-maxc2/literals
    if: |
      ?r owl:maxCardinality ?n ; owl:onProperty ?p . ?x a ?r ; ?p ?y, ?z
      FILTER(?n = 1)
      FILTER(isLiteral(?y) && isLiteral(?z) && !sameTerm(?y, ?z))
      FILTER(!COALESCE(rho:sameValue(?y, ?z), false))
    then: false

  - name: cls-maxqc1
    if: |
      ?r owl:maxQualifiedCardinality ?n ; owl:onProperty ?p ; owl:onClass ?c .
      ?x a ?r ; ?p ?y . ?y a ?c
      FILTER(?n = 0)
    then: false

  - name: cls-maxqc2
    if: |
      ?r owl:maxQualifiedCardinality ?n ; owl:onProperty ?p ; owl:onClass owl:Thing .
      ?x a ?r ; ?p ?y
      FILTER(?n = 0)
    then: false

  - name: cls-maxqc3
    if: |
      ?r owl:maxQualifiedCardinality ?n ; owl:onProperty ?p ; owl:onClass ?c .
      ?x a ?r ; ?p ?y, ?z . ?y a ?c . ?z a ?c
      FILTER(?n = 1 && !sameTerm(?y, ?z) && !isLiteral(?y) && !isLiteral(?z))
    then: ?y owl:sameAs ?z

  - name: cls-maxqc3/literals
    if: |
      ?r owl:maxQualifiedCardinality ?n ; owl:onProperty ?p ; owl:onClass ?c .
      ?x a ?r ; ?p ?y, ?z . ?y a ?c . ?z a ?c
      FILTER(?n = 1)
      FILTER(isLiteral(?y) && isLiteral(?z) && !sameTerm(?y, ?z))
      FILTER(!COALESCE(rho:sameValue(?y, ?z), false))
    then: false

  - name: cls-maxqc4
    if: |
      ?r owl:maxQualifiedCardinality ?n ; owl:onProperty ?p ; owl:onClass owl:Thing .
      ?x a ?r ; ?p ?y, ?z
      FILTER(?n = 1 && !sameTerm(?y, ?z) && !isLiteral(?y) && !isLiteral(?z))
    then: ?y owl:sameAs ?z

  - name: cls-maxqc4/literals
    if: |
      ?r owl:maxQualifiedCardinality ?n ; owl:onProperty ?p ; owl:onClass owl:Thing .
      ?x a ?r ; ?p ?y, ?z
      FILTER(?n = 1)
      FILTER(isLiteral(?y) && isLiteral(?z) && !sameTerm(?y, ?z))
      FILTER(!COALESCE(rho:sameValue(?y, ?z), false))
    then: false

  - name: cls-maxqc1/data
    if: ?r owl:maxQualifiedCardinality ?n . ?x rl:counted (?r ?y) FILTER(?n = 0)
    then: false

  - name: cls-maxqc3/data
    if: |
      ?r owl:maxQualifiedCardinality ?n . ?x rl:counted (?r ?y), (?r ?z)
      FILTER(?n = 1)
      FILTER(isLiteral(?y) && isLiteral(?z) && !sameTerm(?y, ?z))
      FILTER(!COALESCE(rho:sameValue(?y, ?z), false))
    then: false

  - name: cls-oo
    if: ?c rl:item (owl:oneOf ?x)
    then: ?x a ?c

  # ---- Table 7: axioms about classes ----

  - name: cax-sco
    if: ?c rdfs:subClassOf ?d . ?x a ?c
    then: ?x a ?d

  - name: cax-eqc1
    if: ?c owl:equivalentClass ?d . ?x a ?c
    then: ?x a ?d

  - name: cax-eqc2
    if: ?c owl:equivalentClass ?d . ?x a ?d
    then: ?x a ?c

  - name: cax-dw
    if: ?c owl:disjointWith ?d . ?x a ?c, ?d
    then: false

  - name: cax-adc
    if: |
      ?all a owl:AllDisjointClasses . ?c rl:heldBy (?all ?i) . ?d rl:heldBy (?all ?j) .
      ?x a ?c, ?d
      FILTER(!sameTerm(?i, ?j))
    then: false

  # ---- Table 8: datatypes ----

  - name: dt-type1
    if: rl:standard rl:datatype ?d
    then: ?d a rdfs:Datatype

  # No RDF triple shows the types of a literal. So it gets only those that can lead to the filler
  # of a restriction on a property that has it as a value.
  - name: dt-type2/range
    if: |
      { [] rl:datatype ?d } UNION { ?d owl:onDatatype [] } UNION
      { ?d rl:item (owl:oneOf ?v) FILTER(isLiteral(?v)) }
    then: ?d rl:feeds ?d

  - name: dt-type2/wider
    if: |
      ?d rl:feeds ?c .
      { ?c rdfs:subClassOf ?e } UNION { ?e rl:item (owl:intersectionOf ?c) } UNION
      { ?e rl:narrows ?c }
    then: ?d rl:feeds ?e

  - name: dt-type2/filler
    if: ?d rl:feeds ?c . ?r owl:someValuesFrom ?c ; owl:onProperty ?p
    then: ?d rl:testedOn ?p

  - name: dt-type2/counted
    if: ?d rl:feeds ?c . ?r owl:onDataRange ?c ; owl:onProperty ?p
    then: ?d rl:testedOn ?p

  # The rule above and dt-type2 imply this one. It makes owl:onDataRange part of the schema for
  # rewriting, which takes a predicate as such only if a rule uses it to choose a property or class.
  - name: dt-type2/counted-datatype
    if: |
      [] rl:datatype ?d . ?r owl:onDataRange ?d ; owl:onProperty ?p . ?x ?p ?y
      FILTER(isLiteral(?y) && rho:inDatatype(?y, ?d))
    then: ?y a ?d

  - name: dt-type2
    if: |
      ?d rl:testedOn ?p . [] rl:datatype ?d . ?x ?p ?y
      FILTER(isLiteral(?y) && rho:inDatatype(?y, ?d))
    then: ?y a ?d

  - name: dt-counted
    if: ?r owl:onDataRange ?d ; owl:onProperty ?p . ?x a ?r ; ?p ?y . ?y a ?d
    then: ?x rl:counted (?r ?y)

  - name: dt-not-type/datatype
    if: |
      { [] rl:datatype ?d . ?y a ?d FILTER(isLiteral(?y) && !rho:inDatatype(?y, ?d)) } UNION
      { ?d owl:onDatatype ?base . ?y a ?d FILTER(isLiteral(?y) && !rho:inDatatype(?y, ?base)) }
    then: ?d rl:excludes ?y

  - name: dt-not-type
    if: ?p rdfs:range ?d . ?x ?p ?y . ?d rl:excludes ?y
    then: false

  - name: dt-not-type/all-values
    if: |
      { ?r owl:allValuesFrom ?d } UNION
      { ?r owl:allValuesFrom ?c . ?c rdfs:subClassOf ?d FILTER(!sameTerm(?c, ?d)) }
      ?r owl:onProperty ?p . ?x a ?r ; ?p ?y . ?d rl:excludes ?y
    then: false

  - name: dt-not-type/disjoint
    if: |
      { ?c owl:disjointWith ?d } UNION { ?d owl:disjointWith ?c } UNION { ?c owl:complementOf ?d }
      [] rl:datatype ?d . ?y a ?c
      FILTER(isLiteral(?y) && rho:inDatatype(?y, ?d))
    then: false

  # Facets: `?d owl:onDatatype xsd:integer ; owl:withRestrictions ([ xsd:minInclusive 18 ])`.
  # The first rule tells a defined base by its name. To look for its owl:equivalentClass would make
  # rdfs:subClassOf non-linear, through scm-eqc2, and a deep hierarchy quadratic to rewrite.
  - name: dt-facet/base
    if: |
      ?d owl:onDatatype ?base
      FILTER(isBlank(?base) || !STRSTARTS(STR(?base), "http://www.w3.org/"))
    then: ?d rl:narrows ?base ; rdfs:subClassOf ?base

  - name: dt-facet/kind
    if: |
      [] rl:item (owl:withRestrictions ?f) . ?f ?kind ?b
      FILTER(?kind IN (xsd:minInclusive, xsd:minExclusive, xsd:maxInclusive, xsd:maxExclusive,
                       xsd:length, xsd:minLength, xsd:maxLength, xsd:pattern, rdf:langRange))
    then: ?f rl:facet (?kind ?b)

  # OWL gives each facet a node of its own. To read two on one node as a conjunction is not
  # monotonic: stating the second would retract what follows from the first.
  - name: dt-facet/two-on-one-node
    if: |
      ?f rl:facet (?kind ?b), (?other ?c)
      FILTER(STR(?kind) < STR(?other) || sameTerm(?kind, ?other) && STR(?b) < STR(?c)
             && !COALESCE(rho:sameValue(?b, ?c), false))
    then: false

  - name: dt-facet/value
    if: |
      ?d rl:item (owl:withRestrictions ?f) .
      { ?d rl:testedOn ?p . ?x ?p ?y } UNION { ?y a ?d }
      FILTER(isLiteral(?y))
    then: ?f rl:triedOn ?y

  - name: dt-facet
    if: |
      { ?f rl:triedOn ?y ; xsd:minInclusive ?b
        FILTER(?y >= ?b) FILTER(rho:comparable(?y, ?b)) } UNION
      { ?f rl:triedOn ?y ; xsd:minExclusive ?b
        FILTER(?y > ?b) FILTER(rho:comparable(?y, ?b)) } UNION
      { ?f rl:triedOn ?y ; xsd:maxInclusive ?b
        FILTER(?y <= ?b) FILTER(rho:comparable(?y, ?b)) } UNION
      { ?f rl:triedOn ?y ; xsd:maxExclusive ?b
        FILTER(?y < ?b) FILTER(rho:comparable(?y, ?b)) } UNION
      { ?f rl:triedOn ?y ; xsd:length ?b FILTER(rho:length(?y) = ?b) } UNION
      { ?f rl:triedOn ?y ; xsd:minLength ?b FILTER(rho:length(?y) >= ?b) } UNION
      { ?f rl:triedOn ?y ; xsd:maxLength ?b FILTER(rho:length(?y) <= ?b) } UNION
      { ?f rl:triedOn ?y ; xsd:pattern ?b
        FILTER(REGEX(STR(rho:canonical(?y)), rho:patternRegex(?b))) } UNION
      { ?f rl:triedOn ?y ; rdf:langRange ?b
        FILTER(LANGMATCHES(LANG(rho:canonical(?y)), ?b)) }
      FILTER(isLiteral(?y) && isLiteral(?b))
    then: ?y rl:meets ?f

  - name: dt-facet/broken
    if: |
      { ?f rl:triedOn ?y ; xsd:minInclusive ?b
        FILTER(!(?y >= ?b && rho:comparable(?y, ?b))) } UNION
      { ?f rl:triedOn ?y ; xsd:minExclusive ?b
        FILTER(!(?y > ?b && rho:comparable(?y, ?b))) } UNION
      { ?f rl:triedOn ?y ; xsd:maxInclusive ?b
        FILTER(!(?y <= ?b && rho:comparable(?y, ?b))) } UNION
      { ?f rl:triedOn ?y ; xsd:maxExclusive ?b
        FILTER(!(?y < ?b && rho:comparable(?y, ?b))) } UNION
      { ?f rl:triedOn ?y ; xsd:length ?b FILTER(!(rho:length(?y) = ?b)) } UNION
      { ?f rl:triedOn ?y ; xsd:minLength ?b FILTER(!(rho:length(?y) >= ?b)) } UNION
      { ?f rl:triedOn ?y ; xsd:maxLength ?b FILTER(!(rho:length(?y) <= ?b)) } UNION
      { ?f rl:triedOn ?y ; xsd:pattern ?b
        FILTER(!REGEX(STR(rho:canonical(?y)), rho:patternRegex(?b))) } UNION
      { ?f rl:triedOn ?y ; rdf:langRange ?b
        FILTER(!LANGMATCHES(LANG(rho:canonical(?y)), ?b)) }
      FILTER(isLiteral(?y) && isLiteral(?b))
    then: ?f rl:excludes ?y

  - name: dt-facets/last
    if: |
      ?d rl:cell (owl:withRestrictions ?cell) . ?cell rdf:first ?f ; rdf:rest rdf:nil .
      ?y rl:meets ?f
    then: ?y rl:meetsAll ?cell

  - name: dt-facets/step
    if: |
      ?d rl:cell (owl:withRestrictions ?cell) . ?cell rdf:first ?f ; rdf:rest ?next .
      ?y rl:meets ?f ; rl:meetsAll ?next
    then: ?y rl:meetsAll ?cell

  - name: dt-facets
    if: |
      ?d owl:onDatatype ?base ; owl:withRestrictions ?list . ?y rl:meetsAll ?list
      FILTER(isLiteral(?y) && rho:inDatatype(?y, ?base))
    then: ?y a ?d

  - name: dt-facets/defined-base
    if: ?d rl:narrows ?base ; owl:withRestrictions ?list . ?y rl:meetsAll ?list ; a ?base
    then: ?y a ?d

  - name: dt-not-type/facet
    if: ?d rl:item (owl:withRestrictions ?f) . ?y a ?d . ?f rl:excludes ?y
    then: ?d rl:excludes ?y

  # dt-eq would relate every pair of literals with one value. Instead each rule that compares values
  # has a twin, for literals that are spelt differently.
  - name: dt-eq/cls-hv2
    if: |
      ?r owl:hasValue ?y ; owl:onProperty ?p . ?x ?p ?z
      FILTER(isLiteral(?y) && isLiteral(?z) && !sameTerm(?y, ?z) && rho:sameValue(?y, ?z))
    then: ?x a ?r

  - name: dt-eq/cls-oo
    if: |
      ?d rl:testedOn ?p . ?d rl:item (owl:oneOf ?v) . ?x ?p ?y
      FILTER(isLiteral(?v) && isLiteral(?y) && !sameTerm(?v, ?y) && rho:sameValue(?v, ?y))
    then: ?y a ?d

  # Of two spellings at most one is canonical, so ?v need not be a plain string or a plain integer.
  # A store can test that in standard SPARQL, and so tell that it has no such pair.
  - name: dt-eq/prp-ifp
    if: |
      ?p a owl:InverseFunctionalProperty . ?x ?p ?v . ?y ?p ?w
      FILTER(isLiteral(?v) && isLiteral(?w) && !sameTerm(?v, ?w) && rho:sameValue(?v, ?w))
      FILTER(DATATYPE(?v) NOT IN (xsd:string, rdf:langString))
      FILTER(DATATYPE(?v) != xsd:integer || !REGEX(STR(?v), "^(0|-?[1-9][0-9]*)$"))
      FILTER(!sameTerm(?x, ?y) && !isLiteral(?x) && !isLiteral(?y))
    then: ?x owl:sameAs ?y

  - name: dt-eq/prp-key
    if: |
      [] rl:item (owl:hasKey ?p) . ?x ?p ?v . [] ?p ?w
      FILTER(isLiteral(?v) && isLiteral(?w) && !sameTerm(?v, ?w) && rho:sameValue(?v, ?w))
      FILTER(DATATYPE(?v) NOT IN (xsd:string, rdf:langString))
      FILTER(DATATYPE(?v) != xsd:integer || !REGEX(STR(?v), "^(0|-?[1-9][0-9]*)$"))
    then: ?x rl:key (?p ?w)

  - name: dt-eq/prp-pdw
    if: |
      ?p owl:propertyDisjointWith ?q . ?x ?p ?y ; ?q ?z
      FILTER(isLiteral(?y) && isLiteral(?z) && !sameTerm(?y, ?z) && rho:sameValue(?y, ?z))
    then: false

  - name: dt-eq/prp-adp
    if: |
      ?all a owl:AllDisjointProperties . ?p rl:heldBy (?all ?i) . ?q rl:heldBy (?all ?j) .
      ?x ?p ?y ; ?q ?z
      FILTER(!sameTerm(?i, ?j))
      FILTER(isLiteral(?y) && isLiteral(?z) && !sameTerm(?y, ?z) && rho:sameValue(?y, ?z))
    then: false

  - name: dt-eq/prp-npa2
    if: |
      ?n owl:sourceIndividual ?x ; owl:assertionProperty ?p ; owl:targetValue ?y . ?x ?p ?z
      FILTER(isLiteral(?y) && isLiteral(?z) && !sameTerm(?y, ?z) && rho:sameValue(?y, ?z))
    then: false

  # A term that is stated to be the same as a literal is a name for its value.
  - name: dt-name
    if: ?x owl:sameAs ?v FILTER(!isLiteral(?x) && isLiteral(?v))
    then: ?x rl:denotes ?v

  - name: dt-name/type
    if: ?x rl:denotes ?v . [] rl:datatype ?d FILTER(isLiteral(?v) && rho:inDatatype(?v, ?d))
    then: ?x a ?d

  - name: dt-name/not-type
    if: ?x rl:denotes ?v ; a ?d FILTER(isLiteral(?v) && !rho:inDatatype(?v, ?d))
    then: false

  - name: dt-name/eq
    if: |
      ?x rl:denotes ?v . ?y rl:denotes ?w
      FILTER(!sameTerm(?x, ?y) && isLiteral(?v) && isLiteral(?w) && rho:sameValue(?v, ?w))
    then: ?x owl:sameAs ?y

  - name: dt-name/diff
    if: |
      ?x rl:denotes ?v . ?y rl:denotes ?w
      FILTER(!sameTerm(?x, ?y) && isLiteral(?v) && isLiteral(?w) && !rho:sameValue(?v, ?w))
    then: ?x owl:differentFrom ?y

  # ---- Table 9: the schema ----

  - name: scm-cls
    if: ?c a owl:Class
    then: |
      ?c rdfs:subClassOf ?c, owl:Thing ; owl:equivalentClass ?c .
      owl:Nothing rdfs:subClassOf ?c

  - name: scm-sco
    if: ?c rdfs:subClassOf ?d . ?d rdfs:subClassOf ?e
    then: ?c rdfs:subClassOf ?e

  - name: scm-eqc1
    if: ?c owl:equivalentClass ?d
    then: ?c rdfs:subClassOf ?d . ?d rdfs:subClassOf ?c

  - name: scm-eqc2
    if: ?c rdfs:subClassOf ?d . ?d rdfs:subClassOf ?c
    then: ?c owl:equivalentClass ?d

  - name: scm-op
    if: ?p a owl:ObjectProperty
    then: ?p rdfs:subPropertyOf ?p ; owl:equivalentProperty ?p

  - name: scm-dp
    if: ?p a owl:DatatypeProperty
    then: ?p rdfs:subPropertyOf ?p ; owl:equivalentProperty ?p

  - name: scm-spo
    if: ?p rdfs:subPropertyOf ?q . ?q rdfs:subPropertyOf ?r
    then: ?p rdfs:subPropertyOf ?r

  - name: scm-eqp1
    if: ?p owl:equivalentProperty ?q
    then: ?p rdfs:subPropertyOf ?q . ?q rdfs:subPropertyOf ?p

  - name: scm-eqp2
    if: ?p rdfs:subPropertyOf ?q . ?q rdfs:subPropertyOf ?p
    then: ?p owl:equivalentProperty ?q

  - name: scm-dom1
    if: ?p rdfs:domain ?c . ?c rdfs:subClassOf ?d
    then: ?p rdfs:domain ?d

  - name: scm-dom2
    if: ?q rdfs:domain ?c . ?p rdfs:subPropertyOf ?q
    then: ?p rdfs:domain ?c

  - name: scm-rng1
    if: ?p rdfs:range ?c . ?c rdfs:subClassOf ?d
    then: ?p rdfs:range ?d

  - name: scm-rng2
    if: ?q rdfs:range ?c . ?p rdfs:subPropertyOf ?q
    then: ?p rdfs:range ?c

  - name: scm-hv
    if: |
      ?r owl:hasValue ?y ; owl:onProperty ?p . ?s owl:hasValue ?y ; owl:onProperty ?q .
      ?p rdfs:subPropertyOf ?q
    then: ?r rdfs:subClassOf ?s

  - name: scm-svf1
    if: |
      ?r owl:someValuesFrom ?c ; owl:onProperty ?p .
      ?s owl:someValuesFrom ?d ; owl:onProperty ?p . ?c rdfs:subClassOf ?d
    then: ?r rdfs:subClassOf ?s

  - name: scm-svf2
    if: |
      ?r owl:someValuesFrom ?c ; owl:onProperty ?p .
      ?s owl:someValuesFrom ?c ; owl:onProperty ?q . ?p rdfs:subPropertyOf ?q
    then: ?r rdfs:subClassOf ?s

  - name: scm-avf1
    if: |
      ?r owl:allValuesFrom ?c ; owl:onProperty ?p .
      ?s owl:allValuesFrom ?d ; owl:onProperty ?p . ?c rdfs:subClassOf ?d
    then: ?r rdfs:subClassOf ?s

  - name: scm-avf2
    if: |
      ?r owl:allValuesFrom ?c ; owl:onProperty ?p .
      ?s owl:allValuesFrom ?c ; owl:onProperty ?q . ?p rdfs:subPropertyOf ?q
    then: ?s rdfs:subClassOf ?r

  - name: scm-int
    if: ?c rl:item (owl:intersectionOf ?d)
    then: ?c rdfs:subClassOf ?d

  - name: scm-uni
    if: ?c rl:item (owl:unionOf ?d)
    then: ?d rdfs:subClassOf ?c
