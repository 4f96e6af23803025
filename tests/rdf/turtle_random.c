/* The fast reader of Turtle and TriG against serd, on random documents. RHOPATH_RANDOM_SCALE
 * multiplies their number, and RHOPATH_RANDOM_SEED is the first seed. */
#include "engine/rdf/turtle_fast.h"
#include "tests/fuzz/loaded.h"
#include "tests/support/main.h"
#include "tests/support/random_grammar.h"
#include "tests/support/random_rdf.h"

#include <stdlib.h>

enum {
    DEPTH = 9
};

#define PREFIXES                                                                                   \
    "@prefix : <y:> . PREFIX a: <a/> prefix true:<t:> @prefix Q_: <q:>. PREFIX é·.b: <u:>\n"     \
    "PREFIX e1: <e:> PREFIX base: <b:> PREFIX x: <http://www.w3.org/2001/XMLSchema#>\n"

/* ~D is valid TriG, all of which the fast reader must take. ~X is its parts in any order. */
static const GrammarSymbol GRAMMAR[] = {
    GRAMMAR_SYMBOL('D', "~S", "~S~_~D", "~S\n~D", "~S\n~D"),
    GRAMMAR_SYMBOL('S', "~T~=.", "~T~=.", "~T~=.", "~T~=.", "~G~={~=~B~=}", "~@"),
    GRAMMAR_SYMBOL('@', "@prefix~_a:~=~R~=.", "PREFIX~_:~=~R", "@base~_~R~=.", "bAse~_~R"),
    GRAMMAR_SYMBOL('G', "", "~N", "GRAPH~_~N", "graph~_~N"),
    GRAMMAR_SYMBOL('B', "", "~T", "~T~=.", "~T~=.\n~B", "~T~=.\n~B"),
    GRAMMAR_SYMBOL('T', "~N~_~P", "~N~_~P", "~N~_~P", "[~=~P~=]", "~[~=~P"),
    GRAMMAR_SYMBOL('P', "~V~_~L", "~V~_~L", "~V~_~L~=;~=~P", "~V~_~L~=;~=;~=~P", "~V~_~L~=;"),
    GRAMMAR_SYMBOL('L', "~O", "~O", "~O~=,~=~L"),
    GRAMMAR_SYMBOL('O', "~N", "~N", "~[", "~1", "~\"", "~\"~-", "~\"^^~I"),
    GRAMMAR_SYMBOL('[', "[~=]", "[~=~P~=]", "(~=)", "(~=~M~=)"),
    GRAMMAR_SYMBOL('M', "~O", "~O~_~M"),
    GRAMMAR_SYMBOL('V', "~I", "~I", "a"),
    GRAMMAR_SYMBOL('N', "~I", "~I", "_:~b"),
    GRAMMAR_SYMBOL('I', "~R", "~p:~l", "~p:~l", "x:string"),
    GRAMMAR_SYMBOL('R', "<http://a/b#c>", "<>", "<a>", "<../a/./b?c>", "<#é>", "<base>", "<Graph>",
                   "<z:\\u00E9>", "<\\u007A:a>", "<//h/a>"),
    GRAMMAR_SYMBOL('p', "", "", "a", "true", "Q_", "é·.b", "e1", "base"),
    GRAMMAR_SYMBOL('l', "", "a", "b_1", "1", "a.b", "a-", "a:b", ":", "%C3", "a\\.", "\\-\\#",
                   "é·"),
    GRAMMAR_SYMBOL('b', "b1", "B1", "1", "a.b", "base", "Q_b1", "_-é"),
    GRAMMAR_SYMBOL('1', "0", "42", "-1", "+01", "1.5", "-.5", "1e1", "1.E-1", "+.1e+1", "true",
                   "false"),
    GRAMMAR_SYMBOL('-', "@en", "@EN", "@en-gb", "@zh-hant-1a"),
    GRAMMAR_SYMBOL('"', "\"~c\"", "\"\"", "\"~c'~c\"", "'~c\"~c'", "''", "\"\"\"~C~c\"\"\"",
                   "\"\"\"~C\"~c\"\"~c\"\"\"", "'''~C'~c''~c'''", "''''''"),
    GRAMMAR_SYMBOL('C', "~c", "~c\n~C", " .\n", "\r"),
    GRAMMAR_SYMBOL('c', "a", "# [", "é😀", "\\n", "\\\"", "\\'", "\\\\", "\\u0000", "\\U0001F600",
                   "\t", "\x7F",
                   "a string that is longer than one vector of the scanner, or even two"),
    GRAMMAR_SYMBOL('_', " ", " ", " ", "\n", "\t", "\r\n", " # é ' [ .\n"),
    GRAMMAR_SYMBOL('=', "", " ", "~_"),
    GRAMMAR_SYMBOL('X', "~x~=.", "~x~=~x~=.", "~x~=~X", "~G{~x~=~x}", "~N ~V ~x~=~X",
                   "~N ~V (~x~x) ."),
    GRAMMAR_SYMBOL('x', "", "~N", "~V", "~O", "~[", "~P", "~T", "~S", ".", ";", ",", "{", "}",
                   "GRAPH"),
    {0},
};

static const char *const DAMAGE[] = {
    "",  " ",  "\n", ".", ",", ";",  ":",  "_:", "<",    ">",    "\"",   "'",       "\\",   "@",
    "^", "^^", "#",  "(", ")", "[",  "]",  "[]", "{",    "}",    "e",    "1",       "-",    "+",
    "%", "a",  "·",  "=", "é", "\r", "Q_", ".5", "\xC3", "true", "base", "\\uD83D", "\x01",
};

static GString *random_document(GRand *rand, const char *start)
{
    GString *text = g_string_new(PREFIXES);
    random_expand(rand, GRAMMAR, start, DEPTH, text);
    return text;
}

/* Replaces up to two bytes, in up to three places. */
static void damage(GRand *rand, GString *text)
{
    for (int n = g_rand_int_range(rand, 1, 4); n > 0 && text->len > sizeof PREFIXES + 2; n--) {
        int at = g_rand_int_range(rand, sizeof PREFIXES - 1, (int)text->len - 1);
        g_string_erase(text, at, g_rand_int_range(rand, 0, 3));
        g_string_insert(text, at, DAMAGE[g_rand_int_range(rand, 0, G_N_ELEMENTS(DAMAGE))]);
    }
}

static bool is_read_fast(const GString *document, const Scanner *scanner)
{
    g_autofree char *padded = g_strdup_printf("%s\n%*s", document->str, SCAN_OVERREAD, "");
    g_autoptr(Dict) terms = dict_new(NULL);
    g_autoptr(Quads) quads = quads_new(terms, NULL, NULL);
    g_autoptr(Prologue) prologue = prologue_new(FUZZ_BASE, NULL);
    g_auto(Batch) batch = {0};
    TurtleText text = {.text = {padded, document->len},
                       .prologue = prologue,
                       .document = &(Document){.quads = quads, .name = "input"},
                       .allows_graphs = true};
    return turtle_fast_read(&batch, &text, scanner);
}

static void for_each_seed(int usual, void (*check)(GRand *rand))
{
    const char *seed = g_getenv("RHOPATH_RANDOM_SEED");
    guint32 first = seed ? (guint32)strtoul(seed, NULL, 10) : 0;
    for (int i = 0; i < random_cases(usual); i++) {
        g_autoptr(GRand) rand = g_rand_new_with_seed(first + i);
        check(rand);
    }
}

static void check_valid(GRand *rand)
{
    g_autoptr(GString) text = random_document(rand, "~D");
    ck_assert_msg(fuzz_turtle_readers((Span){text->str, text->len}), "refused: %.3000s", text->str);
    ck_assert_msg(is_read_fast(text, scanner_best()) && is_read_fast(text, scanner_portable()),
                  "left to serd: %.3000s", text->str);
}

static void check_damaged(GRand *rand)
{
    g_autoptr(GString) text = random_document(rand, "~D");
    damage(rand, text);
    fuzz_turtle_readers((Span){text->str, text->len});
}

static void check_shuffled(GRand *rand)
{
    g_autoptr(GString) text = random_document(rand, "~X");
    fuzz_turtle_readers((Span){text->str, text->len});
}

START_TEST(valid_documents_are_read_fast_and_alike)
{
    for_each_seed(1000, check_valid);
}
END_TEST

START_TEST(damaged_documents_have_the_same_outcome)
{
    for_each_seed(3000, check_damaged);
}
END_TEST

START_TEST(misplaced_parts_have_the_same_outcome)
{
    for_each_seed(3000, check_shuffled);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, valid_documents_are_read_fast_and_alike);
    tcase_add_test(tests, damaged_documents_have_the_same_outcome);
    tcase_add_test(tests, misplaced_parts_have_the_same_outcome);
}
