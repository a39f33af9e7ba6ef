#include "specifications.h"

#include <exception>

namespace {
// The optimiser merges the specification into its caller's call site.
template <class... Allowed> PART_OF_CALLER void allows(const Step *step) throw(Allowed...) {
  const Local local{step};
  call_next(step);
}

// With no cleanup to run, the optimiser leaves only the call of std::unexpected in the pad.
void passes_long(const Step *step) throw(long) { call_next(step); }
} // namespace

void allows_nothing(const Step *step) { allows<>(step); }
void allows_base_and_colour(const Step *step) { allows<Base, Colour>(step); }
void allows_bad_exception(const Step *step) { allows<std::bad_exception>(step); }

void allows_long_without_local(const Step *step) { passes_long(step); }

void allows_long_and_catches_int(const Step *step) {
  try {
    [[clang::always_inline]] passes_long(step);
  } catch (int) {
    note(step, "int", 0);
  }
}

void set_unexpected_handler(void (*handler)()) { std::set_unexpected(handler); }
