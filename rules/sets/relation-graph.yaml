name: relation-graph
description: Relations between classes, as in the OBO ontologies, from owl:someValuesFrom.

# A relation `C p D` between two classes says that every C has a p to some D. These are the
# completion rules of the description logic EL, with each class expression named by its own node.
prefixes:
  rg: "urn:rhopath:relation-graph:"

helpers:
  - rg:cell     # ?owner rg:cell (?kind ?cell): ?cell is in the list that `?owner ?kind` has
  - rg:parent   # ?c rg:parent ?d: one axiom puts ?c below ?d
  - rg:exists   # ?r rg:exists (?p ?d): ?r is the restriction `?p some ?d`
  - rg:below    # ?c rg:below ?d: every ?c is a ?d, which may be ?c itself
  - rg:belowAll # ?c rg:belowAll ?cell: ?c is below each class from ?cell on
  - rg:some     # ?c rg:some (?p ?d): every ?c has a ?p to some ?d
  - rg:reaches  # ?c rg:reaches (?p ?e): the same, for each ?e that such a ?d is below
  - rg:along    # ?c rg:along (?cell ?d): the properties from ?cell on lead from ?c to ?d
  - rg:value    # ?r rg:value ?e: by its filler and the ranges, the value that ?r asks for is an ?e
  - rg:valueAll # ?r rg:valueAll ?cell: that value is in each class from ?cell on
  - rg:empty    # ?c rg:empty ?c: nothing is a ?c
  - rg:lacks    # ?c rg:lacks ?p: every ?c needs a value of ?p that cannot exist

rules:
  # ---- Conclusions, about named classes only ----

  - name: relation
    if: ?c rg:reaches (?p ?d) FILTER(isIRI(?c) && isIRI(?d))
    then: ?c ?p ?d

  - name: subclass
    if: ?c rg:below ?d FILTER(isIRI(?c) && isIRI(?d) && !sameTerm(?c, ?d))
    then: ?c rdfs:subClassOf ?d

  # Such a class has every relation to every class, and the rules list only some of them.
  - name: unsatisfiable-class
    if: |
      { ?c rg:below owl:Nothing } UNION { ?a owl:disjointWith ?b . ?c rg:below ?a, ?b }
      FILTER(isIRI(?c) && ?c != owl:Nothing)
    then: false

  - name: unsatisfiable-class/filler
    if: ?c rg:lacks ?p FILTER(isIRI(?c) && ?c != owl:Nothing)
    then: false

  # ---- The axioms ----

  - name: list/start
    if: |
      ?owner ?kind ?cell
      FILTER(?kind IN (owl:intersectionOf, owl:unionOf, owl:propertyChainAxiom))
    then: ?owner rg:cell (?kind ?cell)

  - name: list/next
    if: ?owner rg:cell (?kind ?cell) . ?cell rdf:rest ?next
    then: ?owner rg:cell (?kind ?next)

  - name: parent
    if: |
      { ?c rdfs:subClassOf ?d }
      UNION { ?c owl:equivalentClass ?d } UNION { ?d owl:equivalentClass ?c }
      UNION { ?c rg:cell (owl:intersectionOf ?cell) . ?cell rdf:first ?d }
      UNION { ?d rg:cell (owl:unionOf ?cell) . ?cell rdf:first ?c }
    then: ?c rg:parent ?d

  - name: exists
    if: ?r owl:onProperty ?p ; owl:someValuesFrom ?d
    then: ?r rg:exists (?p ?d)

  - name: subproperty-chain
    if: ?p rdfs:subPropertyOf ?q . ?q rdfs:subPropertyOf ?r
    then: ?p rdfs:subPropertyOf ?r

  - name: equivalent-property
    if: ?p owl:equivalentProperty ?q
    then: ?p rdfs:subPropertyOf ?q . ?q rdfs:subPropertyOf ?p

  # That every C is part of some D does not say that every D has a C as its part.
  - name: inverse-domain
    if: ?p owl:inverseOf|^owl:inverseOf ?q . ?q rdfs:range ?c
    then: ?p rdfs:domain ?c

  - name: inverse-range
    if: ?p owl:inverseOf|^owl:inverseOf ?q . ?q rdfs:domain ?c
    then: ?p rdfs:range ?c

  - name: inverse-transitive
    if: ?p owl:inverseOf|^owl:inverseOf ?q . ?q a owl:TransitiveProperty
    then: ?p a owl:TransitiveProperty

  # ---- Subsumption ----

  - name: itself
    if: |
      { ?c rg:parent [] } UNION { [] rg:parent ?c }
      UNION { ?c owl:someValuesFrom [] } UNION { [] owl:someValuesFrom ?c }
      UNION { [] rdfs:range ?c }
    then: ?c rg:below ?c

  - name: superclass
    if: ?c rg:below ?d . ?d rg:parent ?e
    then: ?c rg:below ?e

  - name: intersection/last
    if: |
      ?all rg:cell (owl:intersectionOf ?cell) . ?cell rdf:first ?d ; rdf:rest rdf:nil .
      ?c rg:below ?d
    then: ?c rg:belowAll ?cell

  - name: intersection/step
    if: |
      ?all rg:cell (owl:intersectionOf ?cell) . ?cell rdf:first ?d ; rdf:rest ?next .
      ?c rg:below ?d ; rg:belowAll ?next
    then: ?c rg:belowAll ?cell

  - name: intersection
    if: ?all owl:intersectionOf ?list . ?c rg:belowAll ?list
    then: ?c rg:below ?all

  - name: below-restriction
    if: ?c rg:reaches (?p ?d) . ?r rg:exists (?p ?d)
    then: ?c rg:below ?r

  - name: below-restriction/thing
    if: ?r rg:exists (?p owl:Thing) . ?c rg:some (?p ?d)
    then: ?c rg:below ?r

  - name: domain
    if: ?p rdfs:domain ?e . ?c rg:some (?p ?d)
    then: ?c rg:below ?e

  # ---- Existential restrictions ----

  - name: restriction
    if: ?c rg:below ?r . ?r rg:exists (?p ?d)
    then: ?c rg:some (?p ?d)

  - name: filler-superclass
    if: ?c rg:some (?p ?d) . ?d rg:below ?e
    then: ?c rg:reaches (?p ?e)

  - name: superproperty
    if: ?p rdfs:subPropertyOf ?q . ?c rg:some (?p ?d)
    then: ?c rg:some (?q ?d)

  - name: range
    if: ?p rdfs:range ?e . ?c rg:some (?p ?d)
    then: ?c rg:some (?p ?e)

  - name: transitive
    if: ?p a owl:TransitiveProperty . ?c rg:some (?p ?d) . ?d rg:some (?p ?e)
    then: ?c rg:some (?p ?e)

  - name: chain/last
    if: |
      ?p rg:cell (owl:propertyChainAxiom ?cell) . ?cell rdf:first ?q ; rdf:rest rdf:nil .
      ?c rg:some (?q ?d)
    then: ?c rg:along (?cell ?d)

  - name: chain/step
    if: |
      ?p rg:cell (owl:propertyChainAxiom ?cell) . ?cell rdf:first ?q ; rdf:rest ?next .
      ?c rg:some (?q ?d) . ?d rg:along (?next ?e)
    then: ?c rg:along (?cell ?e)

  - name: chain
    if: ?p owl:propertyChainAxiom ?list . ?c rg:along (?list ?d)
    then: ?c rg:some (?p ?d)

  # ---- A filler together with the ranges of its property ----

  - name: value/start
    if: |
      ?r rg:exists (?p ?d) . { ?p rdfs:range ?e } UNION { ?p rdfs:subPropertyOf/rdfs:range ?e }
    then: ?r rg:value ?d, ?e

  - name: value/superclass
    if: ?r rg:value ?d . ?d rg:below ?e
    then: ?r rg:value ?e

  - name: value/last
    if: |
      ?all rg:cell (owl:intersectionOf ?cell) . ?cell rdf:first ?d ; rdf:rest rdf:nil .
      ?r rg:value ?d
    then: ?r rg:valueAll ?cell

  - name: value/step
    if: |
      ?all rg:cell (owl:intersectionOf ?cell) . ?cell rdf:first ?d ; rdf:rest ?next .
      ?r rg:value ?d ; rg:valueAll ?next
    then: ?r rg:valueAll ?cell

  - name: value/intersection
    if: ?all owl:intersectionOf ?list . ?r rg:valueAll ?list
    then: ?r rg:value ?all

  - name: restriction/intersection
    if: ?all owl:intersectionOf ?list . ?r rg:valueAll ?list ; owl:onProperty ?p . ?c rg:below ?r
    then: ?c rg:some (?p ?all)

  # ---- Empty fillers ----

  - name: empty
    if: |
      { ?c rg:below owl:Nothing } UNION { ?a owl:disjointWith ?b . ?c rg:below ?a, ?b }
      UNION { ?c rg:lacks [] }
    then: ?c rg:empty ?c

  - name: empty-filler
    if: |
      { ?c rg:some (?p ?d) . ?d rg:empty ?d } UNION
      { ?a owl:disjointWith ?b . ?r rg:value ?a, ?b ; owl:onProperty ?p . ?c rg:below ?r }
    then: ?c rg:lacks ?p
