#include "engine/rdf/raptor.h"

#include "engine/base/dynlib.h"

static const char *const LIBRARIES[] = {"libraptor2.so.0", NULL};

static const DynlibSymbol SYMBOLS[] = {
#define RAPTOR_SYMBOL(name) {"raptor_" #name, offsetof(Raptor, name)},
    RAPTOR_FUNCTIONS(RAPTOR_SYMBOL)
#undef RAPTOR_SYMBOL
};

bool raptor_open(Raptor *raptor, GError **error)
{
    const char *parse_error = dynlib_open(LIBRARIES, SYMBOLS, G_N_ELEMENTS(SYMBOLS), raptor);
    return !parse_error ||
           error_set(error, RHO_ERROR_UNSUPPORTED, "RDF/XML needs raptor2: %s", parse_error);
}
