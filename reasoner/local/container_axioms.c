#include "reasoner/local/container_axioms.h"

#include "engine/algebra/path_parts.h"
#include "engine/base/remedy.h"
#include "engine/rdf/vocab.h"
#include "engine/store/active_domain.h"

typedef struct {
    const RhoRules *rules;
    const Graphs *graphs;
    const char *absent; /* The first rdf:_n that a graph lacks, or NULL. */
} AxiomCheck;

/* Whether the term is one of rdf:_1, rdf:_2 and so on. */
static bool is_container_membership(Span term)
{
    static const char start[] = "<" RDF_NS "_";
    size_t length = sizeof start - 1;
    if (term.length < length + 2 || memcmp(term.data, start, length) != 0)
        return false;
    return term.data[length] != '0' &&
           strspn(term.data + length, "0123456789") == term.length - length - 1;
}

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

static void note_term(AxiomCheck *check, const char *term)
{
    if (check->absent || !term || !is_container_membership(span_of(term)) ||
        is_in_axioms(check->rules->set, term))
        return;
    const Graphs *graphs = check->graphs;
    Id id = dict_find(graphs->terms, span_of(term));
    for (size_t i = 0; i <= graphs->n_named && !check->absent; i++)
        if (!active_domain_has(DOMAIN_TERMS, entailed_asserted(graphs_get(graphs, i)),
                               graphs->terms, id))
            check->absent = term;
}

static void note_op(Op *op, void *check);

static void note_test(const Test *test, void *check)
{
    if (test->kind == TEST_PATTERN)
        op_walk(test->pattern, note_op, check);
}

static void note_op(Op *op, void *check)
{
    note_term(check, op->s.term);
    if (op->kind == OP_PATH) {
        note_term(check, op->o.term);
        path_walk_tests(op->path, note_test, check);
    }
}

static bool conclude(const AxiomCheck *check, GError **error)
{
    const RhoRules *rules = check->rules;
    if (!check->absent || !recognise_count_container_axioms(rules->set, rules->vocabulary))
        return true;
    g_autofree char *name = g_strdup(check->absent + strlen("<" RDF_NS));
    *strchr(name, '>') = '\0';
    return error_with_remedies(
        error, RHO_ERROR_UNSUPPORTED, RHO_REMEDY_GIVE_SCHEMA,
        "rdf:%s has its axioms only in a graph that mentions it; to ask about it, add "
        "`rdf:%s a rdf:Property` to the schema",
        name, name);
}

bool container_axioms_check_subject(const RhoRules *rules, const Graphs *graphs,
                                    const char *subject, GError **error)
{
    AxiomCheck check = {rules, graphs};
    note_term(&check, subject);
    return conclude(&check, error);
}

bool container_axioms_check_query(const RhoRules *rules, const Graphs *graphs, Query *query,
                                  GError **error)
{
    AxiomCheck check = {rules, graphs};
    query_walk(query, note_op, &check);
    for (size_t i = 0; i < query->n_described; i++)
        note_term(&check, query->described[i].term);
    return conclude(&check, error);
}

bool container_axioms_may_lack(const RhoRules *rules, const Op *pattern)
{
    const char *starts[] = {pattern->s.term, pattern->kind == OP_PATH ? pattern->o.term : NULL};
    for (size_t i = 0; i < G_N_ELEMENTS(starts); i++)
        if (starts[i] && is_container_membership(span_of(starts[i])) &&
            !is_in_axioms(rules->set, starts[i]))
            return recognise_count_container_axioms(rules->set, rules->vocabulary) > 0;
    return false;
}
