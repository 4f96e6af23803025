/* Prints a seeded random graph in Turtle for the tests in Python, and then queries, each after a
 * NUL. STYLE is the number of a RandomStyle. */
#include "tests/support/random_owl.h"
#include "tests/support/random_rdf.h"

#include <stdio.h>

/* Mostly facts, with a few axioms. A third have equality, and a third an untidy statement. */
static void random_ontology(GRand *rand, GString *out)
{
    static const struct {
        void (*statement)(GRand *rand, GString *out);
        int count, one_in;
    } KINDS[] = {
        {random_owl_fact, 12, 1},         {random_owl_simple_axiom, 3, 1},
        {random_owl_complex_axiom, 2, 1}, {random_owl_equality, 1, 3},
        {random_owl_untidy, 1, 3},        {random_owl_datatypes, 1, 4},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(KINDS); i++) {
        for (int left = g_rand_int_range(rand, 0, KINDS[i].one_in) ? 0 : KINDS[i].count; left;
             left--) {
            KINDS[i].statement(rand, out);
            g_string_append_c(out, '\n');
        }
    }
}

int main(int argc, char **argv)
{
    if (argc != 4) {
        g_printerr("usage: %s SEED STYLE QUERIES\n", argv[0]);
        return 2;
    }
    g_autoptr(GRand) rand = g_rand_new_with_seed((guint32)g_ascii_strtoull(argv[1], NULL, 10));
    RandomStyle style = (RandomStyle)g_ascii_strtoull(argv[2], NULL, 10);
    g_autoptr(GString) out = g_string_new(NULL);
    if (style == RANDOM_OWL)
        random_ontology(rand, out);
    else
        random_triples(rand, style, g_rand_int_range(rand, 15, 35), out);
    for (guint64 left = g_ascii_strtoull(argv[3], NULL, 10); left; left--) {
        g_autofree char *query = random_query(rand, style);
        g_string_append(g_string_append_c(out, '\0'), query);
    }
    return fwrite(out->str, 1, out->len, stdout) != out->len;
}
