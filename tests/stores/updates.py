"""Updates through the server to a real store. The oracle is a set of triples, whose WHERE clauses
are evaluated on their local closure."""

import subprocess
from collections import Counter
from dataclasses import dataclass
from random import Random

from answers import PREFIXES, seeds
from command import PATIENCE
from real import RealStoreTest
from server import Server
from stores import Store
from test_updates import post_update

Triple = tuple[str, ...]

THINGS, CLASSES, PROPERTIES = ([f"<http://example.org/{name}>" for name in names]
                               for names in ("abcd", "ABCD", "pqr"))
TYPE = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>"
SUBCLASS, SUBPROPERTY, DOMAIN, RANGE = (f"<http://www.w3.org/2000/01/rdf-schema#{name}>" for name in
                                        ("subClassOf", "subPropertyOf", "domain", "range"))
SHAPES = [(THINGS, PROPERTIES, THINGS), (THINGS, [TYPE], CLASSES)] * 3 + [
    (CLASSES, [SUBCLASS], CLASSES), (PROPERTIES, [SUBPROPERTY], PROPERTIES),
    (PROPERTIES, [DOMAIN, RANGE], CLASSES)]

RDFLIB = """if True:
    import sys
    from rdflib import RDF, RDFS, Graph, Literal, Namespace
    from rdflib.graph import DATASET_DEFAULT_GRAPH_ID
    from rdflib.plugins.stores.sparqlstore import SPARQLUpdateStore
    ex = Namespace("http://example.org/")
    graph = Graph(SPARQLUpdateStore(sys.argv[1], sys.argv[1]), DATASET_DEFAULT_GRAPH_ID)
    graph.add((ex.tom, RDF.type, ex.Cat))
    graph.add((ex.Cat, RDFS.subClassOf, ex.Animal))
    print(*graph.subjects(RDF.type, ex.Animal))
    graph.update("INSERT { ?x ex:name 'Tom' } WHERE { ?x a ex:Animal }", initNs={"ex": ex})
    print(*graph.objects(ex.tom, ex.name))
    graph.remove((ex.tom, ex.name, Literal("Tom")))
    graph.remove((ex.Cat, RDFS.subClassOf, None))
    print(len(list(graph.objects(ex.tom, ex.name))), len(list(graph.subjects(RDF.type, ex.Animal))))
"""


def text_of(triples: list[Triple]) -> str:
    return "".join(f"{' '.join(triple)} . " for triple in triples)


def random_triple(rand: Random) -> Triple:
    return tuple(map(rand.choice, rand.choice(SHAPES)))


@dataclass
class Operation:
    deleted: list[Triple]
    inserted: list[Triple]
    where: str = ""

    def __str__(self) -> str:
        deleted, inserted = text_of(self.deleted), text_of(self.inserted)
        if self.where:
            return f"DELETE {{ {deleted}}} INSERT {{ {inserted}}} WHERE {{ {self.where} }}"
        return f"DELETE DATA {{ {deleted}}}" if deleted else f"INSERT DATA {{ {inserted}}}"


def random_operation(rand: Random, data: set[Triple]) -> Operation:
    pick = rand.choice
    if rand.random() < 0.3:
        return Operation([], [random_triple(rand) for _ in range(3)])
    if rand.random() < 0.2 and data:
        return Operation([pick(sorted(data)), random_triple(rand)], [])
    link, member = ("?x", pick(PROPERTIES), "?y"), ("?x", TYPE, pick(CLASSES))
    made, typed = ("?y", pick(PROPERTIES), "?x"), ("?x", TYPE, pick(CLASSES))
    return pick([
        Operation([link], [made], text_of([link])),
        Operation([member], [typed], text_of([member])),
        Operation([link], [], text_of([link])),
        Operation([], [typed], text_of([link, member])),
        Operation([link], [], text_of([link]) + f"FILTER NOT EXISTS {{ {text_of([member])} }}"),
        Operation([member], [made], text_of([member]) + f"OPTIONAL {{ {text_of([link])} }}"),
        Operation([], [("?c", SUBCLASS, pick(CLASSES))], f"{pick(THINGS)} a ?c"),
    ])


class UpdateChecks(RealStoreTest):
    def local_rows(self, data: set[Triple], query: str) -> list[str]:
        self.write("model.ttl", text_of(sorted(data)))
        return self.output("query", "-q", "-d", "model.ttl", "-s", "closure", "-f", "tsv",
                           "-e", query).splitlines()

    def applied(self, data: set[Triple], operation: Operation) -> set[Triple]:
        names, *rows = self.local_rows(data, f"SELECT * {{ {operation.where} }}")
        solutions = [dict(zip(names.split("\t"), row.split("\t"))) for row in rows]

        def filled(template: list[Triple]) -> set[Triple]:
            triples = {tuple(solution.get(term, term) for term in triple)
                       for triple in template for solution in solutions}
            return {triple for triple in triples if all(triple)}

        return data - filled(operation.deleted) | filled(operation.inserted)

    def assert_holds(self, store: Store, server: Server, data: set[Triple], update: str) -> None:
        stored = {tuple(f"<{row[name]['value']}>" for name in "spo")
                  for row in store.select("SELECT * { ?s ?p ?o }")}
        self.assertEqual(stored, data, update)
        query = "SELECT ?x ?c { ?x a ?c }"
        expected = self.local_rows(data, query)[1:]
        self.assertEqual(sorted(server.rows(query)), sorted(expected), update)

    def check_random_updates(self, store: Store, url: str) -> None:
        outcomes: Counter[str] = Counter()
        server = self.serve("--endpoint", url, "--allow-update")
        for seed in seeds(4):
            rand = Random(seed)
            data = {random_triple(rand) for _ in range(16)}
            reset = f"CLEAR DEFAULT ; INSERT DATA {{ {text_of(sorted(data))} }}"
            self.assertEqual(post_update(server, reset).text, "")
            for _ in range(10):
                count = rand.choice([1, 1, 2, 3])
                operations = [random_operation(rand, data) for _ in range(count)]
                update = " ;\n".join(map(str, operations))
                reply = post_update(server, update)
                if reply.status != 200:
                    self.assert_refused(reply, 400, "no update was sent")
                    outcomes["refused"] += 1
                for operation in operations if reply.status == 200 else []:
                    before, data = data, self.applied(data, operation)
                    outcomes["changed by a WHERE"] += bool(operation.where) and data != before
                self.assert_holds(store, server, data, f"seed {seed}: {update}")
        print(dict(outcomes))
        self.assertGreater(outcomes["changed by a WHERE"], len(seeds(4)))

    def check_updates(self, store: Store, url: str) -> None:
        self.load(store, "")
        server = self.serve("--endpoint", url, "--allow-update")
        output = subprocess.check_output(["/usr/bin/python3", "-c", RDFLIB, server.url], text=True,
                                         timeout=PATIENCE, env={"PATH": "/usr/bin:/bin"})
        self.assertEqual(output, "http://example.org/tom\nTom\n0 0\n")

        self.load(store, PREFIXES + """:Cat rdfs:subClassOf :Animal . :tom a :Cat, :Animal .
            :kit a :Cat ; :name "Kit"^^<http://www.w3.org/2001/XMLSchema#string>, "Kit"@en-gb .""")
        self.output("update", "--endpoint", url, "-e", PREFIXES + """
            DELETE DATA { :kit :name "Kit", "Kit"@en-GB } ;
            INSERT { [] :feeds ?x } WHERE { ?x a :Animal } ;
            DELETE { ?x a :Animal } INSERT { ?x a :Animal } WHERE { ?x a :Animal }""")
        self.assertEqual(len(store.select(PREFIXES + "SELECT * { ?x a :Animal }")), 2)
        self.assertEqual(store.select(PREFIXES + "SELECT * { ?x :name ?name }"), [])
        self.assertEqual(len(store.select(PREFIXES + "SELECT DISTINCT ?b { ?b :feeds ?x }")), 2)

        self.load(store, PREFIXES + """:owns <http://www.w3.org/2002/07/owl#inverseOf> :ownedBy .
            :ann :owns :tom . :rex :ownedBy :bob .""")
        self.output("update", "--endpoint", url, "-r", "owl-rl", "-e",
                    PREFIXES + "INSERT { ?x :feeds ?y } WHERE { ?x :owns ?y }")
        self.assertEqual(self.answer("SELECT * { ?x :feeds ?y }", "--endpoint", url, "-r", "none"),
                         [f"<http://example.org/{x}>\t<http://example.org/{y}>"
                          for x, y in [("ann", "tom"), ("bob", "rex")]] + ["?x\t?y"])
        self.check_random_updates(store, url)
