// An answer's rows, each kept as the line that it came as, and which of them only reasoning found.
import { breathe } from "./dom.js";
import { QueryText } from "./query.js";
import { answerLines } from "./server.js";

const MOST_ROWS = 2e6;
const MOST_CHARACTERS = 4e8;
const SECONDS_TO_MARK = "30";
const STRIDE = 4096; // Rows between two chances for the browser to breathe.

export class Answer {
  /** @param {import("./server.js").Question} question */
  constructor(question) {
    this.question = question;
    this.query = new QueryText(question.query);
    /** @type {string[]} */
    this.columns = this.query.givesGraph ? ["subject", "predicate", "object"] : ["answer"];
    /** @type {string[]} */
    this.lines = [];
    /** @type {string[]} The server's notes on the query. */
    this.notes = [];
    /** Whether there are more rows than the page keeps. */
    this.cut = false;
    this.isInferred = new Uint8Array();
    /** @type {number[] | null} The inferred rows, once they are known. */
    this.inferred = null;
  }

  /** @param {number} row */
  terms(row) {
    const line = this.lines[row];
    if (!this.query.givesGraph) return line.split("\t");
    const [subject, predicate] = line.split(" ", 2);
    return [subject, predicate, line.slice(subject.length + predicate.length + 2, -" .".length)];
  }

  /**
   * The lines of rows, without the heading, which names the columns.
   * @param {import("./server.js").Question} question
   * @param {AbortSignal} signal
   * @param {(notes: string[]) => void} [onNotes]
   */
  async *fetch(question, signal, onNotes) {
    const format = this.query.givesGraph ? "nt" : "tsv";
    let headed = this.query.form === "SELECT";
    for await (const lines of answerLines({ ...question, format }, signal, onNotes)) {
      if (headed && lines.length) {
        this.columns = lines.splice(0, 1)[0].split("\t");
        headed = false;
      }
      yield lines;
    }
  }

  /**
   * @param {AbortSignal} signal
   * @param {() => void} onRows
   */
  async load(signal, onRows) {
    let characters = 0;
    for await (const lines of this.fetch(this.question, signal, (notes) => (this.notes = notes))) {
      for (const line of lines) {
        this.cut = this.lines.length === MOST_ROWS || characters > MOST_CHARACTERS;
        if (this.cut) return;
        this.lines.push(line);
        characters += line.length;
      }
      onRows();
    }
  }

  /**
   * Takes away, as a bag, the rows that the query has without reasoning. That run has no LIMIT or
   * OFFSET, which would choose other rows than these.
   * @param {AbortSignal} signal
   */
  async findInferred(signal) {
    /** @type {Map<string, number>} */
    const unmatched = new Map();
    await this.eachRow(signal, (line) => unmatched.set(line, (unmatched.get(line) ?? 0) + 1));
    /** @param {string} line */
    const takeOne = (line) => {
      const copies = unmatched.get(line) ?? 0;
      if (copies) unmatched.set(line, copies - 1);
      return copies ? 1 : 0;
    };

    let left = this.lines.length;
    const query = this.query.unsliced();
    const plain = { ...this.question, query, infer: "false", timeout: SECONDS_TO_MARK };
    for await (const lines of this.fetch(plain, signal)) {
      for (const line of lines) left -= takeOne(line);
      if (!left) break;
    }

    /** @type {number[]} */
    const inferred = [];
    const flags = new Uint8Array(this.lines.length);
    await this.eachRow(signal, (line, row) => {
      flags[row] = takeOne(line);
      if (flags[row]) inferred.push(row);
    });
    this.isInferred = flags;
    this.inferred = inferred;
  }

  /**
   * @param {AbortSignal} signal
   * @param {(line: string, row: number) => void} visit
   */
  async eachRow(signal, visit) {
    for (let row = 0; row < this.lines.length; row++) {
      visit(this.lines[row], row);
      if (row % STRIDE) continue;
      await breathe();
      signal.throwIfAborted();
    }
  }
}
