/* CONSTRUCT (SPARQL 1.1, section 16.2): instantiates the template once for each solution, with
 * fresh blank nodes, and drops what is not an RDF triple. */
#include "engine/exec/operators.h"

/* The subject, predicate or object of a template triple. */
typedef struct {
    ColumnRef ref; /* A variable's, or NULL. */
    Id term;
    size_t blank; /* The blank node's number in the template, plus one, or 0. */
} TemplateTerm;

typedef struct {
    Operator base;
    size_t n_triples;
    TemplateTerm *terms;
    size_t n_blanks;
    Id *blanks; /* The current solution's; NO_ID until one is needed. */
    size_t row, triple;
} ConstructOperator;

static void construct_seek(ConstructOperator *construct, size_t row)
{
    construct->row = row;
    construct->triple = 0;
    memset(construct->blanks, 0, construct->n_blanks * sizeof(Id));
}

static void construct_feed(Operator *oper)
{
    construct_seek((ConstructOperator *)oper, 0);
}

static Id instantiate(ConstructOperator *construct, const TemplateTerm *term)
{
    if (!term->blank)
        return term->ref ? (*term->ref)[construct->row] : term->term;
    Id *blank = &construct->blanks[term->blank - 1];
    if (*blank == NO_ID)
        *blank = dict_new_blank(construct->base.exec->terms, construct->base.exec->budget);
    return *blank;
}

static bool is_rdf_triple(const Dict *terms, Id s, Id p, Id o)
{
    return s != NO_ID && p != NO_ID && o != NO_ID && dict_kind(terms, s) != TERM_LITERAL &&
           dict_kind(terms, p) == TERM_IRI;
}

static size_t construct_next(Operator *oper)
{
    ConstructOperator *construct = (ConstructOperator *)oper;
    operator_reserve(oper, oper->limit);
    Id *out[] = {operator_write(oper, 0), operator_write(oper, 1), operator_write(oper, 2)};
    size_t n = 0;
    while (construct->row < oper->n_input && n < oper->limit) {
        if (construct->triple == construct->n_triples) {
            construct_seek(construct, construct->row + 1);
            continue;
        }
        const TemplateTerm *terms = &construct->terms[3 * construct->triple++];
        for (size_t i = 0; i < 3; i++)
            out[i][n] = instantiate(construct, &terms[i]);
        n += is_rdf_triple(oper->exec->terms, out[0][n], out[1][n], out[2][n]);
    }
    return n;
}

static const OperatorType CONSTRUCT = {
    .name = "template", .feed = construct_feed, .next = construct_next};

/* `labels` numbers the template's blank nodes. */
static TemplateTerm template_term(const Pipeline *pipeline, VarOrTerm slot, GHashTable *labels)
{
    if (!slot.term)
        return (TemplateTerm){.ref = pipeline_operand(pipeline, slot.var).ref};
    if (term_kind(slot.term) != TERM_BLANK)
        return (TemplateTerm){.term = execution_intern(pipeline->context->exec, slot.term)};
    if (!g_hash_table_contains(labels, slot.term))
        g_hash_table_insert(labels, (void *)slot.term,
                            GSIZE_TO_POINTER(g_hash_table_size(labels) + 1));
    return (TemplateTerm){.blank = GPOINTER_TO_SIZE(g_hash_table_lookup(labels, slot.term))};
}

Operator *construct_operator(Pipeline *pipeline, VarSet triple)
{
    Execution *exec = pipeline->context->exec;
    const Query *query = exec->query;
    g_autoptr(GHashTable) labels = g_hash_table_new(g_str_hash, g_str_equal);
    TemplateTerm *terms = ARENA_NEW(exec->arena, TemplateTerm, 3 * query->n_template);
    for (size_t i = 0; i < query->n_template; i++) {
        terms[3 * i] = template_term(pipeline, query->template[i].s, labels);
        terms[3 * i + 1] = template_term(pipeline, query->template[i].p, labels);
        terms[3 * i + 2] = template_term(pipeline, query->template[i].o, labels);
    }
    ConstructOperator *construct =
        pipeline_add(pipeline, &CONSTRUCT, sizeof(ConstructOperator), triple);
    construct->base.estimate *= (double)query->n_template;
    construct->n_triples = query->n_template;
    construct->terms = terms;
    construct->n_blanks = g_hash_table_size(labels);
    construct->blanks = ARENA_NEW(exec->arena, Id, construct->n_blanks);
    return &construct->base;
}
