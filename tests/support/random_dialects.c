#include "tests/support/random_dialects.h"

#include "tests/support/random_grammar.h"

/* Each grammar starts at R. What it leaves as `$` symbols, random_query_part() expands. */

static const GrammarSymbol SPARQL[] = {
    GRAMMAR_SYMBOL('R', "$P", "$P", "$P", "a", "a", "?v", "?v", "$V", "$R", "$R"),
    {0},
};

static const GrammarSymbol PSPARQL[] = {
    GRAMMAR_SYMBOL('R', "(~E)", "(~E)", "(~E)", "(~E)+", "(~E)*"),
    GRAMMAR_SYMBOL('E', "~s", "~s", "(~E)*", "(~E)+", "(~E)-", "(~E . ~E)", "(~E | ~E)",
                   "(~E)%~b~q ?n~b: { ~t }%", "(~E)%[EDGE ?n]: { ~t }%"),
    GRAMMAR_SYMBOL('s', "$P", "$P", "$P", "$P", "!$P", "(#)", "?v", "()"),
    GRAMMAR_SYMBOL('b', "[", "]"),
    GRAMMAR_SYMBOL('q', "ALL", "EXISTS"),
    GRAMMAR_SYMBOL('t', "?n a $K", "?n $P ?m", "?m $P ?n", "?n ?e $I", "FILTER(?n != $I)",
                   "?n rdfs:subPropertyOf $P"),
    {0},
};

static const GrammarSymbol NSPARQL[] = {
    GRAMMAR_SYMBOL('R', "~s", "~s", "(~R)*", "(~R)+", "(~R/~R)", "(~R|~R)", "~a::[~R]",
                   "~a::![~R]"),
    GRAMMAR_SYMBOL('s', "~a::~t", "~a::~t", "~a", "next::$P", "next-1::$P"),
    GRAMMAR_SYMBOL('a', "next", "next", "next", "next-1", "self", "edge", "edge-1", "node",
                   "node-1"),
    GRAMMAR_SYMBOL('t', "$P", "$P", "$I", "$K", "!$P", "isIRI", "isBlank", "isLiteral",
                   "[self::$I|self::$P]", "[self::!$P/self::isIRI]"),
    {0},
};

static const GrammarSymbol RPL[] = {
    GRAMMAR_SYMBOL('R', "[~B]"),
    GRAMMAR_SYMBOL('B', "EDGES ~E", "EDGES ~E ~E", "NODES ~N", "NODES ~N ~N", "PATH ~e ~n ~e",
                   "PATH ~e (~n ~e)*"),
    GRAMMAR_SYMBOL('E', "~e", "~e", "(~E)*", "(~E)+", "(~E)?", "(~E | ~E)", "(~E ~E)"),
    GRAMMAR_SYMBOL('e', "$P", "$P", "$P", "<$P", ">$P", "_", "<_", ":/p|q/", "/.*type/"),
    GRAMMAR_SYMBOL('N', "~n", "~n", "(~n)*", "(~n | ~n)"),
    GRAMMAR_SYMBOL('n', "_", "_", "$I", ":/[abA]/", "_[~B]", "_[not(~B)]"),
    {0},
};

static const GrammarSymbol *const GRAMMARS[] = {
    [RHO_DIALECT_SPARQL] = SPARQL,
    [RHO_DIALECT_PSPARQL] = PSPARQL,
    [RHO_DIALECT_NSPARQL] = NSPARQL,
    [RHO_DIALECT_RPL] = RPL,
};

static const char *const PATTERNS[] = {
    "?x ~R ?y",
    "?x ~R ?y",
    "?x ~R ?y",
    "?x ~R ?x",
    "$I ~R ?y",
    "$I ~R ?y",
    "?x ~R $I",
    "?x ~R $K",
    "?x ~R $K",
    "$I ~R $O",
    "?x a $K . ?x ~R ?y",
    "$S $P $O . ?z ~R ?y",
    "GRAPH ?g { ?x ~R ?y }",
};

/* Only the length, since any of several shortest paths is right. */
static const char SHORTEST_PATHS[] = "SELECT ?x ?y ?z (length(??path) AS ?n) "
                                     "{ DEFINED BY ??path ?from ($P | $P)+ ?to $S ??path ?y }";

char *random_path_query(GRand *rand, RandomStyle style, RhoDialect dialect)
{
    g_autofree char *query = g_strdup_printf(
        "SELECT * { %s }", PATTERNS[g_rand_int_range(rand, 0, G_N_ELEMENTS(PATTERNS))]);
    bool shortest = dialect == RHO_DIALECT_PSPARQL && !g_rand_int_range(rand, 0, 8);
    g_autoptr(GString) text = g_string_new(NULL);
    random_expand(rand, GRAMMARS[dialect], shortest ? SHORTEST_PATHS : query,
                  g_rand_int_range(rand, 2, 5), text);
    GString *out = g_string_new(NULL);
    random_query_part(rand, style, text->str, out);
    return g_string_free(out, FALSE);
}
