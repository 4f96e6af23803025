name: school
description: A count, a computed value, a negation and a new node.
include: [rhodf]

prefixes:
  ex: http://example.org/

rules:
  - name: size
    if: |
      { SELECT ?course (COUNT(?student) AS ?n) { ?student ex:attends ?course } GROUP BY ?course }
    then: ?course ex:size ?n

  - name: places
    if: ?course ex:capacity ?c ; ex:size ?n BIND(?c - ?n AS ?left)
    then: ?course ex:places ?left

  - name: open
    if: ?course a ex:Course FILTER NOT EXISTS { ?course ex:places 0 }
    then: ?course a ex:Open

  - name: teacher
    if: ?student ex:attends ?course
    then: ?student ex:knows _:teacher . _:teacher ex:gives ?course
    new: {teacher: [course]}
