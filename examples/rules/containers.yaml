name: containers
description: The intended meaning of rdf:Bag, rdf:Seq, rdf:Alt and rdf:List, which RDFS leaves open.
include: [equality.yaml]

# After section 5.2.2 of the thesis that equality.yaml names. Its rules 5.13 and 5.14, which supply
# missing cells and members, need new blank nodes. Rule 5.15, that each rdf:_n is a sub-property
# of rdfs:member, is part of RDFS, as is Definition 15's domain for rdf:first and rdf:rest.
prefixes:
  help: "urn:rhopath:containers:"

helpers:
  - help:kind  # ?x help:kind ?class: ?class is one of the four disjoint classes

axioms: |
  rdfs:member rdfs:domain rdfs:Container .
  rdf:first a owl:FunctionalProperty .
  rdf:rest a owl:FunctionalProperty .

rules:
  - name: numbered-domain  # 5.9
    if: ?n a rdfs:ContainerMembershipProperty
    then: ?n rdfs:domain rdfs:Container

  # Only in a sequence: if rdf:_n were functional everywhere, the next rule would make all
  # alternatives owl:sameAs each other.
  - name: one-in-each-place  # Definition 15, condition 3
    if: |
      ?n a rdfs:ContainerMembershipProperty .
      ?seq a rdf:Seq ; ?n ?x, ?y
      FILTER(!sameTerm(?x, ?y) && !isLiteral(?x))
    then: ?x owl:sameAs ?y

  - name: one-in-each-place/literals
    if: |
      ?n a rdfs:ContainerMembershipProperty .
      ?seq a rdf:Seq ; ?n ?x, ?y
      FILTER(isLiteral(?x) && isLiteral(?y) && !sameTerm(?x, ?y) && !COALESCE(?x = ?y, false))
    then: false

  - name: alternatives-in-any-order  # 5.16, for the rdf:_n that the graph has
    if: |
      ?alt a rdf:Alt ; ?later ?x .
      ?later a rdfs:ContainerMembershipProperty .
      ?earlier a rdfs:ContainerMembershipProperty .
      FILTER(xsd:integer(STRAFTER(STR(?earlier), "#_")) < xsd:integer(STRAFTER(STR(?later), "#_")))
    then: ?alt ?earlier ?x

  - name: kind
    if: ?x a ?class FILTER(?class IN (rdf:Bag, rdf:Seq, rdf:Alt, rdf:List))
    then: ?x help:kind ?class

  - name: one-kind  # Definition 15, condition 10
    if: ?x help:kind ?one, ?other FILTER(?one != ?other)
    then: false
