// Goes down through a frame of each mode, then does what its argument says.
#include "layers.h"

#include <acs.h>
#include <setjmp.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define FRAME extern "C" [[gnu::noinline, clang::disable_tail_calls]]

static const char *action;
static jmp_buf buffer;

static bool asked(const char *name) { return strcmp(action, name) == 0; }

[[gnu::always_inline]] static void spoil_return_address() {
  static_cast<volatile long *>(__builtin_frame_address(0))[1] = 0x41414140;
}

FRAME int leaf(int value) {
  __asm__ volatile("" : "+r"(value));
  return value;
}

FRAME void set_and_return() { setjmp(buffer); }

FRAME void on_signal(int number) { leaf(number); }

FRAME void leave(int) {
  if (asked("jump") || asked("expired"))
    longjmp(buffer, 1); // the jump
  if (asked("verify"))
    acs_verify_chain();
  throw 1;
}

// The frames differ only in `level`, so the address alone does not tell which one is broken.
FRAME void recurse(int level) {
  const volatile int own_level = level;
  if (level == 3)
    spoil_return_address();
  (level == 6 ? leave : recurse)(level + 1); // the recursion
  leaf(own_level);
}

FRAME void spoil_and_return() {
  leaf(0);
  spoil_return_address();
}

FRAME int act(const layer *) {
  if (asked("signal")) {
    signal(SIGUSR1, on_signal);
    kill(getpid(), SIGUSR1);
  } else if (asked("throw")) {
    leave(0);
  } else if (asked("expired")) {
    set_and_return();
    leave(0);
  } else if (asked("spoil")) {
    spoil_and_return();
  } else if (asked("abort")) {
    abort();
  } else if (!asked("return")) {
    recurse(0);
  }
  return leaf(40);
}

FRAME int catch_all() {
  static const layer layers[] = {{in_masked}, {in_nomask}, {in_none}, {act}};
  try {
    return in_wide(layers);
  } catch (int) {
    return 44;
  }
}

int main(int, char **argv) {
  action = argv[1];
  if (setjmp(buffer) != 0)
    return EXIT_FAILURE;
  return catch_all() == 44 ? EXIT_SUCCESS : EXIT_FAILURE;
}
