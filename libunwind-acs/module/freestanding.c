/* All of the runtime that a static program without the C library needs for its returns. */
#include "base/die.h"
#include "base/violation.h"

void __acs_return_violation(void) {
  static const char line[] = "acs: broken link on return\n";
  acs_die(line, sizeof line - 1);
}
