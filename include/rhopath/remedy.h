/* What the user could change to avoid an error, or to act on a note.
 *
 * A message gives its advice in general terms, since the library does not know how the calling
 * program names its options. The remedies say the same to that program, which can add the names. */
#ifndef RHOPATH_REMEDY_H
#define RHOPATH_REMEDY_H

#include <rhopath/error.h>

G_BEGIN_DECLS

/** Bits. Later versions may add more: ignore those that you do not know. */
typedef enum {
    RHO_REMEDY_MORE_TIME = 1 << 0,      /**< Raise the task's time limit. */
    RHO_REMEDY_MORE_MEMORY = 1 << 1,    /**< Raise the task's memory limit. */
    RHO_REMEDY_SKIP_BAD_LINES = 1 << 2, /**< See rho_loader_set_skip_bad_lines(). */
    RHO_REMEDY_SAVE_AGAIN = 1 << 3,     /**< Write the snapshot again from its sources. */
    RHO_REMEDY_PARSE_SPARQL = 1 << 4,   /**< Parse the query as SPARQL. */
    RHO_REMEDY_PARSE_PSPARQL = 1 << 5,  /**< Parse the query as PSPARQL. */
    RHO_REMEDY_PARSE_NSPARQL = 1 << 6,  /**< Parse the query as nSPARQL. */
    RHO_REMEDY_PARSE_RPL = 1 << 7,      /**< Parse the query as RPL. */
    RHO_REMEDY_GIVE_SCHEMA = 1 << 8,    /**< Load triples with RHO_INTO_SCHEMA. */
    RHO_REMEDY_OMIT_SCHEMA = 1 << 9,    /**< Load none with RHO_INTO_SCHEMA. */
    RHO_REMEDY_CLOSE_SCHEMA = 1 << 10,  /**< Add the schema's closure to the schema and data. */
    RHO_REMEDY_USE_RHODF = 1 << 11,     /**< Use the rule set rhodf. */
    RHO_REMEDY_NO_RULES = 1 << 12,      /**< Use the rule set none. */
    RHO_REMEDY_MATERIALISE = 1 << 13,   /**< Use RHO_STRATEGY_CLOSURE. */
    RHO_REMEDY_TO_NSPARQL = 1 << 14,    /**< Rewrite to RHO_DIALECT_NSPARQL. */
    RHO_REMEDY_EVALUATE = 1 << 15,      /**< Run the query instead of printing its rewriting. */
    RHO_REMEDY_LOAD_DUMP = 1 << 16,     /**< Load the store's data instead of querying the store. */
    RHO_REMEDY_UNION_GRAPH = 1 << 17,   /**< See rho_loader_set_union_default_graph(). */
    RHO_REMEDY_OTHER_RULES = 1 << 18,   /**< Use the rule set that the text refers to. */
    RHO_REMEDY_USE_OWL_RL = 1 << 19,    /**< Use the rule set owl-rl. */
    RHO_REMEDY_ADD_SWRL = 1 << 20,      /**< See rho_rules_add_swrl(). */
} RhoRemedy;

/** The RhoRemedy bits of an error. 0 if it has none, is NULL, or is not in the domain RHO_ERROR.
 * g_error_copy(), g_propagate_error() and g_prefix_error() keep them. */
RHO_API unsigned rho_error_remedies(const GError *error);

G_END_DECLS

#endif
