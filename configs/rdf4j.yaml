# Reasoning in front of RDF4J Server.
#
# Not run against RDF4J. These settings follow the description of its REST API and its source code,
# and otherwise keep the defaults.

# `data` is the repository. infer=false hides the statements that an inferencer has added.
endpoint: http://localhost:8080/rdf4j-server/repositories/data?infer=false

endpoint-option:
  # For use with allow-update. Change it together with the endpoint.
  # update-url: http://localhost:8080/rdf4j-server/repositories/data/statements?infer=false
  duplicates: "yes"

# If the servlet container asks for a login, set RHOPATH_ENDPOINT_USER and RHOPATH_ENDPOINT_PASSWORD.

rules: rhodf
refresh: 600  # Seconds between fetches of the schema.
