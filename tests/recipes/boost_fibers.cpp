// Boost's fibers switch stacks in prebuilt assembly, and end an unfinished one by an exception.
#include "exceptions/require.h"

#include <boost/context/fiber.hpp>
#include <boost/fiber/future.hpp>
#include <boost/fiber/operations.hpp>
#include <boost/stacktrace.hpp>
#include <setjmp.h>
#include <stdexcept>

namespace {
int destroyed;
struct Local {
  ~Local() { ++destroyed; }
};

template <class Action> [[gnu::noinline]] void below(int levels, const Action &action) {
  const Local local;
  if (levels == 1)
    action();
  else
    below(levels - 1, action);
}

void unfinished_fiber_is_unwound() {
  namespace context = boost::context;
  destroyed = 0;
  {
    context::fiber fiber([](context::fiber &&caller) {
      below(5, [&] { caller = std::move(caller).resume(); });
      REQUIRE(false);
      return std::move(caller);
    });
    fiber = std::move(fiber).resume();
    REQUIRE(destroyed == 0);
  }
  REQUIRE(destroyed == 5);
}

void errors_reach_their_futures() {
  destroyed = 0;
  const auto fails = [](int levels) {
    below(levels, [=] {
      boost::this_fiber::yield();
      throw std::runtime_error(std::to_string(levels));
    });
  };
  boost::fibers::future<void> futures[] = {boost::fibers::async(fails, 1),
                                           boost::fibers::async(fails, 2)};
  std::string errors;
  for (auto &future : futures) {
    try {
      future.get();
    } catch (const std::runtime_error &error) {
      errors += error.what();
    }
  }
  REQUIRE(errors == "12" && destroyed == 3);
}

void fiber_jumps_and_traces_within_its_stack() {
  boost::fibers::async([] {
    jmp_buf buffer;
    if (setjmp(buffer) == 0) {
      boost::this_fiber::yield();
      longjmp(buffer, 1);
    }
    size_t depths[2] = {};
    for (const int levels : {1, 11})
      below(levels, [&] { depths[levels / 10] = boost::stacktrace::stacktrace().size(); });
    REQUIRE(depths[0] > 0 && depths[1] == depths[0] + 10);
  }).get();
}
} // namespace

int main() {
  unfinished_fiber_is_unwound();
  errors_reach_their_futures();
  fiber_jumps_and_traces_within_its_stack();
  puts("the fibers finished");
}
