// Calls the rewriter as an adversary might, with a stack whose auxiliary vector denies the feature.
// The static link lets this reach the runtime's hidden symbols.
#include "fallback/fallback.h"

#include <acs.h>
#include <link.h>
#include <stdio.h>
#include <string.h>
#include <sys/auxv.h>

static uint64_t go_on(uint64_t argument) { return argument; }

int main(int argc, char **argv) {
  const uint64_t stack[] = {0,
                            0,
                            0,
                            AT_HWCAP,
                            HWCAP_CRC32,
                            AT_PAGESZ,
                            getauxval(AT_PAGESZ),
                            AT_PHDR,
                            getauxval(AT_PHDR),
                            AT_PHNUM,
                            getauxval(AT_PHNUM),
                            AT_NULL};
  if (argc > 1 && strcmp(argv[1], "modules") == 0)
    acs_rewrite_modules();
  else
    acs_fall_back(0, stack, go_on);
  printf("authenticated %d\n", acs_is_authenticated());
}
