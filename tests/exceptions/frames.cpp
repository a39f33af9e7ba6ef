// BUILD is the name of this build, such as wide or gcc.
#include "frames.h"

extern "C" void qsort(void *, __SIZE_TYPE__, __SIZE_TYPE__, int (*)(const void *, const void *));

namespace {

void throws_int(const Step *) { throw 42; }
void throws_tracked(const Step *step) { throw Tracked(step); }
void rethrows_current(const Step *) { throw; }

struct Shape {
  virtual ~Shape() = default;
};
struct Circle : Shape {};

void throws_bad_cast(const Step *) {
  Shape shape;
  Shape *volatile unknown = &shape;
  (void)dynamic_cast<Circle &>(*unknown);
}

void passes(const Step *step) { call_next(step); }

void destroys(const Step *step) {
  const Local local{step};
  call_next(step);
}

struct Part {
  const Step *step;
  int number;
  Part(const Step *owner, int part) : step(owner), number(part) {
    if (number == 5)
      call_next(step);
  }
  ~Part() { note(step, "~part", number); }
};

struct Whole : Part {
  Part member;
  Part elements[3];
  explicit Whole(const Step *owner)
      : Part(owner, 1), member(owner, 2), elements{{owner, 3}, {owner, 4}, {owner, 5}} {}
  ~Whole() { note(step, "~whole", 0); }
};

void destroys_in_order(const Step *step) {
  const Part first(step, 0);
  const Whole whole(step);
}

void allocates(const Step *step) {
  alignas(256) char aligned[256];
  void *variable = __builtin_alloca(16 * static_cast<unsigned>(step->position) + 5000);
  __asm__ volatile("" : : "r"(aligned), "r"(variable) : "memory");
  const Local local{step};
  call_next(step);
}

void forbids(const Step *step) noexcept { call_next(step); }

int compare_by_calling(const void *left, const void *) {
  call_next(*static_cast<const Step *const *>(left));
  return 0;
}

void sorts(const Step *step) {
  const Step *elements[] = {step, step, step, step, step};
  qsort(static_cast<void *>(elements), 5, sizeof(void *), compare_by_calling);
}

// x28 holds the chain, and x29 the frame.
#define EACH_INTEGER(F) F(19) F(20) F(21) F(22) F(23) F(24) F(25) F(26) F(27)
#define EACH_FLOAT(F) F(8) F(9) F(10) F(11) F(12) F(13) F(14) F(15)
#define DECLARE_INTEGER(n) register long x##n __asm__("x" #n) = seed + (n);
#define DECLARE_FLOAT(n) register double d##n __asm__("d" #n) = seed + (n);
#define PIN_INTEGER(n) __asm__ volatile("" : "+r"(x##n));
#define PIN_FLOAT(n) __asm__ volatile("" : "+w"(d##n));
#define COUNT_INTEGER(n) lost += x##n != seed + (n);
#define COUNT_FLOAT(n) lost += d##n != seed + (n);

// Fills the callee-saved registers, and counts those that differ after the next frame.
template <int seed, bool catching> void holds_registers(const Step *step) {
  const Step *volatile in_memory = step;
  EACH_INTEGER(DECLARE_INTEGER) EACH_FLOAT(DECLARE_FLOAT);
  EACH_INTEGER(PIN_INTEGER) EACH_FLOAT(PIN_FLOAT);
  if constexpr (catching) {
    try {
      call_next(in_memory);
    } catch (int) {
    }
  } else {
    call_next(in_memory);
  }
  EACH_INTEGER(PIN_INTEGER) EACH_FLOAT(PIN_FLOAT);
  int lost = 0;
  EACH_INTEGER(COUNT_INTEGER) EACH_FLOAT(COUNT_FLOAT);
  note(in_memory, "lost", lost);
}

void catches(const Step *step) {
  try {
    call_next(step);
  } catch (long) {
    note(step, "long", 0);
  } catch (int value) {
    note(step, "int", value);
  } catch (Colour colour) {
    note(step, "Colour", static_cast<int>(colour));
  } catch (const Right &right) {
    note(step, "Right", 10 * right.right + right.base);
  } catch (const Base &base) {
    note(step, "Base", base.base);
  } catch (const Tracked &) {
    note(step, "Tracked", 0);
  } catch (const Right *right) {
    note(step, "Right*", right != nullptr ? right->right : 0);
  } catch (const void *) {
    note(step, "void*", 0);
  } catch (...) {
    note(step, "other", 0);
  }
}

void catches_by_value(const Step *step) {
  try {
    call_next(step);
  } catch (Tracked copy) { // NOLINT(performance-*): the copy is what is tested.
    note(copy.step, "Tracked", 0);
  }
}

void catches_long(const Step *step) {
  try {
    call_next(step);
  } catch (long) {
    note(step, "long", 0);
  }
}

void rethrows(const Step *step) {
  try {
    call_next(step);
  } catch (...) {
    note(step, "rethrow", step->position);
    throw;
  }
}

void translates(const Step *step) {
  try {
    call_next(step);
  } catch (...) {
    throw Colour::red;
  }
}

void calls_in_handler(const Step *step) {
  try {
    throw 7;
  } catch (int &value) {
    call_next(step);
    note(step, "still", value);
  }
}

void calls_unwinding(const Step *step) {
  const CallsAtEnd caller{step};
  throw 7;
}

} // namespace

#define DEFINE_FRAMES(build)                                                                       \
  const Frames frames_##build = {.name = #build,                                                   \
                                 .throws_int = throws_int,                                         \
                                 .throws_tracked = throws_tracked,                                 \
                                 .throws_bad_cast = throws_bad_cast,                               \
                                 .rethrows_current = rethrows_current,                             \
                                 .passes = passes,                                                 \
                                 .destroys = destroys,                                             \
                                 .destroys_in_order = destroys_in_order,                           \
                                 .allocates = allocates,                                           \
                                 .forbids = forbids,                                               \
                                 .sorts = sorts,                                                   \
                                 .clobbers = holds_registers<100, false>,                          \
                                 .checks_registers = holds_registers<200, false>,                  \
                                 .catches_checking_registers = holds_registers<300, true>,         \
                                 .catches = catches,                                               \
                                 .catches_by_value = catches_by_value,                             \
                                 .catches_long = catches_long,                                     \
                                 .rethrows = rethrows,                                             \
                                 .translates = translates,                                         \
                                 .calls_in_handler = calls_in_handler,                             \
                                 .calls_unwinding = calls_unwinding}
EXPAND(DEFINE_FRAMES, BUILD);
