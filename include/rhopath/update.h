/* SPARQL 1.1 Update, for a reasoner in front of a store.
 *
 *     g_autoptr(RhoUpdate) update = rho_update_read_file("change.ru", NULL, &error);
 *     bool done = update && rho_reasoner_update(reasoner, update, NULL, task, &error);
 *
 * The rules of <rhopath/rhopath.h> on errors, ownership and threads hold here too. */
#ifndef RHOPATH_UPDATE_H
#define RHOPATH_UPDATE_H

#include <rhopath/remote.h>

G_BEGIN_DECLS

/** A parsed request of any number of operations. It is immutable. */
typedef struct RhoUpdate RhoUpdate;

/** The path "-" is standard input. With `base` NULL, the base IRI is the file's own. Only the
 * prefixes rdf, rdfs, owl and xsd need no declaration. */
RHO_API RhoUpdate *rho_update_read_file(const char *path, const char *base, GError **error);

/** `name` is for messages. `base` may be NULL. */
RHO_API RhoUpdate *rho_update_read_text(const char *name, const char *text, size_t length,
                                        const char *base, GError **error);
RHO_API void rho_update_free(RhoUpdate *update);

/** Sends the update to the store in one request, and then fetches the schema again.
 *
 * Each WHERE is rewritten as a query is; the templates change asserted triples only. `options` may
 * be NULL. Only its reasoning and its dataset apply, the latter as USING clauses.
 *
 * With RHO_ERROR_UNSUPPORTED or RHO_ERROR_INPUT nothing was sent: that covers loaded data, LOAD,
 * SERVICE, and a WHERE that cannot be pushed down in full. The request is never repeated. After any
 * other error the message says if the outcome is unknown, or if only the schema could not be
 * fetched; call rho_reasoner_refresh() before the next query. The updates of one reasoner run one
 * at a time. */
RHO_API bool rho_reasoner_update(const RhoReasoner *reasoner, const RhoUpdate *update,
                                 const RhoQueryOptions *options, RhoTask *task, GError **error);

/** The text that rho_reasoner_update() would send. Free it with g_free(). */
RHO_API char *rho_reasoner_rewrite_update(const RhoReasoner *reasoner, const RhoUpdate *update,
                                          const RhoQueryOptions *options, RhoTask *task,
                                          GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(RhoUpdate, rho_update_free)

G_END_DECLS

#endif
