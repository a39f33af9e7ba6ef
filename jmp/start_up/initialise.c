#include "start_up/initialise.h"

#include "base/lock.h"
#include "base/violation.h"
#include "pointer_guard.h"
#include "start_up/wrapped.h"
#include "table/registry.h"

#ifdef ACS_STATIC

static void prepare(void) { acs_learn_pointer_guard(0); }

#define EARLIEST ".preinit_array"

#else

static void prepare(void) {
  if (acs_definitions.is_complete)
    return;
  acs_learn_pointer_guard(acs_find_definitions());
  acs_definitions.is_complete = true;
  if (!acs_make_read_only(&acs_definitions, sizeof acs_definitions))
    acs_fatal("mprotect failed at start-up");
}

#define EARLIEST ".init_array"

#endif

void acs_initialise(void) {
  static struct acs_lock initialiser;
  acs_start_registry();
  acs_lock_if_threaded(&initialiser);
  prepare();
  acs_unlock(&initialiser);
}

__attribute__((used, section(EARLIEST))) static void (*const at_start)(void) = acs_initialise;
