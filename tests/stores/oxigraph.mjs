// Oxigraph behind as much HTTP as the tests need. It prints its port, and ends with its input.
//
//     POST /sparql   a query or an update as a form; the reply to a query is JSON
//     PUT  /data     replaces the dataset with a body of TriG

import { webcrypto } from "node:crypto";
import { createServer } from "node:http";
import { createRequire } from "node:module";
import { text } from "node:stream/consumers";

/**
 * @typedef {object} Store
 * @property {(data: string, options: object) => void} load
 * @property {(query: string, options: object) => string} query
 * @property {(update: string) => void} update
 * @property {() => void} free
 */

// Oxigraph draws its blank nodes from this global, which Debian 12's Node.js 18 lacks.
if (!globalThis.crypto) Object.assign(globalThis, { crypto: webcrypto });

/** @type {{Store: new () => Store}} */
const oxigraph = createRequire(`${process.argv[2]}/`)("oxigraph");
const RESULTS = "application/sparql-results+json";
let store = new oxigraph.Store();

/**
 * @param {string | undefined} method
 * @param {string} body
 * @returns {string} The body of the reply.
 */
function answer(method, body) {
  if (method !== "PUT") {
    const form = new URLSearchParams(body);
    const update = form.get("update");
    if (update === null) return store.query(form.get("query") ?? "", { results_format: RESULTS });
    store.update(update);
    return "";
  }
  store.free();
  store = new oxigraph.Store();
  store.load(body, { format: "application/trig", no_transaction: true });
  return "";
}

const server = createServer(async (request, response) => {
  try {
    const reply = answer(request.method, await text(request));
    response.setHeader("Content-Type", RESULTS).end(reply);
  } catch (error) {
    response.writeHead(400, { "Content-Type": "text/plain" }).end(String(error));
  }
});
server.listen(0, "127.0.0.1", () => {
  console.log(/** @type {import("node:net").AddressInfo} */ (server.address()).port);
});
process.stdin.on("end", () => process.exit()).resume();
