/* SERVICE (SPARQL 1.1 Federated Query), called from here for the endpoints that options allow, as a
 * bind join. The handler also answers the fragments of a plan (fragment.h). */
#pragma once

#include "reasoner/local/request.h"

extern const ServiceHandler HTTP_SERVICES;
