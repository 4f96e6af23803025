/* rhopath: SPARQL under RDFS, OWL 2 RL or your own rules, by rewriting or by materialisation.
 *
 * Load data, choose rules, put the two into a reasoner, and ask it queries. Each step may fail,
 * and a real program checks it before the next:
 *
 *     g_autoptr(RhoData) data = rho_data_load("zoo.ttl", NULL, &error);
 *     g_autoptr(RhoRules) rules = rho_rules_load("rhodf", &error);
 *     g_autoptr(RhoReasoner) reasoner = rho_reasoner_new(data, rules, RHO_STRATEGY_AUTO, &error);
 *     g_autoptr(RhoQuery) query = rho_query_parse("SELECT ?x { ?x a :Animal }", &error);
 *     g_autoptr(RhoResults) results = rho_reasoner_query(reasoner, query, NULL, NULL, &error);
 *     while (rho_results_next(results, &error))
 *         puts(rho_results_term(results, 0));
 *
 * Build with `pkg-config --cflags --libs rhopath`. Beside this file, remote.h reasons in front of a
 * SPARQL store, check.h finds contradictions, containment.h compares queries, settings.h reads
 * YAML, and remedy.h tells what would avoid an error.
 *
 * Errors. A function that can fail takes a GError last, which may be NULL, and returns false or
 * NULL. The domain is RHO_ERROR, and the message is for people: for bad input it has the file, line
 * and column, and the line with a caret. The library prints nothing. Like GLib, it aborts when the
 * system has no memory left, which a task's limit is there to prevent.
 *
 * Ownership. The caller frees each handle that a function returns, with the function named _free,
 * which accepts NULL, or with g_autoptr. A `char *` is freed with g_free(). What is returned as
 * `const` is borrowed from the handle that it came from. Strings that are passed in are copied.
 * Handles that are passed in are not: they must outlive the handle that is made from them.
 *
 * Threads. Any number of threads may call, at once, the functions that take a handle as `const`.
 * The other functions need the handle to themselves. rho_task_cancel() is the one exception.
 *
 * Text is UTF-8. A path of "-" is standard input. Later releases may add to any enumeration. */
#ifndef RHOPATH_RHOPATH_H
#define RHOPATH_RHOPATH_H

#include <rhopath/error.h>

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

G_BEGIN_DECLS

/** The library's version, such as "0.1.0". */
RHO_API const char *rho_version(void);

/* ---- Terms ----
 *
 * A term is a string in canonical N-Triples syntax, so equal terms are equal strings:
 *
 *     <http://example.org/a>    _:b1    "text"    "text"@en    "1"^^<http://...#integer>
 *
 * A store may also send the two forms that RDF 1.2 adds:
 *
 *     "text"@ar--rtl    <<( <http://example.org/s> <http://example.org/p> "o" )>>
 *
 * rho_term_part() takes a triple term apart. To the other functions it is a literal whose text is
 * the whole term, and whose datatype is urn:x-rhopath:triple-term. */

typedef enum {
    RHO_TERM_IRI,
    RHO_TERM_BLANK,
    RHO_TERM_LITERAL,
} RhoTermKind;

RHO_API RhoTermKind rho_term_kind(const char *term);

/** The IRI, the blank node's label, or the literal's text without escapes. That text can hold NUL,
 * so its length is put in `length` unless that is NULL. */
RHO_API char *rho_term_value(const char *term, size_t *length);

/** A literal's language tag, or NULL. */
RHO_API char *rho_term_language(const char *term);

/** A literal's datatype IRI, or NULL for another term. */
RHO_API char *rho_term_datatype(const char *term);

/** A literal's base direction, "ltr" or "rtl", or NULL. */
RHO_API char *rho_term_direction(const char *term);

/** The subject (0), predicate (1) or object (2) of a triple term, or NULL for another term. */
RHO_API char *rho_term_part(const char *term, size_t position);

/* ---- Tasks ----
 *
 * A task holds the limits of one piece of work, lets another thread cancel it, and hears its
 * warnings, notes and progress. Several calls may share one. Once it has run out or been cancelled,
 * so has every later call. Wherever a task is asked for, NULL means no limits and no messages. */

typedef struct RhoTask RhoTask;

typedef enum {
    RHO_MESSAGE_WARNING,  /**< Skipped lines, an import not followed, a contradiction. */
    RHO_MESSAGE_PROGRESS, /**< One short line, which replaces the one before. */
} RhoMessageKind;

/** May be called from any of the library's threads, but from one at a time. */
typedef void (*RhoMessageFunc)(RhoMessageKind kind, const char *text, void *user_data);

/** The clock starts now. `max_bytes` bounds the memory that the work takes, beyond what was there
 * before. Zero means no limit, for both. */
RHO_API RhoTask *rho_task_new(double seconds, size_t max_bytes);
RHO_API void rho_task_free(RhoTask *task);

RHO_API void rho_task_set_message_func(RhoTask *task, RhoMessageFunc func, void *user_data);

/** A note is one line that gives a likely reason why a correct answer is not the one that the user
 * expects, such as an empty default graph. `remedies` has the RhoRemedy bits of <rhopath/remedy.h>.
 * The rule on threads is that of RhoMessageFunc. */
typedef void (*RhoNoteFunc)(const char *text, unsigned remedies, void *user_data);

/** Notes come when a query starts, and from the read that finds its result empty. A task does not
 * repeat a recent note. They never go to the message function, and by default none is computed. */
RHO_API void rho_task_set_note_func(RhoTask *task, RhoNoteFunc func, void *user_data);

/** Makes the work end soon with RHO_ERROR_CANCELLED. Safe from any thread, at any time. */
RHO_API void rho_task_cancel(RhoTask *task);

/** The most memory, in bytes, that has counted against the limit at one time. */
RHO_API size_t rho_task_peak_memory(const RhoTask *task);

/* ---- Data ----
 *
 * Data is a default graph, named graphs, and a schema that joins each of them before reasoning.
 * It never changes once it is loaded. */

typedef struct RhoLoader RhoLoader;
typedef struct RhoData RhoData;

typedef enum {
    RHO_INTO_DEFAULT, /**< The default graph. Quads go to the graphs that they name. */
    RHO_INTO_NAMED,   /**< A named graph: see rho_loader_set_graph_name(). */
    RHO_INTO_SCHEMA,  /**< The schema. */
} RhoInto;

/** Loads one file or folder into the default graph. */
RHO_API RhoData *rho_data_load(const char *path, RhoTask *task, GError **error);
RHO_API void rho_data_free(RhoData *data);

/** The distinct triples of each graph, summed. */
RHO_API uint64_t rho_data_n_triples(const RhoData *data);
RHO_API uint64_t rho_data_n_terms(const RhoData *data);
RHO_API size_t rho_data_n_named_graphs(const RhoData *data);

/** The name of each prefix that a query may use undeclared, and NULL after the last. */
RHO_API const char *rho_data_prefix(const RhoData *data, size_t index);

/** The IRI that a prefix stands for, or NULL. */
RHO_API const char *rho_data_namespace(const RhoData *data, const char *prefix);

/** A loader gathers several inputs. Its settings hold for the inputs that are added after them. */
RHO_API RhoLoader *rho_loader_new(RhoTask *task);
RHO_API void rho_loader_free(RhoLoader *loader);

/** The base for relative IRIs. With NULL, the default, it is each file's own `file:` IRI. */
RHO_API void rho_loader_set_base(RhoLoader *loader, const char *iri);

/** The graph that RHO_INTO_NAMED means. With NULL, the default, it is the file's `file:` IRI. */
RHO_API void rho_loader_set_graph_name(RhoLoader *loader, const char *iri);

/** Whether a bad line of N-Triples or N-Quads is dropped with a warning. By default it fails. */
RHO_API void rho_loader_set_skip_bad_lines(RhoLoader *loader, bool skip);

/** With true, the default graph becomes the merge of all graphs, and is reasoned over as one. The
 * named graphs remain. The merge is made once, by rho_loader_finish(), from all inputs whenever
 * they were added, and a snapshot keeps it. The default is false. */
RHO_API void rho_loader_set_union_default_graph(RhoLoader *loader, bool merge);

/** Adds a file of Turtle, TriG, N-Triples, N-Quads or RDF/XML, plain or compressed with gzip or
 * zstd; a snapshot; or a folder of such files. After a failure the loader can only be freed. */
RHO_API bool rho_loader_add_file(RhoLoader *loader, RhoInto into, const char *path, GError **error);

/** The same from memory. `name` is for messages, and its extension is a hint at the syntax. */
RHO_API bool rho_loader_add_text(RhoLoader *loader, RhoInto into, const char *name,
                                 const char *text, size_t length, GError **error);

/** Builds the indexes. The data outlives the loader, which can then only be freed, and its task. */
RHO_API RhoData *rho_loader_finish(RhoLoader *loader, GError **error);

/* ---- Rules ---- */

typedef struct RhoRules RhoRules;

/** The five terms that the rules of RDFS are about. */
typedef enum {
    RHO_ROLE_TYPE,
    RHO_ROLE_SUBCLASS,
    RHO_ROLE_SUBPROPERTY,
    RHO_ROLE_DOMAIN,
    RHO_ROLE_RANGE,
} RhoRole;

/** "none", a shipped set ("rhodf", "rdfs", "rdfs-plus", "owl-rl", "relation-graph",
 * "structures"), or the path of a YAML file. */
RHO_API RhoRules *rho_rules_load(const char *name_or_path, GError **error);

/** A rule set from YAML in memory. `name` is for messages. */
RHO_API RhoRules *rho_rules_parse(const char *name, const char *text, size_t length,
                                  GError **error);
RHO_API void rho_rules_free(RhoRules *rules);

/** Drops a group of rules: "subclass", "subproperty", "domain", "range" or "equality". */
RHO_API bool rho_rules_remove_group(RhoRules *rules, const char *group, GError **error);

/** Lets another IRI stand for one of the five terms, such as skos:broader for rdfs:subClassOf. */
RHO_API bool rho_rules_set_term(RhoRules *rules, RhoRole role, const char *iri, GError **error);

/** Adds the SWRL rules that any graph of the data states, to apply to every graph. A rule that
 * cannot be applied exactly, such as one with an unknown built-in, is an error, and then none is
 * added. The data need not outlive the rules. In front of a store, pass the schema: the rules in
 * the store are not read. */
RHO_API bool rho_rules_add_swrl(RhoRules *rules, const RhoData *data, RhoTask *task,
                                GError **error);

/** The IRI that stands for one of the five terms. */
RHO_API const char *rho_rules_term(const RhoRules *rules, RhoRole role);

RHO_API const char *rho_rules_name(const RhoRules *rules);

/** What the set says of itself, or "". */
RHO_API const char *rho_rules_description(const RhoRules *rules);
RHO_API size_t rho_rules_count(const RhoRules *rules);

/** Always true: RHO_STRATEGY_REWRITE serves every set. */
RHO_API bool rho_rules_can_rewrite(const RhoRules *rules, GError **error);

/** The name of each shipped set, and NULL after the last. */
RHO_API const char *rho_rules_shipped_name(size_t index);

/** The YAML of a shipped set, or NULL. */
RHO_API const char *rho_rules_shipped_text(const char *name);

/* ---- Queries ----
 *
 * A query belongs to no data, and may be run any number of times. It may use rdf:, rdfs:, owl:,
 * xsd: and the prefixes of the data without declaring them, so a prefix that nothing declares is an
 * error only when the query is run or rewritten. */

typedef struct RhoParser RhoParser;
typedef struct RhoQuery RhoQuery;

typedef enum {
    RHO_DIALECT_SPARQL,
    RHO_DIALECT_PSPARQL,
    RHO_DIALECT_NSPARQL,
    RHO_DIALECT_RPL,
} RhoDialect;

typedef enum {
    RHO_FORM_SELECT,
    RHO_FORM_ASK,
    RHO_FORM_CONSTRUCT,
    RHO_FORM_DESCRIBE,
} RhoForm;

/** Reads "sparql", "psparql", "nsparql" or "rpl". */
RHO_API bool rho_dialect_from_name(const char *name, RhoDialect *dialect, GError **error);

/** Parses SPARQL 1.1 with the default settings of a parser. */
RHO_API RhoQuery *rho_query_parse(const char *text, GError **error);
RHO_API void rho_query_free(RhoQuery *query);

RHO_API RhoForm rho_query_form(const RhoQuery *query);
RHO_API RhoDialect rho_query_dialect(const RhoQuery *query);

/** A parser holds settings. Its queries outlive it. */
RHO_API RhoParser *rho_parser_new(void);
RHO_API void rho_parser_free(RhoParser *parser);

/** By default a file whose extension is a dialect's name is in that dialect, and all else SPARQL.
 */
RHO_API void rho_parser_set_dialect(RhoParser *parser, RhoDialect dialect);

/** The base for relative IRIs. With NULL, the default, a file has its own `file:` IRI. */
RHO_API void rho_parser_set_base(RhoParser *parser, const char *iri);

RHO_API RhoQuery *rho_parser_read_file(const RhoParser *parser, const char *path, GError **error);

/** `name` is for messages. */
RHO_API RhoQuery *rho_parser_read_text(const RhoParser *parser, const char *name, const char *text,
                                       size_t length, GError **error);

/* ---- Options for running a query ---- */

typedef struct RhoQueryOptions RhoQueryOptions;

RHO_API RhoQueryOptions *rho_query_options_new(void);
RHO_API void rho_query_options_free(RhoQueryOptions *options);

/** With false, the query sees only the triples that were loaded. The default is true. */
RHO_API void rho_query_options_set_reasoning(RhoQueryOptions *options, bool reasoning);

/** With false, the query is evaluated as it is written, bottom up. The default is true. */
RHO_API void rho_query_options_set_optimiser(RhoQueryOptions *options, bool optimiser);

/** With true, each operator is timed for rho_results_explain(). The default is false. */
RHO_API void rho_query_options_set_profile(RhoQueryOptions *options, bool profile);

/** With true, FROM and FROM NAMED may read a `file:` IRI that names no loaded graph. The default is
 * false, which is the setting for queries from others. They never reach the network. */
RHO_API void rho_query_options_set_read_files(RhoQueryOptions *options, bool read_files);

/** These stand in for all of the query's FROM and FROM NAMED clauses, as default-graph-uri and
 * named-graph-uri do in the SPARQL 1.1 Protocol. A graph that is not loaded is empty, but for
 * urn:x-rdflib:default and urn:x-arq:DefaultGraph, which are the data's default graph, and
 * urn:x-arq:UnionGraph, which is the merge of its named graphs. */
RHO_API void rho_query_options_add_default_graph(RhoQueryOptions *options, const char *iri);
RHO_API void rho_query_options_add_named_graph(RhoQueryOptions *options, const char *iri);

/* ---- Results ----
 *
 * Results are worked out as they are read. Read them either as rows, with rho_results_next(), or
 * as bytes, with rho_results_read(). Only when the end has come without an error are they complete.
 *
 * SELECT has its variables as columns. ASK has no columns, and one row for true. CONSTRUCT and
 * DESCRIBE have "subject", "predicate" and "object". A closure has those and "graph". */

typedef struct RhoResults RhoResults;

typedef enum {
    RHO_FORMAT_TABLE, /**< Aligned, with prefixed names, for people. */
    RHO_FORMAT_TSV,   /**< This and the next three are the W3C formats for rows. */
    RHO_FORMAT_CSV,
    RHO_FORMAT_JSON,
    RHO_FORMAT_XML,
    RHO_FORMAT_TURTLE, /**< This and the next four are for graphs. */
    RHO_FORMAT_NTRIPLES,
    RHO_FORMAT_NQUADS,
    RHO_FORMAT_TRIG,
    RHO_FORMAT_RDFXML,
} RhoFormat;

/** Reads "table", "tsv", "csv", "json", "xml", "ttl", "nt", "nq", "trig" or "rdf". */
RHO_API bool rho_format_from_name(const char *name, RhoFormat *format, GError **error);

/** Such as "text/turtle". */
RHO_API const char *rho_format_media_type(RhoFormat format);

/** Whether it holds graphs, as opposed to rows. */
RHO_API bool rho_format_is_graph(RhoFormat format);

RHO_API void rho_results_free(RhoResults *results);

RHO_API size_t rho_results_n_columns(const RhoResults *results);

/** A column's name, without a question mark. */
RHO_API const char *rho_results_column(const RhoResults *results, size_t column);

/** Moves to the next row. Returns false at the end, and on a failure, which sets `error`. */
RHO_API bool rho_results_next(RhoResults *results, GError **error);

/** A term of the current row, or NULL where it has none. It stays until the next row. */
RHO_API const char *rho_results_term(const RhoResults *results, size_t column);

/** Chooses the format, before the first read. It fails if the format cannot hold these results.
 * The default is TSV for rows, Turtle for a graph, and TriG for a closure with named graphs. */
RHO_API bool rho_results_set_format(RhoResults *results, RhoFormat format, GError **error);

/** Fills `buffer` with up to `size` more bytes. Returns how many, 0 at the end, -1 on a failure. */
RHO_API gssize rho_results_read(RhoResults *results, char *buffer, size_t size, GError **error);

/** The rows that have been worked out so far: at the end, all of them. */
RHO_API uint64_t rho_results_count(const RhoResults *results);

/** The strategy, the rewritten query, and the plan with its estimated rows, its rows so far and its
 * times: as text, or as a JSON object with the keys "strategy", "dropped", "query", "definitions",
 * "facts_on_demand" and "plan". */
RHO_API char *rho_results_explain(const RhoResults *results, bool json);

/** For a result that came out empty: a line for each IRI of the query that the data lacks while it
 * has a near one (http for https, other letter case, a slip of the keys). NULL if there is none. */
RHO_API char *rho_results_suggest(const RhoResults *results);

/* ---- Reasoners ----
 *
 * A reasoner answers as plain SPARQL would over the closure of each graph under the rules. Both
 * strategies give the same rows. What a strategy needs of a graph, its schema or its closure, is
 * worked out for the first call that needs it, under that call's task, and then kept. A call that
 * fails leaves the reasoner as good as it was. */

typedef struct RhoReasoner RhoReasoner;

typedef enum {
    /** Rewrite, unless the data is loaded and either the rules can find contradictions or a
     * snapshot holds their closure. If a closure outgrows the task's memory, or both 20 times the
     * data and ten million triples, warn and rewrite from then on. */
    RHO_STRATEGY_AUTO,
    RHO_STRATEGY_REWRITE, /**< Turn each pattern into a path that encodes the rules. */
    RHO_STRATEGY_CLOSURE, /**< Materialise every triple that follows. */
} RhoStrategy;

typedef enum {
    RHO_TRIPLES_ALL,
    RHO_TRIPLES_INFERRED, /**< Those that were not loaded. */
} RhoTriples;

/** Bits for what rho_reasoner_closure_without() leaves out. A triple belongs to the schema if its
 * subject is a class, a property, an ontology, or a blank node that one of those leads to. */
typedef enum {
    RHO_OMIT_SCHEMA = 1 << 0,
    RHO_OMIT_INSTANCES = 1 << 1, /**< All that is not schema. */
    /** The inferred triples that mention an anonymous class or property, such as a restriction. */
    RHO_OMIT_BLANK_CLASSES = 1 << 2,
} RhoOmit;

/** Reads "auto", "rewrite" or "closure". */
RHO_API bool rho_strategy_from_name(const char *name, RhoStrategy *strategy, GError **error);

/** `data` may be NULL, for none. `rules` must not change while the reasoner lives. */
RHO_API RhoReasoner *rho_reasoner_new(const RhoData *data, const RhoRules *rules,
                                      RhoStrategy strategy, GError **error);
RHO_API void rho_reasoner_free(RhoReasoner *reasoner);

/** The strategy in use, which is never RHO_STRATEGY_AUTO. Under that strategy, a query or
 * rho_reasoner_prepare() can change it from RHO_STRATEGY_CLOSURE to RHO_STRATEGY_REWRITE. */
RHO_API RhoStrategy rho_reasoner_strategy(const RhoReasoner *reasoner);

/** Works out now, for every graph, what the first queries would otherwise wait for. */
RHO_API bool rho_reasoner_prepare(const RhoReasoner *reasoner, RhoTask *task, GError **error);

/** The triples that the reasoner has added to the data so far, and holds in memory. */
RHO_API uint64_t rho_reasoner_n_inferred(const RhoReasoner *reasoner);

/** Starts a query. `options` may be NULL, for the defaults, and need not outlive the call. */
RHO_API RhoResults *rho_reasoner_query(const RhoReasoner *reasoner, const RhoQuery *query,
                                       const RhoQueryOptions *options, RhoTask *task,
                                       GError **error);

/** The text of a query in the dialect `to` that, with no reasoning, has the rows that `query` has
 * with it. With data it is made for that schema; without, it walks the hierarchy itself, and is
 * exact where the five terms occur only as predicates. What `to` cannot express is refused. */
RHO_API char *rho_reasoner_rewrite(const RhoReasoner *reasoner, const RhoQuery *query,
                                   RhoDialect to, RhoTask *task, GError **error);

/** The closure of every graph, whatever the strategy. */
RHO_API RhoResults *rho_reasoner_closure(const RhoReasoner *reasoner, RhoTriples triples,
                                         RhoTask *task, GError **error);

/** The same, less the triples that the RhoOmit bits of `omit` name. */
RHO_API RhoResults *rho_reasoner_closure_without(const RhoReasoner *reasoner, RhoTriples triples,
                                                 unsigned omit, RhoTask *task, GError **error);

/** Writes a snapshot: a file that a loader reads in place of parsing. Under RHO_STRATEGY_CLOSURE it
 * holds the closure too, for reasoners with the same rules; under RHO_STRATEGY_AUTO it does unless
 * all of them are RDFS rules. A failure leaves the old file intact. */
RHO_API bool rho_reasoner_save(const RhoReasoner *reasoner, const char *path, RhoTask *task,
                               GError **error);

/* ---- Proofs ----
 *
 * A proof is a list of steps. Step 0 is the triple that was asked about; each step is a triple that
 * was loaded, an axiom, or one that a rule concludes from other steps. */

typedef struct RhoProof RhoProof;

/** Why a triple of the default graph's closure holds. `triple` is three terms in Turtle syntax,
 * with the prefixes that a query may use, and blank nodes as results label them. For one that does
 * not follow, the proof has no steps. */
RHO_API RhoProof *rho_reasoner_prove(const RhoReasoner *reasoner, const char *triple, RhoTask *task,
                                     GError **error);
RHO_API void rho_proof_free(RhoProof *proof);

RHO_API size_t rho_proof_n_steps(const RhoProof *proof);

/** The subject (0), predicate (1) or object (2) of a step. */
RHO_API const char *rho_proof_term(const RhoProof *proof, size_t step, size_t position);

/** The name of the step's rule, "axiom", or NULL for a triple that was loaded. */
RHO_API const char *rho_proof_rule(const RhoProof *proof, size_t step);

RHO_API size_t rho_proof_n_premises(const RhoProof *proof, size_t step);

/** The number of the step that is a premise. */
RHO_API size_t rho_proof_premise(const RhoProof *proof, size_t step, size_t premise);

/** The proof as an indented tree, with each OWL axiom as one line; or a line that says that the
 * triple does not follow, and then its nearest misses. */
RHO_API char *rho_proof_to_text(const RhoProof *proof);

/** A JSON object: "steps" has the steps, "outline" the lines of the tree, and "misses" an outline
 * for each nearest miss. */
RHO_API char *rho_proof_to_json(const RhoProof *proof);

/* ---- Comparisons ----
 *
 * A comparison runs queries by both strategies, checks that the rows are the same bag, and sets
 * their times against the cost of the closure. */

typedef struct RhoComparison RhoComparison;

typedef enum {
    RHO_REPORT_TABLE,
    RHO_REPORT_JSON,
    RHO_REPORT_SVG,
} RhoReport;

/** Prepares both strategies, and times them. */
RHO_API RhoComparison *rho_comparison_new(const RhoData *data, const RhoRules *rules, RhoTask *task,
                                          GError **error);
RHO_API void rho_comparison_free(RhoComparison *comparison);

/** Runs one more query, which the reports call `name`. A difference is not a failure. `options` may
 * be NULL. Neither they nor the query need outlive the call. */
RHO_API bool rho_comparison_add(RhoComparison *comparison, const char *name, const RhoQuery *query,
                                const RhoQueryOptions *options, RhoTask *task, GError **error);

/** Whether the strategies have agreed on every query. */
RHO_API bool rho_comparison_agrees(const RhoComparison *comparison);

RHO_API char *rho_comparison_report(const RhoComparison *comparison, RhoReport report);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(RhoTask, rho_task_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(RhoLoader, rho_loader_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(RhoData, rho_data_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(RhoRules, rho_rules_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(RhoParser, rho_parser_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(RhoQuery, rho_query_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(RhoQueryOptions, rho_query_options_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(RhoResults, rho_results_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(RhoReasoner, rho_reasoner_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(RhoProof, rho_proof_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(RhoComparison, rho_comparison_free)

G_END_DECLS

#endif
