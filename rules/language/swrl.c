#include "rules/language/swrl.h"

#include "engine/expr/value_space.h"
#include "engine/rdf/vocab.h"
#include "rules/language/swrl_builtins.h"
#include "rules/language/swrl_syntax.h"

/* The body of one rule while it is written. */
typedef struct {
    const Prefixes *prefixes;
    GString *patterns;
    GString *conditions; /* BINDs and FILTERs, which follow the patterns. */
    GHashTable *bound;   /* The set of the variables that have a value so far. */
    size_t n_fresh;
    GError **error;
} BodyWriter;

static bool is_unbound(const BodyWriter *writer, const char *argument)
{
    return *argument == '?' && !g_hash_table_contains(writer->bound, argument);
}

static const char *first_unbound(const BodyWriter *writer, const SwrlAtom *atom, size_t from)
{
    for (size_t i = from; i < atom->n_arguments; i++)
        if (is_unbound(writer, atom->arguments[i]))
            return atom->arguments[i];
    return NULL;
}

static bool is_pattern(const SwrlAtom *atom)
{
    return atom->kind <= SWRL_DIFFERENT;
}

static void append_triple(GString *out, const SwrlAtom *atom, const char *object)
{
    const char *predicate = atom->kind == SWRL_CLASS       ? RDF("type")
                            : atom->kind == SWRL_SAME      ? OWL("sameAs")
                            : atom->kind == SWRL_DIFFERENT ? OWL("differentFrom")
                                                           : atom->predicate;
    g_string_append_printf(out, "%s %s %s . ", atom->arguments[0], predicate, object);
}

static const char *object_of(const SwrlAtom *atom)
{
    return atom->kind == SWRL_CLASS ? atom->predicate : atom->arguments[1];
}

/* ---- The body ---- */

/* A variable that no rule has: none of theirs starts with an underscore. */
static char *fresh_variable(BodyWriter *writer)
{
    return g_strdup_printf("?_%zu", ++writer->n_fresh);
}

/* No rule set makes owl:differentFrom symmetric, or concludes it from owl:AllDifferent. */
static void write_different(BodyWriter *writer, const char *x, const char *y)
{
    g_autofree char *i = fresh_variable(writer), *j = fresh_variable(writer);
    g_string_append_printf(
        writer->patterns,
        "{ %s owl:differentFrom|^owl:differentFrom %s } UNION { [] a owl:AllDifferent ; "
        "(owl:members|owl:distinctMembers)/rdf:rest* %s, %s . %s rdf:first %s . %s rdf:first %s "
        "FILTER(!sameTerm(%s, %s)) } ",
        x, y, i, j, i, x, j, y, i, j);
}

static void write_pattern(BodyWriter *writer, const SwrlAtom *atom)
{
    const char *subject = atom->arguments[0], *object = object_of(atom);
    if (atom->kind == SWRL_SAME) {
        g_string_append_printf(writer->patterns, "%s owl:sameAs? %s . ", subject, object);
    } else if (atom->kind == SWRL_DIFFERENT) {
        write_different(writer, subject, object);
    } else if (*object == '"') {
        g_autofree char *value = fresh_variable(writer);
        append_triple(writer->patterns, atom, value);
        g_string_append_printf(writer->conditions, "FILTER(" RHO_FUNCTION("sameValue") "(%s, %s)) ",
                               value, object);
    } else {
        append_triple(writer->patterns, atom, object);
    }
    for (size_t i = 0; i < atom->n_arguments; i++)
        g_hash_table_add(writer->bound, (char *)atom->arguments[i]);
}

static void write_data_range(const BodyWriter *writer, const SwrlAtom *atom)
{
    GString *out = g_string_append(writer->conditions, "FILTER(false");
    if (atom->kind == SWRL_DATATYPE)
        g_string_append_printf(out, " || " RHO_FUNCTION("inDatatype") "(%s, %s)",
                               atom->arguments[0], atom->predicate);
    for (size_t i = 1; i < atom->n_arguments; i++)
        g_string_append_printf(out, " || " RHO_FUNCTION("sameValue") "(%s, %s)", atom->arguments[0],
                               atom->arguments[i]);
    g_string_append(out, ") ");
}

/* A result that has no value yet is bound, and any other is compared. */
static void write_builtin(const BodyWriter *writer, const SwrlAtom *atom,
                          const SwrlBuiltin *builtin)
{
    const char *result = builtin->has_result ? atom->arguments[0] : NULL;
    bool binds = result && is_unbound(writer, result);
    GString *out = g_string_append(writer->conditions, binds ? "BIND((" : "FILTER((");
    swrl_builtin_append(out, builtin, atom->arguments + builtin->has_result,
                        atom->n_arguments - builtin->has_result);
    if (result)
        g_string_append_printf(out, ") %s %s) ", binds ? "AS" : "=", result);
    else
        g_string_append(out, ")) ");
    if (binds) { /* The rule does not fire where the expression is an error. */
        g_string_append_printf(out, "FILTER(BOUND(%s)) ", result);
        g_hash_table_add(writer->bound, (char *)result);
    }
}

static bool check_condition(const BodyWriter *writer, const SwrlAtom *atom)
{
    if (!atom->predicate)
        return true;
    g_autoptr(GString) name = g_string_new(NULL);
    prefixes_append_term(writer->prefixes, name, span_of(atom->predicate));
    if (atom->kind == SWRL_DATATYPE)
        return value_space_is_known(term_split(span_of(atom->predicate)).value) ||
               error_set(writer->error, RHO_ERROR_UNSUPPORTED, "the datatype %s is not supported",
                         name->str);
    const SwrlBuiltin *builtin = swrl_builtin_find(atom->predicate);
    if (!builtin)
        return error_set(writer->error, RHO_ERROR_UNSUPPORTED, "the built-in %s is not supported",
                         name->str);
    if (atom->n_arguments < builtin->fewest + builtin->has_result ||
        atom->n_arguments - builtin->has_result > builtin->most)
        return error_set(writer->error, RHO_ERROR_INPUT,
                         "the built-in %s cannot take %zu argument%s", name->str, atom->n_arguments,
                         atom->n_arguments == 1 ? "" : "s");
    return true;
}

/* Writes the atom, unless it must wait for a variable, which it then returns. */
static const char *write_condition(const BodyWriter *writer, const SwrlAtom *atom)
{
    const SwrlBuiltin *builtin =
        atom->kind == SWRL_BUILTIN ? swrl_builtin_find(atom->predicate) : NULL;
    const char *awaited = first_unbound(writer, atom, builtin && builtin->has_result);
    if (!awaited && builtin)
        write_builtin(writer, atom, builtin);
    else if (!awaited)
        write_data_range(writer, atom);
    return awaited;
}

static bool fail_unbound(const BodyWriter *writer, const char *variable)
{
    return error_set(
        writer->error, RHO_ERROR_INPUT,
        "%s gets no value from a class atom, a property atom or the result of a built-in",
        variable);
}

/* The atoms are a conjunction in any order, so each condition waits until its inputs are bound. */
static bool write_body(BodyWriter *writer, const SwrlAtoms *body)
{
    g_autoptr(GPtrArray) waiting = g_ptr_array_new();
    for (SwrlAtom *atom = body->items; atom < body->items + body->count; atom++) {
        if (is_pattern(atom))
            write_pattern(writer, atom);
        else if (check_condition(writer, atom))
            g_ptr_array_add(waiting, atom);
        else
            return false;
    }
    while (waiting->len) {
        const char *awaited = NULL;
        guint next = 0;
        while (next < waiting->len && (awaited = write_condition(writer, waiting->pdata[next])))
            next++;
        if (awaited)
            return fail_unbound(writer, awaited);
        g_ptr_array_remove_index(waiting, next);
    }
    return true;
}

static bool write_head(const BodyWriter *writer, const SwrlAtoms *head, GString *out)
{
    for (const SwrlAtom *atom = head->items; atom < head->items + head->count; atom++) {
        if (!is_pattern(atom))
            return error_set(writer->error, RHO_ERROR_UNSUPPORTED,
                             "its head has a built-in or a data range");
        if (first_unbound(writer, atom, 0))
            return fail_unbound(writer, first_unbound(writer, atom, 0));
        append_triple(out, atom, object_of(atom));
    }
    if (!head->count)
        g_string_append(out, "false");
    return true;
}

/* ---- Rules ---- */

static void append_yaml_string(GString *out, const char *text)
{
    g_string_append_c(out, '"');
    for (; *text; text = g_utf8_next_char(text)) {
        if (g_ascii_isprint(*text) && *text != '"' && *text != '\\')
            g_string_append_c(out, *text);
        else
            g_string_append_printf(out, "\\U%08X", g_utf8_get_char(text));
    }
    g_string_append_c(out, '"');
}

/* Writes a rule file with just this rule. One with an empty body states facts. */
static bool write_rule_file(const SwrlRule *rule, const Prefixes *prefixes, GString *out,
                            GError **error)
{
    g_autoptr(GString) patterns = g_string_new(NULL), conditions = g_string_new(NULL);
    g_autoptr(GString) head = g_string_new(NULL);
    g_autoptr(GHashTable) bound = g_hash_table_new(g_str_hash, g_str_equal);
    BodyWriter writer = {.prefixes = prefixes,
                         .patterns = patterns,
                         .conditions = conditions,
                         .bound = bound,
                         .error = error};
    if (!write_body(&writer, &rule->body) || !write_head(&writer, &rule->head, head))
        return false;
    if (!patterns->len && (rule->body.count || !rule->head.count))
        return error_set(error, RHO_ERROR_UNSUPPORTED, "its body has no class or property atom");
    if (rule->body.count) {
        g_string_append(out, "rules:\n- if: ");
        append_yaml_string(out, g_string_append(patterns, conditions->str)->str);
    }
    g_string_append(out, rule->body.count ? "\n  then: " : "axioms: ");
    append_yaml_string(out, head->str);
    return true;
}

/* The text was generated, so its lines and columns would mean nothing to the user. */
static RuleSet *compile_rule_file(const GString *text, GError **error)
{
    g_autoptr(GError) inner = NULL;
    RuleSet *set = ruleset_parse(&(Source){"", text->str, text->len}, &inner);
    if (!set) {
        const char *problem = inner->message + strspn(inner->message, ":0123456789 ");
        error_set(error, (RhoErrorCode)inner->code, "%.*s", (int)strcspn(problem, "\n"), problem);
    }
    return set;
}

/* `seen` holds the texts of the rules so far, since several graphs may state one. */
static bool add_rule(RuleSet *set, GHashTable *seen, const SwrlSource *source, Id node,
                     GError **error)
{
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(GString) text = g_string_new(NULL);
    SwrlRule rule;
    bool written = swrl_parse_rule(source, node, arena, &rule, error) &&
                   write_rule_file(&rule, source->prefixes, text, error);
    if (written && !g_hash_table_add(seen, g_strdup(text->str)))
        return true;
    RuleSet *compiled = written ? compile_rule_file(text, error) : NULL;
    if (!compiled) {
        g_prefix_error(error, "in the SWRL rule `%s`: ", rule.name);
        return false;
    }
    const char *name = arena_strdup(set->arena, rule.name);
    for (size_t i = 0; i < compiled->clauses->len; i++) {
        g_array_index(compiled->clauses, Clause, i).rule = name;
        g_array_index(compiled->clauses, Clause, i).place = "SWRL";
    }
    ruleset_absorb(set, compiled);
    return true;
}

/* Graph 0 is the default graph, which holds the schema, and so has its rules. */
static SwrlSource find_rules(const Store *store, size_t index, Graph *graph, IdVec *rules)
{
    const Layer *layer = index ? store->named[index - 1] : store->default_layer;
    *graph = (Graph){.n_layers = layer != NULL, .layers = {layer}};
    SwrlSource source = {graph, store->terms, store->prefixes};
    swrl_find_rules(&source, rules);
    if (index && store->schema)
        graph->layers[graph->n_layers++] = store->schema;
    return source;
}

size_t swrl_count(const Store *store)
{
    g_auto(IdVec) rules = {0};
    for (size_t i = 0; i <= store->n_named; i++)
        find_rules(store, i, &(Graph){0}, &rules);
    return rules.count;
}

RuleSet *swrl_read(const Store *store, Budget *budget, GError **error)
{
    g_autoptr(RuleSet) set = ruleset_new();
    g_autoptr(GHashTable) seen = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    for (size_t i = 0; i <= store->n_named; i++) {
        Graph graph;
        g_auto(IdVec) rules = {0};
        SwrlSource source = find_rules(store, i, &graph, &rules);
        for (size_t k = 0; k < rules.count; k++)
            if (!budget_check(budget, error) || !add_rule(set, seen, &source, rules.ids[k], error))
                return NULL;
    }
    return g_steal_pointer(&set);
}
