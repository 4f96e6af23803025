# Small inputs that invite a wrong or unexplained answer, with the right result. tests/app/test_faults.py
# runs: rhopath query -d DATA [--schema SCHEMA] -r RULES FLAGS -e QUERY. `prefixes` goes before each text.
# `rules` is a built-in set (rhodf unless given) or the body of a rule file whose empty prefix is http://example.org/.
# `syntax` is the data's extension (ttl unless given). `rows` is as in cases.yaml.
# `stderr` is a regular expression, in any letter case. `exit` is 0 unless given.
prefixes: |
  PREFIX : <http://example.org/>
  PREFIX rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#>
  PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>
  PREFIX owl: <http://www.w3.org/2002/07/owl#>
  PREFIX xsd: <http://www.w3.org/2001/XMLSchema#>

cases:
- name: two values of a functional property do not spread
  rules: owl-rl
  flags: [-s, closure]
  data: ":age a owl:FunctionalProperty . :ann :age 11, 12 . :bob :shoeSize 11 ."
  query: SELECT ?n { :bob :shoeSize ?n }
  rows: ["11"]
  stderr: contradiction

- name: two values of a functional property do not merge other things
  rules: rdfs-plus
  data: |
    :code a owl:FunctionalProperty . :ssn a owl:InverseFunctionalProperty .
    :box :code "1", "2" . :bob :ssn "1" . :cat :ssn "2" .
  query: SELECT ?x { :bob owl:sameAs ?x }
  rows: []

- name: a computed value
  rules: |
    rules:
    - {if: "?r :w ?w ; :h ?h BIND(?w * ?h AS ?n)", then: "?r :area ?n"}
  data: ":a :w 4 ; :h 3 ."
  query: SELECT ?n { :a :area ?n }
  rows: ["12"]

- name: negation on top of rhodf
  rules: |
    include: [rhodf]
    rules:
    - {if: "?x a :Box FILTER NOT EXISTS { ?x a :Coloured }", then: "?x a :Plain"}
  data: ":Green rdfs:subClassOf :Coloured . :Plain rdfs:subClassOf :Cheap . :a a :Box . :b a :Box, :Green ."
  query: SELECT ?x { ?x a :Cheap }
  rows: [":a"]

- name: negation through a cycle is refused
  rules: |
    include: [rhodf]
    rules:
    - {name: plain, if: "?x a :Box FILTER NOT EXISTS { ?x a :Coloured }", then: "?x a :Plain"}
  data: ":Plain rdfs:subClassOf :Coloured . :a a :Box ."
  query: SELECT ?x { ?x a :Plain }
  exit: 1
  stderr: (?=[\s\S]*stratif)(?=[\s\S]*Coloured)

- name: a count
  rules: |
    include: [rhodf]
    rules:
    - {if: "{ SELECT ?p (COUNT(?c) AS ?n) { ?p :child ?c } GROUP BY ?p }", then: "?p :children ?n"}
  data: ":son rdfs:subPropertyOf :child . :eve :son :tom ; :child :tom, :kim ."
  query: SELECT ?n { :eve :children ?n }
  rows: ["2"]

- name: one new node for each lecture
  rules: |
    rules:
    - {if: "?student :attends ?lecture", then: "?student :knows _:teacher", new: {teacher: [lecture]}}
  data: ":ann :attends :logic, :art . :bob :attends :logic ."
  query: SELECT (COUNT(DISTINCT ?t) AS ?teachers) (COUNT(*) AS ?pairs) { ?s :knows ?t }
  rows: ["2 3"]

- name: a restriction to a datatype
  rules: owl-rl
  data: ':Named owl:equivalentClass [ owl:onProperty :name ; owl:someValuesFrom xsd:string ] . :a :name "x" . :b :name 1 .'
  query: SELECT ?x { ?x a :Named }
  rows: [":a"]

- name: a key compares values
  rules: owl-rl
  data: |
    :Span owl:hasKey (:at) .
    :a a :Span ; :at "2020-01-01T00:00:00Z"^^xsd:dateTime . :b a :Span ; :at "2020-01-01T00:00:00.000Z"^^xsd:dateTime .
  query: SELECT ?x { :a owl:sameAs ?x FILTER(?x != :a) }
  rows: [":b"]

- name: a value outside its range
  rules: owl-rl
  flags: [-s, closure]
  data: ':age rdfs:range xsd:integer . :a :age "old" .'
  query: SELECT ?x { ?x :age ?n }
  rows: [":a"]
  stderr: contradiction

- name: a note when the rules ignore an axiom that the query touches
  data: ":hasPoint owl:inverseOf :isPointOf . :fan :hasPoint :sensor ."
  query: SELECT ?e { :sensor :isPointOf ?e }
  rows: []
  stderr: inverseOf[^\n]*owl-rl

- name: the same note when the answer is partial
  data: ":AHU owl:equivalentClass :AirHandler . :a a :AHU . :b a :AirHandler ."
  query: SELECT ?x { ?x a :AHU }
  rows: [":a"]
  stderr: equivalentClass

- name: no note for an axiom that the query cannot reach
  data: ":hasPoint owl:inverseOf :isPointOf . :a a :Fan ."
  query: SELECT ?x { ?x a :Fan }
  rows: [":a"]
  stderr: \A\Z

- name: a note when every triple is in a named graph
  syntax: trig
  data: ":onto { :Cat rdfs:subClassOf :Animal } :pets { :tom a :Cat }"
  query: SELECT ?x { ?x a :Animal }
  rows: []
  stderr: union-default-graph

- name: the union of the graphs as the default graph
  syntax: trig
  flags: [--union-default-graph]
  data: ":onto { :Cat rdfs:subClassOf :Animal } :pets { :tom a :Cat } :more { :tom a :Cat }"
  query: SELECT ?x { ?x a :Animal }
  rows: [":tom"]

- name: a prefix that two files bind differently
  data: "PREFIX b: <http://example.org/1.0#> :x a <http://example.org/1.1#Fan> ."
  schema: "PREFIX b: <http://example.org/1.1#> b:Fan rdfs:subClassOf b:Equipment ."
  query: SELECT ?x { ?x a b:Equipment }
  rows: []
  stderr: 1\.0#[\s\S]*1\.1#|1\.1#[\s\S]*1\.0#

- name: days between two dates
  query: SELECT (xsd:integer(("2025-12-15"^^xsd:date - "2025-12-01"^^xsd:date) / "P1D"^^xsd:dayTimeDuration) AS ?n) {}
  rows: ["14"]

- name: types derived from xsd:string are strings to the functions
  query: SELECT (STRLEN("ab"^^xsd:token) AS ?n) {}
  rows: ["2"]

- name: the functions that published queries use
  query: |
    SELECT (xsd:integer(<http://www.w3.org/2005/xpath-functions/math#sqrt>(16)) AS ?n)
           (<http://jena.apache.org/ARQ/function#localname>(:Fan) AS ?name) {}
  rows: ['4 "Fan"']

- name: a note when a filter drops every row by a type error
  data: ':a :born "2012-06-01"^^xsd:date .'
  query: SELECT ?x { ?x :born ?d FILTER(?d < NOW()) }
  rows: []
  stderr: dateTime

- name: an inverse and a transitive property by rewriting
  rules: owl-rl
  flags: [-s, rewrite]
  data: ":hasPart owl:inverseOf :partOf . :partOf a owl:TransitiveProperty . :valve :partOf :pump . :plant :hasPart :pump ."
  query: SELECT ?x { :plant :hasPart ?x }
  rows: [":pump", ":valve"]

- name: a variable predicate sees an inverse
  rules: rdfs-plus
  flags: [-s, rewrite]
  data: ":child owl:inverseOf :parent . :kim :parent :eve ."
  query: SELECT ?p ?o { :eve ?p ?o }
  rows: [":child :kim"]

- name: a class defined through its own superclass
  rules: owl-rl
  flags: [-s, rewrite]
  data: |
    :Student owl:equivalentClass [ owl:intersectionOf (:Person [ owl:onProperty :takes ; owl:someValuesFrom :Course ]) ] .
    :Grad rdfs:subClassOf :Person . :ann a :Grad ; :takes :logic . :logic a :Course . :bot :takes :logic .
  query: SELECT ?x { ?x a :Student }
  rows: [":ann"]

- name: classes that are the same
  rules: owl-rl
  flags: [-s, rewrite]
  data: ":Power owl:sameAs :Demand . :Peak rdfs:subClassOf :Demand . :m a :Peak . :m owl:sameAs :meter ."
  query: SELECT ?x { ?x a :Power }
  rows: [":m", ":meter"]

- name: a user's rule that no path can say
  rules: |
    rules:
    - {if: "?x :parent ?p . ?y :parent ?p", then: "?x :peer ?y"}
    - {if: "?x :parent ?p . ?p :peer ?q . ?y :parent ?q", then: "?x :peer ?y"}
  flags: [-s, rewrite]
  data: ":a :parent :b . :b :parent :root . :c :parent :d . :d :parent :root . :e :parent :c ."
  query: SELECT ?y { :a :peer ?y }
  rows: [":a", ":c"]
