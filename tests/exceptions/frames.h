// Stack frames that a test puts together at run time. frames.cpp is compiled once for each mode
// and compiler, so that any mixture can be had without compiling a test again.
// There is no library header here, since objects for libc++ and libstdc++ meet in one program.
#ifndef ACS_TESTS_FRAMES_H
#define ACS_TESTS_FRAMES_H

// What the frames of one stack have done. Writing it needs no heap and no lock.
struct Transcript {
  static constexpr int capacity = 32;
  int count = 0; // may exceed the capacity
  struct {
    const char *name;
    int value;
  } events[capacity] = {};
};

// A stack is an array of these, the outermost first. Each frame calls the next.
struct Step {
  void (*frame)(const Step *);
  Transcript *transcript;
  int position;
};
using Frame = void (*)(const Step *);

// Inlined by force, or the linker would pick one build's copy for all.
#define PART_OF_CALLER __attribute__((always_inline)) inline

PART_OF_CALLER void call_next(const Step *step) {
  step[1].frame(step + 1);
  __asm__ volatile(""); // no tail call
}

PART_OF_CALLER void note(const Step *step, const char *name, int value) {
  Transcript &transcript = *step->transcript;
  if (transcript.count < Transcript::capacity)
    transcript.events[transcript.count] = {name, value};
  ++transcript.count;
}

// Notes "~" and the position of its frame.
struct Local {
  const Step *step;
  PART_OF_CALLER ~Local() { note(step, "~", step->position); }
};

struct CallsAtEnd {
  const Step *step;
  PART_OF_CALLER ~CallsAtEnd() { call_next(step); }
};

struct Base {
  int base = 1;
};
struct Single : Base {};
struct Left : virtual Base {
  int left = 2;
};
struct Right : virtual Base {
  int right = 3;
};
struct Diamond : Left, Right {};
struct BelowDiamond : Diamond {};
struct Hidden : private Base {};
struct OtherSingle : Base {};
struct Ambiguous : Single, OtherSingle {};
enum class Colour { black, red = 5 };

// Notes its copies and its end.
struct Tracked {
  const Step *step;
  explicit Tracked(const Step *thrower) : step(thrower) {}
  Tracked(const Tracked &other) : step(other.step) { note(step, "copy", 0); }
  ~Tracked() { note(step, "~Tracked", 0); }
};

struct Frames {
  const char *name;

  Frame throws_int;        // 42
  Frame throws_tracked;    // a Tracked
  Frame throws_bad_cast;   // by way of the language's runtime
  Frame rethrows_current;  // `throw;`
  Frame passes;            // has neither handlers nor cleanups
  Frame destroys;          // has a Local
  Frame destroys_in_order; // notes a member, a base and array elements whose constructor threw
  Frame allocates;         // has a Local, an over-aligned array and one of variable size
  Frame forbids;           // is noexcept
  Frame sorts;             // calls the next frame from a comparison for qsort
  Frame clobbers;          // changes every callee-saved register
  Frame checks_registers;  // notes how many of them were lost
  Frame catches_checking_registers;
  Frame catches;          // notes the type and value of anything
  Frame catches_by_value; // a Tracked
  Frame catches_long;     // nothing else
  Frame rethrows;         // catches anything, notes it and rethrows
  Frame translates;       // turns anything into a Colour
  Frame calls_in_handler; // throws 7, and calls the next frame while handling it
  Frame calls_unwinding;  // throws 7, and calls the next frame from a destructor
};

extern "C" const Frames frames_wide, frames_masked, frames_nomask, frames_unoptimised, frames_none,
    frames_pac_ret, frames_gcc, frames_acs_gcc_optimised, frames_acs_gcc_unoptimised,
    frames_acs_gcc_hardened;

// Lets a macro paste the value of its argument.
#define EXPAND(macro, argument) macro(argument)

#endif
