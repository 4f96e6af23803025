# Reasoning in front of Apache Jena Fuseki.
#
# Not tested against Fuseki itself. The tests use its query engine, Jena 4.5, and the rest follows
# Fuseki's documentation.

# /ds is the name of the dataset, as in `fuseki-server --loc DB /ds`. Use one with no inference
# model. Its default graph is separate from the named graphs, unless unionDefaultGraph is set.
endpoint: http://localhost:3030/ds/sparql

endpoint-option:
  # For use with allow-update. Change it together with the endpoint.
  # update-url: http://localhost:3030/ds/update
  recursive-paths: "yes"
  nested-patterns: "yes"
  duplicates: "no"
  max-rows: none
  auth: auto  # With Fuseki's default scheme, "digest" keeps the password from being sent as Basic.

# Credentials go in the environment: RHOPATH_ENDPOINT_USER and RHOPATH_ENDPOINT_PASSWORD.

rules: rhodf
refresh: 600  # Seconds between fetches of the schema.
