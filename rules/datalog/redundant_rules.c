/* Sagiv's test of uniform containment, cut off after two rounds. A rule's body is frozen into a
 * canonical database, whose variables are fresh constants. If the other rules derive its frozen
 * head from that, the rule adds nothing on any graph. The search for one rule is bounded, so n
 * rules cost O(n^2).
 *
 * Example: the body of `?c owl:equivalentClass ?d . ?x a ?c => ?x a ?d` gives `c rdfs:subClassOf d`
 * in the first round, and `x a d` in the second. */
#include "rules/datalog/redundant_rules.h"

#include "rules/datalog/keymap.h"
#include "rules/datalog/rule_shapes.h"

enum {
    MAX_FACTS = 128,
    MAX_STEPS = 1 << 14,
};

/* The facts are patterns, whose variables count as constants. */
typedef struct {
    PlanPattern facts[MAX_FACTS];
    size_t count;
    size_t n_visible; /* The facts from before this round. */
    size_t steps;
    const PlanPattern *goal;
    bool derived;
    VarOrId values[CLAUSE_MAX_VARIABLES];
} Canonical;

/* A one-word Bloom filter of the constant predicates of some patterns. */
static uint64_t signature(const PlanPattern *patterns, size_t count)
{
    uint64_t bits = 0;
    for (size_t i = 0; i < count; i++)
        if (patterns[i].p.term)
            bits |= UINT64_C(1) << key_hash(key_of(patterns[i].table, patterns[i].p.term)) % 64;
    return bits;
}

static void add_fact(Canonical *database, const PlanPattern *fact)
{
    database->derived |= pattern_equal(fact, database->goal);
    for (size_t i = 0; i < database->count; i++)
        if (pattern_equal(fact, &database->facts[i]))
            return;
    if (database->count < MAX_FACTS)
        database->facts[database->count++] = *fact;
}

static VarOrId value_of(const Canonical *database, VarOrId arg)
{
    return arg.term ? arg : database->values[arg.var];
}

static bool bind(Canonical *database, VarOrId arg, VarOrId value, uint64_t *bound)
{
    if (arg_variables(arg) & ~*bound)
        database->values[arg.var] = value;
    *bound |= arg_variables(arg);
    return arg_equal(value_of(database, arg), value);
}

static void apply(Canonical *database, const PlanRule *rule, size_t atom, uint64_t bound)
{
    if (atom == rule->n_patterns) {
        add_fact(database, &(PlanPattern){.table = rule->head.table,
                                          .s = value_of(database, rule->head.s),
                                          .p = value_of(database, rule->head.p),
                                          .o = value_of(database, rule->head.o)});
        return;
    }
    const PlanPattern *pattern = &rule->patterns[atom];
    for (size_t i = 0; i < database->n_visible && database->steps < MAX_STEPS; i++) {
        const PlanPattern *fact = &database->facts[i];
        uint64_t now = bound;
        if (fact->table == pattern->table && bind(database, pattern->p, fact->p, &now) &&
            bind(database, pattern->s, fact->s, &now) &&
            bind(database, pattern->o, fact->o, &now)) {
            database->steps++;
            apply(database, rule, atom + 1, now);
        }
    }
}

static bool is_redundant(const GPtrArray *rules, const uint64_t *signatures, size_t index)
{
    const PlanRule *rule = rules->pdata[index];
    Transitivity shape;
    if (rule->steps || rule_is_transitivity(rule, rule->head.table, &shape))
        return false;
    Canonical database;
    database.count = database.n_visible = database.steps = 0;
    database.goal = &rule->head;
    database.derived = false;
    for (size_t i = 0; i < rule->n_patterns; i++)
        add_fact(&database, &rule->patterns[i]);
    for (int round = 0; round < 2 && !database.derived; round++) {
        database.n_visible = database.count;
        uint64_t present = signature(database.facts, database.count);
        for (size_t i = 0; i < rules->len; i++) {
            const PlanRule *other = rules->pdata[i];
            if (!(signatures[i] & ~present) && i != index && other && !other->n_filters &&
                !other->steps)
                apply(&database, other, 0, 0);
        }
    }
    return database.derived;
}

void remove_redundant_rules(GPtrArray *rules)
{
    g_autofree uint64_t *signatures = g_new(uint64_t, rules->len);
    for (size_t i = 0; i < rules->len; i++) {
        const PlanRule *rule = rules->pdata[i];
        signatures[i] = signature(rule->patterns, rule->n_patterns);
    }
    for (size_t i = rules->len; i-- > 0;)
        if (is_redundant(rules, signatures, i))
            rules->pdata[i] = NULL;
    int kept = 0;
    for (size_t i = 0; i < rules->len; i++)
        if (rules->pdata[i])
            rules->pdata[kept++] = rules->pdata[i];
    g_ptr_array_set_size(rules, kept);
}
