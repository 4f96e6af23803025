name: rdfs-plus
description: rhodf and the most used parts of OWL, such as inverses, transitivity and owl:sameAs.
include: [rhodf]

prefixes:
  rho: "urn:rhopath:function:"

rules:
  # Domains and ranges go down the hierarchy of properties and up that of classes.
  - name: domain-of-subproperty
    if: ?p rdfs:subPropertyOf ?q . ?q rdfs:domain ?c
    then: ?p rdfs:domain ?c

  - name: range-of-subproperty
    if: ?p rdfs:subPropertyOf ?q . ?q rdfs:range ?c
    then: ?p rdfs:range ?c

  - name: domain-superclass
    if: ?p rdfs:domain ?c . ?c rdfs:subClassOf ?d
    then: ?p rdfs:domain ?d

  - name: range-superclass
    if: ?p rdfs:range ?c . ?c rdfs:subClassOf ?d
    then: ?p rdfs:range ?d

  # Kinds of property.
  - name: inverse
    if: ?p owl:inverseOf ?q . ?x ?p ?y
    then: ?y ?q ?x

  - name: inverse-back
    if: ?p owl:inverseOf ?q . ?x ?q ?y
    then: ?y ?p ?x

  - name: symmetric
    if: ?p a owl:SymmetricProperty . ?x ?p ?y
    then: ?y ?p ?x

  - name: transitive
    if: ?p a owl:TransitiveProperty . ?x ?p ?y . ?y ?p ?z
    then: ?x ?p ?z

  - name: functional
    if: ?p a owl:FunctionalProperty . ?x ?p ?y, ?z FILTER(!sameTerm(?y, ?z) && !isLiteral(?y))
    then: ?y owl:sameAs ?z

  - name: functional/literals
    if: |
      ?p a owl:FunctionalProperty . ?x ?p ?y, ?z
      FILTER(isLiteral(?y) && isLiteral(?z) && !sameTerm(?y, ?z))
      FILTER(!COALESCE(rho:sameValue(?y, ?z), false))
    then: false

  - name: inverse-functional
    if: |
      ?p a owl:InverseFunctionalProperty . ?x ?p ?z . ?y ?p ?z
      FILTER(!sameTerm(?x, ?y) && !isLiteral(?x))
    then: ?x owl:sameAs ?y

  # Of two spellings at most one is canonical, so ?v need not be a plain string or a plain integer.
  # A store can test that in standard SPARQL, and so tell that it has no such pair.
  - name: inverse-functional/by-value
    if: |
      ?p a owl:InverseFunctionalProperty . ?x ?p ?v . ?y ?p ?w
      FILTER(isLiteral(?v) && isLiteral(?w) && !sameTerm(?v, ?w) && rho:sameValue(?v, ?w))
      FILTER(DATATYPE(?v) NOT IN (xsd:string, rdf:langString))
      FILTER(DATATYPE(?v) != xsd:integer || !REGEX(STR(?v), "^(0|-?[1-9][0-9]*)$"))
      FILTER(!sameTerm(?x, ?y) && !isLiteral(?x))
    then: ?x owl:sameAs ?y

  - name: inverse-functional/literals
    if: |
      ?p a owl:InverseFunctionalProperty . ?x ?p ?z . ?y ?p ?z
      FILTER(isLiteral(?x) && isLiteral(?y) && !sameTerm(?x, ?y))
      FILTER(!COALESCE(rho:sameValue(?x, ?y), false))
    then: false

  # To be equivalent is for each to be below the other.
  - name: equivalent-class
    if: ?c owl:equivalentClass ?d
    then: ?c rdfs:subClassOf ?d . ?d rdfs:subClassOf ?c

  - name: mutual-subclass
    if: ?c rdfs:subClassOf ?d . ?d rdfs:subClassOf ?c
    then: ?c owl:equivalentClass ?d

  - name: equivalent-property
    if: ?p owl:equivalentProperty ?q
    then: ?p rdfs:subPropertyOf ?q . ?q rdfs:subPropertyOf ?p

  - name: mutual-subproperty
    if: ?p rdfs:subPropertyOf ?q . ?q rdfs:subPropertyOf ?p
    then: ?p owl:equivalentProperty ?q

  # Two names for one thing can stand for each other anywhere.
  #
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
