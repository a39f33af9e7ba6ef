#include "nest.h"

namespace {

struct Witness {
  Errand &errand;
  ~Witness() { ++errand.destroyed; }
};

[[gnu::noinline, clang::disable_tail_calls]] void descend(Errand &errand, unsigned depth) {
  if (depth == 0 && errand.target != nullptr)
    siglongjmp(*errand.target, static_cast<int>(errand.id % 100) + 1);
  if (depth == 0)
    throw Failure{errand.id};
  if (errand.target == nullptr && depth % 2 == 0) {
    const Witness witness{errand};
    descend(errand, depth - 1);
  } else {
    descend(errand, depth - 1);
  }
  // Never reached, but the compiler must believe that the function can return.
  asm volatile("");
}

} // namespace

void nest(Errand &errand, unsigned depth) { descend(errand, depth); }
