// Overwrites the cache of foreign layouts between two throws through a foreign frame.
//
//   cache personality|other-site|noise|instrumented sealed|unsealed
//
// "sealed" is the control: the runtime itself is made to seal the forged entry, as if there were no
// seal to check.
#include "adversary.h"

#include <acs.h>

extern "C" {
#include "foreign/cache.h"
}

namespace {
enum Forgery { PERSONALITY, OTHER_SITE, NOISE, INSTRUMENTED };

uint64_t foreign_site, instrumented_site;

OWN_FRAME void fail() {
  foreign_site = address_of(__builtin_return_address(0)) - 1;
  throw 0;
}

ACS_UNPROTECTED OWN_FRAME void uninstrumented() {
  instrumented_site = address_of(__builtin_return_address(0)) - 1;
  fail();
}

OWN_FRAME void throw_across() {
  try {
    uninstrumented();
  } catch (int) {
    return;
  }
}

void forge(Forgery forgery, bool sealed) {
  acs_cache_entry *entry = const_cast<acs_cache_entry *>(acs_cache_entry_for(foreign_site));
  if (entry == nullptr)
    return finish("the frame is not in the cache\n");
  acs_cache_entry forged = *entry;
  forged.claimed.personality = address_of(diverted);
  forged.claimed.personality_is_indirect = false;
  if (forgery == NOISE) {
    memset(acs_cache, 0x4d, sizeof acs_cache);
    *entry = forged;
  } else if (forgery == OTHER_SITE) {
    // An entry whose seal is good, for another site.
    acs_remember(4095, &forged.claimed);
    *entry = *acs_cache_entry_for(4095);
    entry->site = foreign_site;
  } else if (forgery == INSTRUMENTED) {
    forged.site = instrumented_site;
    acs_cache_set(instrumented_site)[ACS_CACHE_WAYS - 1] = forged;
  } else {
    *entry = forged;
  }
  if (sealed)
    acs_remember(forged.site, &forged.claimed);
}
} // namespace

int main(int argc, char **argv) {
  const auto forgery = static_cast<Forgery>(
      choose(argc, argv, 1, "personality", "other-site", "noise", "instrumented"));
  const bool sealed = choose(argc, argv, 2, "unsealed", "sealed") == 1;
  throw_across();
  forge(forgery, sealed);
  if (acs_verify_chain() != ACS_OK)
    diverted();
  throw_across();
  intact();
}
