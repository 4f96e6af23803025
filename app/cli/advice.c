#include "app/cli/advice.h"

#include <rhopath/remedy.h>

/* In the order in which messages give their advice. */
static const struct {
    RhoRemedy remedy;
    const char *usage;
} ADVICE[] = {
    {RHO_REMEDY_MORE_TIME, "--timeout"},
    {RHO_REMEDY_MORE_MEMORY, "--max-memory"},
    {RHO_REMEDY_SKIP_BAD_LINES, "--skip-bad-lines"},
    {RHO_REMEDY_SAVE_AGAIN, "'rhopath load'"},
    {RHO_REMEDY_PARSE_SPARQL, "--dialect sparql"},
    {RHO_REMEDY_PARSE_PSPARQL, "--dialect psparql"},
    {RHO_REMEDY_PARSE_NSPARQL, "--dialect nsparql"},
    {RHO_REMEDY_PARSE_RPL, "--dialect rpl"},
    {RHO_REMEDY_GIVE_SCHEMA, "--schema"},
    {RHO_REMEDY_OMIT_SCHEMA, "no --schema"},
    {RHO_REMEDY_CLOSE_SCHEMA, "'rhopath closure'"},
    {RHO_REMEDY_TO_NSPARQL, "--to nsparql"},
    {RHO_REMEDY_USE_RHODF, "-r rhodf"},
    {RHO_REMEDY_USE_OWL_RL, "-r owl-rl"},
    {RHO_REMEDY_ADD_SWRL, "--swrl"},
    {RHO_REMEDY_NO_RULES, "-r none"},
    {RHO_REMEDY_OTHER_RULES, "-r"},
    {RHO_REMEDY_UNION_GRAPH, "--union-default-graph"},
    {RHO_REMEDY_MATERIALISE, "--strategy closure"},
    {RHO_REMEDY_EVALUATE, "'rhopath query', on files or with --endpoint"},
    {RHO_REMEDY_LOAD_DUMP, "-d"},
};

char *advice_added(const char *text, unsigned remedies)
{
    g_autoptr(GString) list = g_string_new(NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(ADVICE); i++)
        if (remedies & ADVICE[i].remedy)
            g_string_append_printf(list, "%s%s", list->len ? "; " : " (", ADVICE[i].usage);
    if (list->len)
        g_string_append_c(list, ')');
    GString *message = g_string_new(text);
    size_t end = message->len - g_str_has_suffix(message->str, ".");
    g_string_insert(message, (gssize)end, list->str);
    return g_string_free(message, FALSE);
}

void advice_append(GError *error)
{
    g_autofree char *plain = error->message;
    error->message = advice_added(plain, rho_error_remedies(error));
}
