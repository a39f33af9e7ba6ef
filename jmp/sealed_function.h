/* A function pointer that has to wait in writable memory. */
#ifndef ACS_JMP_SEALED_FUNCTION_H
#define ACS_JMP_SEALED_FUNCTION_H

#include "base/chain.h"
#include "base/violation.h"

struct acs_sealed_function {
  uint64_t function;
  uint64_t seal;
};

/* `purpose` ties the pointer to its use, so that one sealed for another cannot stand in. */
ACS_INLINE struct acs_sealed_function acs_seal_function(uint64_t function, uint64_t purpose) {
  return (struct acs_sealed_function){
      function, acs_seal(acs_seal(0, ACS_DOMAIN_FUNCTION, purpose), 0, function)};
}

ACS_INLINE uint64_t acs_unseal_function(struct acs_sealed_function claimed, uint64_t purpose) {
  if (acs_seal_function(claimed.function, purpose).seal != claimed.seal)
    __acs_violation(ACS_FORGED_FUNCTION, 0, (uint64_t)__builtin_return_address(0) - 1);
  return claimed.function;
}

#endif
