#include "rules/datalog/contradictions.h"

#include "engine/base/text.h"
#include "engine/syntax/print.h"
#include "rules/datalog/stated_names.h"
#include "rules/language/inline_data.h"
#include "rules/language/step_text.h"

enum {
    /* A large class repeats one contradiction under very many names. After this many repeats, the
     * report says only that there are more. */
    MAX_REPEATS = 10000
};

typedef struct {
    const ClosurePlan *plan;
    const Dict *terms;
    Graph stated; /* With the closure's Equality. */
    Budget *budget;
    const Prefixes *prefixes;
    const PlanRule *rule;
    size_t limit;
    GArray *found;
    GHashTable *seen;
    size_t n_repeats;
    bool more;
} Report;

static const char *text_of(const Report *report, VarOrTerm arg, const Id *values)
{
    return arg.term ? arg.term : dict_text(report->terms, values[arg.var]).data;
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

static char **describe_all(const Report *report, const Id *values)
{
    const Clause *clause = report->rule->clause;
    char **facts = g_new0(char *, clause->n_atoms + clause->n_steps + 1);
    size_t count = 0;
    for (size_t i = 0; i < clause->n_atoms; i++)
        if (!inline_data_is_column(clause->atoms[i].helper))
            facts[count++] = describe(report, &clause->atoms[i], values);
    RuleInstanceText instance = {
        .clause = clause, .values = values, .terms = report->terms, .prefixes = report->prefixes};
    for (size_t i = 0; i < clause->n_steps; i++)
        count += (facts[count] = step_to_text(&instance, &clause->steps[i])) != NULL;
    return facts;
}

/* The same for matches that differ only in the order of their facts, as those of a symmetric rule
 * do, or in the names that they use for the same things. */
static char *key_of_match(const Report *report, const Id *values)
{
    Id representatives[CLAUSE_MAX_VARIABLES];
    for (size_t i = 0; i < CLAUSE_MAX_VARIABLES; i++)
        representatives[i] = equality_representative(report->stated.equality, values[i]);
    g_auto(GStrv) sorted = describe_all(report, representatives);
    qsort(sorted, g_strv_length(sorted), sizeof *sorted, text_order);
    g_autofree char *facts = g_strjoinv("\n", sorted);
    return g_strconcat(report->rule->clause->rule, "\n", facts, NULL);
}

static bool report_match(void *data, const Id *values)
{
    Report *report = data;
    const Equality *equality = report->stated.equality;
    bool is_new = g_hash_table_add(report->seen, key_of_match(report, values));
    if (is_new ? report->found->len == report->limit
               : equality && ++report->n_repeats == MAX_REPEATS) {
        report->more = true;
        return false;
    }
    if (!is_new)
        return true;
    ContradictionMatch match = {report->rule};
    memcpy(match.values, values, sizeof match.values);
    memcpy(match.names, values, sizeof match.names);
    if (equality)
        use_stated_names(report->plan, report->rule->written, &report->stated, match.names,
                         report->budget);
    g_array_append_val(report->found, match);
    return budget_charge(report->budget, sizeof match);
}

GArray *contradictions_find(Fixpoint *fixpoint, const ClosurePlan *plan, const Equality *equality,
                            size_t limit, bool *more)
{
    const Facts *facts = fixpoint_facts(fixpoint);
    GArray *found = g_array_new(FALSE, FALSE, sizeof(ContradictionMatch));
    if (!facts->predicates[TABLE_CONTRADICTED].all.count)
        return found;
    g_autoptr(GHashTable) seen = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    Report report = {.plan = plan,
                     .terms = fixpoint_terms(fixpoint),
                     .stated = *facts->graph,
                     .budget = facts->budget,
                     .limit = limit,
                     .found = found,
                     .seen = seen};
    report.stated.equality = equality;
    for (uint32_t i = 0; i < plan->rules->len; i++) {
        report.rule = plan_rule(plan->rules, i);
        report.n_repeats = 0;
        if (report.rule->head.table == TABLE_CONTRADICTED &&
            facts_relation(facts, TABLE_CONTRADICTED, report.rule->head.p.term))
            fixpoint_visit(fixpoint, report.rule, NULL, report_match, &report);
    }
    budget_release(facts->budget, found->len * sizeof(ContradictionMatch));
    *more |= report.more;
    return found;
}

void contradictions_collect(Closure *closure, Fixpoint *fixpoint, const ClosurePlan *plan,
                            const Equality *equality, const Prefixes *prefixes)
{
    g_autoptr(GArray) matches = contradictions_find(
        fixpoint, plan, equality, CLOSURE_MAX_CONTRADICTIONS, &closure->more_contradictions);
    closure->n_contradictions = matches->len;
    closure->contradictions = g_new(Contradiction, matches->len);
    for (size_t i = 0; i < matches->len; i++) {
        const ContradictionMatch *match = &g_array_index(matches, ContradictionMatch, i);
        Report report = {.plan = plan,
                         .terms = fixpoint_terms(fixpoint),
                         .prefixes = prefixes,
                         .rule = match->rule};
        closure->contradictions[i] =
            (Contradiction){match->rule->clause->rule, describe_all(&report, match->names)};
    }
}
