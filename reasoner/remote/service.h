/* SERVICE (SPARQL 1.1 Federated Query), called from here for the endpoints that options allow. */
#pragma once

#include "reasoner/local/request.h"

extern const ServiceHandler HTTP_SERVICES;
