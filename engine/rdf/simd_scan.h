/* SIMD scanning for the first byte of an IRI, a string or a name that needs attention: a delimiter,
 * an escape or a byte that is not ASCII. With AVX2, one table lookup by byte shuffle classifies 32
 * bytes.
 *
 * Example: on `http://ex.org/a> .` the IRI scanner returns the address of ">". */
#pragma once

enum {
    SCAN_OVERREAD = 64 /* A scanner may read this far past the byte that it stops at. */
};

/* All stop at control characters and at bytes that are not ASCII. */
typedef struct {
    const char *(*iri)(const char *at);    /* Also at those that IRIREF forbids, such as ">". */
    const char *(*string)(const char *at); /* Also at a quotation mark, a backslash and DEL. */
    const char *(*name)(const char *at);   /* At all but letters, digits, "_" and ":". */
} Scanner;

const Scanner *scanner_portable(void);

/* The fastest that this processor can run. */
const Scanner *scanner_best(void);
