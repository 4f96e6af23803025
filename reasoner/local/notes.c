#include "reasoner/local/notes.h"

#include "reasoner/core/graphs_read.h"

typedef struct {
    RhoTask *task;
    const RhoData *data;
    bool reads_default; /* The query reads the data's own default graph. */
    const Cursor *cursor;
} PendingNotes;

void note_only_named(const RhoData *data, RhoTask *task)
{
    if (data->only_named)
        task_note(task, RHO_REMEDY_UNION_GRAPH,
                  "the default graph %s, and the data is in named graphs; use GRAPH or FROM, or "
                  "merge them into the default graph",
                  data->store.schema ? "has only the schema" : "is empty");
}

static void note_empty(const void *state)
{
    const PendingNotes *pending = state;
    if (pending->reads_default)
        note_only_named(pending->data, pending->task);
    g_autofree char *type_error = cursor_type_error_note(pending->cursor);
    if (type_error)
        task_note(pending->task, 0, "%s", type_error);
}

void notes_attach(RowSource *source, const LocalRequest *request, const Query *query,
                  const Graphs *graphs, const Cursor *cursor, Arena *arena)
{
    if (!task_wants_notes(request->task))
        return;
    const RhoReasoner *reasoner = request->reasoner;
    GraphsRead read = graphs_read_by(query);
    PendingNotes *pending = ARENA_NEW(arena, PendingNotes, 1);
    *pending = (PendingNotes){
        .task = request->task,
        .data = reasoner->data,
        .reads_default =
            read.reads[PART_DEFAULT] && graphs->default_graph == reasoner->graphs.default_graph,
        .cursor = cursor,
    };
    /* Such a query can match nothing, although a COUNT still gives it a row. */
    if (pending->reads_default && !read.reads[PART_NAMED] && !reasoner->data->store.schema)
        note_only_named(reasoner->data, request->task);
    source->note_empty = note_empty;
    source->note_state = pending;
}
