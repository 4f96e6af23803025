/* Readers for the formats in which the suites give answers. */
#include "engine/rdf/vocab.h"
#include "tests/support/main.h"
#include "tests/support/manifest.h"
#include "tests/w3c/answer.h"

#include <libxml/parser.h>
#include <yajl/yajl_tree.h>

#define RS(name) "<http://www.w3.org/2001/sw/DataAccess/tests/result-set#" name ">"

G_DEFINE_AUTOPTR_CLEANUP_FUNC(xmlDoc, xmlFreeDoc)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(xmlChar, xmlFree)

/* `type` is as XML and JSON name it. `language` and `datatype` may be NULL. */
static void bind_parts(Answer *answer, const char *name, const char *type, const char *value,
                       const char *language, const char *datatype)
{
    g_autoptr(GString) term = g_string_new(NULL);
    if (g_str_equal(type, "uri"))
        term_append_iri(term, span_of(value));
    else if (g_str_equal(type, "bnode"))
        g_string_printf(term, "_:%s", value);
    else
        term_append_literal(term, span_of(value), span_of(language ? language : ""),
                            span_of(datatype ? datatype : ""));
    answer_bind(answer, name, term->str);
}

static void read_xml_binding(Answer *answer, xmlNode *binding)
{
    xmlNode *term = xmlFirstElementChild(binding);
    g_autoptr(xmlChar) name = xmlGetProp(binding, BAD_CAST "name");
    g_autoptr(xmlChar) value = xmlNodeGetContent(term);
    g_autoptr(xmlChar) language = xmlNodeGetLang(term);
    g_autoptr(xmlChar) datatype = xmlGetProp(term, BAD_CAST "datatype");
    bind_parts(answer, (char *)name, (const char *)term->name, (char *)value, (char *)language,
               (char *)datatype);
}

static void read_xml_element(Answer *answer, xmlNode *element)
{
    const char *tag = (const char *)element->name;
    if (g_str_equal(tag, "variable")) {
        g_autoptr(xmlChar) name = xmlGetProp(element, BAD_CAST "name");
        g_ptr_array_add(answer->names, g_strdup((char *)name));
    } else if (g_str_equal(tag, "boolean")) {
        g_autoptr(xmlChar) value = xmlNodeGetContent(element);
        if (g_str_equal(g_strstrip((char *)value), "true"))
            answer_add_row(answer);
    } else if (g_str_equal(tag, "result")) {
        answer_add_row(answer);
    } else if (g_str_equal(tag, "binding")) {
        read_xml_binding(answer, element);
    }
    for (xmlNode *child = xmlFirstElementChild(element); child;
         child = xmlNextElementSibling(child))
        read_xml_element(answer, child);
}

static void read_xml(Answer *answer, const char *text)
{
    g_autoptr(xmlDoc) document = xmlReadDoc(BAD_CAST text, NULL, NULL, XML_PARSE_NONET);
    ck_assert_msg(document, "not XML: %.200s", text);
    read_xml_element(answer, xmlDocGetRootElement(document));
}

/* The member `key` of an object, or NULL if it has none of that type. */
static yajl_val json_member(yajl_val object, const char *key, yajl_type type)
{
    return yajl_tree_get(object, (const char *[]){key, NULL}, type);
}

static const char *json_text(yajl_val object, const char *key)
{
    yajl_val member = json_member(object, key, yajl_t_string);
    return member ? member->u.string : NULL;
}

static void read_json_row(Answer *answer, yajl_val row)
{
    ck_assert(YAJL_IS_OBJECT(row));
    answer_add_row(answer);
    for (size_t i = 0; i < row->u.object.len; i++) {
        yajl_val term = row->u.object.values[i];
        bind_parts(answer, row->u.object.keys[i], json_text(term, "type"), json_text(term, "value"),
                   json_text(term, "xml:lang"), json_text(term, "datatype"));
    }
}

static void read_json_rows(Answer *answer, yajl_val root)
{
    yajl_val names = yajl_tree_get(root, (const char *[]){"head", "vars", NULL}, yajl_t_array);
    yajl_val rows =
        yajl_tree_get(root, (const char *[]){"results", "bindings", NULL}, yajl_t_array);
    ck_assert(names && rows);
    for (size_t i = 0; i < names->u.array.len; i++)
        g_ptr_array_add(answer->names, g_strdup(YAJL_GET_STRING(names->u.array.values[i])));
    for (size_t i = 0; i < rows->u.array.len; i++)
        read_json_row(answer, rows->u.array.values[i]);
}

static void read_json(Answer *answer, const char *text)
{
    char problem[256];
    yajl_val root = yajl_tree_parse(text, problem, sizeof problem);
    ck_assert_msg(root, "not JSON: %s", problem);
    if (json_member(root, "boolean", yajl_t_true))
        answer_add_row(answer);
    else if (!json_member(root, "boolean", yajl_t_false))
        read_json_rows(answer, root);
    yajl_tree_free(root);
}

/* A field stays as it is written, quotes and all; only a bare double is given its datatype. */
static void read_separated(Answer *answer, const char *text, const char *separator)
{
    g_auto(GStrv) lines = g_regex_split_simple("\r?\n", text, 0, 0);
    g_auto(GStrv) names = g_regex_split_simple(separator, lines[0], 0, 0);
    for (char **name = names; *name; name++)
        g_ptr_array_add(answer->names, g_strdup(*name));
    for (char **line = lines + 1; *line && **line; line++) {
        g_auto(GStrv) fields = g_regex_split_simple(separator, *line, 0, 0);
        ck_assert_uint_eq(g_strv_length(fields), answer->names->len);
        answer_add_row(answer);
        for (size_t i = 0; fields[i]; i++) {
            if (g_regex_match_simple("^[0-9.]+[eE][0-9]+$", fields[i], 0, 0))
                bind_parts(answer, names[i], "literal", fields[i], NULL, XSD_NS "double");
            else
                answer_bind(answer, names[i], fields[i]);
        }
    }
}

Answer *answer_parse(RhoFormat format, const char *text)
{
    static const char comma_outside_quotes[] = ",(?=(?:[^\"]*\"[^\"]*\")*[^\"]*$)";
    Answer *answer = answer_new();
    if (format == RHO_FORMAT_XML)
        read_xml(answer, text);
    else if (format == RHO_FORMAT_JSON)
        read_json(answer, text);
    else
        read_separated(answer, text, format == RHO_FORMAT_TSV ? "\t" : comma_outside_quotes);
    return answer;
}

Answer *answer_load_graph(const char *path)
{
    static const char *const names[] = {"subject", "predicate", "object"};
    g_autoptr(TestData) data = test_data_load(path, NULL);
    g_autoptr(GPtrArray) statements = test_data_rows(data);
    Answer *answer = answer_new();
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++)
        g_ptr_array_add(answer->names, g_strdup(names[i]));
    for (size_t row = 0; row < statements->len; row++) {
        answer_add_row(answer);
        for (size_t i = 0; i < G_N_ELEMENTS(names); i++)
            answer_bind(answer, names[i], ((GStrv)statements->pdata[row])[i]);
    }
    return answer;
}

static int64_t index_of(Manifest *file, Id solution)
{
    g_autofree char *index = manifest_text(file, manifest_value(file, solution, RS("index")));
    return index ? g_ascii_strtoll(index, NULL, 10) : 0;
}

static int compare_indexes(const void *a, const void *b, void *file)
{
    return (int)(index_of(file, *(const Id *)a) - index_of(file, *(const Id *)b));
}

static void read_solution(Answer *answer, Manifest *file, Id solution)
{
    answer_add_row(answer);
    g_autoptr(GArray) bindings = manifest_values(file, solution, RS("binding"));
    for (size_t i = 0; i < bindings->len; i++) {
        Id binding = g_array_index(bindings, Id, i);
        g_autofree char *name = manifest_text(file, manifest_value(file, binding, RS("variable")));
        Id value = manifest_value(file, binding, RS("value"));
        answer_bind(answer, name, dict_text(file->terms, value).data);
    }
}

Answer *answer_load_result_set(const char *path)
{
    g_autoptr(Manifest) file = manifest_read(path);
    Id set = manifest_subject(file, "a", RS("ResultSet"));
    ck_assert_msg(set, "%s has no result set", path);
    Answer *answer = answer_new();
    if (manifest_has(file, set, RS("boolean"), "\"true\"^^" XSD("boolean")))
        answer_add_row(answer);
    g_autoptr(GArray) names = manifest_values(file, set, RS("resultVariable"));
    for (size_t i = 0; i < names->len; i++)
        g_ptr_array_add(answer->names, manifest_text(file, g_array_index(names, Id, i)));
    g_autoptr(GArray) solutions = manifest_values(file, set, RS("solution"));
    g_array_sort_with_data(solutions, compare_indexes, file);
    for (size_t i = 0; i < solutions->len; i++)
        read_solution(answer, file, g_array_index(solutions, Id, i));
    return answer;
}
