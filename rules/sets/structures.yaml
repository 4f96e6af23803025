name: structures
description: RDFS, and the intended meaning of containers, collections and reification.
include: [rdfs]

# After section 5.2 of Linse, "Data Integration on the (Semantic) Web with Rules and Rich
# Unification", whose numbers the comments give. Rule 5.15, that each rdf:_n is a sub-property of
# rdfs:member, is part of RDFS, as are the domains of Definitions 15 and 19.
prefixes:
  help: "urn:rhopath:structures:"
  rho: "urn:rhopath:function:"

helpers:
  - help:kind    # ?x help:kind ?class: ?class is one of the four disjoint classes
  - help:before  # rdf:_1 help:before rdf:_2

axioms: |
  rdfs:member rdfs:domain rdfs:Container .
  rdf:first a owl:FunctionalProperty .
  rdf:rest a owl:FunctionalProperty .
  rdf:subject a owl:FunctionalProperty .
  rdf:predicate a owl:FunctionalProperty .
  rdf:object a owl:FunctionalProperty .
  owl:sameAs a owl:SymmetricProperty .

rules:
  - name: inherited-domain  # 5.3
    if: ?p rdfs:subPropertyOf ?q . ?q rdfs:domain ?class
    then: ?p rdfs:domain ?class

  - name: inherited-range  # 5.4
    if: ?p rdfs:subPropertyOf ?q . ?q rdfs:range ?class
    then: ?p rdfs:range ?class

  # ---- Containers and collections ----

  # Only for a list with a name. A blank node may be rdf:nil, and the new rest is itself a list, so
  # the rule would otherwise never end.
  - name: list-parts  # 5.13
    if: ?list a rdf:List FILTER(isIRI(?list) && ?list != rdf:nil)
    then: ?list rdf:first _:first ; rdf:rest _:rest

  - name: earlier-place
    if: |
      ?n a rdfs:ContainerMembershipProperty
      BIND(xsd:integer(STRAFTER(STR(?n), "http://www.w3.org/1999/02/22-rdf-syntax-ns#_")) AS ?i)
      FILTER(?i > 1)
      BIND(IRI(CONCAT("http://www.w3.org/1999/02/22-rdf-syntax-ns#_", STR(?i - 1))) AS ?m)
    then: ?m help:before ?n ; a rdfs:ContainerMembershipProperty

  - name: no-gaps  # 5.14
    if: ?earlier help:before ?later . ?container ?later ?x
    then: ?container ?earlier _:member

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
      FILTER(isLiteral(?x) && isLiteral(?y) && !sameTerm(?x, ?y))
      FILTER(!COALESCE(rho:sameValue(?x, ?y), false))
    then: false

  - name: alternatives-in-any-order  # 5.16
    if: ?earlier help:before ?later . ?alt a rdf:Alt ; ?later ?x
    then: ?alt ?earlier ?x

  - name: kind
    if: ?x a ?class FILTER(?class IN (rdf:Bag, rdf:Seq, rdf:Alt, rdf:List))
    then: ?x help:kind ?class

  - name: one-kind  # Definition 15, condition 10
    if: ?x help:kind ?one, ?other FILTER(?one != ?other)
    then: false

  # ---- Reification ----

  - name: statement-parts  # 5.22
    if: ?x a rdf:Statement
    then: ?x rdf:subject _:s ; rdf:predicate _:p ; rdf:object _:o

  # The "brave" reading of Definition 21. Without this rule, the reading is the "cautious" one, in
  # which two statements of one triple can have different authors.
  - name: same-parts
    if: |
      ?x rdf:subject ?s ; rdf:predicate ?p ; rdf:object ?o .
      ?y rdf:subject ?s ; rdf:predicate ?p ; rdf:object ?o .
      FILTER(!sameTerm(?x, ?y))
    then: ?x owl:sameAs ?y

  # ---- Functional properties and owl:sameAs: 5.17 to 5.21 ----

  - name: functional
    if: ?p a owl:FunctionalProperty . ?x ?p ?y, ?z FILTER(!sameTerm(?y, ?z) && !isLiteral(?y))
    then: ?y owl:sameAs ?z

  - name: functional/literals
    if: |
      ?p a owl:FunctionalProperty . ?x ?p ?y, ?z
      FILTER(isLiteral(?y) && isLiteral(?z) && !sameTerm(?y, ?z))
      FILTER(!COALESCE(rho:sameValue(?y, ?z), false))
    then: false

  # A literal is never replaced, and links no two terms. It can replace a term only as an object.
  # Where a rule would make two literals with different values the same, its `/literals` twin
  # reports a contradiction. An ill-typed literal, or one of an unknown datatype, has no other
  # spelling.
  - name: same-symmetric
    if: ?x owl:sameAs ?y FILTER(!isLiteral(?y))
    then: ?y owl:sameAs ?x

  - name: same-transitive
    if: ?x owl:sameAs ?y . ?y owl:sameAs ?z FILTER(!isLiteral(?y))
    then: ?x owl:sameAs ?z

  - name: same-subject
    if: ?s owl:sameAs ?t . ?s ?p ?o FILTER(!isLiteral(?s) && !isLiteral(?t))
    then: ?t ?p ?o

  - name: same-predicate
    if: ?p owl:sameAs ?q . ?s ?p ?o FILTER(!isLiteral(?p) && !isLiteral(?q))
    then: ?s ?q ?o

  - name: same-object
    if: ?o owl:sameAs ?t . ?s ?p ?o FILTER(!isLiteral(?o))
    then: ?s ?p ?t

  - name: same-transitive/literals
    if: |
      ?x owl:sameAs ?y, ?z
      FILTER(isLiteral(?y) && isLiteral(?z) && !sameTerm(?y, ?z))
      FILTER(!COALESCE(rho:sameValue(?y, ?z), false))
    then: false

  # No rule here concludes this, but those of a set that includes this one may.
  - name: same-literals
    if: |
      ?y owl:sameAs ?z
      FILTER(isLiteral(?y) && isLiteral(?z) && !sameTerm(?y, ?z))
      FILTER(!COALESCE(rho:sameValue(?y, ?z), false))
    then: false

  - name: symmetric
    if: ?p a owl:SymmetricProperty . ?x ?p ?y FILTER(!isLiteral(?y))
    then: ?y ?p ?x
