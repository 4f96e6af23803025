# Wikidata, with "instance of" (P31) followed up through "subclass of" (P279).
#
#     PREFIX wd: <http://www.wikidata.org/entity/>
#     PREFIX wdt: <http://www.wikidata.org/prop/direct/>
#     SELECT ?cat { ?cat wdt:P31 wd:Q146 }
#
# The service's own extensions, such as SERVICE wikibase:label, are not passed on: use rdfs:label.
#
# Not tested against Wikidata: this follows the published limits of its query service.

endpoint: https://query.wikidata.org/sparql

endpoint-option:
  schema: store  # The hierarchy is too large to fetch, so queries traverse it in the store.
  recursive-paths: "yes"
  duplicates: "no"
  max-rows: none
  timeout: 65    # The service ends a query after 60 seconds.
  # Wikimedia asks every client for an address at which its operator can be reached, and may block
  # one that has none.
  # contact: you@example.org

rules: rhodf
without: [subproperty, domain, range]
term:
  type: http://www.wikidata.org/prop/direct/P31
  subclass: http://www.wikidata.org/prop/direct/P279
refresh: 0

# The service throttles a client that runs several queries at once, and bans one that persists.
max-queries: 1
max-memory: 2G
