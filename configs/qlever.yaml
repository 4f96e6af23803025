# Reasoning in front of QLever.
#
# Not run against QLever: this follows its source and what its maintainers have published, and where
# those are silent keeps the defaults.

# The port is the PORT of the Qleverfile. The default graph is the union of all graphs.
endpoint: http://localhost:7001/

endpoint-option:
  recursive-paths: auto
  duplicates: "yes"
  max-rows: auto  # Some versions send no more than 100,000 rows unless they are asked to.
  retries: 0      # Its status 429 means that the query ran out of time, and would do so again.

rules: rhodf
refresh: 0  # An index seldom changes, and SIGHUP fetches the schema again.
