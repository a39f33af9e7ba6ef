/* Meets a CPU without pointer authentication, before the first link is made. */
#include "base/cpu.h"
#include "base/stack.h"
#include "fallback/fallback.h"
#include "table/registry.h"

#include <acs.h>

typedef void registrar(uint64_t, const void *);

static uint64_t rewrite_the_rest(uint64_t stack) {
  acs_rewrite_modules_early((const uint64_t *)stack);
  return (uint64_t)acs_register_module;
}

/* A resolver runs while the runtime is being relocated: earlier than any constructor, and than
 * the resolvers of the objects that depend on it. */
ACS_UNPROTECTED __attribute__((used)) static registrar *require_pauth(uint64_t hwcap) {
  if (acs_has_pauth(hwcap))
    return acs_register_module;
  typedef registrar *falling_back(uint64_t, const uint64_t *, acs_continuation *);
  return ((falling_back *)(uintptr_t)acs_fall_back)((uint64_t)__libc_stack_end, __libc_stack_end,
                                                    rewrite_the_rest);
}

ACS_HIDDEN registrar acs_register_if_able __attribute__((ifunc("require_pauth")));

void __acs_module_open(uint64_t inside, const void *header) {
  acs_register_if_able(inside, (inside & 1) != 0 ? header : NULL);
}
