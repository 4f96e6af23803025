/* The five terms of RDFS for which a user may substitute others. */
#pragma once

#include "engine/rdf/vocab.h"

typedef enum {
    VOCAB_TYPE,
    VOCAB_SUBCLASS,
    VOCAB_SUBPROPERTY,
    VOCAB_DOMAIN,
    VOCAB_RANGE,
    N_VOCAB,
} VocabRole;

/* As terms, by VocabRole. */
static const char *const STANDARD_VOCABULARY[N_VOCAB] = {
    RDF("type"), RDFS("subClassOf"), RDFS("subPropertyOf"), RDFS("domain"), RDFS("range")};
