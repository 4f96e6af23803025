#include "rules/datalog/contradictions.h"

#include "engine/base/text.h"
#include "engine/syntax/print.h"

typedef struct {
    const ClosurePlan *plan;
    const Prefixes *prefixes;
    const PlanRule *rule;
    GArray *found;
    GHashTable *seen;
    bool more;
} Report;

static const char *text_of(const Report *report, VarOrTerm arg, const Id *values)
{
    return arg.term ? arg.term : dict_text(report->plan->terms, values[arg.var]).data;
}

static void append_term(const Report *report, GString *out, VarOrTerm arg, const Id *values)
{
    g_string_append(out, out->len ? " " : "");
    prefixes_append_term(report->prefixes, out, span_of(text_of(report, arg, values)));
}

static char *describe(const Report *report, const Atom *atom, const Id *values)
{
    if (atom->path) {
        Op pattern = {.kind = OP_PATH, .path = atom->path};
        pattern.s.term = text_of(report, atom->s, values);
        pattern.o.term = text_of(report, atom->o, values);
        return print_pattern(report->rule->clause->query, &pattern);
    }
    bool listed = atom->helper && g_strcmp0(atom->p.term, atom->helper) != 0;
    GString *line = g_string_new(NULL);
    append_term(report, line, atom->s, values);
    append_term(report, line, listed ? (VarOrTerm){atom->helper} : atom->p, values);
    if (listed) {
        g_string_append(line, " (");
        append_term(report, line, atom->p, values);
    }
    append_term(report, line, atom->o, values);
    g_string_append(line, listed ? " )" : "");
    return g_string_free(line, FALSE);
}

/* A symmetric rule matches the same facts in several orders; they are reported once. */
static bool is_new(const Report *report, const Contradiction *contradiction)
{
    g_auto(GStrv) sorted = g_strdupv(contradiction->facts);
    qsort(sorted, g_strv_length(sorted), sizeof *sorted, text_order);
    g_autofree char *facts = g_strjoinv("\n", sorted);
    return g_hash_table_add(report->seen, g_strconcat(contradiction->rule, "\n", facts, NULL));
}

static bool report_match(void *data, const Id *values)
{
    Report *report = data;
    const Clause *clause = report->rule->clause;
    Contradiction contradiction = {clause->rule, g_new0(char *, clause->n_atoms + 1)};
    for (size_t i = 0; i < clause->n_atoms; i++)
        contradiction.facts[i] = describe(report, &clause->atoms[i], values);
    bool wanted = is_new(report, &contradiction);
    report->more = wanted && report->found->len == CLOSURE_MAX_CONTRADICTIONS;
    if (wanted && !report->more)
        g_array_append_val(report->found, contradiction);
    else
        g_strfreev(contradiction.facts);
    return !report->more;
}

void contradictions_collect(Closure *closure, Fixpoint *fixpoint, const ClosurePlan *plan,
                            const Prefixes *prefixes)
{
    const Facts *facts = fixpoint_facts(fixpoint);
    if (!facts->predicates[TABLE_CONTRADICTED].all.count)
        return;
    g_autoptr(GArray) found = g_array_new(FALSE, FALSE, sizeof(Contradiction));
    g_autoptr(GHashTable) seen = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    Report report = {.plan = plan, .prefixes = prefixes, .found = found, .seen = seen};
    for (uint32_t i = 0; i < plan->rules->len && !report.more; i++) {
        report.rule = plan_rule(plan->rules, i);
        if (facts_relation(facts, TABLE_CONTRADICTED, i + 1))
            join_visit(fixpoint_join(fixpoint), report.rule, NULL, report_match, &report);
    }
    closure->more_contradictions = report.more;
    closure->contradictions = g_array_steal(found, &closure->n_contradictions);
}
