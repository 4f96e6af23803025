/* Whether a rewritten query keeps its meaning as text. It is linear in the size of that text, up to
 * a limit. */
#pragma once

#include "rewrite/virtual_closure.h"

/* Fails with RHO_ERROR_UNSUPPORTED if `rewritten` names a blank node, if its definitions are too
 * large when each use is written out, or if a match can start at a term that only the rules have.
 */
bool printable_check(Query *original, Query *rewritten, const VirtualClosure *closure,
                     GError **error);
