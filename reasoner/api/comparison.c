#include "reasoner/compare/chart.h"
#include "reasoner/compare/report.h"
#include "reasoner/compare/report_json.h"

RhoComparison *rho_comparison_new(const RhoData *data, const RhoRules *rules, RhoTask *task,
                                  GError **error)
{
    return comparison_new(data, rules, task, error);
}

void rho_comparison_free(RhoComparison *comparison)
{
    if (comparison)
        arena_free(comparison->arena);
}

bool rho_comparison_add(RhoComparison *comparison, const char *name, const RhoQuery *query,
                        const RhoQueryOptions *options, RhoTask *task, GError **error)
{
    const RhoReasoner *reasoner = comparison->reasoner;
    g_autoptr(Query) noted = reasoner_bind_query(reasoner, query, true, task, error);
    if (noted && !noted->n_from && !noted->n_from_named)
        axiom_notes_check(reasoner->axiom_notes, noted, &reasoner->graphs, task);
    return noted && comparison_add(comparison, name, query, options, task, error);
}

bool rho_comparison_agrees(const RhoComparison *comparison)
{
    return comparison_agrees(comparison);
}

char *rho_comparison_report(const RhoComparison *comparison, RhoReport report)
{
    static char *(*const reports[])(const RhoComparison *) = {
        [RHO_REPORT_TABLE] = report_table,
        [RHO_REPORT_JSON] = report_json,
        [RHO_REPORT_SVG] = report_chart,
    };
    return reports[report](comparison);
}
