/* Outlines of proofs as text and as JSON. */
#include "rules/proof/outline.h"

enum {
    MAX_DEPTH = 12 /* A deeper line gets a tree of its own, so that lines stay short. */
};

typedef struct {
    const Outline *outline;
    GString *out;
    GString *indent;
    bool *placed;  /* For each line, whether its premises are shown or waiting to be. */
    GArray *roots; /* The lines that start a tree. */
} ProofPrinter;

const char *outline_status(const OutlineLine *line)
{
    static const char *const NAMES[] = {
        [PROOF_ASSERTED] = "asserted", [PROOF_AXIOM] = "axiom",     [PROOF_RULE] = "inferred",
        [PROOF_HOLDS] = "inferred",    [PROOF_MISSING] = "missing", [PROOF_ABSENT] = "absent",
        [PROOF_COMPUTED] = "computed", [PROOF_COUNTED] = "counted",
    };
    return NAMES[line->step->kind];
}

/* Appends a line, and returns whether its premises belong below it. */
static bool append_line(const ProofPrinter *printer, size_t index, unsigned depth)
{
    const OutlineLine *line = &printer->outline->lines[index];
    g_string_append_printf(printer->out, "%s  [%s", line->text,
                           line->n_rules ? "" : outline_status(line));
    for (size_t i = 0; i < line->n_rules; i++)
        g_string_append_printf(printer->out, "%s%s", i ? ", " : "", line->rules[i]);
    bool repeated = line->n_premises && depth && printer->placed[index];
    bool deferred = line->n_premises && !repeated && depth == MAX_DEPTH;
    printer->placed[index] = true;
    if (deferred)
        g_array_append_val(printer->roots, index);
    g_string_append(printer->out, repeated   ? ", shown elsewhere]\n"
                                  : deferred ? ", shown below]\n"
                                             : "]\n");
    return !repeated && !deferred;
}

static void append_tree(const ProofPrinter *printer, size_t index, unsigned depth)
{
    if (!append_line(printer, index, depth))
        return;
    const OutlineLine *line = &printer->outline->lines[index];
    size_t length = printer->indent->len;
    for (size_t i = 0; i < line->n_premises; i++) {
        bool last = i + 1 == line->n_premises;
        g_string_append_printf(printer->out, "%s%s", printer->indent->str, last ? "└─ " : "├─ ");
        g_string_append(printer->indent, last ? "   " : "│  ");
        append_tree(printer, line->premises[i], depth + 1);
        g_string_truncate(printer->indent, length);
    }
}

void outline_append_tree(const Outline *outline, GString *out)
{
    g_autoptr(GString) indent = g_string_new(NULL);
    g_autofree bool *placed = g_new0(bool, outline->n_lines);
    g_autoptr(GArray) roots = g_array_new(FALSE, TRUE, sizeof(size_t));
    ProofPrinter printer = {
        .outline = outline, .out = out, .indent = indent, .placed = placed, .roots = roots};
    g_array_set_size(roots, MIN(outline->n_lines, 1));
    for (size_t i = 0; i < roots->len; i++) {
        g_string_append(out, i ? "\n" : "");
        append_tree(&printer, g_array_index(roots, size_t, i), 0);
    }
}

char *proof_format(const Proof *proof, const Prefixes *prefixes)
{
    g_autoptr(Arena) arena = arena_new();
    Outline outline = outline_new(proof, &(OwlNotation){proof->ontology, prefixes}, arena);
    GString *out = g_string_new(NULL);
    outline_append_tree(&outline, out);
    return g_string_free(out, FALSE);
}

void outline_write_fact(const OutlineLine *line, JsonWriter *json)
{
    const ProofStep *step = line->step;
    json_writer_string(json, "text", line->text);
    if (step->subject && !step->parameter) {
        json_writer_begin_array(json, "triple");
        json_writer_string(json, NULL, step->subject);
        json_writer_string(json, NULL, step->predicate);
        json_writer_string(json, NULL, step->object);
        json_writer_end_array(json);
    } else {
        json_writer_null(json, "triple");
    }
    json_writer_string(json, "status", outline_status(line));
}

void outline_write_json(const Outline *outline, JsonWriter *json, const char *key)
{
    json_writer_begin_array(json, key);
    for (const OutlineLine *line = outline->lines; line != outline->lines + outline->n_lines;
         line++) {
        json_writer_begin_object(json, NULL);
        outline_write_fact(line, json);
        json_writer_begin_array(json, "rules");
        for (size_t i = 0; i < line->n_rules; i++)
            json_writer_string(json, NULL, line->rules[i]);
        json_writer_end_array(json);
        json_writer_begin_array(json, "premises");
        for (size_t i = 0; i < line->n_premises; i++)
            json_writer_count(json, NULL, line->premises[i]);
        json_writer_end_array(json);
        json_writer_end_object(json);
    }
    json_writer_end_array(json);
}
