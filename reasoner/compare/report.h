/* The words and figures that the reports of a comparison share. */
#pragma once

#include "reasoner/compare/comparison.h"

/* A short text, returned by value. It does not depend on the locale. */
typedef struct {
    char text[40];
} Figure;

/* "1,234,567" */
Figure figure_count(uint64_t count);

/* "0.250 ms", "12.3 ms", "1.50 s" */
Figure figure_time(double seconds);

/* By a printf format for one double. */
Figure figure_number(const char *format, double number);

/* These sentences are freed with g_free(). */
char *report_closure(const RhoComparison *comparison);
char *report_break_even(const RhoComparison *comparison);

/* The text report, freed likewise. */
char *report_table(const RhoComparison *comparison);
