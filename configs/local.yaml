# Local files, with every key of the server at its default.
#
#     rhopath serve --config configs/local.yaml
#
# The tests run this file. A key is the name of an option, and the command line overrides it.
# A relative path is relative to this file.

# Files, directories or snapshots. SIGHUP reloads them.
data:
  - ../examples/zoo.ttl
named: []   # Each becomes a named graph, whose name is the file's URI.
schema: []  # Each is merged into every graph before reasoning.
skip-bad-lines: false

rules: rhodf    # none, rhodf, rdfs, rdfs-plus, owl-rl, relation-graph, structures, or a file.
strategy: auto  # auto, rewrite or closure.
without: []     # Any of subclass, subproperty, domain and range.
term: {}        # Such as {subclass: "skos:broader"}.
swrl: false     # Also apply the SWRL rules in the files.
refresh: 0      # Seconds between reloads; 0 disables them.

host: 127.0.0.1
port: 7878
allow-host: []     # Allowed Host headers, such as the name of a reverse proxy.
cors: []           # Allowed CORS origins, such as https://example.org.
allow-service: []  # URLs that SERVICE may call.
allow-update: false  # Only a store can be updated.
no-page: false

timeout: 300  # Seconds for each query.
max-body: 8M
max-wait: 60  # Seconds that a query may wait in the queue.
max-idle: 60  # Seconds for which a connection may be idle.
max-connections: 512
drain: 30     # Seconds for requests to finish after SIGTERM.

# The defaults of these depend on the machine.
# max-queries: 8
# max-memory: 2G  # For each query.
