/* Finds where each wrapped function leads. It is done once and early: the dynamic linker's lists
 * are writable, and a look-up from pthread_create could meet a dlopen that waits for the thread. */
#include "base/violation.h"
#include "start_up/wrapped.h"
#include "table/objects.h"
#include "table/registry.h"
#include "table/symbols.h"

struct acs_definitions acs_definitions;

/* Only their addresses are needed here. */
#define DECLARE(name) ACS_HIDDEN void acs_wrap_##name(void);
ACS_WRAPPED_FUNCTIONS(DECLARE)

#define NAME(name) #name,
static const char names[][16] = {ACS_WRAPPED_FUNCTIONS(NAME)};

static uint64_t wrapper_of(enum acs_wrapped function) {
#define CHOOSE(name)                                                                               \
  if (function == ACS_WRAPPED_##name)                                                              \
    return (uint64_t)acs_wrap_##name;
  ACS_SEEDING_FUNCTIONS(CHOOSE)
  if (acs_policy_has(ACS_POLICY_SIGNALS)) {
    ACS_SIGNAL_FUNCTIONS(CHOOSE)
  }
  return 0;
}

/* Whether another library's definition leads to libc's function, or only shares its name. Nobody
 * writes a pthread_create or a sigaction with another meaning. For the rest, a wrapper has to find
 * the original, and a C99 library's own thrd_create has to start threads by itself. */
static bool wraps_libcs(const struct acs_symbols *library, enum acs_wrapped function) {
  if (function == ACS_WRAPPED_pthread_create || function == ACS_WRAPPED_sigaction)
    return true;
  if (function == ACS_WRAPPED_thrd_create && acs_imports(library, "pthread_create"))
    return false;
  return acs_imports(library, "dlsym") || acs_imports(library, "dlvsym") ||
         (function == ACS_WRAPPED_fork && acs_imports(library, "__fork"));
}

static bool read_if_libc(const struct link_map *listed, struct acs_symbols *symbols) {
  acs_read_symbols(listed->l_addr, listed->l_ld, symbols);
  return acs_is_same_name(symbols->soname, ACS_LIBC_SONAME);
}

static void take_definitions(const struct acs_symbols *library, bool is_libc,
                             const uint32_t *hashes, uint64_t *routes) {
  for (enum acs_wrapped function = 0; function < ACS_WRAPPED_COUNT; ++function) {
    if (routes[function] != 0)
      continue;
    const uint64_t next = acs_find_function(library, names[function], hashes[function]);
    if (next == 0)
      continue;
    const uint64_t wrapper = is_libc || wraps_libcs(library, function) ? wrapper_of(function) : 0;
    acs_definitions.next[function] = next;
    acs_definitions.is_libcs[function] = is_libc;
    routes[function] = wrapper != 0 ? wrapper : next;
  }
}

static uint64_t require_function(const struct acs_symbols *libc, const char *name) {
  const uint64_t function = acs_find_function(libc, name, acs_hash_name(name));
  if (function == 0)
    acs_fatal("this C library lacks a function of glibc's setjmp family");
  return function;
}

/* The objects between the runtime and libc were loaded with it, in the order of the search. If libc
 * comes first, only RTLD_DEEPBIND leads a call to us, and it would have led to libc's definition.
 */
uint64_t acs_find_definitions(void) {
  const bool is_libc_first = acs_policy_has(ACS_POLICY_JUMPS_ARE_GLIBCS);
  uint32_t hashes[ACS_WRAPPED_COUNT];
  uint64_t routes[ACS_WRAPPED_COUNT] = {0};
  for (size_t function = 0; function < ACS_WRAPPED_COUNT; ++function)
    hashes[function] = acs_hash_name(names[function]);

  struct acs_symbols symbols;
  for (const struct link_map *listed = acs_own_link_map();;) {
    listed = is_libc_first ? listed->l_prev : listed->l_next;
    if (listed == NULL)
      acs_fatal("the C library is not glibc's libc.so.6");
    if (read_if_libc(listed, &symbols))
      break;
    if (!is_libc_first)
      take_definitions(&symbols, false, hashes, routes);
  }
  take_definitions(&symbols, true, hashes, routes);
  if (is_libc_first) {
    acs_definitions.libc_siglongjmp = require_function(&symbols, "siglongjmp");
    acs_definitions.libc_longjmp_chk = require_function(&symbols, "__longjmp_chk");
  }
  /* Last, since another thread goes ahead as soon as it finds its route. */
  for (size_t function = 0; function < ACS_WRAPPED_COUNT; ++function) {
    if (routes[function] == 0)
      acs_unusable_module(ACS_LIBC_SONAME, "it lacks a function of glibc's for threads or signals");
    __atomic_store_n(&acs_definitions.route[function], routes[function], __ATOMIC_RELEASE);
  }
  return require_function(&symbols, "_setjmp");
}
