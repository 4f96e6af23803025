#include "engine/store/equality.h"

static int compare_aliases(const void *left, const void *right, void *terms)
{
    const Alias *a = left, *b = right;
    if (a->representative != b->representative)
        return a->representative < b->representative ? -1 : 1;
    unsigned x = a->name == a->representative ? 0 : dict_kind(terms, a->name);
    unsigned y = b->name == b->representative ? 0 : dict_kind(terms, b->name);
    return x != y ? (int)x - (int)y : (a->name > b->name) - (a->name < b->name);
}

static size_t position_of(const Equality *equality, Id term)
{
    return ids_lower_bound(equality->aliased->ids, 0, equality->aliased->count, term);
}

Equality *equality_new(Alias *aliases, size_t count, const Dict *terms)
{
    g_qsort_with_data(aliases, (int)count, sizeof *aliases, compare_aliases, (void *)terms);
    Equality *equality = g_new(Equality, 1);
    *equality = (Equality){.class_of = g_new(uint32_t, count),
                           .classes = g_new(EqualityClass, count / 2),
                           .members = g_new(Id, count)};
    for (size_t i = 0; i < count; i++)
        equality->members[i] = aliases[i].name;
    equality->aliased = frozen_set_new(equality->members, count);
    for (size_t i = 0; i < count; i++) {
        if (aliases[i].name == aliases[i].representative)
            equality->classes[equality->n_classes++] = (EqualityClass){.begin = (uint32_t)i};
        EqualityClass *class = &equality->classes[equality->n_classes - 1];
        TermKind kind = dict_kind(terms, aliases[i].name);
        class->n_iris += kind == TERM_IRI;
        class->n_subjects += kind != TERM_LITERAL;
        class->n_members++;
        equality->has_literals |= kind == TERM_LITERAL;
        equality->class_of[position_of(equality, aliases[i].name)] = equality->n_classes - 1;
    }
    return equality;
}

void equality_free(Equality *equality)
{
    if (!equality)
        return;
    layer_free(equality->aliases);
    layer_free(equality->copies);
    frozen_set_unref(equality->aliased);
    g_free(equality->class_of);
    g_free(equality->classes);
    g_free(equality->members);
    g_free(equality);
}

size_t equality_bytes(const Equality *equality)
{
    size_t each = sizeof(uint32_t) + sizeof(Id) + sizeof(EqualityClass) / 2;
    return equality ? frozen_set_bytes(equality->aliased) + equality->aliased->count * each : 0;
}

static const EqualityClass *class_of(const Equality *equality, Id term)
{
    return &equality->classes[equality->class_of[position_of(equality, term)]];
}

Id equality_representative(const Equality *equality, Id term)
{
    return equality_has(equality, term) ? equality->members[class_of(equality, term)->begin] : term;
}

Names equality_names(const Equality *equality, const Id *term, unsigned kinds)
{
    if (!equality_has(equality, *term))
        return (Names){term, 1};
    const EqualityClass *class = class_of(equality, *term);
    const Id *members = equality->members + class->begin;
    size_t count = kinds == PREDICATE_KINDS ? class->n_iris
                   : kinds == SUBJECT_KINDS ? class->n_subjects
                                            : class->n_members;
    return (Names){members, members[0] == *term ? count : 0};
}

void equality_add_names(const Equality *equality, IdSet *set)
{
    for (size_t i = 0; equality && i < set->list.count; i++) {
        Id term = set->list.ids[i];
        if (!equality_has(equality, term))
            continue;
        /* Another name adds the representative, which adds the class when its own turn comes. */
        Names names = equality_names(equality, &term, OBJECT_KINDS);
        if (names.count)
            idset_add_all(set, names.ids, names.count);
        else
            idset_add(set, equality_representative(equality, term));
    }
}
