#include "reasoner/core/iri_check.h"

#include "engine/rdf/iri.h"

bool check_iri(const char *iri, GError **error)
{
    if (!iri || (g_utf8_validate(iri, -1, NULL) && iri_is_absolute(span_of(iri)) &&
                 iri_is_writable(span_of(iri))))
        return true;
    g_autofree char *shown = g_utf8_make_valid(iri, -1);
    return error_set(error, RHO_ERROR_USAGE, "'%s' is not an absolute IRI", shown);
}
