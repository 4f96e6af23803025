# Reasoning in front of Stardog.
#
# Not run against Stardog. These settings follow published descriptions of its HTTP API, for older
# versions, and otherwise keep the defaults.

# `data` is the database. Leave Stardog's own reasoning off. Its default graph is separate from the
# named graphs, unless query.all.graphs is set.
endpoint: http://localhost:5820/data/query

endpoint-option:
  # For use with allow-update. Change it together with the endpoint.
  # update-url: http://localhost:5820/data/update
  duplicates: "yes"  # "no" is faster, and exact unless query.all.graphs is set.

# Credentials go in the environment: RHOPATH_ENDPOINT_USER and RHOPATH_ENDPOINT_PASSWORD.

rules: rhodf
refresh: 600  # Seconds between fetches of the schema.
