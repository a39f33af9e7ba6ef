// What the fuzzers share.
#ifndef ACS_TESTS_FUZZER_H
#define ACS_TESTS_FUZZER_H

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#define REQUIRE(condition)                                                                         \
  do {                                                                                             \
    if (!(condition)) {                                                                            \
      fprintf(stderr, "%s:%d: does not hold: %s\n", __FILE__, __LINE__, #condition);               \
      abort();                                                                                     \
    }                                                                                              \
  } while (0)

// The input, then exactly `slack` bytes of `fill`, so that a read any further is caught.
static inline void *padded_copy(const uint8_t *data, size_t size, size_t slack, int fill) {
  uint8_t *copy = malloc(size + slack);
  REQUIRE(copy);
  memcpy(copy, data, size);
  memset(copy + size, fill, slack);
  return copy;
}

#endif
