// Where jumps and seeding meet C++.
#include "scenario.h"
#include "tokens.h"

#include <thread>

namespace {

int destroyed;

struct Counted {
  ~Counted() { ++destroyed; }
};

FRAME void jump_past_destructor() {
  const Counted counted;
  jump_to_target();
}

FRAME void throw_seven() { throw 7; }

void expect_seven(void (*action)()) {
  try {
    descend(3, action);
    UNREACHABLE();
  } catch (int value) {
    CHECK(value == 7);
  }
}

FRAME void set_and_throw() {
  if (setjmp(target) != 0)
    landed();
  descend(2, throw_seven);
}

FRAME void set_and_throw_past_destructor() {
  const Counted counted;
  if (setjmp(target) != 0)
    landed();
  throw_seven();
}

FRAME void fork_and_throw() {
  const Counted counted;
  continue_in_child();
  throw_seven();
}

struct Forks {
  ~Forks() { continue_in_child(); }
};

FRAME void fork_while_unwinding() {
  const Counted counted;
  const Forks forks;
  throw_seven();
}

FRAME void fork_and_rethrow() {
  try {
    throw_seven();
  } catch (...) {
    continue_in_child();
    throw;
  }
}

FRAME void record_token_in_thread() { std::thread(record_token).join(); }

} // namespace

SCENARIO(no_destructors) {
  EXPECT_JUMP(target, descend(3, jump_past_destructor));
  CHECK(destroyed == 0);
}

SCENARIO(caught_below_setter) { EXPECT_JUMP(target, expect_seven(throw_seven); jump_to_target()); }

SCENARIO(out_of_catch) {
  EXPECT_JUMP(target, try { throw_seven(); } catch (int) { jump_to_target(); });
  expect_seven(throw_seven);
}

SCENARIO(left_by_exception) {
  expect_seven(set_and_throw);
  jump_to_target();
}

SCENARIO(left_by_exception_with_cleanup) {
  expect_seven(set_and_throw_past_destructor);
  descend(20, jump_to_target);
}

SCENARIO(child_throws) {
  expect_seven(fork_and_throw);
  CHECK(destroyed == 1);
}

SCENARIO(child_goes_on_unwinding) {
  expect_seven(fork_while_unwinding);
  CHECK(destroyed == 1);
}

SCENARIO(child_rethrows) { expect_seven(fork_and_rethrow); }

SCENARIO(tokens_of_std_threads) { count_tokens(record_token_in_thread); }
