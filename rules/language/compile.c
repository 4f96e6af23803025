/* Compiles rules to Horn clauses, by the Lloyd-Topor transformations for disjunctive bodies and
 * conjunctive heads: one clause for each branch of the body's DNF (branches.h) and each triple of
 * the head. The output is O(branches * head triples) clauses. A rule must be range-restricted:
 * every branch binds every variable of the head.
 *
 * Example: the body `{ ?x :p ?y } UNION { ?x :q ?y }` with the head `?x a :A . ?y a :B` gives
 * four clauses, of which the first is `?x :p ?y => ?x a :A`. */
#include "rules/language/compile.h"

#include "engine/rdf/vocab.h"
#include "rules/language/branches.h"

/* One SPARQL snippet of a rule file, and its atoms. */
typedef struct {
    const RuleScope *scope;
    const YamlNode *node;
    const Query *query;
    GArray *atoms;
    GError **error;
} Snippet;

static Atom *atom_at(const Snippet *snippet, size_t index)
{
    return &g_array_index(snippet->atoms, Atom, index);
}

static Query *parse_kept(const RuleScope *scope, const YamlNode *node, const char *what,
                         SnippetParser parser, GError **error)
{
    Query *query = snippet_parse(node, what, parser, &scope->options, error);
    return query ? arena_defer(scope->set->arena, query, (GDestroyNotify)query_free) : NULL;
}

static bool is_blank(VarOrTerm arg)
{
    return arg.term && term_kind(arg.term) == TERM_BLANK;
}

/* ---- Helper predicates ---- */

static bool is_helper(const RuleScope *scope, const char *term)
{
    return term && g_hash_table_contains(scope->helpers, term);
}

static const char *helper_in_path(const RuleScope *scope, const Path *path)
{
    const char *found = NULL;
    for (size_t i = 0; i < path->n_parts && !found; i++)
        found = helper_in_path(scope, path->parts[i]);
    const Test *test = path->kind == PATH_STEP ? path->test : NULL;
    for (size_t i = 0; test && test->kind == TEST_TERMS && i < test->count; i++)
        found = is_helper(scope, test->terms[i]) ? test->terms[i] : found;
    return found;
}

static bool fail_at_helper(const Snippet *snippet, const char *helper, const char *problem)
{
    g_autoptr(GString) name = g_string_new(NULL);
    prefixes_append_term(snippet->scope->options.prefixes, name, span_of(helper));
    return snippet_fail(snippet->node, name->str, snippet->error, "the helper %s %s", name->str,
                        problem);
}

/* Removes the atom (cell, predicate, x), where `cell` has no name, and gives x in `object`. */
static bool take_link(const Snippet *snippet, VarOrTerm cell, const char *predicate,
                      VarOrTerm *object)
{
    if (cell.term ? !is_blank(cell) : !query_variable(snippet->query, cell.var)->hidden)
        return false;
    for (guint i = 0; i < snippet->atoms->len; i++) {
        const Atom *atom = atom_at(snippet, i);
        if (!atom->path && var_or_term_equal(atom->s, cell) &&
            g_strcmp0(atom->p.term, predicate) == 0) {
            *object = atom->o;
            g_array_remove_index(snippet->atoms, i);
            return true;
        }
    }
    return false;
}

/* Turns the atom at `index`, whose predicate is a helper, into an Atom of that helper. The parser
 * has spelled a list of two out as rdf:first and rdf:rest, and those atoms go. */
static bool fold_helper(const Snippet *snippet, size_t index)
{
    Atom *atom = atom_at(snippet, index);
    const char *helper = atom->helper = atom->p.term;
    VarOrTerm list = atom->o, first, second, rest, end;
    bool listed = take_link(snippet, list, RDF("first"), &first);
    if (listed &&
        !(take_link(snippet, list, RDF("rest"), &rest) &&
          take_link(snippet, rest, RDF("first"), &second) &&
          take_link(snippet, rest, RDF("rest"), &end) && g_strcmp0(end.term, RDF("nil")) == 0))
        return fail_at_helper(snippet, helper, "takes one term as its object, or a list of two");
    for (size_t i = 0; listed && i < snippet->atoms->len; i++)
        if (atom_at(snippet, i)->helper && var_or_term_equal(atom_at(snippet, i)->o, list))
            *atom_at(snippet, i) =
                (Atom){.s = atom_at(snippet, i)->s, .p = first, .o = second, .helper = helper};

    unsigned arity = listed ? 3 : 2;
    unsigned before = GPOINTER_TO_UINT(g_hash_table_lookup(snippet->scope->helpers, helper));
    if (before && before != arity)
        return fail_at_helper(snippet, helper,
                              "has a list as its object in one place, but not in all");
    g_hash_table_insert(snippet->scope->helpers, (char *)helper, GUINT_TO_POINTER(arity));
    return true;
}

static bool fold_helpers(const Snippet *snippet)
{
    for (size_t i = 0; i < snippet->atoms->len; i++) {
        const Atom *atom = atom_at(snippet, i);
        const char *misplaced = atom->path ? helper_in_path(snippet->scope, atom->path) : NULL;
        if (misplaced)
            return fail_at_helper(snippet, misplaced, "cannot be repeated in a path: write a rule");
        misplaced = is_helper(snippet->scope, atom->s.term) ? atom->s.term : atom->o.term;
        if (is_helper(snippet->scope, misplaced))
            return fail_at_helper(snippet, misplaced, "can stand only as a predicate");
        if (atom->path || atom->helper || !is_helper(snippet->scope, atom->p.term))
            continue;
        size_t before = snippet->atoms->len;
        if (!fold_helper(snippet, i))
            return false;
        i -= MIN(i, before - snippet->atoms->len); /* The atom may have moved up. */
    }
    return true;
}

bool compile_helper(const RuleScope *scope, const YamlNode *name, GError **error)
{
    if (!yaml_tree_expect(name, YAML_TREE_TEXT, "a helper", error))
        return false;
    g_autofree char *triple = g_strdup_printf("?s %s ?o", name->text);
    g_autoptr(Query) query = parse_template(
        &(Source){.name = "", .text = triple, .length = strlen(triple)}, &scope->options, NULL);
    if (!query || query->n_template != 1 || !query->template[0].p.term)
        return YAML_TREE_FAIL(name, error,
                              "a helper must be an <IRI>, or a name with a declared prefix");
    const char *term = query->template[0].p.term;
    if (!is_helper(scope, term))
        g_hash_table_insert(scope->helpers, arena_strdup(scope->set->arena, term), NULL);
    return true;
}

/* ---- Templates ---- */

/* Fills the snippet's query and atoms from a CONSTRUCT template. */
static bool read_template(Snippet *snippet, const char *what)
{
    snippet->query =
        parse_kept(snippet->scope, snippet->node, what, parse_template, snippet->error);
    if (!snippet->query)
        return false;
    for (size_t i = 0; i < snippet->query->n_template; i++) {
        const TemplateTriple *triple = &snippet->query->template[i];
        Atom atom = {triple->s, triple->p, triple->o};
        g_array_append_val(snippet->atoms, atom);
    }
    return fold_helpers(snippet);
}

static bool fail_at_variable(const Snippet *snippet, Var var, const char *problem)
{
    g_autofree char *name = g_strconcat("?", query_variable(snippet->query, var)->name, NULL);
    return snippet_fail(snippet->node, name, snippet->error, "%s %s", name, problem);
}

/* Gives a blank node a label that no other file of the set, and no data, has. */
static void relabel(const RuleScope *scope, GHashTable *labels, VarOrTerm *arg)
{
    if (!is_blank(*arg))
        return;
    if (!g_hash_table_contains(labels, arg->term)) {
        g_autofree char *label = g_strdup_printf("_:axiom%zu", ++*scope->n_blanks);
        g_hash_table_insert(labels, (char *)arg->term, arena_strdup(scope->set->arena, label));
    }
    arg->term = g_hash_table_lookup(labels, arg->term);
}

bool compile_axioms(const RuleScope *scope, const YamlNode *triples, GError **error)
{
    g_autoptr(GArray) atoms = g_array_new(FALSE, FALSE, sizeof(Atom));
    g_autoptr(GHashTable) labels = g_hash_table_new(g_str_hash, g_str_equal);
    Snippet snippet = {.scope = scope, .node = triples, .atoms = atoms, .error = error};
    if (!read_template(&snippet, "`axioms`"))
        return false;
    for (size_t i = 0; i < atoms->len; i++) {
        VarOrTerm *args[] = {&atom_at(&snippet, i)->s, &atom_at(&snippet, i)->p,
                             &atom_at(&snippet, i)->o};
        for (size_t k = 0; k < G_N_ELEMENTS(args); k++) {
            if (!args[k]->term)
                return fail_at_variable(&snippet, args[k]->var,
                                        "is a variable, which an axiom cannot have: write a rule");
            relabel(scope, labels, args[k]);
        }
    }
    g_array_append_vals(scope->set->axioms, atoms->data, atoms->len);
    return true;
}

/* Renumbers a variable of the head as in `body`, all of whose branches bind those of `bound`. */
static bool bind_head_arg(const Snippet *head, VarOrTerm *arg, const Query *body, uint64_t bound)
{
    if (is_blank(*arg))
        return snippet_fail(head->node, "_: [ (", head->error,
                            "`then` cannot have a blank node: a rule that makes new terms might "
                            "never end");
    if (arg->term)
        return true;
    const char *name = query_variable(head->query, arg->var)->name;
    for (Var var = 0; var < body->variables->len; var++) {
        const Variable *variable = query_variable(body, var);
        if (variable->hidden || !g_str_equal(variable->name, name))
            continue;
        if (!(bound >> var & 1U))
            return fail_at_variable(head, arg->var, "is not bound by every branch of `if`");
        arg->var = var;
        return true;
    }
    return fail_at_variable(head, arg->var, "is not bound by `if`");
}

static bool read_head(Snippet *head, const Query *body, uint64_t bound)
{
    if (!read_template(head, "`then`"))
        return false;
    if (!head->atoms->len)
        return YAML_TREE_FAIL(head->node, head->error, "`then` needs a triple, or `false`");
    for (size_t i = 0; i < head->atoms->len; i++) {
        Atom *atom = atom_at(head, i);
        if (!bind_head_arg(head, &atom->s, body, bound) ||
            !bind_head_arg(head, &atom->p, body, bound) ||
            !bind_head_arg(head, &atom->o, body, bound))
            return false;
    }
    return true;
}

/* ---- Rules ---- */

static bool is_false(const YamlNode *node)
{
    if (node->kind != YAML_TREE_TEXT)
        return false;
    g_autofree char *text = g_strdup(node->text);
    return g_ascii_strcasecmp(g_strstrip(text), "false") == 0;
}

/* Sets `bound` to the variables that all branches bind. */
static GPtrArray *read_body(const RuleScope *scope, const YamlNode *node, const Query *query,
                            uint64_t *bound, GError **error)
{
    if (query->variables->len > CLAUSE_MAX_VARIABLES) {
        error_at(error, RHO_ERROR_LIMIT, node->source, node->begin,
                 "a rule can have at most %d variables", CLAUSE_MAX_VARIABLES);
        return NULL;
    }
    g_autoptr(GPtrArray) branches = branches_of(query, node, error);
    *bound = UINT64_MAX;
    for (size_t i = 0; branches && i < branches->len; i++) {
        const RuleBranch *branch = branches->pdata[i];
        if (!branch->atoms->len) {
            YAML_TREE_FAIL(node, error, "`if` needs a pattern; put plain facts under `axioms`");
            return NULL;
        }
        Snippet snippet = {
            .scope = scope, .node = node, .query = query, .atoms = branch->atoms, .error = error};
        if (!fold_helpers(&snippet))
            return NULL;
        *bound &= branch_variables(branch);
    }
    return g_steal_pointer(&branches);
}

static void add_clauses(RuleSet *set, Clause clause, const RuleBranch *branch, const GArray *heads)
{
    clause.n_atoms = branch->atoms->len;
    clause.atoms = arena_copy(set->arena, branch->atoms->data, clause.n_atoms * sizeof(Atom));
    clause.n_filters = branch->filters->len;
    clause.filters =
        arena_copy(set->arena, branch->filters->pdata, clause.n_filters * sizeof(Expr *));
    for (size_t i = 0; i < MAX(heads->len, 1); i++) {
        if (heads->len)
            clause.head = arena_copy(set->arena, &g_array_index(heads, Atom, i), sizeof(Atom));
        g_array_append_val(set->clauses, clause);
    }
}

bool compile_rule(const RuleScope *scope, const Clause *origin, const YamlNode *body,
                  const YamlNode *head, GError **error)
{
    Clause clause = *origin;
    clause.query = parse_kept(scope, body, "`if`", parse_pattern, error);
    if (!clause.query)
        return false;
    uint64_t bound;
    g_autoptr(GPtrArray) branches = read_body(scope, body, clause.query, &bound, error);
    g_autoptr(GArray) heads = g_array_new(FALSE, FALSE, sizeof(Atom));
    Snippet snippet = {.scope = scope, .node = head, .atoms = heads, .error = error};
    if (!branches || (!is_false(head) && !read_head(&snippet, clause.query, bound)))
        return false;
    for (size_t i = 0; i < branches->len; i++)
        add_clauses(scope->set, clause, branches->pdata[i], heads);
    return true;
}
