#include "rules/datalog/compiler.h"

VarOrId compiler_arg(const PlanCompiler *compiler, VarOrTerm arg)
{
    if (!arg.term)
        return (VarOrId){NO_ID, arg.var};
    return (VarOrId){dict_intern(compiler->terms, span_of(arg.term), compiler->budget), 0};
}

uint32_t compiler_add_table(const PlanCompiler *compiler, const char *helper)
{
    g_ptr_array_add(compiler->plan->helpers, (char *)helper);
    return compiler->plan->helpers->len - 1;
}

void compiler_add_rule(const PlanCompiler *compiler, GArray *rules, PlanRule rule)
{
    Arena *arena = compiler->plan->arena;
    rule.patterns = arena_copy(arena, rule.patterns, rule.n_patterns * sizeof(PlanPattern));
    rule.filters = arena_copy(arena, rule.filters, rule.n_filters * sizeof(PlanFilter));
    g_array_append_val(rules, rule);
}
