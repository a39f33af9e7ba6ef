#include "trace.h"

#include <stdio.h>
#include <stdlib.h>

static uint32_t *kept;
static size_t kept_count, capacity;
static uint64_t period, executed, stretches, next_start;

// Anywhere in its period, so that the stretches do not keep step with a loop.
static void plan_stretch(void) {
  const uint64_t scattered = stretches * UINT64_C(0x9e3779b97f4a7c15) >> 32;
  next_start = stretches * period + scattered % (period - ACS_STRETCH + 1);
}

void acs_trace_start(uint64_t new_period) {
  period = new_period > ACS_STRETCH ? new_period : ACS_STRETCH;
  kept_count = executed = stretches = 0;
  plan_stretch();
}

static bool keep(uint32_t word) {
  if (kept_count == capacity) {
    uint32_t *grown = realloc(kept, (2 * capacity + ACS_STRETCH) * sizeof *kept);
    if (!grown)
      return false;
    kept = grown;
    capacity = 2 * capacity + ACS_STRETCH;
  }
  kept[kept_count++] = word;
  return true;
}

bool acs_trace_block(const uint32_t *words, unsigned count) {
  for (unsigned i = 0; i < count; i++) {
    if (executed++ < next_start)
      continue;
    if (!keep(words[i]))
      return false;
    if (executed == next_start + ACS_STRETCH) {
      stretches++;
      plan_stretch();
    }
  }
  return true;
}

bool acs_trace_write(const char *path) {
  FILE *out = fopen(path, "we");
  if (!out)
    return false;
  for (const uint32_t *word = kept; word < kept + kept_count; word++)
    fprintf(out, "0x%02x 0x%02x 0x%02x 0x%02x\n", *word & 0xff, *word >> 8 & 0xff,
            *word >> 16 & 0xff, *word >> 24);
  return fclose(out) == 0;
}
