// Forges an alias that leads from the token of a call that has returned to that of a later call.
//
//   alias sealed|high|low
//
// "sealed" is the control. The other two get one half of the seal wrong.
#include "adversary.h"

#include <acs.h>
#include <setjmp.h>

extern "C" {
#define _Thread_local __thread
#include "base/chain.h"
#include "seeding/alias.h"
}

namespace {
jmp_buf expired;
jmp_buf live;
uint64_t expired_token;
uint64_t error;

OWN_FRAME void set(jmp_buf buffer) {
  if (setjmp(buffer) != 0)
    diverted();
  if (buffer == expired) {
    expired_token = acs_live_token();
    return;
  }
  if (acs_reseed() != ACS_OK)
    finish("not re-seeded\n");
  acs_alias *alias = &acs_aliases->list[0];
  acs_set_alias(alias, expired_token, acs_live_token());
  alias->seal ^= error;
  *acs_newest_alias(acs_aliases, expired_token) = 1;
  longjmp(expired, 1);
}
} // namespace

int main(int argc, char **argv) {
  const uint64_t errors[] = {0, uint64_t{1} << 32, 1};
  error = errors[choose(argc, argv, 1, "sealed", "high", "low")];
  set(expired);
  set(live);
}
