// A tracer gives a catch type a vtable of its own, and takes a backtrace when it is asked to match.
#include "require.h"

#include <stdint.h>
#include <string.h>
#include <sys/mman.h>
#include <typeinfo>
#include <unistd.h>
#include <unwind.h>

namespace {
struct Base {
  int value = 1;
};
struct Other {
  int value = 2;
};
struct Single : Base {};
struct Several : Other, Base {};
enum class Colour { red };

// One of each kind of type_info.
struct RootProbe {};
struct DerivedProbe : RootProbe {};
struct SeveralProbe : RootProbe, Other {};
enum class EnumProbe {};
using PointerProbe = RootProbe *;

int questions;
int depth_at_last_question;
const std::type_info *asked_about;
void *offered; // what the hook binds the handler to; null declines

int depth() {
  int frames = 0;
  _Unwind_Backtrace(
      [](_Unwind_Context *, void *count) {
        ++*static_cast<int *>(count);
        return _URC_NO_REASON;
      },
      &frames);
  return frames;
}

bool can_catch(const std::type_info *, const std::type_info *thrown, void **object) {
  ++questions;
  depth_at_last_question = depth();
  asked_about = thrown;
  if (offered != nullptr)
    *object = offered;
  return offered != nullptr;
}

template <class Probe> void install_hook() {
  constexpr int BEFORE_METHODS = 2;
  constexpr int CAN_CATCH = 4;
  static void *vtable[10];
  auto *info = reinterpret_cast<void **volatile *>(const_cast<std::type_info *>(&typeid(Probe)));
  memcpy(static_cast<void *>(vtable), static_cast<void *>(*info - BEFORE_METHODS),
         (BEFORE_METHODS + CAN_CATCH) * sizeof(void *));
  vtable[BEFORE_METHODS + CAN_CATCH] = reinterpret_cast<void *>(can_catch);
  const auto page = static_cast<uintptr_t>(getpagesize());
  REQUIRE(mprotect(reinterpret_cast<void *>(reinterpret_cast<uintptr_t>(info) / page * page), page,
                   PROT_READ | PROT_WRITE) == 0);
  *info = vtable + BEFORE_METHODS;
}

constexpr int LEVELS = 20;
volatile int destroyed;
struct Local {
  ~Local() { destroyed = destroyed + 1; }
};

template <class Thrown> [[gnu::noinline]] void descend(int levels) {
  const Local local;
  if (levels == 1)
    throw Thrown();
  if (levels > 1)
    descend<Thrown>(levels - 1);
}

// The probe and the real handler share a frame, as in a tracer's macros.
template <class Probe, class Thrown> [[gnu::noinline]] void sees_the_whole_stack_once() {
  questions = 0;
  offered = nullptr;
  try {
    descend<Thrown>(LEVELS);
    REQUIRE(false);
  } catch (Probe) { // NOLINT(misc-throw-by-value-catch-by-reference): some are not classes.
    REQUIRE(false);
  } catch (const Thrown &) {
    REQUIRE(questions == 1);
    REQUIRE(*asked_about == typeid(Thrown));
    REQUIRE(depth_at_last_question > depth() + LEVELS);
  }
}

template <class Probe> void is_asked_about_everything() {
  install_hook<Probe>();
  sees_the_whole_stack_once<Probe, int>();
  sees_the_whole_stack_once<Probe, Colour>();
  sees_the_whole_stack_once<Probe, Base>();
  sees_the_whole_stack_once<Probe, Single>();
  sees_the_whole_stack_once<Probe, Several>();
  sees_the_whole_stack_once<Probe, Base *>();
}

[[gnu::noinline]] void may_take_what_the_language_would_not() {
  SeveralProbe substitute;
  offered = &substitute;
  try {
    descend<int>(LEVELS);
    REQUIRE(false);
  } catch (const SeveralProbe &probe) {
    REQUIRE(&probe == &substitute);
  }
  offered = nullptr;
}

[[gnu::noinline]] void may_decline_its_own_type() {
  try {
    descend<EnumProbe>(LEVELS);
    REQUIRE(false);
  } catch (EnumProbe) {
    REQUIRE(false);
  } catch (...) {
    REQUIRE(*asked_about == typeid(EnumProbe));
  }
}
} // namespace

int main() {
  is_asked_about_everything<RootProbe>();
  is_asked_about_everything<DerivedProbe>();
  is_asked_about_everything<SeveralProbe>();
  is_asked_about_everything<EnumProbe>();
  is_asked_about_everything<PointerProbe>();
  may_take_what_the_language_would_not();
  may_decline_its_own_type();
}
