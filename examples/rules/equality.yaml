name: equality
description: Functional properties and owl:sameAs, for the rules about containers and reification.
include: [rdfs]

# Rules 5.17 to 5.21 of Linse, "Data Integration on the (Semantic) Web with Rules and Rich
# Unification".
axioms: |
  owl:sameAs a owl:SymmetricProperty .

rules:
  - name: functional
    if: ?p a owl:FunctionalProperty . ?x ?p ?y, ?z FILTER(!sameTerm(?y, ?z) && !isLiteral(?y))
    then: ?y owl:sameAs ?z

  - name: functional/literals
    if: |
      ?p a owl:FunctionalProperty . ?x ?p ?y, ?z
      FILTER(isLiteral(?y) && isLiteral(?z) && !sameTerm(?y, ?z) && !COALESCE(?y = ?z, false))
    then: false

  # A literal is never replaced, and links no two terms. It can replace a term only as an object.
  # Where a rule would make two literals with different values the same, its `/literals` twin
  # reports a contradiction. Literals that `=` cannot compare count as different.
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
      FILTER(isLiteral(?y) && isLiteral(?z) && !sameTerm(?y, ?z) && !COALESCE(?y = ?z, false))
    then: false

  # No rule here concludes this, but those of a set that includes this one may.
  - name: same-literals
    if: |
      ?y owl:sameAs ?z
      FILTER(isLiteral(?y) && isLiteral(?z) && !sameTerm(?y, ?z) && !COALESCE(?y = ?z, false))
    then: false

  - name: symmetric
    if: ?p a owl:SymmetricProperty . ?x ?p ?y FILTER(!isLiteral(?y))
    then: ?y ?p ?x
