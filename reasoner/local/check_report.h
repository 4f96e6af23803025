/* The findings of a check as tables and as JSON. Free each result with g_free(). */
#pragma once

#include "reasoner/local/check.h"

char *check_report_text(const RhoCheck *check);
char *check_report_json(const RhoCheck *check);
