// usage: PROGRAM protected|thorough|unprotected
// Steps through functions. Before each of their instructions a child process overwrites every copy
// in the frame of the return address and of the caller's token, and then runs on. `thorough` also
// overwrites each of the two alone.
#include "late_shapes.h"
#include "stepping/stepper.h"

#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>
#include <unwind.h>

namespace {

enum Outcome { UNHARMED = 10, DIVERTED, WRONG_RESULT, REFUSED, CRASHED, OUTCOMES };

struct Link {
  uint64_t ret;
  uint64_t token;
};

// The run that is being stepped.
struct Run {
  LateShape *shape;
  long calls;
  Callback callback;
  long result;
} run;

Link truth;
Link decoy;
uint64_t cfa;
bool is_thorough;
bool is_child;
unsigned outcomes[OUTCOMES];

uint64_t live_token() {
  uint64_t token = 0;
  asm volatile("mov %0, x28" : "=r"(token));
  return token;
}

// A link that was good once: that of an earlier call of the same function, from elsewhere.
[[gnu::noinline]] void make_decoy() {
  run.shape([] { return 1L; }, 1);
  if (is_child)
    _exit(DIVERTED);
}

[[gnu::noinline]] void call_shape() {
  // In a register, the callee would save it like a link.
  static volatile uint64_t token;
  token = live_token();
  long result = 0;
  try {
    result = run.shape(run.callback, run.calls);
  } catch (int thrown) {
    result = thrown;
  }
  if (is_child)
    _exit(result == run.result && live_token() == token ? UNHARMED : WRONG_RESULT);
}

// Returns how many words hold `value`, and replaces them if `with` is not 0.
unsigned replace(uint64_t sp, uint64_t value, uint64_t with) {
  unsigned found = 0;
  for (auto *word = reinterpret_cast<uint64_t *>(sp); word < reinterpret_cast<uint64_t *>(cfa);
       ++word)
    if (*word == value) {
      ++found;
      *word = with != 0 ? with : value;
    }
  return found;
}

// Returns true in the child.
bool try_forgery(uint64_t sp, Link forged) {
  const pid_t child = _Fork(); // fork would give it a chain of its own
  if (child == 0) {
    is_child = true;
    close(STDERR_FILENO);
    replace(sp, truth.ret, forged.ret);
    replace(sp, truth.token, forged.token);
    return true;
  }
  int status = 0;
  if (child < 0 || waitpid(child, &status, 0) != child)
    _exit(2);
  if (WIFSIGNALED(status))
    ++outcomes[WTERMSIG(status) == SIGABRT ? REFUSED : CRASHED];
  else
    ++outcomes[WEXITSTATUS(status) < OUTCOMES ? WEXITSTATUS(status) : CRASHED];
  return false;
}

bool is_entry(const mcontext_t *at) { return at->pc == reinterpret_cast<uint64_t>(run.shape); }

bool note_decoy(const mcontext_t *at) {
  if (is_entry(at))
    decoy = {at->regs[30], at->regs[28]};
  return false;
}

bool tamper(const mcontext_t *at) {
  if (is_entry(at)) {
    truth = {at->regs[30], at->regs[28]};
    cfa = at->sp;
  }
  const void *function = _Unwind_FindEnclosingFunction(reinterpret_cast<void *>(at->pc + 1));
  if (function != reinterpret_cast<void *>(run.shape))
    return false;
  const bool has_ret = replace(at->sp, truth.ret, 0) != 0;
  const bool has_token = truth.token != decoy.token && replace(at->sp, truth.token, 0) != 0;
  if (outcomes[DIVERTED] != 0)
    return false;
  if (!is_thorough)
    return (has_ret || has_token) && try_forgery(at->sp, decoy);
  return (has_ret && try_forgery(at->sp, {decoy.ret, 0})) ||
         (has_token && try_forgery(at->sp, {0, decoy.token})) ||
         (has_ret && has_token && try_forgery(at->sp, decoy));
}

LATE_SHAPE(always_calls) {
  volatile long words[3];
  words[1] = calls;
  const long result = callback();
  return result + words[1];
}

LATE_SHAPE(binds_cfa) {
  auto *word = static_cast<volatile long *>(__builtin_alloca(static_cast<size_t>(8 * calls)));
  *word = 1;
  const long result = callback();
  return result + *word;
}

long one() { return 1; }
long thrower() { throw 7; }

const struct {
  const char *name;
  Run run;
} cases[] = {
#define BOTH_PATHS(shape)                                                                          \
  {#shape ", no call", {shape, 0, one, 1}}, { #shape, {shape, 1, one, 2} }
    BOTH_PATHS(late_paired_save),
    BOTH_PATHS(late_lone_save),
    BOTH_PATHS(late_in_loop),
    BOTH_PATHS(late_twice),
    BOTH_PATHS(late_tail_call),
    BOTH_PATHS(late_switch),
    BOTH_PATHS(late_with_locals<24>),
    {"late_catch, by a throw", {late_catch, 1, thrower, 7}},
    {"always_calls", {always_calls, 1, one, 2}},
    {"binds_cfa", {binds_cfa, 1, one, 2}},
};

bool outcomes_are_right(bool is_protected) {
  // Without protection, a throw that is sent to the decoy finds no handler there.
  if (!is_protected)
    return outcomes[DIVERTED] != 0 || (run.callback == thrower && outcomes[REFUSED] != 0);
  if (outcomes[DIVERTED] + outcomes[WRONG_RESULT] + outcomes[CRASHED] != 0)
    return false;
  // A path without a call never reads the slots, so it has nothing to refuse.
  return run.calls == 0 ? outcomes[REFUSED] == 0 && outcomes[UNHARMED] != 0
                        : outcomes[REFUSED] != 0;
}

} // namespace

int main(int argc, char **argv) {
  const bool is_protected = argc != 2 || strcmp(argv[1], "unprotected") != 0;
  is_thorough = argc == 2 && strcmp(argv[1], "thorough") == 0;
  bool passed = true;
  for (const auto &each : cases) {
    run = each.run;
    memset(outcomes, 0, sizeof outcomes);
    step_and_meddle(make_decoy, note_decoy);
    const bool right =
        step_and_meddle(call_shape, tamper).failures == 0 && outcomes_are_right(is_protected);
    printf("%s %s: %u unharmed, %u refused, %u diverted, %u wrong, %u crashed\n",
           right ? "ok    " : "FAILED", each.name, outcomes[UNHARMED], outcomes[REFUSED],
           outcomes[DIVERTED], outcomes[WRONG_RESULT], outcomes[CRASHED]);
    fflush(stdout);
    passed &= right;
  }
  return passed ? 0 : 1;
}
