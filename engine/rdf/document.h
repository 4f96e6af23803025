/* The state of one input while it is loaded: its destination, and its blank node labels. */
#pragma once

#include "engine/base/stream.h"
#include "engine/rdf/batch.h"
#include "engine/rdf/load_options.h"
#include "engine/rdf/quads.h"

typedef struct {
    Quads *quads;
    const LoadOptions *options;
    const char *name;
    const char *base;
    const Stream *stored; /* The raw bytes, before decompression and decoding. */
    guint64 size;         /* The length of `stored`, or 0 if unknown. */

    size_t first_triple; /* The index in `quads` of the document's first triple. */
    Id default_graph;
    Dict *labels;
    IdVec blanks; /* The node of each label. */
    IdVec ids;    /* The id in the dictionary of each term of a batch. */
} Document;

void document_clear(Document *document);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Document, document_clear)

/* Batches come in the order of the text, so that ids do not depend on timing. `position` is how
 * far the stored bytes have been read. */
bool document_add(Document *document, const Batch *batch, guint64 position, GError **error);

/* Offers a prefix to queries and writers. */
void document_declare(const Document *document, const char *name, const char *iri);

void document_warn(const Document *document, const char *format, ...) G_GNUC_PRINTF(2, 3);
