#include "rewrite/schema_terms.h"

#include "rewrite/vocabulary.h"
#include "rules/proof/owl_syntax.h"

StoredMatches owl_term_matches(const Ontology *ontology, const char *const *vocabulary,
                               size_t index)
{
    Id term = ontology_id(ontology, vocabulary_term(vocabulary, OWL_TERMS[index].term));
    Triple pattern = {.p = term};
    if (OWL_TERMS[index].roles & OWL_IS_TYPE) {
        Id type = ontology_id(ontology, vocabulary[VOCAB_TYPE]);
        pattern = term && type ? (Triple){.p = type, .o = term} : (Triple){0};
    }
    return stored_matches(ontology->graph, pattern);
}

static void add_term(SchemaTerms *schema, Id term, bool is_class)
{
    idset_add(&schema->terms, term);
    if (is_class)
        idset_add(&schema->classes, term);
}

static void add_axioms(SchemaTerms *schema, const Ontology *ontology, const char *const *vocabulary)
{
    for (size_t i = 0; i < N_OWL_TERMS; i++) {
        unsigned roles = OWL_TERMS[i].roles;
        StoredMatches matches = owl_term_matches(ontology, vocabulary, i);
        for (Triple triple; roles & OWL_SCHEMA_SUBJECT && stored_next(&matches, &triple);) {
            schema->has_axioms = true;
            add_term(schema, triple.s, roles & OWL_CLASS_SUBJECT);
            if (roles & OWL_SCHEMA_OBJECT)
                add_term(schema, triple.o, roles & OWL_CLASS_OBJECT);
        }
    }
}

static void add_uses(SchemaTerms *schema, const Graph *graph, Id type)
{
    for (size_t i = 0; i < graph->n_layers; i++) {
        const Index *pso = &graph->layers[i]->pso;
        for (uint32_t key = 0; key < pso->n_keys; key++)
            add_term(schema, index_key(pso, key), false);
        for (Range at = index_range(pso, type); at.begin < at.end; at.begin++)
            add_term(schema, pso->third[at.begin], true);
    }
}

static void add_blank_objects(SchemaTerms *schema, const Ontology *ontology, Id subject)
{
    StoredMatches matches = stored_matches(ontology->graph, (Triple){subject});
    for (Triple triple; stored_next(&matches, &triple);)
        if (dict_kind(ontology->terms, triple.o) == TERM_BLANK &&
            !idset_has(&schema->terms, triple.o))
            idset_add(&schema->parts, triple.o);
}

SchemaTerms schema_terms_find(const Ontology *ontology, const char *const *vocabulary,
                              Budget *budget)
{
    SchemaTerms schema = {
        .terms.list.budget = budget, .classes.list.budget = budget, .parts.list.budget = budget};
    add_axioms(&schema, ontology, vocabulary);
    add_uses(&schema, ontology->graph, ontology_id(ontology, vocabulary[VOCAB_TYPE]));
    equality_add_names(ontology->graph->equality, &schema.terms);
    for (size_t i = 0; i < schema.terms.list.count; i++)
        add_blank_objects(&schema, ontology, schema.terms.list.ids[i]);
    for (size_t i = 0; i < schema.parts.list.count; i++)
        add_blank_objects(&schema, ontology, schema.parts.list.ids[i]);
    equality_add_names(ontology->graph->equality, &schema.parts);
    return schema;
}

void schema_terms_clear(SchemaTerms *schema)
{
    idset_clear(&schema->terms);
    idset_clear(&schema->classes);
    idset_clear(&schema->parts);
}
