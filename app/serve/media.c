#include "app/serve/media.h"

#include <string.h>

#define BLANKS " \t"

/* A part of a header. */
typedef struct {
    const char *begin, *end;
} Slice;

typedef enum {
    MATCH_NONE,
    MATCH_ANY,
    MATCH_MAIN_TYPE,
    MATCH_EXACT,
    N_MATCHES,
} Match;

static Slice slice_of(const char *text)
{
    return (Slice){text, text + strlen(text)};
}

/* Takes from `rest` what comes before the next `separator` outside quotes, and trims it. */
static Slice take(Slice *rest, char separator)
{
    Slice part = {rest->begin, rest->begin};
    for (bool quoted = false; part.end < rest->end && (quoted || *part.end != separator);) {
        quoted ^= *part.end == '"';
        part.end += quoted && *part.end == '\\' && part.end + 1 < rest->end ? 2 : 1;
    }
    rest->begin = part.end + (part.end < rest->end);
    while (part.begin < part.end && strchr(BLANKS, *part.begin))
        part.begin++;
    while (part.begin < part.end && strchr(BLANKS, part.end[-1]))
        part.end--;
    return part;
}

static bool equal(Slice a, Slice b)
{
    size_t length = (size_t)(a.end - a.begin);
    return a.end - a.begin == b.end - b.begin && g_ascii_strncasecmp(a.begin, b.begin, length) == 0;
}

/* The value, without quotes, of a parameter among `rest`. It begins at NULL if there is none. */
static Slice find_parameter(Slice rest, const char *name)
{
    while (rest.begin < rest.end) {
        Slice value = take(&rest, ';');
        if (!equal(take(&value, '='), slice_of(name)))
            continue;
        bool quoted = value.end - value.begin >= 2 && *value.begin == '"';
        return (Slice){value.begin + quoted, value.end - quoted};
    }
    return (Slice){0};
}

bool media_is(const char *header, const char *type)
{
    Slice rest = slice_of(header);
    return equal(take(&rest, ';'), slice_of(type));
}

char *media_parameter(const char *header, const char *name)
{
    Slice value = find_parameter(slice_of(header), name);
    return value.begin ? g_strndup(value.begin, (size_t)(value.end - value.begin)) : NULL;
}

static Match match(Slice range, Slice type)
{
    if (equal(range, type))
        return MATCH_EXACT;
    Slice main_type = take(&range, '/');
    if (equal(main_type, slice_of("*"))) /* Java's default header has a star on its own. */
        return MATCH_ANY;
    return equal(range, slice_of("*")) && equal(main_type, take(&type, '/')) ? MATCH_MAIN_TYPE
                                                                             : MATCH_NONE;
}

static int read_thousandths(Slice parameters)
{
    Slice value = find_parameter(parameters, "q");
    double q = value.begin ? g_ascii_strtod(value.begin, NULL) : 1;
    return q > 0 ? (int)(MIN(q, 1) * 1000 + 0.5) : 0;
}

int media_preference(const char *accept, const char *type)
{
    Match best = MATCH_NONE;
    int thousandths = 0;
    for (Slice rest = slice_of(accept); rest.begin < rest.end;) {
        Slice entry = take(&rest, ',');
        Match found = match(take(&entry, ';'), slice_of(type));
        if (found > best) {
            best = found;
            thousandths = read_thousandths(entry);
        }
    }
    return thousandths ? thousandths * N_MATCHES + (int)best : 0;
}
