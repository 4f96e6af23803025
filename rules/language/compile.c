/* Compiles rules to clauses, by the Lloyd-Topor transformations for disjunctive bodies and
 * conjunctive heads: one clause for each branch of the body's DNF (branches.h) and each triple of
 * the head. The output is O(branches * head triples) clauses. A rule must be range-restricted:
 * every variable of the head is in scope in every branch.
 *
 * Example: the body `{ ?x :p ?y } UNION { ?x :q ?y }` with the head `?x a :A . ?y a :B` gives
 * four clauses, of which the first is `?x :p ?y => ?x a :A`. */
#include "rules/language/compile.h"

#include "engine/rdf/vocab.h"
#include "rules/language/branches.h"
#include "rules/language/skolem.h"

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

/* ---- Heads ---- */

/* A rule's head, over variables of its own. */
typedef struct {
    Snippet snippet;
    const Query *body;
    uint64_t bound;                           /* The body's variables that all branches have. */
    uint64_t blanks;                          /* The head's variables that are blank nodes. */
    uint64_t arguments[CLAUSE_MAX_VARIABLES]; /* By blank node: what it is a function of. */
    Var in_body[CLAUSE_MAX_VARIABLES];        /* By other variable: its number in the body. */
    uint64_t used;                            /* Those numbers. */
} Head;

static bool read_head_arg(Head *head, VarOrTerm *arg)
{
    if (is_blank(*arg)) {
        *arg = (VarOrTerm){.var = template_blank_variable(arg->term)};
        head->blanks |= variable_bit(arg->var);
        return true;
    }
    if (arg->term)
        return true;
    const char *name = query_variable(head->snippet.query, arg->var)->name;
    bool is_known = false;
    for (Var var = 0; var < head->body->variables->len; var++) {
        const Variable *variable = query_variable(head->body, var);
        if (variable->hidden || !g_str_equal(variable->name, name))
            continue;
        is_known = true;
        if (head->bound >> var & 1U) {
            head->in_body[arg->var] = var;
            head->used |= variable_bit(var);
            return true;
        }
    }
    return fail_at_variable(&head->snippet, arg->var,
                            is_known ? "is not bound by every branch of `if`"
                                     : "is not bound by `if`");
}

static bool check_variables(const YamlNode *node, bool within, GError **error)
{
    return within || error_at(error, RHO_ERROR_LIMIT, node->source, node->begin,
                              "a rule can have at most %d variables, computed values included",
                              CLAUSE_MAX_VARIABLES);
}

static bool read_head(Head *head)
{
    Snippet *snippet = &head->snippet;
    if (!read_template(snippet, "`then`"))
        return false;
    if (!snippet->atoms->len)
        return YAML_TREE_FAIL(snippet->node, snippet->error, "`then` needs a triple, or `false`");
    if (!check_variables(snippet->node, snippet->query->variables->len <= CLAUSE_MAX_VARIABLES,
                         snippet->error))
        return false;
    for (size_t i = 0; i < snippet->atoms->len; i++) {
        Atom *atom = atom_at(snippet, i);
        if (!read_head_arg(head, &atom->s) || !read_head_arg(head, &atom->p) ||
            !read_head_arg(head, &atom->o))
            return false;
    }
    return true;
}

/* Adds the step that makes a blank node of the head, and returns its slot. */
static Var add_skolem_step(const Head *head, Var blank, SlotAllocator *allocator,
                           RuleBranch *branch)
{
    g_autofree char *symbol = g_strdup_printf("/%u", blank);
    Var *arguments = ARENA_NEW(allocator->query->arena, Var, CLAUSE_MAX_VARIABLES);
    RuleStep step = {.kind = STEP_SKOLEM,
                     .target = slot_for(allocator, &head->arguments[blank], NO_MODEL),
                     .symbol = arena_strdup(allocator->query->arena, symbol),
                     .arguments = arguments};
    for (uint64_t rest = head->arguments[blank]; rest; rest &= rest - 1) {
        arguments[step.n_arguments] = branch->slots[__builtin_ctzll(rest)];
        step.inputs |= variable_bit(arguments[step.n_arguments++]);
    }
    g_array_append_val(branch->steps, step);
    return step.target;
}

/* The head's atom over the slots of a branch, which gains a step for each blank node in it. */
static Atom instantiate(const Head *head, Atom atom, SlotAllocator *allocator, RuleBranch *branch)
{
    VarOrTerm *args[] = {&atom.s, &atom.p, &atom.o};
    for (size_t i = 0; i < G_N_ELEMENTS(args); i++) {
        Var var = args[i]->var;
        if (!args[i]->term)
            args[i]->var = head->blanks >> var & 1U ? add_skolem_step(head, var, allocator, branch)
                                                    : branch->slots[head->in_body[var]];
    }
    return atom;
}

/* ---- Rules ---- */

static bool is_false(const YamlNode *node)
{
    if (node->kind != YAML_TREE_TEXT)
        return false;
    g_autofree char *text = g_strdup(node->text);
    return g_ascii_strcasecmp(g_strstrip(text), "false") == 0;
}

static bool fold_body_helpers(GArray *atoms, const void *data)
{
    Snippet snippet = *(const Snippet *)data;
    snippet.atoms = atoms;
    return fold_helpers(&snippet);
}

/* Sets `bound` to the variables that are in scope in all branches. */
static GPtrArray *read_body(const Snippet *snippet, const Clause *origin, SlotAllocator *allocator,
                            uint64_t *bound)
{
    const YamlNode *node = snippet->node;
    size_t n_variables = origin->query->variables->len;
    if (!check_variables(node, n_variables <= CLAUSE_MAX_VARIABLES, snippet->error))
        return NULL;
    RuleBody body = {.origin = origin,
                     .node = node,
                     .allocator = allocator,
                     .axioms = snippet->scope->set->axioms,
                     .finish_atoms = fold_body_helpers,
                     .data = snippet};
    g_autoptr(GPtrArray) branches = branches_of(&body, snippet->error);
    *bound = n_variables ? UINT64_MAX >> (CLAUSE_MAX_VARIABLES - n_variables) : 0;
    for (size_t i = 0; branches && i < branches->len; i++) {
        const RuleBranch *branch = branches->pdata[i];
        if (!branch->atoms->len && !branch->steps->len) {
            YAML_TREE_FAIL(node, snippet->error,
                           "`if` needs a pattern; put plain facts under `axioms`");
            return NULL;
        }
        *bound &= branch->scope;
    }
    return g_steal_pointer(&branches);
}

/* The clauses of one branch share their atoms and filters. */
static void add_clauses(const Head *head, const Clause *origin, SlotAllocator *allocator,
                        RuleBranch *branch)
{
    RuleSet *set = head->snippet.scope->set;
    const Clause body = branch_to_clause(branch, origin);
    if (!head->snippet.atoms->len)
        g_array_append_val(set->clauses, body);
    for (size_t i = 0; i < head->snippet.atoms->len; i++) {
        Atom atom = instantiate(head, *atom_at(&head->snippet, i), allocator, branch);
        Clause clause = body;
        clause.head = arena_copy(set->arena, &atom, sizeof atom);
        clause.n_steps = branch->steps->len;
        clause.steps =
            arena_copy(set->arena, branch->steps->data, clause.n_steps * sizeof(RuleStep));
        uint64_t bindable = branch_variables(branch);
        for (size_t k = 0; k < clause.n_steps; k++)
            bindable |= step_outputs(&clause.steps[k]);
        if (!(atom_variables(&atom) & ~bindable)) /* Else it has an UNDEF of VALUES. */
            g_array_append_val(set->clauses, clause);
        g_array_set_size(branch->steps, body.n_steps);
    }
}

bool compile_rule(const RuleScope *scope, const Clause *origin, const YamlNode *body,
                  const YamlNode *head, const YamlNode *new_nodes, GError **error)
{
    SlotAllocator allocator = {.query = parse_kept(scope, body, "`if`", parse_pattern, error)};
    if (!allocator.query)
        return false;
    Clause clause = *origin;
    clause.query = allocator.query;
    g_autoptr(GArray) atoms = g_array_new(FALSE, FALSE, sizeof(Atom));
    Head conclusion = {.snippet = {.scope = scope, .node = head, .atoms = atoms, .error = error},
                       .body = clause.query};
    Snippet premise = {.scope = scope, .node = body, .query = clause.query, .error = error};
    g_autoptr(GPtrArray) branches = read_body(&premise, &clause, &allocator, &conclusion.bound);
    if (!branches || !check_variables(body, !allocator.exhausted, error) ||
        (!is_false(head) && !read_head(&conclusion)) ||
        !skolem_read_arguments(new_nodes, conclusion.snippet.query, clause.query, conclusion.bound,
                               conclusion.used, conclusion.arguments, error))
        return false;
    GArray *clauses = scope->set->clauses;
    size_t first = clauses->len;
    for (size_t i = 0; i < branches->len; i++)
        add_clauses(&conclusion, &clause, &allocator, branches->pdata[i]);
    if (conclusion.blanks && clauses->len > first)
        skolem_name_functions(scope->set->arena, &g_array_index(clauses, Clause, first),
                              clauses->len - first);
    return check_variables(head, !allocator.exhausted, error);
}
