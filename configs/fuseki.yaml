# Reasoning in front of Apache Jena Fuseki.
#
# Not run against Fuseki itself: the tests run it against its query engine, Jena 4.5, and the rest
# follows its documentation.

# /ds is the name of the dataset, as in `fuseki-server --loc DB /ds`. Use one with no inference
# model. Its default graph is a graph of its own, unless it has unionDefaultGraph.
endpoint: http://localhost:3030/ds/sparql

endpoint-option:
  recursive-paths: "yes"
  nested-patterns: "yes"
  duplicates: "no"
  max-rows: none

# A login goes in the environment: RHOPATH_ENDPOINT_USER and RHOPATH_ENDPOINT_PASSWORD.

rules: rhodf
refresh: 600  # Seconds between fetches of the schema.
