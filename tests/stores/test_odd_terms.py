"""Triple terms, base directions and IRIs with forbidden characters in a store's replies."""

import csv
import io
import json
import unittest
from typing import Any
from xml.etree import ElementTree

from answers import PREFIXES, StoreTest
from mock_store import Request

Term = dict[str, Any]
EX = "http://example.org/"
XSD = "http://www.w3.org/2001/XMLSchema#"
RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
ITS_DIR = "{http://www.w3.org/2005/11/its}dir"
POSITIONS = ["subject", "predicate", "object"]
PLAIN = ["--endpoint-option=max-rows=none"]
VERBATIM = [*PLAIN, "-r", "none"]  # The query is the only request.
LOCAL = [*PLAIN, "-s", "closure"]


def iri(name: str) -> Term:
    return {"type": "uri", "value": EX + name}


def literal(text: str, datatype: str) -> Term:
    return {"type": "literal", "value": text, "datatype": datatype}


def triple(subject: Term, obj: Term) -> Term:
    return {"type": "triple", "value": {"object": obj, "subject": subject, "predicate": iri("p")}}


RTL = {"type": "literal", "value": 'a "b" )>> _:c', "xml:lang": "ar-EG", "its:dir": "rtl"}
ODD = iri('a b>"{\\\tc')
BLANK = {"type": "bnode", "value": "b"}
RTL_TEXT = r'"a \"b\" )>> _:c"@ar-EG--rtl'
ODD_TEXT = rf"<{EX}a\u0020b\u003E\u0022\u007B\u005C\u0009c>"
NESTED_TEXT = f"<<( _:sb <{EX}p> <<( <{EX}s> <{EX}p> {RTL_TEXT} )>> )>>"

# The mock's data cannot hold these terms. It has :NAME, which its replies replace.
TERMS = {
    "RTL": RTL,
    "LTR": {**RTL, "its:dir": "ltr"},
    "ODD": ODD,
    "TYPED": literal("x", ODD["value"]),
    "BLANK": BLANK,
    "NESTED": triple(BLANK, triple(iri("s"), RTL)),
    "ONE": triple(iri("s"), literal("1", XSD + "integer")),
    "PADDED": triple(iri("s"), literal("01", XSD + "integer")),
    "TWO": triple(iri("s"), literal("2", XSD + "integer")),
}
SAMPLE = ["RTL", "ODD", "TYPED", "NESTED"]
SAMPLE_DATA = "".join(f":s{i} :v :{name} .\n" for i, name in enumerate(SAMPLE))
SELECT = "SELECT ?o { ?s :v ?o } ORDER BY ?s"


def replace_names(request: Request) -> bool:
    body = request.answer().decode()
    for name, term in TERMS.items():
        body = body.replace(json.dumps(iri(name)), json.dumps(term))
    return request.send(200, body.encode())


def term_of(element: ElementTree.Element) -> Term:
    """A term of the XML results format, as the JSON format has it."""
    kind = element.tag.split("}")[1]
    if kind == "triple":
        return {"type": kind, "value": {part.tag.split("}")[1]: term_of(part[0])
                                        for part in element}}
    names = {"{http://www.w3.org/XML/1998/namespace}lang": "xml:lang", ITS_DIR: "its:dir",
             "datatype": "datatype"}
    return {"type": kind, "value": element.text,
            **{names[name]: value for name, value in element.items() if name in names}}


class OddTermsTest(StoreTest):
    def serve(self, data: str) -> None:
        self.store = self.mock(data)
        self.store.fault = replace_names

    def ask(self, query: str, result_format: str, options: list[str] = PLAIN) -> str:
        return self.output("query", "--endpoint", self.store.url, *options, "-f", result_format,
                           "-e", PREFIXES + query)

    def rows(self, query: str, options: list[str] = LOCAL) -> list[str]:
        return self.ask(query, "tsv", options).replace(EX, "").splitlines()[1:]


class Formats(OddTermsTest):
    def setUp(self) -> None:
        super().setUp()
        self.serve(SAMPLE_DATA)
        relabelled = triple({**BLANK, "value": "sb"}, triple(iri("s"), RTL))
        self.terms = [*(TERMS[name] for name in SAMPLE[:-1]), relabelled]
        self.texts = [RTL_TEXT, ODD_TEXT, f'"x"^^{ODD_TEXT}', NESTED_TEXT]

    def test_json(self) -> None:
        for options in [PLAIN, LOCAL]:
            bindings = json.loads(self.ask(SELECT, "json", options))["results"]["bindings"]
            self.assertEqual([row["o"] for row in bindings], self.terms)

    def test_xml_is_written_and_read(self) -> None:
        xml = self.ask(SELECT, "xml")
        bindings = ElementTree.fromstring(xml).findall(".//{*}binding")
        self.assertEqual([term_of(binding[0]) for binding in bindings], self.terms)
        self.store.fault = lambda request: request.send(200, xml.replace(">sb<", ">b<").encode())
        self.assertEqual(self.ask(SELECT, "tsv", VERBATIM).splitlines()[1:], self.texts)
        self.assertEqual(self.rows("SELECT ?s { ?s :v ?o }", VERBATIM), [""] * len(SAMPLE))

    def test_csv(self) -> None:
        nested = f'<<( _:sb {EX}p <<( {EX}s {EX}p "a ""b"" )>> _:c" )>> )>>'
        self.assertEqual(list(csv.reader(io.StringIO(self.ask(SELECT, "csv")))),
                         [["o"], [RTL["value"]], [ODD["value"]], ["x"], [nested]])

    def test_the_table(self) -> None:
        self.assertEqual(self.ask(SELECT, "table").splitlines()[2:],
                         [*self.texts[:-1], f"<<( _:sb :p <<( :s :p {RTL_TEXT} )>> )>>"])

    def test_n_triples_and_turtle(self) -> None:
        for result_format, form in [("nt", f"<{EX}s{{}}> <{EX}v> {{}} ."), ("ttl", ":s{} :v {} .")]:
            graph = self.ask("CONSTRUCT WHERE { ?s :v ?o }", result_format).splitlines()
            self.assertEqual(sorted(line for line in graph if line and line[0] != "@"),
                             [form.format(i, text) for i, text in enumerate(self.texts)])

    def test_rdf_xml(self) -> None:
        root = ElementTree.fromstring(self.ask("CONSTRUCT WHERE { ?s :v ?o }", "rdf"))
        text, odd, typed, nested = (root.findall(f"*[@{{{RDF}}}about='{EX}s{i}']/*")[0]
                                    for i in range(len(SAMPLE)))
        self.assertEqual((text.text, text.get(ITS_DIR)), (RTL["value"], "rtl"))
        self.assertEqual(odd.get(f"{{{RDF}}}resource"), ODD["value"])
        self.assertEqual(typed.get(f"{{{RDF}}}datatype"), ODD["value"])
        for element in [nested, nested[0][0]]:
            self.assertEqual(element.get(f"{{{RDF}}}parseType"), "Triple")
        self.assertEqual(nested[0][0][0][0].attrib, text.attrib)

    def test_a_literal_that_looks_like_a_triple_term_stays_a_literal(self) -> None:
        text = '"<<( <urn:s> <urn:p> <urn:o> )>>"^^<urn:x-rhopath:triple-term>'
        self.serve(f":s :v {text} .")
        self.assertEqual(self.rows("SELECT ?o { ?s :v ?o FILTER isLiteral(?o) }"), [text])

    def test_malformed_terms_are_a_failure(self) -> None:
        deep = iri("o")
        for _ in range(65):
            deep = triple(iri("s"), deep)
        for term, reason in [
            ({"type": "triple", "value": {"subject": ODD}}, "lacks a subject, a predicate"),
            ({"type": "triple", "value": dict.fromkeys(POSITIONS, RTL)}, "predicate is not an IRI"),
            ({**RTL, "its:dir": "up"}, "malformed base direction"),
            (deep, "more than 64 deep"),
        ]:
            body = json.dumps({"results": {"bindings": [{"o": term}]}}).encode()
            self.store.fault = lambda request: request.send(200, body)
            self.assertIn(reason, self.failure(4, "query", "--endpoint", self.store.url, *VERBATIM,
                                               "-e", PREFIXES + SELECT))


class LocalEvaluation(OddTermsTest):
    def values(self, name: str, *expressions: str) -> list[str]:
        self.serve(f":s :v :{name} .")
        columns = " ".join(f"({text} AS ?c{i})" for i, text in enumerate(expressions))
        return self.rows(f"SELECT {columns} {{ ?s :v ?o }}")[0].split("\t")

    def test_a_triple_term_is_a_kind_of_its_own(self) -> None:
        tests = ["isIRI(?o)", "isBlank(?o)", "isLiteral(?o)", "isLiteral(COALESCE(?o))",
                 "isNumeric(?o)", "?o = 1", "?o IN ('x')"]
        errors = ["STR(?o)", "LANG(?o)", "DATATYPE(?o)", "?o < ?o", "!?o"]
        self.assertEqual(self.values("ONE", *tests, *errors),
                         ["false"] * len(tests) + [""] * len(errors))
        self.assertEqual(self.values("ONE", "GROUP_CONCAT(?o)", "COUNT(?o)"), ["", "1"])

    def test_functions_on_a_base_direction(self) -> None:
        self.assertEqual(
            self.values("RTL", "LANG(?o)", "DATATYPE(?o)", "SUBSTR(?o, 1, 1)", "STRLEN(?o)",
                        "LANG(?o) = 'ar-EG'", "langMatches(LANG(?o), 'ar-eg')",
                        "?o = STRLANG(STR(?o), LANG(?o))", "CONCAT(SUBSTR(?o, 1, 1), 'b'@ar-EG)"),
            ['"ar-EG"', f"<{RDF}dirLangString>", '"a"@ar-EG--rtl', "13", "true", "true", "false",
             '"ab"'])

    def test_functions_see_the_characters_of_an_odd_iri(self) -> None:
        text, odd = json.dumps(ODD["value"].replace(EX, "")), ODD_TEXT.replace(EX, "")
        self.assertEqual(self.values("ODD", "STR(?o)", "STRDT('x', ?o)", "STRLEN(STR(?o))"),
                         [text, f'"x"^^{odd}', str(len(ODD["value"]))])
        self.assertEqual(self.values("ODD", "GROUP_CONCAT(?o)"), [text])
        self.assertEqual(self.values("TYPED", "DATATYPE(?o)", "STR(DATATYPE(?o))"), [odd, text])

    def test_joins_compare_terms_and_filters_compare_values(self) -> None:
        self.serve(":a :v :ONE, :RTL . :b :w :ONE . :c :w :PADDED . :d :w :TWO, :LTR . :e :w :RTL.")
        for pattern, rows in [("?y :w ?o", "be"), ("?y :w ?p FILTER sameTerm(?o, ?p)", "be"),
                              ("?y :w ?p FILTER (?o = ?p)", "bce")]:
            self.assertEqual(self.rows(f"SELECT ?y {{ ?x :v ?o . {pattern} }} ORDER BY ?y"),
                             [f"<{name}>" for name in rows], pattern)

    def test_order_and_distinct(self) -> None:
        self.serve(':a :v :TWO, :RTL, :ONE, "z"^^:t, :i . :b :v :ONE, :LTR, :RTL .')
        self.assertEqual(
            self.rows("SELECT DISTINCT ?o { ?s :v ?o } ORDER BY ?o"),
            ["<i>", RTL_TEXT.replace("rtl", "ltr"), RTL_TEXT, '"z"^^<t>',
             *(f'<<( <s> <p> "{n}"^^<{XSD}integer> )>>' for n in [1, 2])])

    def test_a_blank_node_has_one_label_inside_and_outside(self) -> None:
        self.serve(":s :v :NESTED, :BLANK .")
        blank, nested = self.rows("SELECT ?o { ?s :v ?o } ORDER BY ?o")
        self.assertEqual(nested.split()[1], blank)

    def test_no_rule_makes_a_triple_term_a_subject(self) -> None:
        self.serve(":v rdfs:range :C . :s :v :ONE, :i .")
        self.assertEqual(self.rows("SELECT ?x { ?x a :C }"), ["<i>"])


class LaterRequests(OddTermsTest):
    """The superclasses of the schema go back to the store in a VALUES block."""

    QUERY = "SELECT ?c { :a a ?c }"

    def test_rdf_12_terms_are_sent_in_their_own_syntax(self) -> None:
        for name, text in [("RTL", RTL_TEXT),
                           ("ONE", f'<<( <{EX}s> <{EX}p> "1"^^<{XSD}integer> )>>')]:
            self.serve(f":C rdfs:subClassOf :{name} . :a a :C .")

            def understand(request: Request) -> bool:
                request.query = request.query.replace(text, iri(name)["value"].join("<>"))
                return replace_names(request)

            self.store.fault = understand
            self.assertCountEqual(self.rows(self.QUERY, PLAIN), ["<C>", text.replace(EX, "")])
            self.assertIn(text, "".join(self.store.queries))

    def test_a_blank_node_in_a_triple_term_is_not_sent(self) -> None:
        self.serve(":C rdfs:subClassOf :NESTED . :a a :C .")
        self.assertCountEqual(self.rows(self.QUERY, PLAIN),
                              ["<C>", NESTED_TEXT.replace(EX, "")])
        self.assertNotIn("<<(", "".join(self.store.queries))

    def test_an_odd_iri_is_not_sent(self) -> None:
        self.serve(":ODD rdfs:subClassOf :Thing . :a a :ODD .")
        self.assertIn("cannot write", self.failure(1, "query", "--endpoint", self.store.url, "-e",
                                                   PREFIXES + "SELECT ?x { ?x a :Thing }"))
        self.assertNotIn("003E", "".join(self.store.queries))


if __name__ == "__main__":
    unittest.main()
