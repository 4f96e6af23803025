// Requests to the server. Paths are relative, so the page also works under a proxy's prefix.
import { breathe } from "./dom.js";

/** @typedef {Record<string, string>} Fields */
/** @typedef {{ query: string, dialect: string, infer: string }} Question */

/**
 * @typedef {object} Info
 * @property {string} rules
 * @property {string} strategy
 * @property {number} triples
 * @property {boolean} remote Whether the data is in a store.
 * @property {Record<string, string>} prefixes
 * @property {{ type: string, subclass: string, subproperty: string }} terms
 */

const BROKEN_OFF = '"rhopath: ';

/**
 * @param {string} path
 * @param {Fields} fields
 * @param {AbortSignal} [signal]
 */
export async function ask(path, fields, signal) {
  const response = await fetch(path, {
    method: "POST",
    headers: { Accept: "application/json" },
    body: new URLSearchParams(fields),
    signal,
  });
  if (!response.ok) throw new Error((await response.text()).trimEnd() || response.statusText);
  return response;
}

/**
 * The lines of an answer, some at a time. An answer that breaks off throws.
 * @param {Fields} fields
 * @param {AbortSignal} [signal]
 * @param {(notes: string[]) => void} [onNotes] Called before the first lines.
 * @returns {AsyncGenerator<string[]>}
 */
export async function* answerLines(fields, signal, onNotes) {
  const { body, headers } = await ask("sparql", fields, signal);
  onNotes?.(headers.get("Rhopath-Note")?.split(", ").map(decodeURIComponent) ?? []);
  if (!body) return;
  const reader = body.pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  try {
    for (let piece = await reader.read(); !piece.done; piece = await reader.read()) {
      const lines = (rest + piece.value).split("\n");
      rest = lines.pop() ?? "";
      // No term has a quote that is never closed.
      const last = lines.find((line) => line.startsWith(BROKEN_OFF) && !line.includes('"', 1));
      if (last) throw new Error(last.slice(BROKEN_OFF.length));
      yield lines;
      await breathe();
      signal?.throwIfAborted();
    }
  } catch (error) {
    throw error instanceof TypeError ? new Error("the answer broke off before its end") : error;
  } finally {
    reader.cancel().catch(() => {}); // It fails only as the read did.
  }
}

/**
 * The rows of a small SELECT, as terms.
 * @param {Fields} fields
 * @param {AbortSignal} [signal]
 */
export async function select(fields, signal) {
  /** @type {string[][]} */
  const rows = [];
  for await (const lines of answerLines({ ...fields, format: "tsv" }, signal)) {
    for (const line of lines) rows.push(line.split("\t"));
  }
  return { columns: rows[0] ?? [], rows: rows.slice(1) };
}
