// The view of the plan.
import { count, duration, make, meter, note } from "./dom.js";
import { paint } from "./editor.js";
import { ask } from "./server.js";

/**
 * @typedef {object} Operator
 * @property {string} operator
 * @property {string} detail
 * @property {number} estimated_rows
 * @property {number} rows
 * @property {number} time_ms With that of its children.
 * @property {Operator[]} children
 */

/**
 * @typedef {object} Definition
 * @property {string} name
 * @property {string} [path] Absent if it is evaluated on demand.
 * @property {string} [rule] The rule that no path expresses.
 * @property {boolean} [ran]
 */

/** @type {Record<string, string | undefined>} */
const MODE_NOTES = {
  rewrite: "The query was rewritten, and ran on the triples as they are stated.",
  closure: "The query ran on the closure.",
  none: "The query ran with no reasoning.",
  store: "The store ran this query.",
  pages: "The store ran this query. It cut the answer, which was then fetched in pages.",
  fetch: "The triples that the query can touch were fetched from the store, and it ran here.",
};

/**
 * @param {Operator} root
 * @param {import("./names.js").Names} names
 */
function table(root, names) {
  /** @type {(node: Operator, depth: number) => HTMLElement[]} */
  const rows = (node, depth) => {
    const detail = node.detail.replace(/<[^<>\s]*>/g, (iri) => names.shorten(iri));
    const share = meter(["stated", root.time_ms ? node.time_ms / root.time_ms : 0]);
    const row = make(
      "tr",
      {},
      make(
        "td",
        {},
        make("b", {}, node.operator),
        " ",
        make("code", { class: "code" }, paint(detail)),
      ),
      make("td", { class: "faint" }, count(node.estimated_rows)),
      make("td", {}, count(node.rows)),
      make("td", {}, duration(node.time_ms / 1000), share),
    );
    row.style.setProperty("--depth", `${depth}`);
    return [row, ...node.children.flatMap((child) => rows(child, depth + 1))];
  };
  const headings = ["Operator", "Estimated", "Rows", "Time"].map((text) => make("th", {}, text));
  return make("table", {}, make("tr", {}, ...headings), ...rows(root, 0));
}

/** @param {Definition[]} definitions */
function definitionList(definitions) {
  const entries = definitions.flatMap(({ name, path, rule, ran }) => [
    make("dt", {}, make("code", { class: "code" }, paint(name))),
    make(
      "dd",
      {},
      path === undefined
        ? `${ran ? "Ran" : "Would run"} on demand, because of the rule ${rule}.`
        : make("code", { class: "code" }, paint(path)),
    ),
  ]);
  const list = make("dl", { class: "definitions" }, ...entries);
  return entries.length ? [note("The rewritten query uses these definitions."), list] : [];
}

/**
 * @param {import("./server.js").Question} question
 * @param {import("./main.js").Context} context
 * @param {AbortSignal} signal
 */
export async function describePlan(question, { names }, signal) {
  /**
   * @type {{ strategy: string, query: string, way?: string, plan: Operator | null,
   *   definitions?: Definition[] }}
   */
  const answer = await (await ask("explain", question, signal)).json();
  const { strategy, query, way, plan, definitions } = answer;
  return [
    note(MODE_NOTES[way ?? strategy] ?? ""),
    plan ? table(plan, names) : make("pre", { class: "code" }, paint(query)),
    ...definitionList(definitions ?? []),
  ];
}
