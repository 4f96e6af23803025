#include "tests/support/random_grammar.h"

#include <stdbool.h>
#include <string.h>

static const char *choose(GRand *rand, const GrammarSymbol *grammar, char name, bool deep)
{
    while (grammar->name && grammar->name != name)
        grammar++;
    g_assert(grammar->name);
    int count = 0;
    bool terminal = true;
    for (; grammar->productions[count]; count++)
        terminal &= !strchr(grammar->productions[count], '~');
    return grammar->productions[deep && !terminal ? 0 : g_rand_int_range(rand, 0, count)];
}

void random_expand(GRand *rand, const GrammarSymbol *grammar, const char *text, int depth,
                   GString *out)
{
    for (; *text; text++) {
        if (*text == '~')
            random_expand(rand, grammar, choose(rand, grammar, *++text, depth <= 0), depth - 1,
                          out);
        else
            g_string_append_c(out, *text);
    }
}
