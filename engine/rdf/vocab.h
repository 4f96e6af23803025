/* The namespaces of the standards. RDF("type") is the text of the term rdf:type. */
#pragma once

#define RDF_NS "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
#define RDFS_NS "http://www.w3.org/2000/01/rdf-schema#"
#define OWL_NS "http://www.w3.org/2002/07/owl#"
#define XSD_NS "http://www.w3.org/2001/XMLSchema#"
#define RHO_FUNCTION_NS "urn:rhopath:function:" /* rhopath's own functions. */

#define RDF(name) "<" RDF_NS name ">"
#define RDFS(name) "<" RDFS_NS name ">"
#define OWL(name) "<" OWL_NS name ">"
#define XSD(name) "<" XSD_NS name ">"
#define SWRL(name) "<http://www.w3.org/2003/11/swrl#" name ">"
#define SHACL(name) "<http://www.w3.org/ns/shacl#" name ">"
#define RHO_FUNCTION(name) "<" RHO_FUNCTION_NS name ">"
