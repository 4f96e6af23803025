/* The terms of Turtle, for the fast reader. Each function takes the start of a term and returns its
 * end, or NULL if it is not certainly valid. */
#pragma once

#include "engine/rdf/fast_tokens.h"
#include "engine/rdf/prologue.h"

enum {
    TURTLE_CACHED_PREFIXES = 64,
    TURTLE_CACHED_NAMES = 512,
};

/* Entries of direct-mapped caches. One is empty unless it has its reader's epoch. */
typedef struct {
    uint32_t epoch;
    Span name, iri;
} CachedPrefix;

typedef struct {
    uint32_t epoch;
    Id id;
    Span written;
} CachedName;

typedef struct {
    TokenReader tokens;
    const Prologue *prologue;
    GString *datatype, *prefix;
    uint32_t epoch;
    CachedPrefix prefixes[TURTLE_CACHED_PREFIXES];
    CachedName names[TURTLE_CACHED_NAMES]; /* Spares a frequent prefixed name its expansion. */
} TermReader;

TermReader term_reader_start(TokenReader tokens, const Prologue *prologue);
void term_reader_clear(TermReader *reader);

/* To be called when a prefix changes, or the batch loses terms. */
void term_reader_empty_caches(TermReader *reader);

/* IRIREF: appends the resolved IRI, without brackets. */
const char *turtle_append_reference(TermReader *reader, const char *at, GString *out);

/* IRIREF or PrefixedName. */
const char *turtle_read_iri(TermReader *reader, const char *at, Id *id);

/* An IRI or BLANK_NODE_LABEL. */
const char *turtle_read_node(TermReader *reader, const char *at, Id *id);

/* A node or a literal. */
const char *turtle_read_term(TermReader *reader, const char *at, Id *id);
