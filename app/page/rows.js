// The view of the rows.
import { Answer } from "./answer.js";
import { control, count, counted, duration, find, make, messageOf, note } from "./dom.js";
import { Grid } from "./grid.js";
import { closeProof, openProof } from "./proof.js";

/** @typedef {import("./names.js").Names} Names */

const MOST_IN_CELL = 500; // Characters.
const ROW_FORMATS = { csv: "CSV", tsv: "TSV", json: "JSON", xml: "XML" };
const GRAPH_FORMATS = { ttl: "Turtle", nt: "N-Triples", rdf: "RDF/XML" };

const grid = new Grid(find("grid"));
const summary = find("summary");
const only = control("only", HTMLInputElement);
only.addEventListener("change", () => grid.show(grid.source));

/**
 * @param {Answer} answer
 * @param {Names} names
 * @returns {import("./grid.js").Source}
 */
function sourceOf(answer, names) {
  const subset = () => (only.checked ? answer.inferred : null);
  /** @param {number} index */
  const rowAt = (index) => subset()?.[index] ?? index;
  return {
    headings: () => answer.columns.map((name) => make("span", { class: "term variable" }, name)),
    length: () => (subset() ?? answer.lines).length,
    row: (index) => ({
      label: count(rowAt(index) + 1),
      inferred: answer.isInferred[rowAt(index)] === 1,
      cells: answer
        .terms(rowAt(index))
        .map((term) => names.show(term, names.shorten(term).slice(0, MOST_IN_CELL))),
    }),
    open: (index) => openProof(answer, rowAt(index), names),
  };
}

/** @param {Answer} answer */
function offerDownloads(answer) {
  const formats = answer.query.givesGraph ? GRAPH_FORMATS : ROW_FORMATS;
  const links = Object.entries(formats).map(([format, label]) => {
    const href = `sparql?${new URLSearchParams({ ...answer.question, format })}`;
    return make("a", { href, download: `answer.${format}` }, label);
  });
  find("downloads").replaceChildren("Download", ...links);
}

/** @param {Answer} answer */
function size(answer) {
  return counted(answer.lines.length, answer.query.givesGraph ? "triple" : "row");
}

/**
 * What to say of the rows that only reasoning found.
 * @param {Answer} answer
 * @param {AbortSignal} signal
 */
async function markInferred(answer, signal) {
  if (!answer.query.isRepeatable()) return "not marked, since each run differs";
  try {
    await answer.findInferred(signal);
  } catch (error) {
    signal.throwIfAborted();
    return `not marked: ${messageOf(error)}`;
  }
  const found = answer.inferred?.length;
  find("only-label").hidden = !found || found === answer.lines.length;
  grid.render();
  if (!found) return "none needed reasoning";
  return make("span", { class: "found" }, `◆ ${count(found)} found only by reasoning`);
}

/** @type {import("./main.js").View} */
export async function showRows(question, { names }, signal) {
  const answer = new Answer(question);
  only.checked = false;
  find("only-label").hidden = true;
  find("downloads").replaceChildren();
  find("notes").replaceChildren();
  summary.textContent = "Running…";
  closeProof();
  grid.show(null);

  const source = sourceOf(answer, names.with(answer.query.prefixes()));
  const started = performance.now();
  try {
    await answer.load(signal, () => {
      if (grid.source !== source) grid.show(source);
      summary.textContent = `${size(answer)} so far…`;
      grid.update();
    });
    signal.throwIfAborted();
  } catch (error) {
    if (signal.reason === "replaced") throw error;
    summary.textContent = answer.lines.length ? `Incomplete: ${size(answer)}` : "No answer";
    throw error;
  }
  grid.render();
  find("notes").replaceChildren(...answer.notes.map((text) => note(`Note: ${text}`)));
  offerDownloads(answer);
  const outcome = answer.cut
    ? `The first ${size(answer)}; a download has them all`
    : `${size(answer)} in ${duration((performance.now() - started) / 1000)}`;
  summary.textContent = outcome;
  if (question.infer === "true" && answer.lines.length) {
    summary.append(" · ", await markInferred(answer, signal));
  }
}
