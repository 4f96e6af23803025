/* Seeded random text from a context-free grammar. In a production, `~` and a letter stand for a
 * symbol. With the symbol P -> ":p" | "(~P)*", the text "?x ~P ?y" may become "?x ((:p)*)* ?y". */
#pragma once

#include <glib.h>

typedef struct {
    char name;
    const char *const *productions; /* Ends in NULL. Repeat one to make it more likely. */
} GrammarSymbol;

#define GRAMMAR_SYMBOL(name, ...)                                                                  \
    {                                                                                              \
        (name), (const char *const[])                                                              \
        {                                                                                          \
            __VA_ARGS__, NULL                                                                      \
        }                                                                                          \
    }

/* `grammar` ends in a symbol with no name. More than `depth` levels down, a symbol that has other
 * symbols in its productions takes the first, which must not lead back to it. */
void random_expand(GRand *rand, const GrammarSymbol *grammar, const char *text, int depth,
                   GString *out);
