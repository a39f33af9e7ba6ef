// What the scenarios and the sweep know of each other.
#ifndef TESTS_SWEEP_SCENARIOS_H
#define TESTS_SWEEP_SCENARIOS_H

#define FRAME __attribute__((noinline, disable_tail_calls))

using Action = void();

struct Scenario {
  const char *name;
  Action *real;
  /// The same with other functions, handlers and types. It runs earlier, at the same depth, and so
  /// leaves values behind that were good once.
  Action *decoy;
};

/// Ended by an entry without a name.
extern const Scenario scenarios[];

/// Every destructor, handler and landing calls this. A run must do so from the same places, with
/// the same SP and in the same order as an undisturbed one.
void reach();

/// Forks, and returns in the child. The parent ends as the child does.
void continue_in_child();

/// The functions of library.cpp.
using Through = void(Action *action);

/// Says that a forged FDE of `callee` should lead to the calling frame, in a copy of the stack.
void aim_here(Through *callee, const void *own_sp);

#endif
