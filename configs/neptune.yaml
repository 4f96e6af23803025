# Reasoning in front of Amazon Neptune.
#
# Not run against Neptune. These settings follow its user guide, and otherwise keep the defaults.
# The tests check the signature against a mock.

# Neptune takes https only, from within its VPC.
endpoint: https://your-neptune-endpoint:8182/sparql

endpoint-option:
  # For IAM authentication, with the cluster's region; remove it otherwise. The keys go in the
  # environment: AWS_ACCESS_KEY_ID, AWS_SECRET_ACCESS_KEY and, if they are temporary,
  # AWS_SESSION_TOKEN. They are read at the start, so restart the server when they change.
  aws-sigv4: eu-west-1:neptune-db
  duplicates: "yes"

rules: rhodf
refresh: 600  # Seconds between fetches of the schema.
