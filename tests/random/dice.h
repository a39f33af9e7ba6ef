/* The generator's only source of chance: the same seed gives the same program on any host. */
#ifndef RANDOM_DICE_H
#define RANDOM_DICE_H

#include <stdbool.h>
#include <stdint.h>

struct dice {
  uint64_t state;
};

/* A number below `limit`. C leaves the order of a call's arguments open, so roll at most once in
 * each statement. */
static inline unsigned roll(struct dice *dice, unsigned limit) {
  dice->state += 0x9e3779b97f4a7c15;
  uint64_t bits = dice->state;
  for (int round = 0; round < 2; ++round)
    bits = (bits ^ bits >> 32) * 0xd6e8feb86659fd93;
  return (unsigned)(bits >> 32) % limit;
}

static inline bool one_in(struct dice *dice, unsigned odds) { return roll(dice, odds) == 0; }

#define COUNT_OF(array) ((unsigned)(sizeof(array) / sizeof *(array)))
#define PICK(dice, array) ((array)[roll(dice, COUNT_OF(array))])

#endif
