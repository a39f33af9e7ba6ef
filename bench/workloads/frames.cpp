// Two hundred different functions, half of them with a destructor. Nothing here has an external
// name, so the large program links one object a hundred times instead of compiling as many.
#include "frames.h"

#include <utility>

#ifndef ACS_FRAME_SET
#define ACS_FRAME_SET ACS_ORDINARY
#endif

namespace {

struct destructor {
  acs_trip *trip;
  ~destructor() { trip->destructors_run++; }
};

// Prevents a tail call, and keeps the compiler from merging the functions.
template <size_t number> [[gnu::always_inline]] inline void after_call() {
  __asm__ volatile("" : : "i"(number));
  if constexpr (ACS_FRAME_SET == ACS_SAVING)
    __asm__ volatile("" : : : "x20", "x21", "x22", "x23", "x24", "x25", "x26", "x27", "d8", "d9");
}

template <size_t number> void plain_frame(const acs_step *next, acs_trip *trip) {
  next->function(next + 1, trip);
  after_call<number>();
}

template <size_t number> void cleanup_frame(const acs_step *next, acs_trip *trip) {
  const destructor local{trip};
  next->function(next + 1, trip);
  after_call<number>();
}

template <size_t... numbers> void add(std::index_sequence<numbers...>) {
  static const acs_step plain[] = {{plain_frame<numbers>}...};
  static const acs_step cleanup[] = {{cleanup_frame<numbers>}...};
  acs_add_frames(ACS_FRAME_SET, false, plain, sizeof...(numbers));
  acs_add_frames(ACS_FRAME_SET, true, cleanup, sizeof...(numbers));
}

[[gnu::constructor]] void add_all() { add(std::make_index_sequence<100>()); }

} // namespace
