/* Takes data and a rule from memory, writes the inferred triples as Turtle, and proves one triple.
 *
 *     cc infer.c $(pkg-config --cflags --libs rhopath) -o infer && ./infer */
#include <rhopath/rhopath.h>

#include <stdio.h>
#include <string.h>

static const char DATA[] =
    "@prefix : <http://example.org/> .\n"
    ":mother <http://www.w3.org/2000/01/rdf-schema#subPropertyOf> :parent .\n"
    ":kim :mother :eve . :eve :brother :joe .\n";

static const char RULES[] = "name: family\n"
                            "include: [rhodf]\n"
                            "prefixes: {ex: 'http://example.org/'}\n"
                            "rules:\n"
                            "  - name: uncle\n"
                            "    if: ?x ex:parent ?p . ?p ex:brother ?u\n"
                            "    then: ?x ex:uncle ?u\n";

static RhoData *load(GError **error)
{
    g_autoptr(RhoLoader) loader = rho_loader_new(NULL);
    if (!rho_loader_add_text(loader, RHO_INTO_DEFAULT, "family.ttl", DATA, strlen(DATA), error))
        return NULL;
    return rho_loader_finish(loader, error);
}

static bool write_inferred(const RhoReasoner *reasoner, GError **error)
{
    g_autoptr(RhoResults) results =
        rho_reasoner_closure(reasoner, RHO_TRIPLES_INFERRED, NULL, error);
    if (!results || !rho_results_set_format(results, RHO_FORMAT_TURTLE, error))
        return false;
    char buffer[4096];
    gssize length;
    while ((length = rho_results_read(results, buffer, sizeof buffer, error)) > 0)
        fwrite(buffer, 1, (size_t)length, stdout);
    return length == 0;
}

static bool infer(GError **error)
{
    g_autoptr(RhoData) data = load(error);
    g_autoptr(RhoRules) rules =
        data ? rho_rules_parse("family.yaml", RULES, strlen(RULES), error) : NULL;
    g_autoptr(RhoReasoner) reasoner =
        rules ? rho_reasoner_new(data, rules, RHO_STRATEGY_AUTO, error) : NULL;
    if (!reasoner || !write_inferred(reasoner, error))
        return false;
    g_autoptr(RhoProof) proof = rho_reasoner_prove(reasoner, ":kim :uncle :joe", NULL, error);
    g_autofree char *text = proof ? rho_proof_to_text(proof) : NULL;
    return text && printf("\n%s", text) >= 0;
}

int main(void)
{
    g_autoptr(GError) error = NULL;
    if (infer(&error))
        return 0;
    fprintf(stderr, "%s\n", error ? error->message : "cannot write");
    return 1;
}
