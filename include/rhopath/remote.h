/* Reasoning in front of a SPARQL 1.1 store that does none, and SERVICE.
 *
 *     g_autoptr(RhoEndpoint) store = rho_endpoint_new("http://localhost:8890/sparql", &error);
 *     g_autoptr(RhoReasoner) reasoner =
 *         rho_reasoner_new_remote(store, NULL, rules, RHO_STRATEGY_AUTO, &error);
 *
 * From there on the reasoner and its results are used as <rhopath/rhopath.h> says, whose rules on
 * errors, ownership and threads hold here too. A store that fails, or whose answer is cut short and
 * cannot be completed, gives RHO_ERROR_REMOTE: from rho_reasoner_query(), or from a later read. */
#ifndef RHOPATH_REMOTE_H
#define RHOPATH_REMOTE_H

#include <rhopath/rhopath.h>

G_BEGIN_DECLS

/* ---- Endpoints ----
 *
 * An endpoint is a store's URL and the settings for it. Settings have names and take text, so that
 * a command line or a configuration file can pass them on as they are. The defaults, shown here,
 * give exact answers on a store of which nothing is known.
 *
 * connect-timeout  10       Seconds to wait for a connection. 0 is no limit.
 * timeout          300      Seconds for which the store may stay silent. 0 is no limit.
 * retries          3        Further tries after 429, 502, 503 or a broken connection, unless the
 *                           query timed out.
 * max-retry-wait   60       Seconds. A longer Retry-After is a failure.
 * credentials      RHOPATH_ENDPOINT
 *                           NAME stands for the environment's NAME_USER and NAME_PASSWORD, or
 *                           NAME_TOKEN for a bearer token. They go to the URL's own origin only.
 * schema           auto     "fetch" reads the store's schema, and merges it with one that is given.
 *                           "given" assumes that the store has none beyond the one that is given.
 *                           "store" leaves it there, for queries to walk. "auto" is "fetch", or
 *                           "store" past the schema-limit.
 * schema-limit     200000   The most triples of a schema to fetch.
 * fetch-limit      2000000  The most triples to fetch for a query that is evaluated here.
 * recursive-paths  auto     "yes" or "no": whether the store gets `*` and `+` right.
 * nested-patterns  auto     The same for all that goes beyond plain triple patterns. For both,
 *                           "auto" is "yes" for every store but Virtuoso.
 * max-values       1000     The most rows that the store takes in one VALUES block.
 * duplicates       yes      "no" if a triple that is in several graphs matches only once in the
 *                           default graph, which spares the store some DISTINCTs.
 * max-rows         auto     The number of rows at which the store cuts its replies, or "none".
 * blank-labels     auto     "stable" if a blank node has the same label in every reply.
 * contact                   An address for the User-Agent header, which public stores ask for.
 * auth             auto     "basic" or "digest". "auto" sends Basic, and changes to Digest if the
 *                           store asks for it.
 * header                    "NAME: VALUE", or several such lines. Each call adds to the headers.
 *                           ${X} in a value stands for the environment variable X.
 * ca-file                   A PEM file of CA certificates. The default is the environment's
 *                           CURL_CA_BUNDLE, then SSL_CERT_FILE, then the system's.
 * client-cert               A PEM file with a TLS client certificate.
 * client-key                Its key, if that is not in the same file. NAME_KEY_PASSWORD decrypts
 * it. aws-sigv4                 "REGION:SERVICE": sign requests with the environment's
 *                           AWS_ACCESS_KEY_ID, AWS_SECRET_ACCESS_KEY and AWS_SESSION_TOKEN.
 * parameters       body     "url" leaves the URL's parameters, other than graphs, in the URL.
 * update-url                Where <rhopath/update.h> sends updates, if not to the same URL. It gets
 *                           the same credentials. */

typedef struct RhoEndpoint RhoEndpoint;

/** `url` is http or https, and may have parameters. Nothing is sent yet. */
RHO_API RhoEndpoint *rho_endpoint_new(const char *url, GError **error);
RHO_API void rho_endpoint_free(RhoEndpoint *endpoint);

/** An unknown name or a bad value is RHO_ERROR_INPUT, with what was expected. */
RHO_API bool rho_endpoint_set(RhoEndpoint *endpoint, const char *name, const char *value,
                              GError **error);

/** The name of each setting, and NULL after the last. */
RHO_API const char *rho_endpoint_setting_name(size_t index);

/** The URL without a user, a password or parameters: fit for a log. */
RHO_API const char *rho_endpoint_name(const RhoEndpoint *endpoint);

/* ---- Reasoners ---- */

/** A reasoner over a store. It sends one rewritten query where it can, or else parts of the query,
 * which it joins here. As a last resort, and always under RHO_STRATEGY_CLOSURE, it fetches the
 * triples that the query can touch. rho_results_explain() tells which, in JSON under the key "way".
 *
 * `schema` is NULL, or data that was loaded with RHO_INTO_SCHEMA. The endpoint must not change
 * while the reasoner lives. Nothing is sent until rho_reasoner_prepare() or the first query, which
 * fetch the schema. Closures, proofs and snapshots are refused. */
RHO_API RhoReasoner *rho_reasoner_new_remote(const RhoEndpoint *endpoint, const RhoData *schema,
                                             const RhoRules *rules, RhoStrategy strategy,
                                             GError **error);

/** Fetches the store's schema again. Queries that are running keep the one that they began with,
 * and after a failure so do later ones. Over loaded data it does nothing. */
RHO_API bool rho_reasoner_refresh(const RhoReasoner *reasoner, RhoTask *task, GError **error);

/* ---- SERVICE ----
 *
 * By default SERVICE is refused, SILENT or not. It is always called from here, never by the store,
 * and gets no credentials. */

/** Lets SERVICE call the endpoint with exactly this URL. Its redirects are not followed. */
RHO_API void rho_query_options_allow_service(RhoQueryOptions *options, const char *url);

/** With true, SERVICE may call any http or https URL: not a setting for queries from others. */
RHO_API void rho_query_options_allow_any_service(RhoQueryOptions *options, bool allow);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(RhoEndpoint, rho_endpoint_free)

G_END_DECLS

#endif
