// Why a row is in the answer: the triples that it rests on, and the proof of each.
import { button, failure, find, make, note } from "./dom.js";
import { ask, select } from "./server.js";

/** @typedef {import("./answer.js").Answer} Answer */
/** @typedef {import("./names.js").Names} Names */
/** @typedef {{ text: string, triple: string[] | null, status: string }} Fact */
/** @typedef {Fact & { rules: string[], premises: number[] }} Step */

const MOST_TRIPLES = 20;
const STEPS_AT_ONCE = 60;

const panel = find("proof");
let work = new AbortController();

/**
 * The row's terms by variable, and those of one solution behind it where the row lacks some.
 * @param {Answer} answer
 * @param {number} row
 * @param {string[]} wanted
 * @param {AbortSignal} signal
 */
async function bindings(answer, row, wanted, signal) {
  const terms = answer.terms(row);
  const known = new Map(answer.columns.map((name, i) => [name, terms[i]]));
  const given = [...known].filter(([name, term]) => term && wanted.includes(name));
  // A query cannot name a blank node.
  if (wanted.every((name) => known.has(name)) || given.some(([, term]) => term.startsWith("_:"))) {
    return known;
  }
  const values = given.map(([name, term]) => `VALUES ${name} { ${term} }`).join(" ");
  const { prologue } = answer.query;
  const query = `${prologue}SELECT * { ${values} {${answer.query.pattern()}} } LIMIT 1`;
  const { columns, rows } = await select({ ...answer.question, query }, signal);
  return rows.length ? new Map(columns.map((name, i) => [name, rows[0][i]])) : known;
}

/**
 * The query's triple patterns, filled in for a row.
 * @param {Answer} answer
 * @param {number} row
 * @param {AbortSignal} signal
 */
async function triplesBehind(answer, row, signal) {
  if (answer.query.givesGraph) return [answer.terms(row)];
  const patterns = answer.query
    .triplePatterns()
    .filter((pattern) => !pattern.some((text) => text.startsWith("_:")))
    .map((pattern) => pattern.map((text) => text.replace(/^\$/, "?")));
  const variables = patterns.flat().filter((text) => text.startsWith("?"));
  const terms = await bindings(answer, row, variables, signal);
  return patterns
    .map((pattern) =>
      pattern.map((text) => (text.startsWith("?") ? (terms.get(text) ?? "") : text)),
    )
    .filter((triple) => triple.every(Boolean));
}

/**
 * Writes out the query's own prefixes, which the server does not know.
 * @param {string} text
 * @param {Names} names
 */
function expand(text, names) {
  return text.replace(/(^|"\^\^)([^\s"'<>:]*):([^"'>]*)$/, (whole, before, prefix, local) =>
    Object.keys(names.prefixes).includes(prefix)
      ? `${before}<${names.prefixes[prefix]}${local.replaceAll("\\", "")}>`
      : whole,
  );
}

/**
 * Three plain terms are shown as in the rows; an axiom, or a term with a label, as the server has it.
 * @param {Fact} fact
 * @param {Names} names
 */
function showFact({ text, triple }, names) {
  if (!triple || text.split(" ").length !== 3) return [make("span", { class: "term" }, text)];
  return triple.map((term, i) =>
    names.show(term, i === 1 && names.shortenPredicate(term) === "a" ? "a" : names.label(term)),
  );
}

/**
 * A proof may be very deep or share steps, so past `budget` it unfolds only on demand.
 * @param {Step[]} steps
 * @param {number} index
 * @param {Names} names
 * @param {{ left: number }} budget
 * @returns {HTMLElement}
 */
function showStep(steps, index, names, budget = { left: STEPS_AT_ONCE }) {
  const { status, rules, premises } = steps[index];
  const reason = status === "asserted" ? "stated" : rules.join(", ") || status;
  const badge = make("span", { class: status === "asserted" ? "badge" : "badge rule" }, reason);
  const terms = showFact(steps[index], names);
  const item = make("li", {}, ...terms.flatMap((term) => [term, " "]), badge);
  /** @param {{ left: number }} [within] */
  const unfold = (within) =>
    make("ul", {}, ...premises.map((premise) => showStep(steps, premise, names, within)));
  if (premises.length && budget.left-- > 0) {
    item.append(unfold(budget));
  } else if (premises.length) {
    const more = button("Premises…", "bare faint", () => more.replaceWith(unfold()));
    item.append(more);
  }
  return item;
}

/**
 * @param {Answer} answer
 * @param {number} row
 * @param {Names} names
 * @param {AbortSignal} signal
 */
async function prove(answer, row, names, signal) {
  const triples = await triplesBehind(answer, row, signal);
  const texts = new Set(triples.map((terms) => terms.map((t) => expand(t, names)).join(" ")));
  const list = make("ul", {});
  for (const triple of [...texts].slice(0, MOST_TRIPLES)) {
    /** @type {{ outline: Step[] }} */
    const { outline } = await (await ask("why", { triple }, signal)).json();
    if (outline.length) list.append(showStep(outline, 0, names));
  }
  if (list.hasChildNodes()) return list;
  return note(
    answer.query.givesGraph
      ? "The query made this triple. It does not follow in the default graph."
      : "Proofs are for the plain triple patterns of the default graph, and none fits this row.",
  );
}

/**
 * @param {Answer} answer
 * @param {number} row
 * @param {Names} names
 */
export async function openProof(answer, row, names) {
  work.abort();
  const { signal } = (work = new AbortController());
  const entries = answer
    .terms(row)
    .flatMap((term, i) => [
      make("dt", { class: "term variable" }, answer.columns[i]),
      make("dd", {}, names.show(term, term)),
    ]);
  const waiting = note("Looking for a proof…");
  find("proof-body").replaceChildren(make("dl", {}, ...entries), waiting);
  panel.hidden = false;
  panel.scrollIntoView({ block: "nearest" });
  waiting.replaceWith(await prove(answer, row, names, signal).catch(failure));
}

export function closeProof() {
  work.abort();
  if (panel.contains(document.activeElement)) find("grid").focus();
  panel.hidden = true;
}

find("close-proof").addEventListener("click", closeProof);
