#include "reasoner/local/attempt.h"

#include "engine/syntax/print.h"
#include "rules/language/inline_data.h"
#include "rules/language/step_text.h"
#include "rules/proof/owl_syntax.h"

enum {
    MAX_DEPTH = 100 /* Of nested attempts, and so of the items of a list. */
};

/* A goal that is being attempted. */
typedef struct Subgoal {
    const struct Subgoal *parent;
    unsigned depth;
    uint32_t table;
    Triple triple;
    const char *names[N_PLACES]; /* The term in each place, or a variable such as "?y". */
} Subgoal;

/* An instance of a rule for a goal. */
typedef struct {
    Attempter *attempter;
    const Subgoal *goal;
    PartialBody body;
    const char *names[CLAUSE_MAX_VARIABLES]; /* As in Subgoal; NULL until it is needed. */
} Instance;

static const char *text_of(const Attempter *attempter, Id term)
{
    return term ? dict_text(attempter->ontology.terms, term).data : NULL;
}

bool attempt_is_axiom(const Attempter *attempter, Triple triple)
{
    const char *predicate = text_of(attempter, triple.p);
    if (!predicate)
        return false;
    for (VocabRole role = 0; role < N_VOCAB; role++)
        if (g_str_equal(predicate, attempter->vocabulary[role]))
            return owl_triple_roles(STANDARD_VOCABULARY[role], text_of(attempter, triple.o)) &
                   OWL_SCHEMA_SUBJECT;
    return owl_triple_roles(predicate, NULL) & OWL_SCHEMA_SUBJECT;
}

static bool is_built_in_table(const Attempter *attempter, uint32_t table)
{
    const char *helper = attempter->plan->helpers->pdata[table];
    return helper && is_built_in_helper(helper);
}

/* The atoms that are columns of a VALUES. */
static uint32_t values_atoms(const PlanRule *rule)
{
    uint32_t atoms = 0;
    for (size_t i = 0; i < rule->n_patterns; i++)
        if (inline_data_is_column(rule->clause->atoms[i].helper))
            atoms |= 1U << i;
    return atoms;
}

/* By the atom's constants. The links of a list count where a built-in helper walks them, and the
 * rows of VALUES. */
static uint32_t axiom_atoms(const Attempter *attempter, const PlanRule *rule)
{
    uint32_t atoms = values_atoms(rule);
    for (size_t i = 0; i < rule->n_patterns; i++) {
        const PlanPattern *atom = &rule->patterns[i];
        const char *predicate = rule->clause->atoms[i].p.term;
        bool is_link = !g_strcmp0(predicate, RDF("first")) || !g_strcmp0(predicate, RDF("rest"));
        if (is_link ? is_built_in_table(attempter, rule->head.table)
                    : predicate &&
                          attempt_is_axiom(attempter, (Triple){.p = atom->p.term, atom->o.term}))
            atoms |= 1U << i;
    }
    return atoms;
}

/* ---- Steps ---- */

static bool is_taken(const Subgoal *goal, const char *name)
{
    for (; goal; goal = goal->parent)
        for (TriplePlace place = 0; place < N_PLACES; place++)
            if (g_str_equal(goal->names[place], name))
                return true;
    return false;
}

/* A variable without a value keeps the name that it has in the goal. */
static const char *name_of(Instance *instance, VarOrId arg)
{
    const PlanRule *rule = instance->body.rule;
    if (arg_value(arg, instance->body.values))
        return text_of(instance->attempter, arg_value(arg, instance->body.values));
    for (TriplePlace place = 0; place < N_PLACES; place++)
        if (arg_equal(pattern_arg(&rule->head, place), arg))
            return instance->goal->names[place];
    if (!instance->names[arg.var]) {
        const char *written = query_variable(rule->clause->query, arg.var)->name;
        g_autoptr(GString) name = g_string_new(NULL);
        g_string_printf(name, "?%s", written);
        for (unsigned number = 2; is_taken(instance->goal, name->str); number++)
            g_string_printf(name, "?%s%u", written, number);
        instance->names[arg.var] = arena_strdup(instance->attempter->arena, name->str);
    }
    return instance->names[arg.var];
}

static Attempt *attempt_new(const Attempter *attempter, const Subgoal *goal, ProofKind kind)
{
    Attempt *attempt = ARENA_NEW(attempter->arena, Attempt, 1);
    ProofStep *step = &attempt->step;
    *step = (ProofStep){.kind = kind,
                        .subject = goal->names[PLACE_SUBJECT],
                        .predicate = goal->names[PLACE_PREDICATE],
                        .object = goal->names[PLACE_OBJECT]};
    const char *helper = attempter->plan->helpers->pdata[goal->table];
    if (helper && !g_str_equal(helper, step->predicate)) {
        step->parameter = step->predicate;
        step->predicate = helper;
    }
    attempt->n_missing = kind == PROOF_MISSING;
    return attempt;
}

static VarOrTerm value_or_variable(const Instance *instance, VarOrId arg)
{
    return (VarOrTerm){text_of(instance->attempter, arg_value(arg, instance->body.values)),
                       arg.var};
}

static Attempt *attempt_of_text(const Attempter *attempter, ProofKind kind, const char *text)
{
    Attempt *attempt = ARENA_NEW(attempter->arena, Attempt, 1);
    attempt->step = (ProofStep){.kind = kind, .text = arena_strdup(attempter->arena, text)};
    attempt->n_missing = kind == PROOF_MISSING;
    attempt->n_held = kind != PROOF_MISSING;
    return attempt;
}

static Attempt *path_premise(const Instance *instance, size_t index, bool is_missing)
{
    const PlanRule *rule = instance->body.rule;
    PlanPattern atom = premise_pattern(instance->attempter->search.matcher, rule, index);
    Op pattern = {.kind = OP_PATH,
                  .path = rule->clause->atoms[index].path,
                  .s = value_or_variable(instance, atom.s),
                  .o = value_or_variable(instance, atom.o)};
    g_autofree char *text = print_pattern(rule->clause->query, &pattern);
    return attempt_of_text(instance->attempter, is_missing ? PROOF_MISSING : PROOF_HOLDS, text);
}

/* For a fact that holds. */
static ProofKind kind_of(const Attempter *attempter, const Subgoal *fact)
{
    if (fact->table == TABLE_GRAPH && graph_contains(attempter->ontology.graph, fact->triple))
        return PROOF_ASSERTED;
    for (size_t i = 0; i < attempter->plan->axioms->len; i++) {
        const PlanPattern *axiom = &g_array_index(attempter->plan->axioms, PlanPattern, i);
        if (axiom->table == fact->table && axiom->s.term == fact->triple.s &&
            axiom->p.term == fact->triple.p && axiom->o.term == fact->triple.o)
            return PROOF_AXIOM;
    }
    return PROOF_HOLDS;
}

/* A helper's fact about a list, such as `c rl:item (owl:unionOf d)`, stands for the triple that
 * has the list. */
static Attempt *axiom_premise(const Attempter *attempter, Subgoal premise)
{
    const Graph *graph = attempter->ontology.graph;
    Triple *triple = &premise.triple;
    Id list = is_built_in_table(attempter, premise.table)
                  ? stored_only_object(graph, triple->s, triple->p)
                  : NO_ID;
    if (list) {
        premise.table = TABLE_GRAPH;
        premise.names[PLACE_OBJECT] = text_of(attempter, triple->o = list);
    }
    Attempt *attempt = attempt_new(attempter, &premise, kind_of(attempter, &premise));
    attempt->n_inferred_axioms = attempt->step.kind == PROOF_HOLDS;
    return attempt;
}

/* ---- Instances ---- */

static Attempt *attempt_definition(Attempter *attempter, const Subgoal *goal);

static bool is_circular(const Subgoal *goal)
{
    for (const Subgoal *above = goal->parent; above; above = above->parent)
        if (above->table == goal->table && !memcmp(&above->triple, &goal->triple, sizeof(Triple)))
            return true;
    return goal->depth > MAX_DEPTH;
}

static bool is_anonymous_membership(const Attempter *attempter, const Subgoal *goal)
{
    Triple triple = goal->triple;
    return goal->table == TABLE_GRAPH && triple.p == attempter->search.type && triple.s &&
           triple.o && dict_kind(attempter->ontology.terms, triple.o) == TERM_BLANK;
}

/* NULL if it makes the instance useless. */
static Attempt *attempt_premise(Instance *instance, size_t index, bool is_axiom)
{
    Attempter *attempter = instance->attempter;
    const PlanPattern *atom = &instance->body.rule->patterns[index];
    bool is_missing = instance->body.missing & 1U << index;
    if (instance->body.rule->clause->atoms[index].path)
        return path_premise(instance, index, is_missing);
    Subgoal premise = {.parent = instance->goal,
                       .depth = instance->goal->depth + 1,
                       .table = atom->table,
                       .triple = pattern_triple(atom, instance->body.values)};
    for (TriplePlace place = 0; place < N_PLACES; place++)
        premise.names[place] = name_of(instance, pattern_arg(atom, place));
    if (is_circular(&premise) || (is_missing && g_str_equal(premise.names[2], OWL("Nothing"))))
        return NULL;
    if (is_axiom && !is_missing)
        return axiom_premise(attempter, premise);
    if (is_built_in_table(attempter, atom->table)) {
        Attempt *attempt = is_axiom ? NULL : attempt_definition(attempter, &premise);
        return attempt || is_missing ? attempt : attempt_new(attempter, &premise, PROOF_HOLDS);
    }
    if (is_missing && is_anonymous_membership(attempter, &premise)) {
        Attempt *attempt = attempt_definition(attempter, &premise);
        /* An intersection has no attempt if it needs the goal. */
        if (attempt ||
            ontology_object(&attempter->ontology, premise.triple.o, OWL("intersectionOf")))
            return attempt;
    }
    Attempt *attempt =
        attempt_new(attempter, &premise, is_missing ? PROOF_MISSING : kind_of(attempter, &premise));
    attempt->n_held = !is_missing;
    return attempt;
}

static void add_premise(Attempt *attempt, Attempt *premise)
{
    attempt->premises[attempt->step.n_premises++] = premise;
    attempt->n_missing += premise->n_missing;
    attempt->n_held += premise->n_held;
    attempt->n_inferred_axioms += premise->n_inferred_axioms;
}

static void add_condition(const Instance *instance, Attempt *attempt, const RuleStep *step,
                          const Id *values, bool is_missing)
{
    const Attempter *attempter = instance->attempter;
    RuleInstanceText written = {.clause = instance->body.rule->clause,
                                .values = values,
                                .terms = attempter->ontology.terms,
                                .prefixes = attempter->plan->prefixes};
    g_autofree char *text = step_to_text(&written, step);
    if (!is_missing && (!text || step->kind == STEP_FILTER))
        return;
    Attempt *condition =
        attempt_of_text(attempter, is_missing ? PROOF_MISSING : proof_condition_kind(step, values),
                        text ? text : "equal values");
    condition->n_held = 0;
    add_premise(attempt, condition);
}

/* A step that fails to give the value that is needed is shown with the one that it does give. */
static void add_step(const Instance *instance, Attempt *attempt, size_t index)
{
    const PartialBody *body = &instance->body;
    const RuleStep *step = body->rule->steps->items[index].source;
    bool has_failed = body->failed_steps >> index & 1U;
    if (has_failed && (step->kind == STEP_BIND || step->kind == STEP_GROUP)) {
        Id values[CLAUSE_MAX_VARIABLES];
        uint64_t results = step_outputs(step) & ~step_keys(step);
        for (Var var = 0; var < CLAUSE_MAX_VARIABLES; var++)
            values[var] = results & variable_bit(var) ? NO_ID : body->values[var];
        g_auto(IdVec) actual = {0};
        premise_run_step(instance->attempter->search.matcher, body->rule, index, values, 1,
                         &actual);
        if (actual.count && memcmp(actual.ids, values, sizeof values) != 0)
            add_condition(instance, attempt, step, actual.ids, false);
    }
    if (has_failed || body->passed_steps >> index & 1U)
        add_condition(instance, attempt, step, body->values, has_failed);
}

/* Adds the row that a VALUES lacks, as `VALUES (?v ?w) { (1 :two) }`. Returns its atoms. */
static uint32_t add_missing_row(Instance *instance, Attempt *attempt, size_t index)
{
    const PlanRule *rule = instance->body.rule;
    g_autoptr(GString) text = g_string_new("VALUES (");
    g_autoptr(GString) row = g_string_new(NULL);
    uint32_t atoms = 0;
    for (uint32_t rest = values_atoms(rule); rest; rest &= rest - 1) {
        const PlanPattern *column = &rule->patterns[__builtin_ctz(rest)];
        if (!arg_equal(column->s, rule->patterns[index].s))
            continue;
        const char *name = name_of(instance, column->o);
        g_string_append_printf(text, "%s?%s", atoms ? " " : "",
                               query_variable(rule->clause->query, column->o.var)->name);
        g_string_append(row, atoms ? " " : "");
        if (name[0] == '?')
            g_string_append(row, name);
        else
            prefixes_append_term(instance->attempter->plan->prefixes, row, span_of(name));
        atoms |= rest & -rest;
    }
    g_string_append_printf(text, ") { (%s) }", row->str);
    add_premise(attempt, attempt_of_text(instance->attempter, PROOF_MISSING, text->str));
    return atoms;
}

/* `body` has no open atoms. */
static Attempt *attempt_body(Attempter *attempter, const Subgoal *goal, const PartialBody *body)
{
    const PlanRule *rule = body->rule;
    Instance instance = {attempter, goal, *body};
    Attempt *attempt = attempt_new(attempter, goal, PROOF_RULE);
    attempt->step.rule = rule->clause->rule;
    size_t n_steps = rule->steps ? rule->steps->count : 0;
    attempt->premises =
        ARENA_NEW(attempter->arena, Attempt *, rule->n_patterns + rule->n_filters + 2 * n_steps);
    uint32_t axioms = axiom_atoms(attempter, rule), shown = 0;
    for (size_t i = 0; i < rule->n_patterns; i++) {
        if (body->missing & values_atoms(rule) & ~shown & 1U << i)
            shown |= add_missing_row(&instance, attempt, i);
        if (shown & 1U << i)
            continue;
        Attempt *premise = attempt_premise(&instance, i, axioms & 1U << i);
        if (!premise)
            return NULL;
        add_premise(attempt, premise);
    }
    for (size_t i = 0; i < rule->n_filters; i++)
        if (partial_body_fails(&attempter->search, body, &rule->filters[i]))
            add_condition(&instance, attempt,
                          &(RuleStep){.kind = STEP_FILTER, .expr = rule->clause->filters[i]},
                          body->values, true);
    for (size_t i = 0; i < n_steps; i++)
        add_step(&instance, attempt, i);
    return attempt;
}

static bool start_body(PartialBody *body, const PlanRule *rule, const Subgoal *goal)
{
    return rule->purpose == PURPOSE_CLAUSE && rule->head.table == goal->table &&
           partial_body_start(body, rule, goal->triple);
}

/* Whether a filter rejects the axioms themselves, as one on a cardinality may. */
static bool rejects_axioms(const Attempter *attempter, const PartialBody *body)
{
    const PlanRule *rule = body->rule;
    for (size_t i = 0; i < rule->n_filters; i++)
        if (!(rule->filters[i].variables & pattern_variables(&rule->head)) &&
            partial_body_fails(&attempter->search, body, &rule->filters[i]))
            return true;
    return false;
}

static void attempt_rule(Attempter *attempter, const PlanRule *rule, const Subgoal *goal,
                         GPtrArray *attempts)
{
    PartialBody start;
    if (!start_body(&start, rule, goal))
        return;
    g_autoptr(GArray) bodies = g_array_new(FALSE, FALSE, sizeof(PartialBody));
    uint32_t axioms = axiom_atoms(attempter, rule);
    partial_body_require(&attempter->search, &start, axioms, bodies);
    if (!bodies->len && values_atoms(rule)) /* Then a row may be what is missing. */
        partial_body_require(&attempter->search, &start, axioms & ~values_atoms(rule), bodies);
    for (size_t i = 0; i < bodies->len; i++) {
        PartialBody *body = &g_array_index(bodies, PartialBody, i);
        Attempt *attempt =
            !rejects_axioms(attempter, body) && partial_body_complete(&attempter->search, body)
                ? attempt_body(attempter, goal, body)
                : NULL;
        if (attempt)
            g_ptr_array_add(attempts, attempt);
    }
}

/* Whether the rule concludes membership of a class from the triple that constructs it. */
static bool reads_constructor(const PlanRule *rule)
{
    for (size_t i = 0; i < rule->n_patterns; i++) {
        const char *predicate = rule->clause->atoms[i].p.term;
        if (rule->patterns[i].table == TABLE_GRAPH && predicate && constructor_find(predicate) &&
            arg_equal(rule->patterns[i].s, rule->head.o))
            return true;
    }
    return false;
}

/* The nearest attempt at a fact of a helper, or at membership of an anonymous class. */
static Attempt *attempt_definition(Attempter *attempter, const Subgoal *goal)
{
    g_autoptr(GPtrArray) attempts = g_ptr_array_new();
    for (size_t i = 0; i < attempter->plan->rules->len; i++) {
        const PlanRule *rule = plan_rule(attempter->plan->rules, i);
        if (rule->purpose == PURPOSE_CLAUSE &&
            (goal->table != TABLE_GRAPH || reads_constructor(rule)))
            attempt_rule(attempter, rule, goal, attempts);
    }
    Attempt *best = NULL;
    for (size_t i = 0; i < attempts->len; i++)
        if (!best || ((Attempt *)attempts->pdata[i])->n_missing < best->n_missing)
            best = attempts->pdata[i];
    return best;
}

static Subgoal first_goal(const Attempter *attempter, Triple goal)
{
    return (Subgoal){.triple = goal,
                     .names = {text_of(attempter, goal.s), text_of(attempter, goal.p),
                               text_of(attempter, goal.o)}};
}

void attempts_with_axioms(Attempter *attempter, const PlanRule *rule, Triple goal,
                          GPtrArray *attempts)
{
    Subgoal first = first_goal(attempter, goal);
    attempt_rule(attempter, rule, &first, attempts);
}

/* Whether an atom would match whatever property the goal's subject happens to have. */
static bool has_arbitrary_property(const PartialBody *body)
{
    for (size_t i = 0; i < body->rule->n_patterns; i++) {
        Triple key = pattern_triple(&body->rule->patterns[i], body->values);
        if (!key.p && (!key.s || !key.o))
            return true;
    }
    return false;
}

Attempt *attempt_without_axiom(Attempter *attempter, const PlanRule *rule, Triple goal)
{
    Subgoal first = first_goal(attempter, goal);
    PartialBody start;
    if (rule->n_patterns < 2 || !start_body(&start, rule, &first) || has_arbitrary_property(&start))
        return NULL;
    uint32_t axioms = axiom_atoms(attempter, rule) & ~values_atoms(rule);
    for (size_t index = rule->n_patterns; index-- > 0;) {
        start.missing = axioms & 1U << index;
        const Atom *atom = &rule->clause->atoms[index];
        if (!start.missing || owl_triple_roles(atom->p.term, atom->o.term) & OWL_IS_PART)
            continue;
        g_autoptr(GArray) bodies = g_array_new(FALSE, FALSE, sizeof(PartialBody));
        BodySearch search = attempter->search;
        partial_body_require(&search, &start, start.open & ~start.missing, bodies);
        attempter->search.n_probes = search.n_probes;
        for (size_t i = 0; i < bodies->len; i++) {
            PartialBody *body = &g_array_index(bodies, PartialBody, i);
            body->open = 0;
            Attempt *attempt = partial_body_complete(&attempter->search, body)
                                   ? attempt_body(attempter, &first, body)
                                   : NULL;
            if (attempt && attempt->n_missing == 1)
                return attempt;
        }
    }
    return NULL;
}
