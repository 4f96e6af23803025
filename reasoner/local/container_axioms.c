#include "reasoner/local/container_axioms.h"

#include "engine/algebra/path_parts.h"
#include "engine/rdf/vocab.h"
#include "engine/store/active_domain.h"

typedef struct {
    const RhoRules *rules;
    const Graphs *graphs;
    const char *absent; /* The first rdf:_n that a graph lacks, or NULL. */
} Search;

static bool is_in_axioms(const RuleSet *set, const char *term)
{
    for (size_t i = 0; i < set->axioms->len; i++) {
        const Atom *axiom = ruleset_axiom(set, i);
        if (!axiom->helper &&
            (g_str_equal(axiom->s.term, term) || g_str_equal(axiom->p.term, term) ||
             g_str_equal(axiom->o.term, term)))
            return true;
    }
    return false;
}

static void note_term(Search *search, const char *term)
{
    if (search->absent || !term || !is_container_membership(span_of(term)) ||
        is_in_axioms(search->rules->set, term))
        return;
    const Graphs *graphs = search->graphs;
    Id id = dict_find(graphs->terms, span_of(term));
    for (size_t i = 0; i <= graphs->n_named && !search->absent; i++)
        if (!active_domain_has(DOMAIN_TERMS, entailed_asserted(graphs_get(graphs, i)),
                               graphs->terms, id))
            search->absent = term;
}

static void note_op(Op *op, void *search);

static void note_test(const Test *test, void *search)
{
    if (test->kind == TEST_PATTERN)
        op_walk(test->pattern, note_op, search);
}

static void note_op(Op *op, void *search)
{
    note_term(search, op->s.term);
    if (op->kind == OP_PATH) {
        note_term(search, op->o.term);
        path_walk_tests(op->path, note_test, search);
    }
}

static bool conclude(const Search *search, GError **error)
{
    const RhoRules *rules = search->rules;
    if (!search->absent || !(recognise_find(rules->set, rules->vocabulary) & RULE_CONTAINER_AXIOMS))
        return true;
    g_autofree char *name = g_strdup(search->absent + strlen("<" RDF_NS));
    *strchr(name, '>') = '\0';
    return error_set(error, RHO_ERROR_UNSUPPORTED,
                     "rdf:%s has its axioms only in a graph that mentions it; to ask about it, add "
                     "`rdf:%s a rdf:Property` with --schema",
                     name, name);
}

bool container_axioms_check_subject(const RhoRules *rules, const Graphs *graphs,
                                    const char *subject, GError **error)
{
    Search search = {rules, graphs};
    note_term(&search, subject);
    return conclude(&search, error);
}

bool container_axioms_check_query(const RhoRules *rules, const Graphs *graphs, Query *query,
                                  GError **error)
{
    Search search = {rules, graphs};
    query_walk(query, note_op, &search);
    for (size_t i = 0; i < query->n_described; i++)
        note_term(&search, query->described[i].term);
    return conclude(&search, error);
}
