/* usage: PROGRAM bound|unbound
 * A handler edits the signal frame, before each instruction of each kind of link and check, and in
 * a child each time. What the runtime does not call in use must make no difference to the chain.
 * With -facs-signals an edit of the rest is a forged signal frame; without, it reaches the chain.
 */
#include "foreign/signal_frame.h"
#include "stepper.h"

#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>
#include <unwind.h>

#define FRAME __attribute__((noinline))
/* It is no part of a link or a check, and nor is any register that it can be edited in. */
#define IN_BODY() __asm__ volatile("yield")
#define YIELD 0xd503203f

/* x9 to x15. The bodies here use none. */
#define EDITABLE (0xfe00 | ACS_FLAGS_IN_USE)

static FRAME void callee(void) { __asm__ volatile(""); }
static FRAME __attribute__((returns_twice)) void like_setjmp(void) { __asm__ volatile(""); }

#define SHAPE(name, cfi, call)                                                                     \
  static FRAME void name(void) {                                                                   \
    __asm__ volatile(cfi);                                                                         \
    call();                                                                                        \
    IN_BODY();                                                                                     \
  }
SHAPE(plain, "", callee)
SHAPE(with_nonce, "", like_setjmp)
SHAPE(with_cfa, ".cfi_adjust_cfa_offset 0", callee)
SHAPE(with_both, ".cfi_adjust_cfa_offset 0", like_setjmp)
void handwritten(void);

enum outcome { UNHARMED, FORGED_SIGNAL, BROKEN_LINK, CRASHED, OUTCOMES };
static unsigned of_unused[OUTCOMES], of_used[OUTCOMES];
static unsigned bound_in_body;
static void (*shape)(void);
static bool is_child;

static FRAME void call_shape(void) {
  shape();
  if (is_child)
    _exit(0);
}

/* Returns true in the child. */
static bool try_edit(mcontext_t *saved, uint32_t registers, unsigned *outcomes) {
  int ends[2];
  if (pipe(ends) != 0)
    _exit(2);
  const pid_t child = _Fork();
  if (child == 0) {
    is_child = true;
    dup2(ends[1], STDERR_FILENO);
    for (unsigned number = 0; number < 31; ++number)
      saved->regs[number] ^= (uint64_t)(registers >> number & 1) << 40;
    saved->pstate ^= (registers & ACS_FLAGS_IN_USE) != 0 ? UINT64_C(15) << 28 : 0;
    return true;
  }
  char line[256] = "";
  int status = 0;
  close(ends[1]);
  if (waitpid(child, &status, 0) != child || read(ends[0], line, sizeof line - 1) < 0)
    _exit(2);
  close(ends[0]);
  if (strstr(line, "acs: ") == NULL)
    ++outcomes[status == 0 ? UNHARMED : CRASHED];
  else
    ++outcomes[strstr(line, "forged signal frame") != NULL ? FORGED_SIGNAL : BROKEN_LINK];
  return false;
}

static bool edit(const mcontext_t *at) {
  if (_Unwind_FindEnclosingFunction((void *)(at->pc + 1)) != (void *)shape)
    return false;
  const uint32_t in_use = __acs_bind_in_use(0, 0, &(ucontext_t){0}, at->pc).in_use & EDITABLE;
  bound_in_body += *(const uint32_t *)at->pc == YIELD && in_use != 0;
  if (try_edit((mcontext_t *)at, EDITABLE & ~in_use, of_unused))
    return true;
  for (uint32_t left = in_use; left != 0; left &= left - 1)
    if (try_edit((mcontext_t *)at, left & -left, of_used))
      return true;
  return false;
}

int main(int argc, char **argv) {
  const bool is_bound = argc == 2 && strcmp(argv[1], "bound") == 0;
  void (*const shapes[])(void) = {plain, with_nonce, with_cfa, with_both, handwritten};
  unsigned long failures = 0;
  for (size_t index = 0; index < sizeof shapes / sizeof *shapes; ++index) {
    shape = shapes[index];
    failures += step_and_meddle(call_shape, edit).failures;
  }
  for (unsigned outcome = 0; outcome < OUTCOMES; ++outcome)
    printf("outcome %u: %u of unused registers, %u of used\n", outcome, of_unused[outcome],
           of_used[outcome]);
  /* A crash is a wild pointer to the count of activations, which is writable anyway. */
  const bool unused_are_free =
      of_unused[UNHARMED] != 0 && of_unused[FORGED_SIGNAL] + of_unused[BROKEN_LINK] == 0;
  const bool used_are_as_expected =
      is_bound ? of_used[FORGED_SIGNAL] != 0 &&
                     of_used[UNHARMED] + of_used[BROKEN_LINK] + of_used[CRASHED] == 0
               : of_used[BROKEN_LINK] != 0;
  return failures != 0 || bound_in_body != 0 || !unused_are_free || !used_are_as_expected;
}
