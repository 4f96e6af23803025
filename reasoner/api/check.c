#include "reasoner/remote/check.h"
#include "reasoner/local/check_report.h"

RhoCheck *rho_reasoner_check(const RhoReasoner *reasoner, size_t limit, bool proofs, RhoTask *task,
                             GError **error)
{
    g_autoptr(Arena) scratch = arena_new();
    task = task_or_unlimited(task, scratch);
    ignored_rules_note(&reasoner->ignored_rules, task);
    return reasoner->remote ? remote_check(reasoner->remote, limit, proofs, task, error)
                            : local_check(reasoner, limit, proofs, task, error);
}

void rho_check_free(RhoCheck *check)
{
    check_free(check);
}

size_t rho_check_count(const RhoCheck *check, RhoFinding kind)
{
    return check->findings[kind]->len;
}

bool rho_check_is_complete(const RhoCheck *check)
{
    return !check->more;
}

const char *rho_check_name(const RhoCheck *check, RhoFinding kind, size_t index)
{
    return check_finding(check, kind, index)->name;
}

const char *rho_check_graph(const RhoCheck *check, RhoFinding kind, size_t index)
{
    return check_finding(check, kind, index)->graph;
}

const char *rho_check_fact(const RhoCheck *check, RhoFinding kind, size_t index, size_t fact)
{
    const OutlineLine *line = finding_fact(check_finding(check, kind, index), fact);
    return line ? line->text : NULL;
}

uint64_t rho_check_n_axioms(const RhoCheck *check, size_t index)
{
    return check_finding(check, RHO_FINDING_IGNORED, index)->n_axioms;
}

char *rho_check_report(const RhoCheck *check, RhoReport report)
{
    return report == RHO_REPORT_JSON ? check_report_json(check) : check_report_text(check);
}
