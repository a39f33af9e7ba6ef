/* Stops a program on a CPU that cannot run it, before its first link is made. */
#include "base/cpu.h"
#include "table/registry.h"

#include <acs.h>

typedef void registrar(uint64_t, const void *);

/* A resolver runs while the runtime is being relocated: earlier than any constructor, and than
 * the resolvers of the objects that depend on it. */
ACS_UNPROTECTED __attribute__((used)) static registrar *require_pauth(uint64_t hwcap) {
  acs_require_pauth(hwcap);
  return acs_register_module;
}

ACS_HIDDEN registrar acs_register_if_able __attribute__((ifunc("require_pauth")));

void __acs_module_open(uint64_t inside, const void *header) {
  acs_register_if_able(inside, (inside & 1) != 0 ? header : NULL);
}
