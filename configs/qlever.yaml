# Reasoning in front of QLever.
#
# Not tested against QLever. These settings follow its source code and what its maintainers have
# published, and otherwise keep the defaults.

# The port is the PORT of the Qleverfile. The default graph is the union of all graphs.
endpoint: http://localhost:7001/

endpoint-option:
  recursive-paths: auto
  duplicates: "yes"
  max-rows: auto  # Some versions send no more than 100,000 rows unless they are asked to.
  retries: 0      # QLever's 429 is for a query that it cancelled, so a retry would fail too.

rules: rhodf
refresh: 0  # An index seldom changes, and SIGHUP fetches the schema again.
