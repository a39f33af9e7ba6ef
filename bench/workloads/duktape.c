// Duktape compiles and runs a script of calls, objects, sorting, regular expressions and JSON.
#include "workload.h"

#include <duktape.h>
#include <stdbool.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/time.h>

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

// Duktape takes the pivots of its sort from the clock, and the seed of its hashes from the address
// of its first allocation. Both are fixed here, so that every build and every run does the same
// work.
static void *const first_block = (void *)0x10000000;
enum { FIRST_BLOCK_SIZE = 1 << 16 };
static bool first_block_used;

int gettimeofday(struct timeval *restrict tv, void *restrict tz) {
  (void)tz;
  *tv = (struct timeval){.tv_sec = 1};
  return 0;
}

static void *allocate(void *unused, size_t size) {
  (void)unused;
  if (first_block_used)
    return malloc(size);
  first_block_used = true;
  return size <= FIRST_BLOCK_SIZE ? first_block : NULL;
}

static void *reallocate(void *unused, void *memory, size_t size) {
  (void)unused;
  return realloc(memory, size);
}

static void release(void *unused, void *memory) {
  (void)unused;
  if (memory == first_block)
    first_block_used = false;
  else
    free(memory);
}

static uint64_t run_script(void) {
  duk_context *context = duk_create_heap(allocate, reallocate, release, NULL, NULL);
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
  if (mmap(first_block, FIRST_BLOCK_SIZE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1,
           0) != first_block)
    acs_workload_failed("the address of Duktape's first block is taken");
  return run_script;
}
