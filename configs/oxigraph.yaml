# Reasoning in front of `oxigraph serve`.
#
# The tests run this file against Oxigraph 0.5, from npm, behind a small HTTP server. The URL
# is from the documentation of `oxigraph serve`, which they do not run.

# The default graph is separate from the named graphs. If Oxigraph runs with --union-default-graph,
# set `duplicates` to "yes".
endpoint: http://localhost:7878/query

endpoint-option:
  # For use with allow-update. Change it together with the endpoint.
  # update-url: http://localhost:7878/update
  recursive-paths: "yes"
  duplicates: "no"
  max-rows: none

rules: rhodf
refresh: 600  # Seconds between fetches of the schema.
port: 7879    # Oxigraph uses 7878.
