#include "tests/expr/fixture.h"

#include "engine/syntax/parse.h"

#define BASE "http://example.org/"

static Query *parse_expression(const Prefixes *prefixes, const char *expression)
{
    g_autofree char *text = g_strdup_printf("SELECT (%s AS ?result) { ?a ?b ?c }", expression);
    g_autoptr(GError) error = NULL;
    Query *query = parse_query(&(Source){"<query>", text, strlen(text)},
                               &(ParseOptions){.base = BASE, .prefixes = prefixes}, &error);
    ASSERT_NO_ERROR(error);
    return query;
}

static const Expr *expression_of(const Query *query)
{
    const Op *op = query->root;
    while (op->kind != OP_EXTEND)
        op = op->inputs[0];
    return op->expr;
}

Fixture fixture_new(const char *expression)
{
    return fixture_new_limited(expression, 0);
}

Fixture fixture_new_limited(const char *expression, size_t max_bytes)
{
    Fixture f = {
        .prefixes = prefixes_new(), .terms = dict_new(NULL), .budget = budget_new(0, max_bytes)};
    prefixes_add_standard(f.prefixes);
    prefixes_set(f.prefixes, "", BASE);
    prefixes_set(f.prefixes, "fn", "http://www.w3.org/2005/xpath-functions#");
    prefixes_set(f.prefixes, "math", "http://www.w3.org/2005/xpath-functions/math#");
    prefixes_set(f.prefixes, "rho", "urn:rhopath:function:");
    prefixes_set(f.prefixes, "afn", "http://jena.apache.org/ARQ/function#");
    f.text = g_string_new(NULL);
    f.query = parse_expression(f.prefixes, expression);
    f.evaluator = evaluator_new(f.query, f.terms, f.budget);
    f.expr = expression_of(f.query);
    f.program = evaluator_compile(f.evaluator, f.expr, NULL, NULL, &f.error);
    return f;
}

void fixture_clear(Fixture *fixture)
{
    evaluator_free(fixture->evaluator);
    query_free(fixture->query);
    dict_free(fixture->terms);
    budget_free(fixture->budget);
    prefixes_free(fixture->prefixes);
    g_clear_error(&fixture->error);
    g_string_free(fixture->text, TRUE);
}

Id fixture_term(Fixture *fixture, const char *expression)
{
    if (g_str_equal(expression, "error"))
        return NO_ID;
    g_autoptr(Query) query = parse_expression(fixture->prefixes, expression);
    g_autoptr(Evaluator) evaluator = evaluator_new(query, fixture->terms, NULL);
    Id id = NO_ID;
    program_evaluate(evaluator_compile(evaluator, expression_of(query), NULL, NULL, NULL), NULL, 1,
                     &id);
    ck_assert_msg(id != NO_ID, "%s has no value", expression);
    return id;
}

const char *fixture_show(Fixture *fixture, Id id)
{
    if (id == NO_ID)
        return "error";
    prefixes_append_term(fixture->prefixes, g_string_truncate(fixture->text, 0),
                         dict_text(fixture->terms, id));
    return fixture->text->str;
}

const Id **fixture_columns(const Fixture *fixture, const Id *a, const Id *b)
{
    const Id **columns = g_new0(const Id *, fixture->query->variables->len);
    for (Var var = 0; var < fixture->query->variables->len; var++) {
        const char *name = query_variable(fixture->query, var)->name;
        columns[var] = g_str_equal(name, "a") ? a : g_str_equal(name, "b") ? b : NULL;
    }
    return columns;
}
