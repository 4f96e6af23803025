# Reasoning in front of Virtuoso.
#
# The tests run this file against Debian's Virtuoso 7.2.5, and pass on 7.2.16 too.

# Virtuoso's default graph is the union of all graphs, including its system graphs. To serve one
# graph, add ?default-graph-uri=IRI to the URL.
endpoint: http://localhost:8890/sparql

endpoint-option:
  recursive-paths: "no"  # Its `*` and `+` lose and repeat rows, so rhopath follows them in rounds.
  duplicates: "yes"      # A triple that is in several graphs matches once for each.
  nested-patterns: "no"
  blank-labels: stable
  max-rows: auto         # Or the ResultSetMaxRows of virtuoso.ini, at which it truncates results.
  auth: digest           # The only scheme that /sparql-auth takes.

# To log in, change /sparql to /sparql-auth, and set RHOPATH_ENDPOINT_USER and
# RHOPATH_ENDPOINT_PASSWORD in the environment.

rules: rhodf
refresh: 600  # Seconds between fetches of the schema.
