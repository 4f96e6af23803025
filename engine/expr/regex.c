/* PCRE2 can be interrupted only at a callout, and callouts are slow. So a search first runs a
 * pattern whose only callout is at each start position, under a low limit on backtracking steps. If
 * it passes that limit, it starts again with a pattern that has a callout wherever backtracking can
 * resume. The work between two polls of the budget is then bounded, and at most doubled in all.
 *
 * Example: `^(a|aa)+$` runs as it is on "aaaa". On 60 letters and a "!" it passes the low limit,
 * and runs again as `^(a|(?C)aa)+(?C)$`. */
#include "engine/expr/regex.h"

#include "engine/expr/regex_syntax.h"
#include "engine/expr/span_search.h"
#include "engine/expr/spans.h"

#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>

enum {
    BASE_STEPS = 10000000, /* From one place in the text; more for a long text. */
    STEPS_PER_BYTE = 100,
    /* One step may scan the whole text, so a long text gets fewer steps without a callout. */
    UNPOLLED_BYTES = 4 << 20,
    UNPOLLED_STEPS_MIN = 32,
    UNPOLLED_STEPS_MAX = 50000,
    CALLOUTS_PER_POLL = 64, /* Fewer for a text that is longer than BYTES_PER_CALLOUT. */
    BYTES_PER_CALLOUT = 256 << 10,
    FIRST_STACK_BYTES = 128 << 10,
    BACKTRACKING_BYTES = 256 << 20, /* Of the JIT stack, or of the interpreter's heap. */
    UNCHARGED_OUTPUT_BYTES = 64 << 10,
    MESSAGE_BYTES = 256,
};

struct Regex {
    GString *pattern;
    RegexFlags flags;
    pcre2_code *code;
    pcre2_code *polled_code; /* Made on first use. It is `code` if it would be too big. */
    pcre2_general_context *allocator;
    pcre2_match_data *match;
    pcre2_match_context *context;
    pcre2_jit_stack *stack; /* NULL while PCRE2's own small one will do. */
    Budget *budget;
    size_t stack_bytes;
    size_t jit_bytes;
    size_t n_callouts; /* Since the last poll. */
    uint32_t n_groups;
    bool matching;
    bool stopped; /* It has failed the budget, or seen it fail. */
};

typedef union {
    size_t size;
    max_align_t alignment;
} AllocationHeader;

/* Past the limit, only a match is refused memory: all else is small. */
static void *allocate(size_t size, void *data)
{
    const Regex *regex = data;
    if (!budget_charge(regex->budget, size) && regex->matching) {
        budget_release(regex->budget, size);
        return NULL;
    }
    AllocationHeader *header = g_malloc(sizeof *header + size);
    header->size = size;
    return header + 1;
}

static void deallocate(void *memory, void *data)
{
    if (!memory)
        return;
    AllocationHeader *header = (AllocationHeader *)memory - 1;
    budget_release(((const Regex *)data)->budget, header->size);
    g_free(header);
}

static int poll_budget(pcre2_callout_block *block, void *data)
{
    Regex *regex = data;
    regex->n_callouts += 1 + block->subject_length / BYTES_PER_CALLOUT;
    if (regex->n_callouts < CALLOUTS_PER_POLL)
        return 0;
    regex->n_callouts = 0;
    return budget_ok(regex->budget) ? 0 : PCRE2_ERROR_CALLOUT;
}

static GError *error_of(RhoErrorCode code, const char *what, int status)
{
    PCRE2_UCHAR reason[MESSAGE_BYTES] = "";
    pcre2_get_error_message(status, reason, sizeof reason);
    return g_error_new(RHO_ERROR, code, "%s: %s", what, (const char *)reason);
}

static bool is_size_limit(int status)
{
    return status == PCRE2_ERROR_PATTERN_TOO_LARGE || status == PCRE2_ERROR_QUANTIFIER_TOO_BIG ||
           status == PCRE2_ERROR_PARENTHESES_NEST_TOO_DEEP ||
           status == PCRE2_ERROR_PATTERN_TOO_COMPLICATED ||
           status == PCRE2_ERROR_LOOKBEHIND_TOO_COMPLICATED ||
           status == PCRE2_ERROR_TOO_MANY_CAPTURES;
}

static void compile_to_machine_code(Regex *regex, pcre2_code *code)
{
    size_t bytes = 0;
    (void)pcre2_jit_compile(code, PCRE2_JIT_COMPLETE); /* Where it fails, PCRE2 interprets. */
    pcre2_pattern_info(code, PCRE2_INFO_JITSIZE, &bytes);
    budget_charge(regex->budget, bytes);
    regex->jit_bytes += bytes;
}

static pcre2_code *compile(Regex *regex, bool polls, GError **error)
{
    RegexFlags flags = regex->flags;
    flags.polls = polls;
    g_autoptr(GString) text = g_string_new("(*LF)(?C)(?:");
    if (!regex_translate((Span){regex->pattern->str, regex->pattern->len}, flags, regex->budget,
                         text, error))
        return NULL;
    g_string_append_c(text, ')');
    uint32_t options =
        PCRE2_UTF | PCRE2_UCP | PCRE2_MATCH_UNSET_BACKREF | (flags.dot_all ? PCRE2_DOTALL : 0) |
        (flags.multiline ? PCRE2_MULTILINE : 0) | (flags.ignore_case ? PCRE2_CASELESS : 0);
    int status = 0;
    PCRE2_SIZE offset = 0;
    pcre2_compile_context *context = pcre2_compile_context_create(regex->allocator);
    pcre2_code *code =
        pcre2_compile((PCRE2_SPTR)text->str, text->len, options, &status, &offset, context);
    pcre2_compile_context_free(context);
    if (code)
        compile_to_machine_code(regex, code);
    else if (is_size_limit(status))
        g_propagate_error(error,
                          error_of(RHO_ERROR_LIMIT, "a regular expression is too big", status));
    else
        g_propagate_error(error, error_of(RHO_ERROR_INPUT, "bad regular expression", status));
    return code;
}

Regex *regex_new(Span pattern, Span flags, Budget *budget, GError **error)
{
    g_autoptr(Regex) regex = g_new0(Regex, 1);
    regex->budget = budget;
    regex->pattern = g_string_new_len(pattern.data, (gssize)pattern.length);
    regex->allocator = pcre2_general_context_create(allocate, deallocate, regex);
    if (!regex_read_flags(flags, &regex->flags, error))
        return NULL;
    regex->code = compile(regex, false, error);
    if (!regex->code)
        return NULL;
    regex->match = pcre2_match_data_create_from_pattern(regex->code, regex->allocator);
    regex->context = pcre2_match_context_create(regex->allocator);
    regex->n_groups = pcre2_get_ovector_count(regex->match) - 1;
    pcre2_set_callout(regex->context, poll_budget, regex);
    pcre2_set_heap_limit(regex->context, BACKTRACKING_BYTES >> 10);
    pcre2_set_depth_limit(regex->context, UINT32_MAX);
    return g_steal_pointer(&regex);
}

void regex_free(Regex *regex)
{
    if (!regex)
        return;
    pcre2_match_context_free(regex->context);
    pcre2_match_data_free(regex->match);
    pcre2_jit_stack_free(regex->stack);
    if (regex->polled_code != regex->code)
        pcre2_code_free(regex->polled_code);
    pcre2_code_free(regex->code);
    pcre2_general_context_free(regex->allocator);
    budget_release(regex->budget, regex->stack_bytes + regex->jit_bytes);
    g_string_free(regex->pattern, TRUE);
    g_free(regex);
}

/* Doubles the JIT stack, unless a limit forbids it. */
static bool grow_stack(Regex *regex)
{
    size_t bytes = MAX(2 * regex->stack_bytes, FIRST_STACK_BYTES);
    if (bytes > BACKTRACKING_BYTES)
        return false;
    pcre2_jit_stack_free(regex->stack);
    bool allowed = budget_charge(regex->budget, bytes - regex->stack_bytes);
    regex->stack_bytes = bytes;
    regex->stack = allowed ? pcre2_jit_stack_create(bytes, bytes, regex->allocator) : NULL;
    pcre2_jit_stack_assign(regex->context, NULL, regex->stack);
    return regex->stack != NULL;
}

static inline int run(Regex *regex, const pcre2_code *code, Span text, size_t from, size_t steps)
{
    pcre2_set_match_limit(regex->context, (uint32_t)MIN(steps, INT32_MAX));
    bool is_valid = from || span_is_ascii(text); /* PCRE2's check of UTF-8 is much slower. */
    for (uint32_t options = is_valid ? PCRE2_NO_UTF_CHECK : 0;; options = PCRE2_NO_UTF_CHECK) {
        regex->matching = true;
        int status = pcre2_match(code, (PCRE2_SPTR)text.data, text.length, from, options,
                                 regex->match, regex->context);
        regex->matching = false;
        if (status != PCRE2_ERROR_JIT_STACKLIMIT || !grow_stack(regex))
            return status;
    }
}

static int run_polled(Regex *regex, Span text, size_t from)
{
    if (!regex->polled_code)
        regex->polled_code = compile(regex, true, NULL);
    if (!regex->polled_code)
        regex->polled_code = regex->code;
    return run(regex, regex->polled_code, text, from, BASE_STEPS + text.length * STEPS_PER_BYTE);
}

static bool search(Regex *regex, Span text, size_t from)
{
    if (regex->stopped)
        return false;
    size_t steps = text.length <= UNPOLLED_BYTES / UNPOLLED_STEPS_MAX
                       ? UNPOLLED_STEPS_MAX
                       : MAX(UNPOLLED_BYTES / text.length, UNPOLLED_STEPS_MIN);
    int status = run(regex, regex->code, text, from, steps);
    if (status == PCRE2_ERROR_MATCHLIMIT)
        status = run_polled(regex, text, from);
    if (status < PCRE2_ERROR_NOMATCH) {
        regex->stopped = true;
        budget_fail(regex->budget,
                    error_of(RHO_ERROR_LIMIT, "a regular expression backtracks too much", status));
    }
    return status >= 0;
}

bool regex_matches(Regex *regex, Span text)
{
    return search(regex, text, 0);
}

static bool is_valid_replacement(Span text)
{
    while (text.length) {
        if (span_take(&text, '\\')) {
            if (!span_take(&text, '\\') && !span_take(&text, '$'))
                return false;
        } else if (span_take(&text, '$')) {
            if (span_take_digit(&text) < 0)
                return false;
        } else {
            text = span_after(text, 1);
        }
    }
    return true;
}

/* After a $: takes the digits that name a group, and appends what it matched, if anything. */
static void append_group(const Regex *regex, Span text, Span *replacement, GString *out)
{
    size_t group = span_take_digit(replacement);
    while (replacement->length && g_ascii_isdigit(replacement->data[0]) &&
           group * 10 + (replacement->data[0] - '0') <= MAX(regex->n_groups, 9))
        group = group * 10 + span_take_digit(replacement);
    const PCRE2_SIZE *ends = pcre2_get_ovector_pointer(regex->match);
    if (group <= regex->n_groups && ends[2 * group] != PCRE2_UNSET)
        g_string_append_len(out, text.data + ends[2 * group],
                            ends[2 * group + 1] - ends[2 * group]);
}

static void append_replacement(const Regex *regex, Span text, Span replacement, size_t most_bytes,
                               GString *out)
{
    while (replacement.length && out->len <= most_bytes) {
        if (!regex->flags.literal && span_take(&replacement, '$')) {
            append_group(regex, text, &replacement, out);
            continue;
        }
        if (!regex->flags.literal)
            span_take(&replacement, '\\');
        g_string_append_c(out, replacement.data[0]);
        replacement = span_after(replacement, 1);
    }
}

bool regex_replace(Regex *regex, Span text, Span replacement, size_t most_bytes, GString *out)
{
    if ((!regex->flags.literal && !is_valid_replacement(replacement)) ||
        search(regex, span_of(""), 0))
        return false;
    const PCRE2_SIZE *ends = pcre2_get_ovector_pointer(regex->match);
    size_t done = 0;
    size_t charged = 0;
    bool valid = true;
    while (valid && out->len <= most_bytes && search(regex, text, done)) {
        valid = ends[0] != ends[1]; /* \b or a look-around can match nothing. */
        g_string_append_len(out, text.data + done, ends[0] - done);
        append_replacement(regex, text, replacement, most_bytes, out);
        done = ends[1];
        if (out->len - charged > UNCHARGED_OUTPUT_BYTES) {
            budget_charge(regex->budget, out->len - charged);
            charged = out->len;
            regex->stopped = !budget_ok(regex->budget);
        }
    }
    budget_release(regex->budget, charged);
    g_string_append_len(out, text.data + done, text.length - done);
    return valid && !regex->stopped;
}
