/* A closed interval of real numbers. */
#pragma once

typedef struct {
    double low, high;
} Interval;
