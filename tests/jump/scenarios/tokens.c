#include "tokens.h"

#include "scenario.h"

#include <stdio.h>
#include <sys/mman.h>

/* Shared with forked children. */
static volatile struct {
  size_t count;
  uint64_t tokens[SIBLINGS];
} *seen;

static FRAME void store_token(uint64_t token) { seen->tokens[seen->count++] = token; }
FRAME void record_token(void) { store_token(live_token()); }

void count_tokens(void (*run_sibling)(void)) {
  seen = mmap(NULL, sizeof *seen, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  CHECK(seen != MAP_FAILED);
  while (seen->count < SIBLINGS)
    run_sibling();
  unsigned distinct = 0;
  for (size_t index = 0; index < SIBLINGS; ++index) {
    size_t first = 0;
    while (seen->tokens[first] != seen->tokens[index])
      ++first;
    distinct += first == index;
  }
  printf("%u\n", distinct);
}
