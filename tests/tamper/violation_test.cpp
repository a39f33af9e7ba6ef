// What counts as a violation, and how the process ends after one.
#include "run.h"

#include <gtest/gtest.h>

namespace {
using std::string;

const char *const violations[] = {"return", "throw", "longjmp", "header"};

TEST(Violation, HooksRunAtAnOrdinaryEnd) {
  const string terminated = run_victim("hooks.wide terminate handled").output;
  const string exited = run_victim("hooks.wide exit handled").output;
  for (const char *hook : {"hook: terminate", "hook: signal handler"})
    EXPECT_NE(terminated.find(hook), string::npos) << terminated;
  for (const char *hook : {"hook: atexit", "hook: static destructor", "hook: buffered output"})
    EXPECT_NE(exited.find(hook), string::npos) << exited;
}

TEST(Violation, IsOneLineAndSigabrtPastEveryHook) {
  for (const string violation : violations)
    for (const char *disposition : {" handled", " blocked", " ignored"}) {
      const Result run = run_victim("hooks.wide " + violation + disposition);
      EXPECT_TRUE(run.ending.starts_with("refused: ")) << run.command << ": " << run.ending;
      EXPECT_EQ(run.output.find("hook"), string::npos) << run.command << ": " << run.output;
    }
}

TEST(Violation, NamesTheBrokenFrame) {
  const Result on_return = run_victim("hooks.wide return handled");
  EXPECT_EQ(function_named_by(on_return), "smashed");
  EXPECT_EQ(depth_named_by(on_return), 0);
  for (const char *command : {"hooks.wide throw handled", "hooks.wide longjmp handled",
                              "hooks.nomask throw handled", "hooks.nomask longjmp handled"})
    EXPECT_EQ(function_named_by(run_victim(command)), "smashed") << command;
}

void expect_no_token(const string &command) {
  const Result run = run_victim(command);
  ASSERT_TRUE(run.ending.starts_with("refused: ")) << command << ": " << run.ending;
  std::istringstream lines(run.output);
  int tokens = 0;
  for (string word, token; lines >> word >> token; ++tokens) {
    const string upper = token.substr(token.find_first_not_of('0'), 8);
    EXPECT_EQ(run.errors.find(upper), string::npos) << run.errors;
    EXPECT_EQ(run.errors.find(token.substr(8)), string::npos) << run.errors;
  }
  EXPECT_EQ(tokens, 4) << command;
}

TEST(Violation, HoldsNoToken) {
  for (const string violation : violations)
    expect_no_token("hooks.wide " + violation + " handled");
}

/// Each interface with its answer when the third frame is broken.
const std::pair<const char *, const char *> inspections[] = {{" unw_step", "error 3"},
                                                             {" _Unwind_Backtrace", "error 3"},
                                                             {" acs_backtrace", "error 3"},
                                                             {" acs_verify_chain", "error 0"}};

TEST(Inspection, ReturnsAnErrorAtABrokenLink) {
  for (const string victim : {"inspection.wide", "inspection.masked", "inspection.nomask"})
    for (const auto &[interface, answer] : inspections) {
      EXPECT_ENDING(victim + interface + " none", "end");
      EXPECT_ENDING(victim + interface + " address", answer);
      EXPECT_ENDING(victim + interface + " link", answer);
    }
}

TEST(Inspection, NonceCannotPoseAsAReturnAddress) {
  EXPECT_ENDING("inspection.wide acs_backtrace nonce", "error 3");
}

TEST(Strict, BrokenLinkFoundByInspectionIsAViolation) {
  for (const auto &inspection : inspections) {
    const string command = string("inspection.strict") + inspection.first;
    EXPECT_ENDING(command + " none", "end");
    EXPECT_ENDING(command + " link", "refused: broken link while unwinding");
  }
}

constexpr char UNINSTRUMENTED[] = "refused: uninstrumented frame";

TEST(Strict, RefusesToCrossAnUninstrumentedFrameBeforeAnyCleanup) {
  for (const string way : {"throw-across", "throw-across-qsort", "jump-across"}) {
    EXPECT_ENDING("crossing.wide " + way, "intact");
    const Result run = run_victim("crossing.strict " + way);
    EXPECT_EQ(run.ending, UNINSTRUMENTED) << way;
    EXPECT_EQ(run.output, "") << way;
    if (way == "throw-across-qsort")
      EXPECT_NE(run.errors.find("libc.so.6+0x"), string::npos) << run.errors;
    else
      EXPECT_EQ(function_named_by(run), "uninstrumented") << way;
  }
}

TEST(Strict, AllowsThrowsBetweenInstrumentedFrames) {
  for (const string way : {"throw", "throw-above", "rethrow", "rethrow-pointer"})
    EXPECT_EQ(run_victim("crossing.strict " + way).output, "cleanup\nintact\n") << way;
  EXPECT_ENDING("crossing.strict bad-cast", "intact");
}

TEST(Strict, AllowsJumpsBetweenInstrumentedFrames) {
  for (const string way : {"jump", "jump-above", "jump-from-fault"})
    EXPECT_ENDING("crossing.strict " + way, "intact");
}

TEST(Strict, AllowsTheEndOfTheStack) {
  EXPECT_ENDING("crossing.strict uncaught", "intact");
  EXPECT_ENDING("crossing.strict inspect-across", "intact");
  EXPECT_EQ(run_victim("crossing.strict thread-exit").output, "cleanup\nintact\n");
}

TEST(Strict, OneLibrarySetsItForTheProcess) {
  EXPECT_ENDING("crossing.wide throw-across load", UNINSTRUMENTED);
}

TEST(Strict, CannotBeSwitchedOffByAWrite) {
  EXPECT_ENDING("policy.strict unprotect", "diverted");
  EXPECT_ENDING("policy.strict write", "crash");
}
} // namespace
