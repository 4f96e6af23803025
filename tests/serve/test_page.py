"""The page, in Chromium. Screenshots are left in the build folder, under screenshots/."""

import os
import unittest
from pathlib import Path
from urllib.parse import urlencode

from browser import CONTROL, Browser
from command import ZOO
from server import ANIMALS, ENDLESS, FLOOD, Server, ServerTest, wait_until

SCREENSHOTS = Path(os.environ["RHOPATH_BUILD"], "screenshots")
CLASSES_OF_ALL = """SELECT ?name ?class WHERE {
  ?x a ?class ;
     :name ?name .
}
ORDER BY ?name"""
SCHEMA = "@prefix : <http://example.org/> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> ."
CELLS = "#grid [role=gridcell]"


class Page(ServerTest):
    browser: Browser
    zoo: Server

    @classmethod
    def setUpClass(cls) -> None:
        SCREENSHOTS.mkdir(exist_ok=True)
        cls.zoo = Server("-d", ZOO)
        cls.addClassCleanup(cls.zoo.stop)
        cls.browser = Browser()
        cls.addClassCleanup(cls.browser.close)

    def tearDown(self) -> None:
        self.assertEqual(self.browser.take_complaints(), [])

    def visit(self, server: Server, query: str, view: str = "rows", width: int = 1180,
              height: int = 640, scheme: str = "light") -> None:
        fields = urlencode({"query": query, "view": view})
        self.browser.open(f"{server.origin}/#{fields}", width, height, scheme)
        self.browser.wait_for("#answer-card[aria-busy]")

    def run_query(self, query: str) -> None:
        self.browser.type_into("#query", query)
        self.browser.press("Enter", CONTROL)
        self.browser.wait_for("#answer-card[aria-busy=false]")

    def test_first_visit_shows_an_example_and_the_schema(self) -> None:
        browser = self.browser
        browser.open(self.zoo.origin)
        browser.wait_for("#summary", "3 found only by reasoning")
        self.assertEqual(sorted(browser.texts(CELLS)), [":noodle", ":ottilie", ":pip"])
        self.assertEqual(browser.texts("#painted .keyword"), ["SELECT", "WHERE", "a"])
        self.assertEqual(browser.texts("#classes > ul > li:first-child .entry"),
                         [":Animal3", ":Bird1", ":Penguin1", ":Mammal1", ":Otter1"])
        self.assertIn(":caresFor4", browser.texts("#properties .entry"))
        for query in browser.evaluate("[...examples.options].slice(1).map((o) => o.value)"):
            self.assertTrue(self.zoo.get(query=query).text.count("example.org"), query)
        for name in browser.evaluate("performance.getEntriesByType('resource').map((e) => e.name)"):
            self.assertTrue(name.startswith(self.zoo.origin + "/"), name)
        self.assertIn("default-src 'none'", self.zoo.get("/").headers["Content-Security-Policy"])

        browser.type_into("#filter", "keep")
        browser.click("#classes .label")
        browser.wait_for(CELLS, ":zoe")

    def test_inferred_rows_are_marked_and_proved(self) -> None:
        browser = self.browser
        self.visit(self.zoo, CLASSES_OF_ALL)
        browser.wait_for("#summary", "8 found only by reasoning")
        self.assertEqual(browser.texts("#grid [role=row]:not(.inferred) [role=gridcell]"),
                         ['"Ottilie"', ":Otter", '"Pip"', ":Penguin"])
        browser.click("#row-2")
        browser.wait_for("#proof li", ":amara :treats :noodle stated")
        self.assertEqual(set(browser.texts("#proof .rule")), {"range", "subproperty"})
        browser.screenshot(SCREENSHOTS / "light.png")
        browser.click("#only")
        self.assertEqual(len(browser.texts(CELLS)), 16)

        self.run_query("PREFIX z: <http://example.org/zoo/> CONSTRUCT WHERE { z:pip a z:Bird }")
        browser.click("#row-0")
        browser.wait_for("#proof li", "rdfs:subClassOf")

    def test_marks_hold_under_limit_and_for_blank_nodes(self) -> None:
        server = self.serve("-d", self.write("data.ttl", SCHEMA + """
            :A rdfs:subClassOf :B . :a a :B . :b a :A . :c a :B . :d a :B .
            [] a :C . :C rdfs:subClassOf :D ."""))
        self.visit(server, "SELECT ?x { ?x a :B } ORDER BY ?x LIMIT 2 OFFSET 1")
        self.browser.wait_for("#summary", "1 found")
        self.assertEqual(self.browser.texts("#grid .inferred [role=gridcell]"), [":b"])
        self.run_query("PREFIX x: <http://example.org/> SELECT ?x { ?x a x:D }")
        self.browser.click("#row-0")
        self.browser.wait_for("#proof .rule", "subclass")

    def test_a_named_prefix_comes_before_the_empty_one(self) -> None:
        data = self.write("data.ttl", SCHEMA + "@prefix ex: <http://example.org/> . :a a :B .")
        self.visit(self.serve("-d", data), "SELECT ?x { ?x a :B }")
        self.browser.wait_for(CELLS, "ex:a")

    def test_notes_are_shown(self) -> None:
        self.visit(self.serve("-d", self.write("data.trig", SCHEMA + ":g { :a a :B }")),
                   "SELECT ?x { ?x a :B }")
        self.browser.wait_for("#notes", "the default graph is empty, and")
        self.run_query("SELECT ?x { GRAPH ?g { ?x a :B } }")
        self.assertEqual(self.browser.texts("#notes .note"), [])

    def test_the_plan_lists_the_definitions(self) -> None:
        data = SCHEMA + """PREFIX owl: <http://www.w3.org/2002/07/owl#>
            :p owl:inverseOf :q . :r owl:propertyChainAxiom (:p :r :q) . :a :p :b . :b :r :b ."""
        server = self.serve("-d", self.write("data.ttl", data), "-r", "owl-rl", "-s", "rewrite")
        self.visit(server, "SELECT * { :a :r ?x . ?y :q ?x }", view="plan")
        self.browser.wait_for(".definitions", "Ran on demand, because of the rule prp-spo2")
        names = self.browser.texts(".definitions dt")
        self.assertIn("property(:r)", names)
        self.assertEqual(len(names), len(set(names)))
        self.browser.screenshot(SCREENSHOTS / "definitions.png")

    def test_error_is_shown_at_its_place(self) -> None:
        self.visit(self.zoo, "SELECT * {\n  ?x :name '🐧' . ?x oops ?y\n}")
        self.browser.wait_for("#problem", "Line 2, column 21")
        self.assertEqual(self.browser.texts("#painted .wrong"), ["oops"])
        self.browser.screenshot(SCREENSHOTS / "error.png")

    def test_other_views_by_keyboard_in_the_dark(self) -> None:
        browser = self.browser
        self.visit(self.zoo, CLASSES_OF_ALL.replace("?class ;", ":Animal ;"), scheme="dark")
        self.assertEqual(browser.evaluate("getComputedStyle(document.body).backgroundColor"),
                         "rgb(20, 23, 25)")
        browser.click("#tab-rows")
        for view, selector, text in [("rewriting", "#rewritten", ":Penguin"),
                                     ("plan", "#plan td", ":name"),
                                     ("compare", "#compare", "the same 3 rows")]:
            browser.press("ArrowRight")
            browser.wait_for(selector, text)
            browser.screenshot(SCREENSHOTS / f"dark-{view}.png")
        self.assertEqual(len(browser.texts("#compare svg line[class]")), 2)
        browser.click("#tab-rewriting")
        browser.evaluate("target.value = 'nsparql'; target.dispatchEvent(new Event('change'))")
        browser.wait_for("#rewritten", "next::")

    def test_link_and_download(self) -> None:
        browser = self.browser
        self.visit(self.zoo, "ASK {}")
        self.run_query(ANIMALS + " # 100% & more")
        link = browser.evaluate("document.querySelector('#downloads a').getAttribute('href')")
        self.assertEqual(len(self.zoo.request("GET", "/" + link).text.split("\r\n")), 5)
        browser.click("#infer")
        browser.wait_for("#summary", "0 rows")
        browser.open(browser.evaluate("location.href"))
        browser.wait_for("#summary", "0 rows")
        self.assertEqual(browser.evaluate("query.value"), ANIMALS + " # 100% & more")
        browser.evaluate("history.pushState(null, '', '#query=ASK{}'); location.hash += '%20'")
        browser.wait_for(CELLS, "true")

    def test_in_front_of_a_store(self) -> None:
        browser = self.browser
        server = self.serve("--endpoint", self.serve("-r", "none", "-d", ZOO).url)
        self.visit(server, "PREFIX : <http://example.org/zoo/> " + ANIMALS)
        browser.wait_for("#summary", "3 found only by reasoning")
        browser.click("#classes button")
        browser.wait_for("#classes .entry", "Animal3")
        browser.click("#tab-plan")
        browser.wait_for("#plan", "Penguin")
        browser.screenshot(SCREENSHOTS / "store.png")

    def test_narrow_screen(self) -> None:
        self.visit(self.zoo, CLASSES_OF_ALL, width=375, height=1300)
        self.browser.wait_for("#summary", "found only")
        self.browser.click("#row-2")
        self.browser.wait_for("#proof li")
        self.assertLessEqual(self.browser.evaluate("document.documentElement.scrollWidth"), 375)
        self.browser.screenshot(SCREENSHOTS / "narrow.png")

    def test_data_stays_text(self) -> None:
        script = "<script>window.broken = 1</script><img src=x onerror='window.broken = 1'>"
        server = self.serve("-d", self.write("data.ttl", SCHEMA + f"""
            <javascript:window.broken=1> a <javascript:void(0)> ; :p "{script}" .
            <javascript:void(0)> rdfs:subClassOf :Top . :p rdfs:subPropertyOf :q ."""))
        browser = self.browser
        self.visit(server, f"SELECT * {{ ?s :q ?o }} # {script}")
        browser.wait_for("#summary", "found only")
        self.assertEqual(browser.texts(CELLS), ["<javascript:window.broken=1>", f'"{script}"'])
        browser.click(CELLS)
        browser.wait_for("#proof li", script)
        browser.wait_for("#classes", "javascript:void(0)")
        self.assertEqual(browser.texts("body script, main img, a:not([href^='sparql?'])"), [])
        self.assertIsNone(browser.evaluate("window.broken"))

    def test_stop_cancels_and_a_broken_answer_says_so(self) -> None:
        self.visit(self.zoo, ENDLESS)
        wait_until(lambda: self.zoo.health()["running"])
        self.browser.press("Escape")
        wait_until(lambda: not self.zoo.health()["running"])
        self.visit(self.serve("--max-memory", "8M"), FLOOD.replace("*", "DISTINCT ?v6 ?v5 ?v4 ?v3"))
        self.browser.wait_for("#summary", "Incomplete")

    def test_million_rows(self) -> None:
        members = "".join(f":m{i} a :{'AB'[i % 2]} ." for i in range(1000))
        server = self.serve("-d", "-", stdin=f"{SCHEMA} :A rdfs:subClassOf :B . {members}")
        browser = self.browser
        self.visit(server, "ASK {}")
        # Each frame that is painted notes what the page says, and so shows that it is not frozen.
        browser.evaluate("""window.said = new Set();
            (function note() { said.add(summary.textContent); requestAnimationFrame(note); })()""")
        self.run_query("SELECT * { ?x a :B . ?y a :B }")
        browser.wait_for("#summary", "750,000 found only by reasoning")
        self.assertGreater(sum("so far" in text for text in browser.evaluate("[...said]")), 1)
        self.assertLess(len(browser.texts("#grid *")), 500)
        browser.evaluate("grid.focus()")
        browser.press("End")
        self.assertEqual(browser.texts("[aria-selected=true] [role=rowheader]"), ["1,000,000"])
        browser.press("Enter")
        browser.wait_for("#proof li", "stated")
        browser.screenshot(SCREENSHOTS / "million.png")


if __name__ == "__main__":
    unittest.main()
