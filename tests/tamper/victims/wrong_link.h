#ifndef ACS_TESTS_TAMPER_WRONG_LINK_H
#define ACS_TESTS_TAMPER_WRONG_LINK_H

#include "adversary.h"
#include "base/chain.h"

/// Returns `wanted`, unless it is the one link in 128 that a 7-bit mode would take for the true
/// one. Then it returns a near value that is known to fail.
inline uint64_t wrong_link(Saved truth, uint64_t wanted) {
  const auto passes = [&](unsigned kind) {
    return acs_link(kind, truth.ret, wanted) == acs_link(kind, truth.ret, truth.link);
  };
  while (passes(ACS_LINK_NOMASK) || passes(ACS_LINK_MASKED))
    wanted += 4;
  return wanted;
}

#endif
