// The language's rules for exceptions, across every pair of builds.
#include "each_build.h"
#include "specifications.h"

#include <csignal>
#include <cstdio>
#include <exception>
#include <stdexcept>
#include <typeinfo>
#include <unistd.h>
#include <unwind.h>

namespace {

// Frames of builds `a` and `b` alternate on the stack.
class Exceptions : public testing::TestWithParam<std::tuple<const Frames *, const Frames *>> {
protected:
  const Frames &a = *std::get<0>(GetParam());
  const Frames &b = *std::get<1>(GetParam());
};

INSTANTIATE_TEST_SUITE_P(
    , Exceptions, testing::Combine(testing::ValuesIn(all_builds), testing::ValuesIn(all_builds)),
    [](const auto &pair) {
      return std::string(std::get<0>(pair.param)->name) + "_and_" + std::get<1>(pair.param)->name;
    });

INSTANTIATE_FOR_EACH_BUILD();

template <class Type> void throws(const Step *) { throw Type(); }

template <class Type> void throws_pointer(const Step *) {
  static Type object;
  throw &object;
}

void notes_uncaught(const Step *step) { note(step, "uncaught", std::uncaught_exceptions()); }

// Calls the next frame outside the handler, with the exception kept in `kept`.
std::exception_ptr kept;
void keeps(const Step *step) {
  try {
    call_next(step);
  } catch (...) {
    kept = std::current_exception();
  }
}
void rethrows_kept(const Step *) { std::rethrow_exception(kept); }

template <class Type> void expects(const Step *step) {
  try {
    call_next(step);
  } catch (const Type &) {
    note(step, "expected", step->position);
  }
}

TEST_P(Exceptions, AreCaughtByType) {
  EXPECT_EQ(run({a.catches, b.catches_long, a.passes, b.throws_int}), "int:42");
  EXPECT_EQ(run({a.catches, b.catches_long, throws<long>}), "long:0");
  EXPECT_EQ(run({a.catches, b.passes, throws<Colour>}), "Colour:0");
  EXPECT_EQ(run({a.catches, b.passes, throws<unsigned>}), "other:0");
}

TEST_P(Exceptions, AreCaughtByPublicUnambiguousBase) {
  EXPECT_EQ(run({a.catches, b.passes, throws<Single>}), "Base:1");
  EXPECT_EQ(run({a.catches, b.passes, throws<Left>}), "Base:1");
  EXPECT_EQ(run({a.catches, b.passes, throws<Diamond>}), "Right:31");
  EXPECT_EQ(run({a.catches, b.passes, throws<BelowDiamond>}), "Right:31");
  EXPECT_EQ(run({a.catches, b.passes, throws<Hidden>}), "other:0");
  EXPECT_EQ(run({a.catches, b.passes, throws<Ambiguous>}), "other:0");
}

TEST_P(Exceptions, PointersAreConverted) {
  EXPECT_EQ(run({a.catches, b.passes, throws_pointer<Diamond>}), "Right*:3");
  EXPECT_EQ(run({a.catches, b.passes, throws<Diamond *>}), "Right*:0");
  EXPECT_EQ(run({a.catches, b.passes, throws<std::nullptr_t>}), "Right*:0");
  EXPECT_EQ(run({a.catches, b.passes, throws_pointer<int>}), "void*:0");
  EXPECT_EQ(run({a.catches, b.passes, throws<Frame>}), "other:0");
}

TEST_P(Exceptions, NearestHandlerWins) {
  EXPECT_EQ(run({a.catches, b.destroys, a.catches, b.destroys, a.throws_int}), "~:3 int:42 ~:1");
}

TEST_P(Exceptions, DestructorsRunInsideOut) {
  EXPECT_EQ(run({a.catches, b.destroys, a.allocates, b.allocates, a.destroys, b.throws_int}),
            "~:4 ~:3 ~:2 ~:1 int:42");
}

TEST_P(Exceptions, HalfBuiltObjectLosesOnlyItsFinishedParts) {
  EXPECT_EQ(run({a.catches, b.destroys_in_order, a.throws_int}),
            "~part:4 ~part:3 ~part:2 ~part:1 ~part:0 int:42");
}

TEST_P(Exceptions, ObjectIsDestroyedOnceAfterItsHandler) {
  EXPECT_EQ(run({a.catches, b.throws_tracked}), "Tracked:0 ~Tracked:0");
  EXPECT_EQ(run({a.catches_by_value, b.throws_tracked}), "copy:0 Tracked:0 ~Tracked:0 ~Tracked:0");
}

TEST_P(Exceptions, RethrowKeepsTheObject) {
  EXPECT_EQ(run({a.catches, b.rethrows, a.destroys, a.rethrows, b.throws_tracked}),
            "rethrow:3 ~:2 rethrow:1 Tracked:0 ~Tracked:0");
}

TEST_P(Exceptions, RethrowMayBeCaughtInsideTheHandler) {
  EXPECT_EQ(run({a.calls_in_handler, b.catches, a.destroys, b.rethrows_current}),
            "~:2 int:7 still:7");
}

#ifdef _LIBCPP_VERSION // libstdc++ destroys the object too early.
TEST_P(Exceptions, DestructorMayRethrowWhatIsBeingRethrown) {
  const Frame rethrows_past_destructor = [](const Step *step) {
    const CallsAtEnd caller{step};
    throw;
  };
  const Frame handles_tracked = [](const Step *step) {
    try {
      throw Tracked(step);
    } catch (...) {
      call_next(step);
    }
  };
  EXPECT_EQ(
      run({a.catches, handles_tracked, rethrows_past_destructor, b.catches, a.rethrows_current}),
      "Tracked:0 Tracked:0 ~Tracked:0");
}
#endif

TEST_P(Exceptions, HandlerMayThrowAnother) {
  EXPECT_EQ(run({a.catches, b.translates, a.throws_tracked}), "~Tracked:0 Colour:5");
  EXPECT_EQ(run({a.calls_in_handler, b.catches, a.calls_in_handler, b.throws_int}),
            "int:42 still:7");
}

TEST_P(Exceptions, DestructorMayThrowAndCatchWhileUnwinding) {
  EXPECT_EQ(run({a.catches, b.destroys, a.calls_unwinding, b.catches, a.destroys, b.throws_int}),
            "~:4 int:42 ~:1 int:7");
}

TEST_P(Exceptions, AreCountedWhileUncaught) {
  EXPECT_EQ(run({a.catches, b.calls_unwinding, a.catches, b.calls_unwinding, notes_uncaught}),
            "uncaught:2 int:7 int:7");
  EXPECT_EQ(run({a.calls_in_handler, notes_uncaught}), "uncaught:0 still:7");
}

TEST_P(Exceptions, NestedOnesUnwrap) {
  const Frame wraps = [](const Step *) { std::throw_with_nested(std::runtime_error("outer")); };
  const Frame unwraps = [](const Step *step) {
    try {
      call_next(step);
    } catch (const std::runtime_error &error) {
      note(step, "outer", 0);
      std::rethrow_if_nested(error);
    }
  };
  EXPECT_EQ(run({a.catches, b.destroys, unwraps, a.destroys, b.calls_in_handler, wraps}),
            "~:3 outer:0 ~:1 int:7");
}

TEST_P(Exceptions, PointerKeepsTheObjectForManyRethrows) {
  Stack first({keeps, a.throws_tracked});
  first.enter();
  EXPECT_EQ(run({a.catches, b.destroys, rethrows_kept}), "~:1 Tracked:0");
  EXPECT_EQ(run({b.catches, a.rethrows, rethrows_kept}), "rethrow:1 Tracked:0");
  EXPECT_EQ(run({keeps, a.passes, rethrows_kept}), "");
  EXPECT_EQ(first.text(), "");
  kept = nullptr;
  EXPECT_EQ(first.text(), "~Tracked:0");
}

TEST_P(Exceptions, PointerMayBeMadeWithoutAThrow) {
  kept = std::make_exception_ptr(Diamond());
  EXPECT_EQ(run({a.catches, b.destroys, rethrows_kept}), "~:1 Right:31");
  kept = nullptr;
}

TEST_P(Exceptions, NoexceptFrameIgnoresWhatIsCaughtBelowIt) {
  EXPECT_EQ(run({a.forbids, b.catches, a.destroys, b.throws_int}), "~:2 int:42");
}

TEST_P(Exceptions, CatcherKeepsItsRegisters) {
  EXPECT_EQ(run({a.catches_checking_registers, b.clobbers, a.throws_int}), "lost:0");
  EXPECT_EQ(run({a.catches_checking_registers, b.allocates, b.clobbers, a.destroys, a.clobbers,
                 b.throws_int}),
            "~:3 ~:1 lost:0");
}

TEST_P(Exceptions, CatchersCallerKeepsItsRegisters) {
  EXPECT_EQ(run({a.checks_registers, b.catches, a.clobbers, b.passes, b.throws_int}),
            "int:42 lost:0");
}

TEST_P(Exceptions, ComeOutOfTheStandardLibrary) {
  const Frame parses = [](const Step *) { (void)std::stoi("no number"); };
  EXPECT_EQ(run({expects<std::invalid_argument>, a.destroys, b.destroys, parses}),
            "~:2 ~:1 expected:0");
  EXPECT_EQ(run({expects<std::exception>, a.catches_long, b.rethrows, parses}),
            "rethrow:2 expected:0");
  EXPECT_EQ(run({expects<std::bad_cast>, a.destroys, b.throws_bad_cast}), "~:1 expected:0");
}

TEST_P(Exceptions, PassThroughQsort) {
  EXPECT_EQ(run({a.checks_registers, b.catches, a.destroys, b.sorts, a.destroys, b.throws_int}),
            "~:4 ~:2 int:42 lost:0");
}

// One frame in 50 comes from each build in turn, and has a destructor.
TEST(Depth, HundredThousandFramesUnwind) {
  for (const Frames *mode : {&frames_wide, &frames_masked, &frames_nomask}) {
    std::vector<Frame> frames(100'002, mode->passes);
    for (size_t index = 1; index <= 2000; ++index)
      frames[50 * index] = all_builds[index % std::size(all_builds)]->destroys;
    frames.front() = mode->catches;
    frames.back() = mode->throws_int;
    Stack stack(frames);
    stack.enter_on_thread(32 << 20);
    EXPECT_EQ(stack.event_count(), 2001) << mode->name;
    EXPECT_EQ(stack.text().substr(0, 24), "~:100000 ~:99950 ~:99900") << mode->name;
  }
}

// The handler says what it finds, and leaves with its own number.
const Stack *dying;
template <int number> [[noreturn]] void terminate_handler() {
  std::fprintf(stderr, "[%s]", dying->text().c_str());
  if (std::current_exception() != nullptr)
    std::fprintf(stderr, " %s", run({frames_wide.catches, frames_wide.rethrows_current}).c_str());
  _exit(number);
}

void run_to_terminate(const std::vector<Frame> &frames) {
  std::set_terminate(terminate_handler<3>);
  const Stack stack(frames);
  dying = &stack;
  // No handler of GoogleTest's lies above a new thread's frames.
  stack.enter_on_thread();
}

#define EXPECT_TERMINATE(message, ...)                                                             \
  EXPECT_EXIT(run_to_terminate({__VA_ARGS__}), testing::ExitedWithCode(3), message)

TEST_P(EachBuild, UncaughtExceptionTerminatesBeforeAnyDestructor) {
  EXPECT_TERMINATE("^\\[\\] int:42$", a.catches_long, a.destroys, a.throws_int);
}

TEST_P(EachBuild, NoexceptTerminates) {
  EXPECT_TERMINATE("\\] int:42$", a.catches, a.forbids, a.passes, a.throws_int);
}

TEST_P(EachBuild, ThrowOutOfDestructorTerminates) {
  EXPECT_TERMINATE("^\\[\\] int:42$", a.catches, a.calls_unwinding, a.throws_int);
}

TEST(Terminate, FollowsRethrowOfNothing) {
  EXPECT_TERMINATE("^\\[\\]$", frames_wide.catches, frames_wide.rethrows_current);
}

TEST(Terminate, FollowsUncaughtRethrow) {
  const Frames &a = frames_wide;
  EXPECT_TERMINATE("^\\[rethrow:0\\] int:42$", a.rethrows, a.throws_int);
  kept = std::make_exception_ptr(9);
  EXPECT_TERMINATE("^\\[\\] int:9$", a.destroys, rethrows_kept);
  kept = nullptr;
}

TEST(Terminate, DefaultHandlerNamesTheException) {
  const Frame fails = [](const Step *) { throw std::range_error("too far"); };
  EXPECT_EXIT(run({frames_wide.forbids, fails}), testing::KilledBySignal(SIGABRT),
              "std::range_error.*too far");
}

TEST(Terminate, HandlerThatReturnsOrThrowsAborts) {
  const std::terminate_handler returns = [] { std::fputs("ran", stderr); };
  const std::terminate_handler throws = [] { throw std::fputs("ran", stderr); };
  for (const std::terminate_handler handler : {returns, throws}) {
    const auto die = [&] {
      std::set_terminate(handler);
      run({frames_wide.catches, frames_wide.forbids, frames_wide.throws_int});
    };
    EXPECT_EXIT(die(), testing::KilledBySignal(SIGABRT), "^ran");
  }
}

TEST(Terminate, HandlerCanBeReadBack) {
  const std::terminate_handler previous = std::set_terminate(terminate_handler<4>);
  EXPECT_EQ(std::get_terminate(), &terminate_handler<4>);
  EXPECT_EQ(std::set_terminate(previous), &terminate_handler<4>);
}

TEST_P(EachBuild, SpecificationPassesWhatItLists) {
  EXPECT_EQ(run({a.catches, allows_base_and_colour, a.destroys, throws<Diamond>}),
            "~:2 ~:1 Right:31");
}

TEST_P(EachBuild, UnexpectedHandlerMayThrowWhatIsListed) {
  set_unexpected_handler([] { throw Colour::red; });
  EXPECT_EQ(run({a.catches, allows_base_and_colour, a.throws_tracked}), "~:1 ~Tracked:0 Colour:5");
  EXPECT_EQ(std::uncaught_exceptions(), 0);
  EXPECT_EQ(std::current_exception(), nullptr);
}

TEST_P(EachBuild, UnlistedExceptionBecomesBadException) {
  set_unexpected_handler([] { throw 1; });
  EXPECT_EQ(run({expects<std::bad_exception>, allows_bad_exception, a.throws_tracked}),
            "~:1 ~Tracked:0 expected:0");
  set_unexpected_handler([] { throw; });
  EXPECT_EQ(run({expects<std::bad_exception>, allows_bad_exception, a.throws_tracked}),
            "~:1 ~Tracked:0 expected:0");
  EXPECT_EQ(std::current_exception(), nullptr);
}

TEST(Specification, BrokenAgainByTheHandlerTerminates) {
  const Frames &a = frames_wide;
  set_unexpected_handler([] { throw 1; });
  EXPECT_TERMINATE("^\\[~:1\\]", a.catches, allows_base_and_colour, a.throws_int);
  EXPECT_TERMINATE("^\\[~:1\\]", a.catches, allows_nothing, a.throws_int);
}

void exits(const Step *) { pthread_exit(nullptr); }

void is_cancelled(const Step *) {
  pthread_cancel(pthread_self());
  pthread_testcancel();
}

TEST_P(EachBuild, EndOfThreadPassesSpecifications) {
  for (const Frame ends : {exits, is_cancelled}) {
    EXPECT_EQ(run_on_thread({a.destroys, allows_long_without_local, a.destroys, ends}), "~:2 ~:0");
    EXPECT_EQ(run_on_thread({a.destroys, allows_long_and_catches_int, ends}), "~:0");
    EXPECT_EQ(run_on_thread({a.destroys, allows_base_and_colour, ends}), "~:1 ~:0");
  }
}

// libstdc++ stops the end of a thread at throw(), and a foreign exception only there.
#ifdef _LIBCPP_VERSION
TEST_P(EachBuild, EndOfThreadPassesAnEmptySpecification) {
  for (const Frame ends : {exits, is_cancelled})
    EXPECT_EQ(run_on_thread({a.destroys, allows_nothing, a.destroys, ends}), "~:2 ~:1 ~:0");
}

void raises_foreign(const Step *) {
  static _Unwind_Exception exception;
  exception.exception_class = 0x4f54484552000000; // "OTHER"
  _Unwind_RaiseException(&exception);
}

TEST(Specification, BrokenByForeignExceptionCallsTheHandler) {
  const Frames &a = frames_wide;
  set_unexpected_handler([] { _exit(5); });
  for (const Frame frame : {allows_nothing, allows_base_and_colour, allows_long_without_local})
    EXPECT_EXIT(run({a.catches, frame, raises_foreign}), testing::ExitedWithCode(5), "");
  set_unexpected_handler([] { throw 6; });
  EXPECT_TERMINATE("\\] int:6$", a.catches, allows_base_and_colour, raises_foreign);
}
#endif

} // namespace
