#include "rules/datalog/term_classes.h"

#include "engine/base/tuple_table.h"

struct TermClasses {
    const PlanEquality *rules;
    const Dict *terms;
    Budget *budget;
    const Equality *base; /* NULL once it has been copied. */
    TupleTable members;   /* Numbers the aliased terms. The vectors are indexed by those numbers. */
    IdVec roots;          /* The number of its representative. */
    IdVec next;           /* A circular list of each class. */
    IdVec sizes;          /* Of the class, for a representative. */

    /* Since the last term_classes_take_changes(). */
    IdSet relabelled;
    IdVec deposed; /* Representatives that are no longer. */
};

TermClasses *term_classes_new(const ClosurePlan *plan, const Equality *base, Budget *budget)
{
    TermClasses *classes = g_new(TermClasses, 1);
    *classes = (TermClasses){.rules = plan->equality,
                             .terms = plan->terms,
                             .budget = budget,
                             .base = base,
                             .roots.budget = budget,
                             .next.budget = budget,
                             .sizes.budget = budget,
                             .relabelled.list.budget = budget,
                             .deposed.budget = budget};
    tuple_table_init(&classes->members, 1, budget);
    return classes;
}

void term_classes_free(TermClasses *classes)
{
    if (!classes)
        return;
    tuple_table_clear(&classes->members);
    idvec_clear(&classes->roots);
    idvec_clear(&classes->next);
    idvec_clear(&classes->sizes);
    idset_clear(&classes->relabelled);
    idvec_clear(&classes->deposed);
    g_free(classes);
}

static Id term_of(const TermClasses *classes, uint32_t member)
{
    return *tuple_table_get(&classes->members, member);
}

Id term_classes_find(const TermClasses *classes, Id term)
{
    if (!classes || classes->base)
        return classes ? equality_representative(classes->base, term) : term;
    uint32_t member = tuple_table_find(&classes->members, &term);
    return member == NO_TUPLE ? term : term_of(classes, classes->roots.ids[member]);
}

bool term_classes_is_aliased(const TermClasses *classes, Id term)
{
    return classes && (equality_has(classes->base, term) ||
                       tuple_table_find(&classes->members, &term) != NO_TUPLE);
}

static uint32_t root_of(TermClasses *classes, Id term)
{
    uint32_t member = tuple_table_add(&classes->members, &term);
    if (member == classes->roots.count) {
        idvec_push(&classes->roots, member);
        idvec_push(&classes->next, member);
        idvec_push(&classes->sizes, 1);
    }
    return classes->roots.ids[member];
}

/* Joins the two lists. The members of `loser` must have been relabelled. */
static void splice(TermClasses *classes, uint32_t winner, uint32_t loser)
{
    Id *next = classes->next.ids, after_winner = next[winner];
    next[winner] = next[loser];
    next[loser] = after_winner;
    classes->sizes.ids[winner] += classes->sizes.ids[loser];
}

static void copy_base(TermClasses *classes)
{
    const Equality *base = g_steal_pointer(&classes->base);
    for (size_t i = 0; base && i < base->n_classes; i++) {
        const Id *names = base->members + base->classes[i].begin;
        uint32_t root = root_of(classes, names[0]);
        for (size_t k = 1; k < base->classes[i].n_members; k++) {
            uint32_t member = root_of(classes, names[k]);
            classes->roots.ids[member] = root;
            splice(classes, root, member);
        }
    }
}

/* Of two representatives, the one with the greater number stays. */
static uint64_t preference(const TermClasses *classes, uint32_t root)
{
    const PlanEquality *rules = classes->rules;
    Id term = term_of(classes, root);
    size_t at = ids_lower_bound(rules->constants, 0, rules->n_constants, term);
    uint64_t is_constant = at < rules->n_constants && rules->constants[at] == term;
    uint64_t kind = TERM_LITERAL - dict_kind(classes->terms, term);
    return kind << 33 | is_constant << 32 | classes->sizes.ids[root];
}

static void unite(TermClasses *classes, Id a, Id b)
{
    copy_base(classes);
    uint32_t first = root_of(classes, a), second = root_of(classes, b);
    bool keeps_first = preference(classes, first) >= preference(classes, second);
    uint32_t winner = keeps_first ? first : second, loser = keeps_first ? second : first;
    for (uint32_t member = loser; classes->roots.ids[member] != winner;
         member = classes->next.ids[member]) {
        classes->roots.ids[member] = winner;
        idset_add(&classes->relabelled, member);
    }
    idvec_push(&classes->deposed, loser);
    splice(classes, winner, loser);
}

static void add_pair(const TermClasses *classes, PairVec *pairs, Id subject, Id object)
{
    pairs_reserve(pairs, 1, classes->budget);
    pairs->items[pairs->count++] = (Pair){subject, object};
}

static void add_to_representatives(const TermClasses *classes, const IdVec *members, PairVec *pairs)
{
    pairs_reserve(pairs, members->count, classes->budget);
    for (size_t i = 0; i < members->count; i++)
        add_pair(classes, pairs, term_of(classes, members->ids[i]),
                 term_of(classes, classes->roots.ids[members->ids[i]]));
}

static bool is_excluded(const TermClasses *classes, Id term)
{
    return classes->rules->congruence.excludes_literals &&
           dict_kind(classes->terms, term) == TERM_LITERAL;
}

void term_classes_equate(TermClasses *classes, Id subject, Id object, PairVec *copies)
{
    if (is_excluded(classes, subject))
        return;
    if (is_excluded(classes, object))
        add_pair(classes, copies, subject, object);
    else if (term_classes_find(classes, subject) != term_classes_find(classes, object))
        unite(classes, subject, object);
}

void term_classes_take_changes(TermClasses *classes, PairVec *copies, PairVec *aliases)
{
    add_to_representatives(classes, &classes->deposed, copies);
    add_to_representatives(classes, &classes->relabelled.list, aliases);
    for (size_t i = 0; classes->deposed.count && i < classes->rules->n_constants; i++) {
        Id constant = classes->rules->constants[i];
        if (classes->rules->is_read[i] && term_classes_find(classes, constant) != constant)
            add_pair(classes, copies, term_classes_find(classes, constant), constant);
    }
    classes->deposed.count = 0;
    idset_reset(&classes->relabelled);
}

Equality *term_classes_freeze(const TermClasses *classes)
{
    size_t count = classes ? classes->members.count : 0;
    if (!count)
        return NULL;
    g_autofree Alias *aliases = g_new(Alias, count);
    for (uint32_t i = 0; i < count; i++)
        aliases[i] = (Alias){term_of(classes, i), term_of(classes, classes->roots.ids[i])};
    Equality *equality = equality_new(aliases, count, classes->terms);
    budget_charge(classes->budget, equality_bytes(equality));
    return equality;
}
