/* A pre-lexer for Turtle and TriG: one O(n) pass over the tokens before they are parsed. It finds
 * where the text can be split into chunks, bounds the nesting, on which serd recurses, and plans
 * edits to valid text that serd misreads:
 *
 *     42.           42 .           serd drops the datatype.
 *     ex:a..        ex:a ..        It keeps a dot in the name, and in places drops the last one.
 *     _:b1          _:Q_b1         It confuses b1 with B1, and _:base with a directive.
 *     <graph>       <./graph>      It takes this, <base> and <prefix> for keywords.
 *     true1:a       Q_true1:a      It sees a boolean. Prefixes that start with Q_ are escaped too.
 *     a·b:c         Q_a·b:c        In an object, it refuses some characters after the letters.
 *     """a"\n"""    """a\"\n"""    It misses an escape that follows a quote.
 *     "a" @en       "a"@en         It allows no space before "@" or around "^^".
 */
#pragma once

#include "engine/rdf/chunks.h"

/* Inserted before each blank node label and before some prefixes, as shown above. */
#define NAME_ESCAPE "Q_"

typedef struct {
    size_t length;    /* The bytes of complete statements, or the offset of the error. */
    IdVec edits;      /* Three numbers each: offset, bytes to delete, byte to insert or 0. */
    char *graph;      /* The name, maybe empty, of the block that the text starts in, or NULL. */
    char *opening;    /* That name, edited for serd, and a brace. */
    char *next_graph; /* The `graph` of the next chunk. */
    bool directives;  /* Whether the text may hold a prefix or base directive. */
    ParseError parse_error; /* Valid if it has a message. */
} Prescan;

/* NULL if the text holds no complete statement and is not the last. A line end and
 * SCAN_OVERREAD more bytes follow the text. */
Prescan *turtle_prescan(Span text, const char *graph, bool last);
void prescan_free(Prescan *prescan);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Prescan, prescan_free)

/* The text from `start` on, edited for serd. */
GString *prescan_apply_edits(const Prescan *prescan, const char *text, size_t start);

/* Maps an offset in the edited text back to the original. */
size_t prescan_source_offset(const Prescan *prescan, size_t start, size_t offset);
