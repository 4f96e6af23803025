// Terms for people: N-Triples syntax in, prefixed names out. An IRI is never made a link.
import { make } from "./dom.js";

const LOCAL_NAME = /^(?:[\p{L}\p{N}_](?:[\p{L}\p{N}_.-]*[\p{L}\p{N}_-])?)?$/u;
const RDF_TYPE = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>";

export class Names {
  /** @param {Record<string, string>} prefixes */
  constructor(prefixes) {
    this.prefixes = prefixes;
    // Of two prefixes for one namespace, the empty one says less.
    this.longestFirst = Object.entries(prefixes).sort(
      (a, b) => b[1].length - a[1].length || Number(!a[0]) - Number(!b[0]),
    );
  }

  /** @param {Record<string, string>} prefixes These win over those of the same name. */
  with(prefixes) {
    return new Names({ ...this.prefixes, ...prefixes });
  }

  /**
   * The shortest way to write a term in a query.
   * @param {string} term
   * @returns {string}
   */
  shorten(term) {
    if (term.startsWith('"') && term.endsWith(">")) {
      const datatype = term.lastIndexOf("^^<") + 2;
      return term.slice(0, datatype) + this.shorten(term.slice(datatype));
    }
    for (const [prefix, namespace] of term.startsWith("<") ? this.longestFirst : []) {
      const local = term.slice(1 + namespace.length, -1);
      if (term.startsWith(namespace, 1) && LOCAL_NAME.test(local)) return `${prefix}:${local}`;
    }
    return term;
  }

  /** @param {string} term */
  shortenPredicate(term) {
    return term === RDF_TYPE ? "a" : this.shorten(term);
  }

  /**
   * For a narrow place: an IRI that no prefix fits loses all but its last part.
   * @param {string} term
   */
  label(term) {
    const short = this.shorten(term);
    if (term.startsWith("<<")) return short;
    return short.startsWith("<") ? (/[^#/]+(?=[#/]?>$)/.exec(short.slice(1))?.[0] ?? short) : short;
  }

  /**
   * @param {string} term
   * @param {string} [text]
   */
  show(term, text = this.shorten(term)) {
    const kind = /^<[^<]/.test(term) ? "iri" : term.startsWith("_") ? "blank" : "string";
    return make("span", { class: `term ${kind}`, title: term.slice(0, 1000) }, text);
  }
}
