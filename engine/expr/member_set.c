#include "engine/expr/member_set.h"

#include "engine/base/tuple_table.h"

/* A date or time without a zone is incomparable with those that have one and are this close. */
#define ZONE_RANGE (MAX_ZONE * TICKS_PER_MINUTE)

/* Beside the kinds of key that value_keys() gives. */
enum {
    KEY_OF_TEXT = 1 << 8,
    KEY_OF_PERIOD = 1 << 9,
    KEY_HAS_ZONE = 1 << 10
};

struct MemberSet {
    ExprNode *args;
    TupleTable keys;
    IdVec heads;    /* For each key, the position of its first entry plus one. */
    IdVec entries;  /* Pairs: an argument's number, and the next entry's position plus one. */
    IdVec unhashed; /* The arguments that every value is compared with. */
};

/* A computed term has no id, so one that is compared by its text is keyed by that. */
static size_t keys_of(const Value *value, bool is_left, ValueKey keys[2])
{
    if (value->kind >= VALUE_NUMBER && value->kind <= VALUE_DURATION)
        return value_keys(value, is_left, keys);
    keys[0][0] = KEY_OF_TEXT | value->kind;
    keys[0][1] = (uint32_t)dict_hash(value->text);
    keys[0][2] = (uint32_t)value->text.length;
    return 1;
}

static bool is_partially_ordered(const Value *value)
{
    return value->kind == VALUE_DATE_TIME && value->date_time.type != FIELDS_DATE_TIME;
}

/* The key of the period of ZONE_RANGE in which the value lies, or of one beside it. */
static void period_key(const DateTime *date_time, bool has_zone, int shift, ValueKey key)
{
    uint64_t period = (uint64_t)(date_time_instant(date_time) / ZONE_RANGE + shift);
    key[0] = KEY_OF_PERIOD | (has_zone ? KEY_HAS_ZONE : 0U) | date_time->type;
    key[1] = (uint32_t)period;
    key[2] = (uint32_t)(period >> 32U);
}

static void add_entry(MemberSet *set, const ValueKey key, Id arg)
{
    uint32_t number = tuple_table_add(&set->keys, key);
    if (number == set->heads.count)
        idvec_push(&set->heads, 0);
    idvec_append(&set->entries, (Id[]){arg, set->heads.ids[number]}, 2);
    set->heads.ids[number] = (Id)set->entries.count - 1;
}

static void add_constant(MemberSet *set, Id arg)
{
    const Value *value = &set->args[arg].value;
    ValueKey keys[2];
    for (size_t k = keys_of(value, false, keys); k-- > 0;)
        add_entry(set, keys[k], arg);
    if (is_partially_ordered(value)) {
        period_key(&value->date_time, value->date_time.has_zone, 0, keys[0]);
        add_entry(set, keys[0], arg);
    }
}

static void member_set_clear(MemberSet *set)
{
    tuple_table_clear(&set->keys);
    idvec_clear(&set->heads);
    idvec_clear(&set->entries);
    idvec_clear(&set->unhashed);
}

/* A literal of unknown value is an error with every other literal that has no language. So the
 * first constant of each kind stands for the errors of all that kind. */
MemberSet *member_set_new(Evaluator *evaluator, const ExprNode *list)
{
    Budget *budget = evaluator->budget;
    MemberSet *set = ARENA_NEW(evaluator->arena, MemberSet, 1);
    *set = (MemberSet){.args = list->args,
                       .heads.budget = budget,
                       .entries.budget = budget,
                       .unhashed.budget = budget};
    tuple_table_init(&set->keys, VALUE_KEY_WIDTH, budget);
    unsigned seen_kinds = 0;
    for (Id arg = 1; arg < list->n_args; arg++) {
        ValueKind kind = list->args[arg].value.kind;
        if (list->args[arg].expr->kind != EXPR_TERM || kind == VALUE_TRIPLE) {
            idvec_push(&set->unhashed, arg);
        } else if (seen_kinds >> kind & 1U) {
            add_constant(set, arg);
        } else {
            seen_kinds |= 1U << kind;
            idvec_push(&set->unhashed, arg);
        }
    }
    return ARENA_OWN(evaluator->arena, set, member_set_clear);
}

/* Whether comparing the value with some member that has this key gives `sought`. */
static bool key_gives(const MemberSet *set, const ValueKey key, const Value *value, Truth sought)
{
    uint32_t number = tuple_table_find(&set->keys, key);
    for (Id at = number == NO_TUPLE ? 0 : set->heads.ids[number]; at; at = set->entries.ids[at])
        if (value_equal(value, &set->args[set->entries.ids[at - 1]].value) == sought)
            return true;
    return false;
}

Truth member_set_has(const MemberSet *set, Program *program, const Value *value)
{
    if (value->kind == VALUE_ERROR)
        return TRUTH_ERROR;
    ValueKey keys[2];
    for (size_t k = keys_of(value, true, keys); k-- > 0;)
        if (key_gives(set, keys[k], value, TRUTH_TRUE))
            return TRUTH_TRUE;
    Truth result = TRUTH_FALSE;
    for (size_t i = 0; i < set->unhashed.count && result != TRUTH_TRUE; i++) {
        Truth equal = value_equal(value, node_evaluate(program, &set->args[set->unhashed.ids[i]]));
        if (equal != TRUTH_FALSE)
            result = equal;
    }
    for (int shift = -1; shift <= 1 && result == TRUTH_FALSE && is_partially_ordered(value);
         shift++) {
        period_key(&value->date_time, !value->date_time.has_zone, shift, keys[0]);
        result = key_gives(set, keys[0], value, TRUTH_ERROR) ? TRUTH_ERROR : result;
    }
    return result;
}
