// One thread throws again and again. Another keeps writing over its stack what the same words held
// during a throw along a decoy path: links, return addresses, and the unwinder's own state.
//
//   race frames|unwinder SEED THROWS
//
// Prints "diverted" at the first wrong handler. Otherwise it goes on until THROWS throws have been
// disturbed, and prints how many were caught rightly, were refused and crashed.
#include "adversary.h"
#include "retry.h"

#include <pthread.h>
#include <stdio.h>
#include <time.h>

namespace {
enum Region { FRAMES, UNWINDER };
enum Path { REAL, DECOY };
constexpr unsigned LEVELS = 4;
constexpr unsigned STACK_WORDS = 1024;

Region region;
volatile uint64_t *stack_end;
volatile uint64_t *lowest_frame;

/// The stack as each destructor found it. The unwinder's frames lie there still, just left.
uint64_t snapshots[2][LEVELS][STACK_WORDS];
bool recording = true;
Path path;

__attribute__((always_inline)) inline void record(unsigned level) {
  if (!recording)
    return;
  volatile uint64_t *stack = stack_end - STACK_WORDS;
  for (unsigned index = 0; index < STACK_WORDS; ++index)
    snapshots[path][level][index] = stack[index];
}

template <Path PATH> __attribute__((always_inline)) inline void arrive() {
  if (PATH != path)
    end_attempt(DIVERTED);
}

template <Path PATH, unsigned LEVEL> struct Cleanup {
  __attribute__((always_inline)) ~Cleanup() {
    arrive<PATH>();
    record(LEVEL);
  }
};

template <Path PATH, unsigned LEVEL> OWN_FRAME void level() {
  const Cleanup<PATH, LEVEL> cleanup;
  if constexpr (LEVEL == 0) {
    lowest_frame = static_cast<volatile uint64_t *>(__builtin_frame_address(0));
    throw_reusable();
  } else {
    level<PATH, LEVEL - 1>();
  }
}

template <Path PATH> OWN_FRAME void catcher() {
  try {
    level<PATH, LEVELS - 1>();
  } catch (int) {
    arrive<PATH>();
    end_attempt(INTACT);
  }
}

/// Holds the handler that runs if the right one is skipped.
template <Path PATH> OWN_FRAME void throw_along() {
  stack_end = static_cast<volatile uint64_t *>(__builtin_frame_address(0));
  try {
    catcher<PATH>();
  } catch (int) {
    end_attempt(DIVERTED);
  }
}

struct Write {
  volatile uint64_t *place;
  uint64_t value;
};
Write writes[LEVELS * STACK_WORDS];
unsigned write_count;

/// The words that depend on the path, in the order of their addresses.
void list_writes() {
  for (unsigned level = 0; level < LEVELS; ++level)
    for (unsigned index = 0; index < STACK_WORDS; ++index) {
      volatile uint64_t *place = stack_end - STACK_WORDS + index;
      const uint64_t value = snapshots[DECOY][level][index];
      if (value != snapshots[REAL][level][index] && (place >= lowest_frame) == (region == FRAMES))
        writes[write_count++] = {place, value};
    }
}

void *keep_writing(void *seed) {
  const auto below = [seed](unsigned limit) {
    return static_cast<unsigned>(rand_r(static_cast<unsigned *>(seed))) % limit;
  };
  for (;;) {
    const unsigned first = below(write_count);
    const unsigned end = first + 1 + below(1U << below(5));
    for (unsigned index = first; index < end && index < write_count; ++index)
      *writes[index].place = writes[index].value;
    // Waking preempts the thrower at any instruction, even if the two share a core.
    const timespec pause = {0, below(20000)};
    if (below(4) == 0)
      nanosleep(&pause, nullptr);
  }
}

/// The writer's region lies below the frames that this uses between attempts.
OWN_FRAME void far_below() {
  char gap[16384];
  __asm__ volatile("" : : "r"(gap) : "memory");
  path == REAL ? throw_along<REAL>() : throw_along<DECOY>();
}
} // namespace

int main(int argc, char **argv) {
  region = static_cast<Region>(choose(argc, argv, 1, "frames", "unwinder"));
  static unsigned seed = static_cast<unsigned>(number(argc, argv, 2, UINT32_MAX));
  const unsigned long wanted = number(argc, argv, 3, UINT32_MAX);
  const Path rehearsals[] = {REAL, DECOY, REAL};
  for (const Path rehearsal : rehearsals) {
    path = rehearsal;
    if (attempt(far_below) != INTACT)
      finish("an undisturbed throw went wrong\n");
  }
  recording = false;
  list_writes();
  pthread_t writer;
  if (write_count == 0 || pthread_create(&writer, nullptr, keep_writing, &seed) != 0)
    finish("the writer cannot start\n");

  unsigned long endings[ENDINGS] = {};
  while (endings[REFUSED] + endings[CRASHED] < wanted) {
    ++endings[attempt(far_below)];
    if (endings[DIVERTED] != 0)
      diverted();
  }
  char line[80];
  snprintf(line, sizeof line, "%lu %lu %lu\n", endings[INTACT], endings[REFUSED], endings[CRASHED]);
  finish(line);
}
