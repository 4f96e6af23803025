name: reification
description: An rdf:Statement has one subject, one predicate and one object, and they identify it.
include: [equality.yaml]

# After section 5.2.3 of the thesis that equality.yaml names. Its rule 5.22, which supplies the
# missing parts of a statement, needs new blank nodes. The domains of Definition 19 are part of RDFS.
axioms: |
  rdf:subject a owl:FunctionalProperty .
  rdf:predicate a owl:FunctionalProperty .
  rdf:object a owl:FunctionalProperty .

rules:
  # The "brave" reading of Definition 21. Without this rule, the reading is the "cautious" one, in
  # which two statements of one triple can have different authors.
  - name: same-parts
    if: |
      ?x rdf:subject ?s ; rdf:predicate ?p ; rdf:object ?o .
      ?y rdf:subject ?s ; rdf:predicate ?p ; rdf:object ?o .
      FILTER(!sameTerm(?x, ?y))
    then: ?x owl:sameAs ?y
