// Runs the programs of scenarios/ in each mode, and judges how they end. The stock toolchain's
// build of the same source is the control: it shows that a program is valid, or that a misuse
// lands.
#include "scenarios/tokens.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <initializer_list>
#include <string>
#include <sys/wait.h>
#include <unistd.h>
#include <vector>

namespace {

using Words = std::initializer_list<const char *>;

// The names that CMakeLists.txt gives to ways of building the scenarios.
using Builds = Words;
const Builds plain = {"dynamic", "static"};
const Builds fresh = {"dynamic", "static", "fortified", "fortified_static"};
const Builds every_scheme = {"dynamic",          "static",  "fortified",
                             "fortified_static", "signals", "bound"};
const Builds every_link = {"dynamic", "static", "signals", "bound"};
const Builds bound_process = {"bound", "bound_static"};
const Builds bound_part = {"bound_unit", "bound_library"};
const Builds bound_anywhere = {"bound", "bound_static", "bound_unit", "bound_library"};
const Builds strict = {"strict"};
const Builds signals = {"signals", "signals_static"};
const Builds cxx = {"cxx", "cxx_static"};
const Builds images = {"images", "images_static"};

const char *const returned = "longjmp to a function that has returned";
const char *const entered_again = "longjmp to a function that was entered again";
const char *const left_by_exception = "longjmp to a function that was left by an exception";
const char *const other_thread = "longjmp to another thread's buffer";
const char *const other_stack = "longjmp to another stack";
const char *const never_set = "longjmp to a buffer that was never set";
const char *const changed = "longjmp to a buffer that was changed";
const char *const broken_link = "broken link while unwinding";
const char *const uninstrumented = "uninstrumented frame";
const char *const forged_signal = "forged signal frame";

struct Outcome {
  std::string command;
  std::string output;
  int status = 0;
};

// The scenario is ended if it hangs. QEMU passes execv on to the host, so acs-run starts another
// QEMU.
Outcome Launch(const std::string &program, const char *scenario, Words qemu_options = {}) {
  const std::string path = ACS_SCENARIO_FOLDER "/jump_" + program;
  std::vector<const char *> words = {"timeout", "--signal=KILL", "120", ACS_RUN};
  for (const char *option : qemu_options)
    words.insert(words.end(), {"--qemu-arg", option});
  words.insert(words.end(), {path.c_str(), scenario, nullptr});

  Outcome outcome = {path + " " + scenario, ""};
  int ends[2];
  EXPECT_EQ(pipe(ends), 0);
  const pid_t child = _Fork();
  if (child == 0) {
    dup2(ends[1], STDOUT_FILENO);
    dup2(ends[1], STDERR_FILENO);
    execvp(words[0], const_cast<char **>(words.data()));
    _exit(127);
  }
  close(ends[1]);
  char block[4096];
  for (ssize_t size = 0; (size = read(ends[0], block, sizeof block)) > 0;)
    outcome.output.append(block, static_cast<size_t>(size));
  close(ends[0]);
  EXPECT_EQ(waitpid(child, &outcome.status, 0), child);
  return outcome;
}

// Each mode and each build at least once. Starting QEMU is most of a test's cost, so every pair of
// the two is run only on request. The pairing differs from test to test.
std::vector<std::string> InEachMode(Builds builds) {
  std::vector<std::string> modes = {"wide_", "masked_", "nomask_"};
  if (std::getenv("ACS_TEST_WITH_GCC") != nullptr)
    modes = {"gcc_", "mixed_"};
  const size_t count = builds.size();
  const bool every_pair = std::getenv("ACS_TEST_EVERY_PAIR") != nullptr;
  const size_t shift = std::strlen(testing::UnitTest::GetInstance()->current_test_info()->name());
  std::vector<std::string> programs;
  for (size_t turn = 0; turn < (every_pair ? modes.size() * count : std::max(modes.size(), count));
       ++turn)
    programs.push_back(modes[every_pair ? turn / count : turn % modes.size()] +
                       builds.begin()[(turn + shift) % count]);
  return programs;
}

Outcome LaunchControl(Builds builds, const char *scenario) {
  const std::string first = *builds.begin();
  return Launch("glibc_" + (first == "cxx" || first == "images" ? first : "dynamic"), scenario);
}

void ExpectOutput(const Outcome &outcome, const char *output) {
  EXPECT_EQ(outcome.output, output) << outcome.command;
  EXPECT_EQ(outcome.status, 0) << outcome.command;
}

int SignalOf(const Outcome &outcome) {
  return WIFSIGNALED(outcome.status) ? WTERMSIG(outcome.status) : 0;
}

size_t CountIn(const Outcome &outcome, const std::string &part) {
  size_t count = 0;
  for (size_t at = 0; (at = outcome.output.find(part, at)) != std::string::npos; ++at)
    ++count;
  return count;
}

std::string LineFor(const char *kind) { return std::string("acs: ") + kind + ": frame "; }

// For what glibc has no counterpart of.
void ExpectOk(Builds builds, const char *scenario, Words qemu_options = {}) {
  for (const std::string &program : InEachMode(builds))
    ExpectOutput(Launch(program, scenario, qemu_options), "ok\n");
}

void ExpectValid(Builds builds, const char *scenario) {
  ExpectOutput(LaunchControl(builds, scenario), "ok\n");
  ExpectOk(builds, scenario);
}

void ExpectLanding(Builds builds, const char *scenario) {
  for (const std::string &program : InEachMode(builds))
    ExpectOutput(Launch(program, scenario), "landed\n");
}

void ExpectViolation(Builds builds, const char *scenario, const char *kind,
                     const char *advice = "") {
  for (const std::string &program : InEachMode(builds)) {
    const Outcome outcome = Launch(program, scenario);
    EXPECT_TRUE(outcome.output.starts_with(LineFor(kind)) && CountIn(outcome, "acs: ") == 1 &&
                CountIn(outcome, advice) != 0)
        << outcome.command << " said: " << outcome.output;
    EXPECT_EQ(SignalOf(outcome), SIGABRT) << outcome.command;
  }
}

void ExpectRefused(Builds builds, const char *scenario, const char *kind) {
  ExpectOutput(LaunchControl(builds, scenario), "landed\n");
  ExpectViolation(builds, scenario, kind);
}

// Among 32 siblings, about 20 7-bit tokens differ: there are only 128, and two chains that meet
// stay equal. The bar is set so far below that as never to fail by chance. Without seeding there is
// one.
void ExpectDistinctTokens(Builds builds, const char *scenario) {
  for (const std::string &program : InEachMode(builds)) {
    const Outcome outcome = Launch(program, scenario);
    ASSERT_EQ(outcome.status, 0) << outcome.command << " said: " << outcome.output;
    EXPECT_GE(std::stoi(outcome.output), program.starts_with("wide") ? SIBLINGS : 4)
        << outcome.command;
  }
}

// QEMU otherwise delivers signals only between the blocks that it translates.
const Words at_any_instruction = {ACS_ONE_INSTRUCTION_PER_BLOCK};

TEST(Family, PairsEverySetterWithEveryJump) { ExpectValid(every_scheme, "every_pair_of_names"); }
TEST(Family, PassesValuesAndTurnsZeroIntoOne) { ExpectValid(every_scheme, "values"); }
TEST(Family, RestoresCalleeSavedRegisters) { ExpectValid(every_scheme, "callee_saved_registers"); }
TEST(Family, SetsThroughPointer) { ExpectValid(every_link, "setjmp_through_pointer"); }
TEST(Family, FitsBufferOfCleanupPush) { ExpectValid(plain, "small_buffer"); }

TEST(Valid, ManyJumpsToOneBuffer) { ExpectValid(every_scheme, "many_jumps"); }
TEST(Valid, HundredThousandFrames) { ExpectValid(plain, "deep_stack"); }
TEST(Valid, SeveralBuffersInOneFunction) { ExpectValid(every_scheme, "several_buffers"); }
TEST(Valid, OneOfManyActivations) { ExpectValid(fresh, "recursive_setter"); }
TEST(Valid, BufferCopiedAwayAndBack) { ExpectValid(every_scheme, "copied_buffer"); }
TEST(Valid, AllocaAfterSetjmp) { ExpectValid(every_scheme, "alloca_before_and_after"); }
TEST(Valid, LargeAndOverAlignedFrames) { ExpectValid(plain, "odd_frames"); }
TEST(Valid, OutOfQsortCallback) { ExpectValid(every_scheme, "out_of_qsort"); }
TEST(Valid, WithinCallbackHandlerAndThread) { ExpectValid(every_link, "within_callbacks"); }
TEST(Valid, InConstructorAndExitHandler) { ExpectValid(plain, "outside_main"); }
TEST(Valid, OutOfPthreadOnce) { ExpectValid(every_link, "out_of_pthread_once"); }
TEST(Valid, ToBufferSetBeforeFork) { ExpectValid(every_scheme, "set_before_fork"); }
TEST(Valid, ToBufferSetThroughPointerBeforeFork) {
  ExpectValid(plain, "set_through_pointer_before_fork");
}
TEST(Valid, RunsNoDestructors) { ExpectValid(cxx, "no_destructors"); }
TEST(Valid, AfterExceptionCaughtBelow) { ExpectValid(cxx, "caught_below_setter"); }
TEST(Valid, OutOfCatchBlock) { ExpectValid(cxx, "out_of_catch"); }

TEST(Uninstrumented, SetsBuffer) { ExpectValid(every_scheme, "set_by_foreign_code"); }
TEST(Uninstrumented, UsesBuffer) { ExpectValid(every_scheme, "used_by_foreign_code"); }
TEST(Uninstrumented, LiesInBetween) { ExpectValid(plain, "across_foreign_code"); }
TEST(Uninstrumented, SetsBufferBeforeFork) {
  ExpectValid(every_link, "set_by_foreign_code_before_fork");
}
TEST(Uninstrumented, LibpngErrorHandler) { ExpectValid(images, "png_error_handler"); }
TEST(Uninstrumented, LibpngOwnJump) { ExpectValid(images, "png_internal_jump"); }
TEST(Uninstrumented, LibjpegErrorHandler) { ExpectValid(images, "jpeg_error_handler"); }

TEST(Handler, RestoresMask) { ExpectValid(every_scheme, "out_of_handler"); }
TEST(Handler, Nested) { ExpectValid(every_link, "out_of_nested_handlers"); }
TEST(Handler, OnAlternateStack) { ExpectValid(every_scheme, "alternate_stacks"); }
TEST(Handler, AfterStackOverflow) { ExpectValid(every_scheme, "stack_overflow"); }
TEST(Handler, AfterCallThroughNull) { ExpectValid(every_scheme, "null_call"); }
TEST(Handler, AfterCallToData) { ExpectValid(plain, "call_to_data"); }
TEST(Handler, AfterStoreThroughNull) { ExpectValid(plain, "null_store"); }
TEST(Handler, AfterFaultInsideSetjmp) { ExpectValid(every_link, "fault_inside_setjmp"); }
TEST(Handler, ReleasesLockOfStreamThatItLeaves) { ExpectValid(every_scheme, "out_of_printf"); }
TEST(Handler, ReleasesLockFromAlternateStack) {
  ExpectValid(every_link, "out_of_printf_on_alternate_stack");
}
TEST(Handler, KeepsLockOfStreamStillInUse) { ExpectValid(every_link, "within_printf"); }

TEST(Timer, InAnyCode) { ExpectOk(every_link, "timer_in_any_code", at_any_instruction); }
TEST(Timer, InsideSetjmp) {
  ExpectOk({"dynamic", "static", "bound"}, "timer_inside_setjmp", at_any_instruction);
}
TEST(Timer, InsideLongjmp) {
  ExpectOk({"dynamic", "static", "bound"}, "timer_inside_longjmp", at_any_instruction);
}
TEST(Timer, InsideJumpAcrossUninstrumentedCode) {
  ExpectOk({"dynamic", "static", "bound"}, "timer_in_foreign_jump", at_any_instruction);
}
TEST(Timer, InAnotherHandler) {
  ExpectOk({"dynamic", "signals"}, "timer_in_other_handler", at_any_instruction);
}
TEST(Timer, ReturnsIntoBoundHandler) {
  ExpectOk({"signals"}, "timer_that_returns", at_any_instruction);
}

TEST(Contexts, GetcontextReturnsAgain) { ExpectValid(every_link, "getcontext"); }
TEST(Contexts, FibersKeepTheirOwnBuffers) { ExpectValid(every_link, "swapcontext"); }
TEST(Contexts, Vfork) { ExpectValid(every_link, "vfork"); }
TEST(Contexts, CleanupsRunOnThreadExit) { ExpectValid(every_link, "cleanup_on_exit"); }
TEST(Contexts, CleanupsRunOnCancel) { ExpectValid(every_link, "cleanup_on_cancel"); }

TEST(Refuses, ReturnedFunctionFromShallowerStack) {
  ExpectRefused(fresh, "returned_now_shallower", returned);
}
TEST(Refuses, ReturnedFunctionFromDeeperStack) {
  ExpectRefused(fresh, "returned_now_deeper", returned);
}
TEST(Refuses, ReturnedFunctionFromHandler) {
  ExpectRefused({"dynamic", "signals"}, "returned_from_handler", returned);
}
TEST(Refuses, ReturnedFunctionFromCallback) {
  ExpectRefused(plain, "returned_from_callback", returned);
}
TEST(Refuses, ReturnedFunctionOnFiber) { ExpectRefused(plain, "returned_on_fiber", returned); }
TEST(Refuses, ReturnedUninstrumentedFunction) {
  ExpectRefused(plain, "returned_foreign_function", returned);
}
TEST(Refuses, FunctionLeftByLongjmp) { ExpectRefused(plain, "left_by_longjmp", returned); }
TEST(Refuses, FunctionEnteredAgain) { ExpectRefused(fresh, "entered_again", entered_again); }
TEST(Refuses, FunctionEnteredAgainByLaterThread) {
  ExpectRefused(plain, "entered_again_by_later_thread", entered_again);
}
TEST(Refuses, OldCopyOfBufferAndFrame) { ExpectRefused(fresh, "replayed_with_frame", broken_link); }
TEST(Refuses, FunctionLeftByException) {
  ExpectRefused(cxx, "left_by_exception", left_by_exception);
}
TEST(Refuses, FunctionLeftThroughItsCleanup) {
  ExpectRefused(cxx, "left_by_exception_with_cleanup", left_by_exception);
}
TEST(Refuses, OtherThreadsBuffer) { ExpectRefused(fresh, "other_thread", other_thread); }
TEST(Refuses, BufferMadeByHand) { ExpectRefused(every_scheme, "made_by_hand", never_set); }
TEST(Refuses, ChangedPc) { ExpectRefused(every_scheme, "changed_pc", changed); }
TEST(Refuses, ChangedRegister) { ExpectRefused(every_scheme, "changed_register", changed); }
TEST(Refuses, ChangedMask) { ExpectRefused(every_link, "changed_mask", changed); }
TEST(Refuses, LaterVersion) {
  ExpectRefused(plain, "later_version", "longjmp to a buffer of unknown version");
}
TEST(Refuses, BrokenReturnAddressInBetween) {
  ExpectRefused(plain, "broken_return_address", broken_link);
}
TEST(Refuses, BrokenLinkInBetween) { ExpectRefused(plain, "broken_link", broken_link); }

TEST(Fallback, AllowsValidJump) { ExpectValid(fresh, "across_blind_frame"); }
TEST(Fallback, CannotSeeThatFunctionHasReturned) {
  ExpectLanding(plain, "returned_behind_blind_frame");
}
TEST(Fallback, RefusesChangedBuffer) {
  ExpectRefused(plain, "changed_behind_blind_frame", changed);
}
TEST(Fallback, RefusesOtherThreadsBuffer) {
  ExpectRefused(plain, "other_thread_behind_blind_frame", other_thread);
}
TEST(Fallback, IsNotTakenAtBrokenLink) {
  ExpectRefused(plain, "broken_link_before_blind_frame", broken_link);
}

TEST(Strict, HasNoFallbackForValidJump) {
  ExpectViolation(strict, "across_blind_frame", uninstrumented, "-facs-strict");
}
TEST(Strict, HasNoFallbackForExpiredBuffer) {
  ExpectRefused(strict, "returned_behind_blind_frame", uninstrumented);
}
TEST(Strict, RefusesToCrossQsort) {
  ExpectViolation(strict, "out_of_qsort", uninstrumented, "libc.so.6+0x");
}
TEST(Strict, AllowsInstrumentedFrames) { ExpectOk(strict, "many_jumps"); }
TEST(Strict, AllowsHandlerOfInstrumentedCode) { ExpectOk(strict, "null_call"); }
TEST(Strict, AllowsCleanupPush) { ExpectOk(strict, "cleanup_on_cancel"); }

TEST(Bound, SwitchesCoroutines) { ExpectValid(bound_anywhere, "switching"); }
TEST(Bound, SwitchesCoroutinesAfterFork) { ExpectValid(bound_anywhere, "switching_after_fork"); }
TEST(Bound, MovesCoroutinesBetweenThreads) {
  ExpectValid(bound_anywhere, "switching_between_threads");
}
TEST(Bound, RefusesChangedBuffer) { ExpectRefused(bound_process, "changed_pc", changed); }
TEST(Bound, CannotSeeThatFunctionHasReturned) {
  ExpectLanding(bound_process, "returned_now_deeper");
}
TEST(Bound, OnUnitOrLibraryLeavesOtherJumpsFresh) {
  ExpectRefused(bound_part, "returned_now_deeper", returned);
}
TEST(Bound, IsAdvisedToSwitcher) {
  ExpectViolation(plain, "switching", other_stack, "-facs-longjmp=bound");
}
TEST(Bound, IsNeededToLeaveFiber) { ExpectRefused(plain, "out_of_fiber", other_stack); }
TEST(Bound, IsNeededToEnterStaticStack) { ExpectRefused(plain, "into_static_stack", other_stack); }
TEST(Bound, IsNeededToEnterMappedStack) { ExpectRefused(plain, "into_mapped_stack", other_stack); }
TEST(Bound, IsNeededInThreadToo) {
  ExpectRefused(plain, "into_mapped_stack_from_thread", other_stack);
}

TEST(Seeding, ForkedChildrenDiffer) { ExpectDistinctTokens(plain, "tokens_of_children"); }
TEST(Seeding, ThreadsDiffer) { ExpectDistinctTokens(plain, "tokens_of_threads"); }
TEST(Seeding, C11ThreadsDiffer) { ExpectDistinctTokens(plain, "tokens_of_c11_threads"); }
TEST(Seeding, StdThreadsDiffer) { ExpectDistinctTokens(cxx, "tokens_of_std_threads"); }
TEST(Seeding, EachReseedingDiffers) { ExpectDistinctTokens(plain, "tokens_after_reseeding"); }

TEST(Reseeding, ChildReturnsAndJumps) { ExpectOk(every_link, "child_returns_and_jumps"); }
TEST(Reseeding, ChildThrows) { ExpectValid(cxx, "child_throws"); }
TEST(Reseeding, ChildGoesOnUnwinding) { ExpectValid(cxx, "child_goes_on_unwinding"); }
TEST(Reseeding, ChildRethrows) { ExpectValid(cxx, "child_rethrows"); }
TEST(Reseeding, OnRequest) {
  ExpectOk({"dynamic", "static", "strict"}, "reseeded_returns_and_jumps");
}
TEST(Reseeding, InThread) { ExpectOk(plain, "reseeded_thread"); }
TEST(Reseeding, KeepsBuffersOfEachAncestor) { ExpectOk(every_link, "generations_of_children"); }
TEST(Reseeding, KeepsBuffersOfEachGeneration) { ExpectOk(every_link, "generations_of_reseeding"); }
TEST(Reseeding, KeepsBuffersWhenTokensRecur) { ExpectOk(plain, "buffer_of_every_generation"); }
TEST(Reseeding, RevivesNoBuffer) { ExpectViolation(plain, "returned_after_reseeding", returned); }
TEST(Reseeding, KeepsChainWhereUnsafeAndSaysSo) { ExpectOk(every_link, "chain_kept"); }
TEST(Reseeding, DoesNotSignBrokenChain) { ExpectOk(plain, "broken_chain_not_signed"); }
TEST(Reseeding, OfBrokenChainIsFatalIfStrict) {
  ExpectViolation(strict, "broken_chain_not_signed", broken_link);
}

TEST(Signals, BindPc) { ExpectRefused(signals, "edited_pc", forged_signal); }
TEST(Signals, BindSp) { ExpectRefused(signals, "edited_sp", forged_signal); }
TEST(Signals, BindX16) { ExpectRefused(signals, "edited_x16", forged_signal); }
TEST(Signals, BindX17) { ExpectRefused(signals, "edited_x17", forged_signal); }
TEST(Signals, BindX28) { ExpectRefused(signals, "edited_x28", forged_signal); }
TEST(Signals, BindX30) { ExpectRefused(signals, "edited_x30", forged_signal); }
TEST(Signals, BindInnerHandler) { ExpectRefused(signals, "edited_inner_frame", forged_signal); }
TEST(Signals, BindOuterHandler) { ExpectRefused(signals, "edited_outer_frame", forged_signal); }
TEST(Signals, BindSimpleHandler) {
  ExpectRefused(signals, "edited_in_simple_handler", forged_signal);
}
TEST(Signals, BindSigsetHandler) {
  ExpectRefused(signals, "edited_in_sigset_handler", forged_signal);
}
TEST(Signals, BindHandlerOfUninstrumentedLibrary) {
  ExpectRefused(signals, "edited_in_handler_of_foreign_code", forged_signal);
}
TEST(Signals, BindLibrarysHandlerWhenProgramExportsNothing) {
  ExpectRefused({"signals_unexported"}, "edited_in_handler_of_foreign_code", forged_signal);
}
TEST(Signals, AreCheckedByJumpToo) { ExpectRefused(signals, "edited_before_jump", forged_signal); }
TEST(Signals, LeaveDataRegistersFree) { ExpectValid(signals, "edited_data_register"); }
TEST(Signals, LetNestedHandlersReturn) { ExpectValid(signals, "nested_handlers_return"); }
TEST(Signals, ShowProgramItsOwnHandlers) { ExpectValid(signals, "handlers_read_back"); }
TEST(Signals, KeepSigsetWorking) { ExpectValid(signals, "sigset_holds_and_releases"); }
TEST(Signals, KeepSiginterruptWorking) { ExpectValid(signals, "siginterrupt_outlasts_signal"); }
TEST(Signals, RejectBadNumbers) { ExpectValid(signals, "bad_signal_numbers"); }
TEST(Signals, AreNotBoundWithoutFlag) { ExpectLanding(plain, "edited_pc"); }

// glibc jumps to its pointer guard, which is random and so is unmapped or misaligned.
TEST(Refuses, ZeroedBuffer) {
  const int signal = SignalOf(LaunchControl(plain, "zeroed"));
  EXPECT_TRUE(signal == SIGSEGV || signal == SIGBUS) << signal;
  ExpectViolation(every_scheme, "zeroed", never_set);
}

TEST(Refuses, ChangeToAnyByteInUse) {
  EXPECT_TRUE(LaunchControl(plain, "changed_each_byte").output.starts_with("landed"));
  for (const std::string &program : InEachMode({"static"})) {
    const Outcome outcome = Launch(program, "changed_each_byte");
    EXPECT_EQ(CountIn(outcome, LineFor(changed)), 192U) << outcome.output;
    EXPECT_EQ(outcome.status, 0) << outcome.command;
  }
}

// The control for the tests of seeding: _Fork, unlike fork, leaves the chain alone.
TEST(Seeding, UnseededSiblingsAreEqual) {
  for (const std::string &program : InEachMode(plain))
    ExpectOutput(Launch(program, "tokens_of_raw_children"), "1\nok\n");
}

// QEMU's seed fixes the keys, and a reserved space the addresses, so only our seed can vary.
TEST(Seeding, MainDiffersBetweenRunsWithTheSameKeys) {
  for (const std::string &program : InEachMode(plain)) {
    const auto run = [&] {
      return Launch(program, "token_of_main", {"-seed", "1", "-R", "0x1000000000"}).output;
    };
    const std::string first = run();
    std::string later = run();
    // Two 7-bit tokens may be equal by chance.
    for (int retry = 0; later == first && retry < 8 && !program.starts_with("wide"); ++retry)
      later = run();
    EXPECT_NE(first, later) << program;
    EXPECT_EQ(first.substr(0, first.find(' ')), later.substr(0, later.find(' '))) << program;
  }
}

} // namespace
