/* JSON for reports. */
#pragma once

/* The text as a JSON string, with its quotes. Free it with g_free(). */
char *json_quote(const char *text);
