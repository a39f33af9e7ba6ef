// Duktape compiles and runs a script of calls, objects, sorting, regular expressions and JSON.
#include "workload.h"

#include <duktape.h>

static const char script[] =
    "function fib(n) { return n < 2 ? n : fib(n - 1) + fib(n - 2); }\n"
    "function tree(d) { return d ? {left: tree(d - 1), right: tree(d - 1)} : {leaf: 'x'}; }\n"
    "var words = [], seen = {}, seed = 1;\n"
    "for (var i = 0; i < 400; i++) {\n"
    "  seed = seed * 16807 % 2147483647;\n"
    "  words.push('w' + seed.toString(36));\n"
    "}\n"
    "words.forEach(function (word) { seen[word.slice(0, 3)] = word.toUpperCase(); });\n"
    "var text = words.sort().join(' ').replace(/([a-f]+)(\\d)/g, '$2$1');\n"
    "var copy = JSON.parse(JSON.stringify(tree(8)));\n"
    "fib(17) + text.indexOf('9a') + Object.keys(seen).length + JSON.stringify(copy).length;\n";

static uint64_t run_script(void) {
  duk_context *context = duk_create_heap_default();
  if (!context)
    acs_workload_failed("Duktape has no memory");
  if (duk_peval_string(context, script) != 0)
    acs_workload_failed(duk_safe_to_string(context, -1));
  const uint64_t result = duk_get_uint(context, -1);
  duk_destroy_heap(context);
  return result;
}

acs_operation *acs_prepare(const char *work, unsigned depth) {
  (void)work, (void)depth;
  return run_script;
}
