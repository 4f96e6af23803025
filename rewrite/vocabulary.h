/* The five terms of RDFS for which a user may substitute others. */
#pragma once

#include "engine/rdf/vocab.h"

#include <string.h>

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

/* The term that stands for `term` in `vocabulary`, which is `term` unless that is one of the five.
 */
static inline const char *vocabulary_term(const char *const *vocabulary, const char *term)
{
    for (VocabRole role = 0; role < N_VOCAB; role++)
        if (strcmp(STANDARD_VOCABULARY[role], term) == 0)
            return vocabulary[role];
    return term;
}
