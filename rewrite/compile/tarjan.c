#include "rewrite/compile/tarjan.h"

#define REPORTED G_MAXSIZE

/* A vertex on the current path. Vertices are numbered from 1 by their place on the stack. */
typedef struct {
    size_t number, lowlink;
    size_t first_edge, next_edge; /* Its edges are the last of `edges`. */
} TarjanFrame;

typedef struct {
    const SccVisitor *visitor;
    GHashTable *numbers;
    GPtrArray *stack; /* The vertices whose SCC is not yet known. */
    GPtrArray *edges;
    GArray *frames;
} TarjanSearch;

static bool enter(TarjanSearch *search, void *vertex)
{
    g_ptr_array_add(search->stack, vertex);
    g_hash_table_insert(search->numbers, vertex, GSIZE_TO_POINTER(search->stack->len));
    TarjanFrame frame = {.number = search->stack->len,
                         .lowlink = search->stack->len,
                         .first_edge = search->edges->len,
                         .next_edge = search->edges->len};
    g_array_append_val(search->frames, frame);
    return search->visitor->successors(search->visitor->data, vertex, search->edges);
}

static TarjanFrame *top(const TarjanSearch *search)
{
    return &g_array_index(search->frames, TarjanFrame, search->frames->len - 1);
}

static bool leave(TarjanSearch *search)
{
    TarjanFrame frame = *top(search);
    g_array_set_size(search->frames, search->frames->len - 1);
    g_ptr_array_set_size(search->edges, (gint)frame.first_edge);
    if (frame.lowlink < frame.number) {
        top(search)->lowlink = MIN(top(search)->lowlink, frame.lowlink);
        return true;
    }
    void *const *members = search->stack->pdata + frame.number - 1;
    size_t count = search->stack->len - (frame.number - 1);
    for (size_t i = 0; i < count; i++)
        g_hash_table_insert(search->numbers, members[i], GSIZE_TO_POINTER(REPORTED));
    bool goes_on = search->visitor->component(search->visitor->data, members, count);
    g_ptr_array_set_size(search->stack, (gint)frame.number - 1);
    return goes_on;
}

bool tarjan_search(void *root, const SccVisitor *visitor)
{
    g_autoptr(GHashTable) numbers = g_hash_table_new(NULL, NULL);
    g_autoptr(GPtrArray) stack = g_ptr_array_new();
    g_autoptr(GPtrArray) edges = g_ptr_array_new();
    g_autoptr(GArray) frames = g_array_new(FALSE, FALSE, sizeof(TarjanFrame));
    TarjanSearch search = {
        .visitor = visitor, .numbers = numbers, .stack = stack, .edges = edges, .frames = frames};
    bool goes_on = enter(&search, root);
    while (goes_on && frames->len) {
        TarjanFrame *frame = top(&search);
        if (frame->next_edge == edges->len) {
            goes_on = leave(&search);
            continue;
        }
        void *vertex = edges->pdata[frame->next_edge++];
        size_t number = GPOINTER_TO_SIZE(g_hash_table_lookup(numbers, vertex));
        if (number)
            frame->lowlink = MIN(frame->lowlink, number);
        else
            goes_on = enter(&search, vertex);
    }
    return goes_on;
}
