// Under AddressSanitizer: leaves guarded frames by throw and by longjmp, and checks that their
// guards are gone. With an argument, it then overflows an array, which must still be noticed.
#include <sanitizer/asan_interface.h>
#include <setjmp.h>

namespace {

jmp_buf buffer;
char *volatile guard;

// Not instrumented, so that only the sanitizer's interceptors can clear the guards.
[[gnu::noinline, clang::disable_sanitizer_instrumentation]] void leave(bool by_throw) {
  if (by_throw)
    throw 1;
  longjmp(buffer, 1);
}
void (*volatile opaque_leave)(bool) = leave;

[[gnu::noinline]] void guarded_frame(bool by_throw, bool overflow) {
  char array[32];
  guard = array + sizeof array;
  if (overflow)
    *guard = 1;
  if (__asan_address_is_poisoned(guard))
    opaque_leave(by_throw);
}

bool throw_clears_guards() {
  try {
    guarded_frame(true, false);
  } catch (int) {
    return !__asan_address_is_poisoned(guard);
  }
  return false;
}

bool jump_clears_guards() {
  if (setjmp(buffer) != 0)
    return !__asan_address_is_poisoned(guard);
  guarded_frame(false, false);
  return false;
}

} // namespace

int main(int argc, char ** /*argv*/) {
  if (!throw_clears_guards() || !jump_clears_guards())
    return 1;
  if (argc > 1)
    guarded_frame(false, true);
  return 0;
}
