#include "tests/reasoner/scenario.h"

#include "engine/rdf/vocab.h"
#include "tests/reasoner/oracle.h"
#include "tests/support/main.h"
#include "tests/support/random_dialects.h"
#include "tests/support/random_rules.h"

#define PROLOGUE                                                                                   \
    RANDOM_PREFIXES "PREFIX rdf: <" RDF_NS "> PREFIX rdfs: <" RDFS_NS ">\n"                        \
                    "PREFIX owl: <" OWL_NS "> PREFIX xsd: <" XSD_NS ">\n"

enum {
    N_QUERIES = 36
};

static const char *const DIALECT_NAMES[] = {
    [RHO_DIALECT_SPARQL] = "sparql",
    [RHO_DIALECT_PSPARQL] = "psparql",
    [RHO_DIALECT_NSPARQL] = "nsparql",
    [RHO_DIALECT_RPL] = "rpl",
};

Scenario *scenario_new(void)
{
    Scenario *scenario = g_new0(Scenario, 1);
    for (size_t i = 0; i < N_PARTS; i++)
        scenario->parts[i] = g_ptr_array_new_with_free_func(g_free);
    return scenario;
}

void scenario_free(Scenario *scenario)
{
    for (size_t i = 0; scenario && i < N_PARTS; i++)
        g_ptr_array_unref(scenario->parts[i]);
    g_free(scenario);
}

void scenario_add(Scenario *scenario, ScenarioPart part, const char *text)
{
    g_ptr_array_add(scenario->parts[part], g_strdup(text));
}

static bool chance(GRand *rand, int percent)
{
    return g_rand_int_range(rand, 0, 100) < percent;
}

void scenario_add_statements(Scenario *scenario, GRand *rand, const char *statements,
                             int schema_percent)
{
    bool has_named = chance(rand, 33), has_schema = chance(rand, 50);
    g_auto(GStrv) lines = g_strsplit(statements, "\n", -1);
    for (char **line = lines; *line && **line; line++) {
        bool is_fact = !strstr(*line, "rdfs:") && !strstr(*line, "owl:");
        if (has_schema && chance(rand, is_fact ? schema_percent / 4 : schema_percent)) {
            scenario_add(scenario, PART_SCHEMA, *line);
            continue;
        }
        if (!has_named || chance(rand, 75))
            scenario_add(scenario, PART_DEFAULT, *line);
        for (ScenarioPart part = PART_G1; has_named && part <= PART_G2; part++)
            if (chance(rand, 45))
                scenario_add(scenario, part, *line);
    }
}

/* The dataset clause goes before WHERE, or else before the first brace outside an expression. */
static void insert_dataset_clause(GRand *rand, GString *query)
{
    int count = 0;
    while (oracle_dataset_clause(count))
        count++;
    const char *at = strstr(query->str, "WHERE");
    int depth = 0;
    for (const char *c = query->str; !at; c++) {
        depth += (*c == '(') - (*c == ')');
        at = *c == '{' && !depth ? c : NULL;
    }
    g_string_insert(query, at - query->str,
                    oracle_dataset_clause(g_rand_int_range(rand, 0, count)));
}

void scenario_add_queries(Scenario *scenario, GRand *rand, RandomStyle style)
{
    bool has_named = scenario->parts[PART_G1]->len && scenario->parts[PART_G2]->len;
    /* Not always first, since it makes a reasoner work out everything that it keeps. */
    int everything_at = g_rand_int_range(rand, 0, N_QUERIES);
    for (int i = 0; i < N_QUERIES; i++) {
        RhoDialect dialect = RHO_DIALECT_SPARQL;
        if (i != everything_at && !scenario->schema_free && chance(rand, 24))
            dialect = g_rand_int_range(rand, RHO_DIALECT_PSPARQL, RHO_DIALECT_RPL + 1);
        g_autofree char *body =
            i == everything_at
                ? g_strdup("SELECT * { { ?s ?p ?o } UNION { GRAPH ?g { ?s ?p ?o } } }")
            : dialect != RHO_DIALECT_SPARQL || chance(rand, 40)
                ? random_path_query(rand, style, dialect)
                : random_query(rand, style);
        g_autoptr(GString) query = g_string_new(body);
        if (i != everything_at && has_named && chance(rand, 30))
            insert_dataset_clause(rand, query);
        g_ptr_array_add(scenario->parts[PART_QUERIES],
                        g_strconcat(DIALECT_NAMES[dialect], " ", query->str, NULL));
    }
}

char *scenario_query(const Scenario *scenario, size_t index, RhoDialect *dialect)
{
    g_auto(GStrv) halves = g_strsplit(scenario->parts[PART_QUERIES]->pdata[index], " ", 2);
    rho_dialect_from_name(halves[0], dialect, NULL);
    return g_strconcat(RANDOM_PREFIXES, halves[1], NULL);
}

/* Appends nothing for an empty part. Each text goes between the two of `around`. */
static void append_part(GString *out, const GPtrArray *part, const char *opening,
                        const char *const around[2], const char *closing)
{
    if (!part->len)
        return;
    g_string_append(out, opening);
    for (size_t i = 0; i < part->len; i++)
        g_string_append_printf(out, "%s%s%s", around[0], (char *)part->pdata[i], around[1]);
    g_string_append(out, closing);
}

static const char *const AS_LINES[] = {"  ", "\n"};

char *scenario_rules(const Scenario *scenario)
{
    GPtrArray *const *parts = scenario->parts;
    GString *out = g_string_new(RANDOM_RULES_HEADER);
    append_part(out, parts[PART_INCLUDES], "include:\n", (const char *[]){"- ", "\n"}, "");
    append_part(out, parts[PART_AXIOMS], "axioms: |\n", AS_LINES, "");
    append_part(out, parts[PART_RULES], "rules:\n", (const char *[]){"", ""}, "");
    return g_string_free(out, FALSE);
}

static char *schema_text(const Scenario *scenario)
{
    GString *out = g_string_new(PROLOGUE);
    append_part(out, scenario->parts[PART_SCHEMA], "", AS_LINES, "");
    return g_string_free(out, FALSE);
}

static char *data_text(const Scenario *scenario)
{
    GString *out = g_string_new(PROLOGUE);
    append_part(out, scenario->parts[PART_DEFAULT], "", AS_LINES, "");
    append_part(out, scenario->parts[PART_G1], ":g1 {\n", AS_LINES, "}\n");
    append_part(out, scenario->parts[PART_G2], ":g2 {\n", AS_LINES, "}\n");
    return g_string_free(out, FALSE);
}

RhoData *scenario_load(const Scenario *scenario)
{
    g_autofree char *graphs = data_text(scenario);
    g_autofree char *schema = schema_text(scenario);
    g_autoptr(GError) error = NULL;
    g_autoptr(RhoLoader) loader = rho_loader_new(NULL);
    bool added = rho_loader_add_text(loader, RHO_INTO_DEFAULT, "data.trig", graphs, strlen(graphs),
                                     &error) &&
                 (!scenario->parts[PART_SCHEMA]->len ||
                  rho_loader_add_text(loader, RHO_INTO_SCHEMA, "schema.ttl", schema, strlen(schema),
                                      &error));
    RhoData *data = added ? rho_loader_finish(loader, &error) : NULL;
    ASSERT_NO_ERROR(error);
    return data;
}

char *scenario_script(const Scenario *scenario, const char *options)
{
    g_autofree char *rules = scenario_rules(scenario);
    g_autofree char *graphs = data_text(scenario);
    g_autofree char *schema = schema_text(scenario);
    bool has_schema = scenario->parts[PART_SCHEMA]->len > 0;
    GString *out = g_string_new(NULL);
    g_string_append_printf(out, "cat > rules.yaml <<'END'\n%sEND\n", rules);
    g_string_append_printf(out, "cat > data.trig <<'END'\n%sEND\n", graphs);
    if (has_schema)
        g_string_append_printf(out, "cat > schema.ttl <<'END'\n%sEND\n", schema);
    for (size_t i = 0; i < scenario->parts[PART_QUERIES]->len; i++) {
        RhoDialect dialect = RHO_DIALECT_SPARQL;
        g_autofree char *query = scenario_query(scenario, i, &dialect);
        g_autofree char *quoted = g_shell_quote(g_strdelimit(query, "\n", ' '));
        g_string_append_printf(out, "rhopath %s -r rules.yaml", options);
        if (!scenario->schema_free)
            g_string_append_printf(out, " -d data.trig%s",
                                   has_schema ? " --schema schema.ttl" : "");
        g_string_append_printf(out, " --dialect %s -e %s\n", DIALECT_NAMES[dialect], quoted);
    }
    return g_string_free(out, FALSE);
}
