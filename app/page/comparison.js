// The view of rewriting against closure.
import { count, counted, draw, duration, make, meter, note } from "./dom.js";
import { ask } from "./server.js";

/** @typedef {{ seconds: number, rows: number }} Run */

/**
 * @typedef {object} Report
 * @property {boolean} agree
 * @property {number} triples
 * @property {{ seconds: number }} rewrite
 * @property {{ seconds: number, inferred_triples: number }} closure
 * @property {{ rewrite: Run, closure: Run }[]} queries
 */

/** @typedef {{ name: string, once: number, each: number, triples: number }} Cost */

const PLOT = { left: 56, right: 400, top: 14, bottom: 170 };
const USUAL_RUNS = 100;

/**
 * @param {string} title
 * @param {Cost[]} costs
 * @param {"once" | "each" | "triples"} measure
 */
function bars(title, costs, measure) {
  const most = Math.max(...costs.map((cost) => cost[measure])) || 1;
  const lines = costs.map((cost) =>
    make(
      "div",
      { class: "measure" },
      make("span", {}, cost.name),
      meter([`by-${cost.name}`, cost[measure] / most]),
      make("span", {}, (measure === "triples" ? count : duration)(cost[measure])),
    ),
  );
  return [make("h2", {}, title), ...lines];
}

/**
 * Which strategy wins, and a number of runs that shows it.
 * @param {Cost[]} costs
 */
function judge(costs) {
  const [lean, other] = [...costs].sort((a, b) => a.each - b.each);
  const crossing = Math.ceil((lean.once - other.once) / (other.each - lean.each));
  if (crossing > 1 && Number.isFinite(crossing)) {
    const after = counted(crossing, "run");
    return {
      runs: 2 * crossing,
      verdict: `At first ${other.name} leads; ${lean.name} after ${after}.`,
    };
  }
  const leader = lean.once + lean.each <= other.once + other.each ? lean : other;
  return { runs: USUAL_RUNS, verdict: `However often the query runs, ${leader.name} leads.` };
}

/**
 * Total time against the number of runs.
 * @param {Cost[]} costs
 */
function totals(costs) {
  const { runs, verdict } = judge(costs);
  const most = Math.max(...costs.map(({ once, each }) => once + runs * each)) || 1;
  const { left, right, top, bottom } = PLOT;
  /** @param {number} seconds */
  const y = (seconds) => bottom - ((bottom - top) * seconds) / most;
  const chart = draw(
    "svg",
    { viewBox: "0 0 410 192", role: "img", "aria-label": verdict },
    draw("line", { x1: left, y1: top, x2: left, y2: bottom }),
    draw("line", { x1: left, y1: bottom, x2: right, y2: bottom }),
    draw("text", { x: left - 6, y: top + 4, "text-anchor": "end" }, duration(most)),
    draw("text", { x: left - 6, y: bottom + 4, "text-anchor": "end" }, "0"),
    draw("text", { x: right, y: bottom + 16, "text-anchor": "end" }, counted(runs, "run")),
    ...costs.flatMap(({ name, once, each }, i) => [
      draw("line", {
        class: `by-${name}`,
        x1: left,
        y1: y(once),
        x2: right,
        y2: y(once + runs * each),
      }),
      draw("text", { class: `by-${name}`, x: left + 12 + 70 * i, y: bottom + 16 }, name),
    ]),
  );
  return [make("h2", {}, "Total time"), make("p", { class: "faint" }, verdict), chart];
}

/**
 * @param {import("./server.js").Question} question
 * @param {import("./main.js").Context} context
 * @param {AbortSignal} signal
 */
export async function describeComparison(question, { info }, signal) {
  if (info.remote) return [note("Only local data can be compared with its closure.")];
  /** @type {Report} */
  const report = await (await ask("compare", { ...question, infer: "true" }, signal)).json();
  const [{ rewrite, closure }] = report.queries;
  const closed = report.triples + report.closure.inferred_triples;
  const costs = [
    {
      name: "rewriting",
      once: report.rewrite.seconds,
      each: rewrite.seconds,
      triples: report.triples,
    },
    { name: "closure", once: report.closure.seconds, each: closure.seconds, triples: closed },
  ];
  const measures = make(
    "div",
    {},
    ...bars("Once, before the first query", costs, "once"),
    ...bars("Each run of this query", costs, "each"),
    ...bars("Triples to keep", costs, "triples"),
  );
  return [
    report.agree
      ? note(`Both give the same ${counted(rewrite.rows, "row")}.`)
      : note(make("span", { class: "failure" }, "The two give different rows.")),
    make("div", { class: "figures" }, measures, make("div", {}, ...totals(costs))),
  ];
}
