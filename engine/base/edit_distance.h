/* The Damerau-Levenshtein distance (optimal string alignment), ignoring the case of ASCII letters.
 * It takes O(mn) time. Example: "Anmial" is at distance 1 from "animal". */
#pragma once

#include <stddef.h>

enum {
    EDIT_DISTANCE_MAX_LENGTH = 64
};

/* SIZE_MAX if either text is longer than EDIT_DISTANCE_MAX_LENGTH. */
size_t edit_distance(const char *a, size_t a_length, const char *b, size_t b_length);
