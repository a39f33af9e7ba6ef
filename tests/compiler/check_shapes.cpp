// usage: PROGRAM protected|unprotected
// Returns, throws and jumps through each shape, then corrupts its frame in a child process.
#include "shapes.h"
#include "stepping/stepper.h"

#include <acs.h>
#include <libunwind.h>
#include <setjmp.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

namespace {

const Shape *shape;
long result;

bool returns_with_right_backtraces() {
  result = -1;
  const stepping_report seen =
      step_through([] { result = shape->run([] { return 1L; }); }, STEP_ONCE_PER_ADDRESS);
  return seen.failures == 0 && seen.instructions != 0 && result == shape->result;
}

[[gnu::noinline]] bool lets_exception_through() {
  long a = 1, b = 2, c = 3, d = 4, e = 5, f = 6, g = 7, h = 8, i = 9;
  double x = 10, y = 11;
  asm("" : "+r"(a), "+r"(b), "+r"(c), "+r"(d), "+r"(e), "+r"(f), "+r"(g), "+r"(h), "+r"(i));
  asm("" : "+w"(x), "+w"(y));
  try {
    shape->run([]() -> long { throw 42; });
  } catch (int thrown) {
    asm volatile("" : "+r"(a), "+r"(b), "+r"(c), "+r"(d), "+r"(e), "+r"(f), "+r"(g), "+r"(h));
    return thrown == 42 && a == 1 && b == 2 && c == 3 && d == 4 && e == 5 && f == 6 && g == 7 &&
           h == 8 && i == 9 && x == 10 && y == 11;
  }
  return false;
}

bool lets_longjmp_through() {
  static jmp_buf buffer;
  if (setjmp(buffer) != 0)
    return true;
  shape->run([]() -> long { longjmp(buffer, 1); });
  return false;
}

enum Outcome { RETURNED = 10, DIVERTED, NO_SLOT, UNNOTICED, KILLED };

// The frame of the callback's caller, and a register of its own caller's that it has saved.
struct Saved {
  unw_word_t bottom = 0;
  unw_word_t top = 0;
  unw_word_t value = 0;

  // Stale copies among the locals cannot be told from the slot, so all of them change.
  void replace(unw_word_t other) {
    bool found = false;
    for (unw_word_t address = bottom; address < top; address += 8)
      if (auto *word = reinterpret_cast<volatile unw_word_t *>(address); *word == value) {
        *word = other;
        found = true;
      }
    if (!found)
      _exit(NO_SLOT);
    value = other;
  }
};

[[gnu::always_inline]] inline Saved find_saved(unw_regnum_t number) {
  unw_context_t context;
  unw_cursor_t cursor;
  Saved saved;
  unw_getcontext(&context);
  unw_init_local(&cursor, &context);
  unw_step(&cursor);
  unw_get_reg(&cursor, UNW_REG_SP, &saved.bottom);
  unw_step(&cursor);
  unw_get_reg(&cursor, UNW_REG_SP, &saved.top);
  unw_get_reg(&cursor, number, &saved.value);
  return saved;
}

long overwrite_return_address() {
  void (*const elsewhere)() = [] { _exit(DIVERTED); };
  find_saved(UNW_REG_IP).replace(reinterpret_cast<unw_word_t>(elsewhere));
  return 1;
}

long overwrite_link() {
  Saved link = find_saved(UNW_AARCH64_X28);
  // A short tag lets one value in 128 pass. Take one that is known to fail.
  // Three addresses take in this one link and no other.
  void *addresses[3];
  size_t count = 0;
  for (int tries = 0; tries < 16; ++tries) {
    link.replace(link.value + 4);
    if (acs_backtrace(addresses, 3, &count) == ACS_BROKEN_CHAIN)
      return 1;
  }
  _exit(UNNOTICED);
}

int outcome_of(Callback corrupt) {
  fflush(stdout);
  const pid_t child = fork();
  if (child == 0) {
    close(STDERR_FILENO);
    shape->run(corrupt);
    _exit(RETURNED);
  }
  int status = 0;
  if (child < 0 || waitpid(child, &status, 0) != child)
    return -1;
  return WIFSIGNALED(status) ? KILLED : WEXITSTATUS(status);
}

int failures;

void expect(bool holds, const char *what) {
  if (!holds)
    printf("FAILED: %s: %s\n", shape->name, what);
  failures += holds ? 0 : 1;
}

} // namespace

int main(int argc, char **argv) {
  const bool is_protected = argc != 2 || strcmp(argv[1], "unprotected") != 0;
  for (shape = shapes; shape->name != nullptr; ++shape) {
    expect(lets_exception_through(), "lets an exception through");
    expect(lets_longjmp_through(), "lets a longjmp through");
    const int outcome = outcome_of(overwrite_return_address);
    if (!is_protected) {
      expect(outcome == DIVERTED || !shape->leaves_by_return, "is diverted without protection");
      continue;
    }
    // The short modes return to the address inside the token, whatever the frame record says.
    expect(outcome == KILLED || outcome == RETURNED, "is not diverted");
    expect(outcome_of(overwrite_link) == KILLED, "dies of a changed link");
    expect(returns_with_right_backtraces(), "returns, with the right backtrace at every step");
  }
  printf("checked %td shapes\n", shape - shapes);
  return failures == 0 ? 0 : 1;
}
