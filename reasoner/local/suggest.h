/* Why a result may be empty: an IRI that is nearly one of the data's. */
#pragma once

#include "engine/algebra/query.h"
#include "engine/rdf/dict.h"

/* A line for each IRI of the query that `terms` lacks while it has one that differs only in letter
 * case, http or https, a leading www, or # for /. NULL if there is none. Free it with g_free(). */
char *suggest_near_iris(Query *query, const Dict *terms);
