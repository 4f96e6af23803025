#include "rules/datalog/contradictions.h"

#include "engine/base/text.h"
#include "engine/syntax/print.h"

enum {
    /* A large class repeats one contradiction under very many names. After this many repeats, the
     * report says only that there are more. */
    MAX_REPEATS = 10000
};

typedef struct {
    size_t index;    /* Among those found. */
    size_t n_stated; /* How many of its facts the graph states. */
} Reported;

typedef struct {
    const ClosurePlan *plan;
    const Graph *graph;
    const TermClasses *classes;
    const Prefixes *prefixes;
    const PlanRule *rule;
    GArray *found;
    GHashTable *seen; /* From the key of a match to its Reported. */
    size_t n_repeats;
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

static char **describe_all(const Report *report, const Id *values)
{
    const Clause *clause = report->rule->clause;
    char **facts = g_new0(char *, clause->n_atoms + 1);
    for (size_t i = 0; i < clause->n_atoms; i++)
        facts[i] = describe(report, &clause->atoms[i], values);
    return facts;
}

/* The same for matches that differ only in the order of their facts, as those of a symmetric rule
 * do, or in the names that they use for the same things. */
static char *key_of_match(const Report *report, const Id *values)
{
    Id representatives[CLAUSE_MAX_VARIABLES];
    for (size_t i = 0; i < CLAUSE_MAX_VARIABLES; i++)
        representatives[i] = values[i] ? term_classes_find(report->classes, values[i]) : NO_ID;
    g_auto(GStrv) sorted = describe_all(report, representatives);
    qsort(sorted, g_strv_length(sorted), sizeof *sorted, text_order);
    g_autofree char *facts = g_strjoinv("\n", sorted);
    return g_strconcat(report->rule->clause->rule, "\n", facts, NULL);
}

static size_t count_stated(const Report *report, const Id *values)
{
    const PlanRule *rule = report->rule->written ? report->rule->written : report->rule;
    size_t count = 0;
    for (size_t i = 0; i < rule->n_patterns; i++)
        count += rule->patterns[i].table == TABLE_GRAPH &&
                 graph_contains(report->graph, pattern_triple(&rule->patterns[i], values));
    return count;
}

/* Of the matches with one key it keeps the one with most stated facts, whose names the user wrote.
 */
static bool report_match(void *data, const Id *values)
{
    Report *report = data;
    g_autofree char *key = key_of_match(report, values);
    Reported match = {report->found->len, count_stated(report, values)};
    Reported *earlier = g_hash_table_lookup(report->seen, key);
    if (earlier && match.n_stated > earlier->n_stated) {
        Contradiction *kept = &g_array_index(report->found, Contradiction, earlier->index);
        g_strfreev(kept->facts);
        kept->facts = describe_all(report, values);
        earlier->n_stated = match.n_stated;
    }
    if (earlier ? report->classes && ++report->n_repeats == MAX_REPEATS
                : report->found->len == CLOSURE_MAX_CONTRADICTIONS) {
        report->more = true;
        return false;
    }
    if (!earlier) {
        Contradiction contradiction = {report->rule->clause->rule, describe_all(report, values)};
        g_array_append_val(report->found, contradiction);
        g_hash_table_insert(report->seen, g_steal_pointer(&key), g_memdup2(&match, sizeof match));
    }
    return true;
}

void contradictions_collect(Closure *closure, Fixpoint *fixpoint, const ClosurePlan *plan,
                            const TermClasses *classes, const Prefixes *prefixes)
{
    const Facts *facts = fixpoint_facts(fixpoint);
    if (!facts->predicates[TABLE_CONTRADICTED].all.count)
        return;
    g_autoptr(GArray) found = g_array_new(FALSE, FALSE, sizeof(Contradiction));
    g_autoptr(GHashTable) seen = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    Report report = {.plan = plan,
                     .graph = facts->graph,
                     .classes = classes,
                     .prefixes = prefixes,
                     .found = found,
                     .seen = seen};
    for (uint32_t i = 0; i < plan->rules->len; i++) {
        report.rule = plan_rule(plan->rules, i);
        report.n_repeats = 0;
        if (report.rule->head.table == TABLE_CONTRADICTED &&
            facts_relation(facts, TABLE_CONTRADICTED, report.rule->head.p.term))
            join_visit(fixpoint_join(fixpoint), report.rule, NULL, report_match, &report);
    }
    closure->more_contradictions = report.more;
    closure->contradictions = g_array_steal(found, &closure->n_contradictions);
}
