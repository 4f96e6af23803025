# Reasoning in front of GraphDB.
#
# Not run against GraphDB. These settings follow RDF4J's REST API, which it implements, and the
# documentation of its clients, and otherwise keep the defaults.

# `data` is the repository. infer=false hides GraphDB's own inferences, which a repository with the
# ruleset "empty" does not have. The default graph is the union of all graphs.
#
# If the repository has a query-timeout, set its throw-QueryEvaluationException-on-timeout to true:
# rhopath cannot detect a result that ends early without an error.
endpoint: http://localhost:7200/repositories/data?infer=false

endpoint-option:
  # For use with allow-update. Change it together with the endpoint.
  # update-url: http://localhost:7200/repositories/data/statements?infer=false
  duplicates: "yes"
  max-rows: auto  # Or the repository's query-limit-results, at which it truncates results.

# Credentials go in the environment: RHOPATH_ENDPOINT_USER and RHOPATH_ENDPOINT_PASSWORD.

rules: rhodf
refresh: 600  # Seconds between fetches of the schema.
