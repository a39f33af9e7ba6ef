// Corruptions that divert a program built by stock GCC, and what each does to acs-gcc's.
#include "tamper/run.h"

#include <gtest/gtest.h>

namespace {
using std::string;

constexpr char ON_RETURN[] = "refused: broken link on return";
constexpr char WHILE_UNWINDING[] = "refused: broken link while unwinding";

void expect_refused(const string &victim, const string &arguments, const char *ending) {
  EXPECT_ENDING(victim + ".stock " + arguments, "diverted");
  EXPECT_ENDING(victim + ".gcc " + arguments, ending);
}

void expect_refused_at(int depth, const string &exit, const char *ending) {
  const string rest = exit + " " + std::to_string(depth);
  for (const string &arguments : {"address " + rest, "link " + rest}) {
    // GCC 14's control crashes instead of being diverted at some depths, once it is unwinding.
    const string control = run_victim("depth.stock " + arguments).ending;
    EXPECT_TRUE(control == "diverted" ||
                (STOCK_GCC >= 14 && control == "crash" && exit == "destructor"))
        << arguments;
    EXPECT_ENDING("depth.gcc " + arguments, ending);
    EXPECT_ENDING("depth.mixed " + arguments, ending);
  }
}

TEST(Gcc, RefusesAChangedFrameAtAnyDepth) {
  for (int depth = 0; depth < 10; ++depth) {
    expect_refused_at(depth, "return", ON_RETURN);
    expect_refused_at(depth, "throw", WHILE_UNWINDING);
    expect_refused_at(depth, "destructor", WHILE_UNWINDING);
  }
}

TEST(Gcc, RefusesForgedAndReplayedFrames) {
  for (const string name : {"address", "reuse", "frames", "pointer"}) {
    EXPECT_ENDING("corruptions.gcc " + name + " honest", "intact");
    expect_refused("corruptions", name, ON_RETURN);
    expect_refused("corruptions", name + "-throw", WHILE_UNWINDING);
  }
}

TEST(Gcc, BindsSp) {
  EXPECT_ENDING("corruptions.stock pivot", "moved");
  EXPECT_ENDING("corruptions.gcc pivot", ON_RETURN);
}

TEST(Gcc, RefusesChangedAndExpiredBuffers) {
  expect_refused("corruptions", "buffer", "refused: longjmp to a buffer that was changed");
  expect_refused("corruptions", "expired", "refused: longjmp to a function that has returned");
}
} // namespace
