/* A function pointer that has to wait in writable memory. */
#ifndef ACS_JMP_SEALED_FUNCTION_H
#define ACS_JMP_SEALED_FUNCTION_H

#include "base/seal.h"

struct acs_sealed_function {
  uint64_t function;
  uint64_t seal;
};

/* `purpose` ties the pointer to its use, so that one sealed for another cannot stand in. */
ACS_INLINE struct acs_short_seal acs_function_seal(uint64_t function, uint64_t purpose) {
  return acs_seal_more(acs_start_seal(ACS_DOMAIN_FUNCTION, purpose), 0, function);
}

ACS_INLINE struct acs_sealed_function acs_seal_function(uint64_t function, uint64_t purpose) {
  struct acs_sealed_function sealed = {function, 0};
  acs_store_seal(&sealed.seal, acs_function_seal(function, purpose), 0);
  return sealed;
}

ACS_INLINE uint64_t acs_unseal_function(struct acs_sealed_function claimed, uint64_t purpose) {
  ACS_REQUIRE_SEAL(acs_function_seal(claimed.function, purpose), claimed.seal, ACS_FORGED_FUNCTION,
                   0, ACS_CALLERS_SITE);
  return claimed.function;
}

#endif
