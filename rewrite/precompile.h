/* Compiles a graph's definitions ahead of its queries, so that a server's first answers do not
 * wait.
 *
 * It covers the properties and classes that the graph uses or that its schema names, unless they
 * are so many that few would ever be asked for. It evaluates no path, so no instance is derived. */
#pragma once

#include "rewrite/virtual_closure.h"

/* With `everything` false, it compiles only what nearly every query needs. */
bool precompile(VirtualClosure *closure, bool everything, Budget *budget, GError **error);
