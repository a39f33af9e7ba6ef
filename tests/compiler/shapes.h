// One function for each kind of frame that the code generator makes.
#ifndef COMPILER_SHAPES_H
#define COMPILER_SHAPES_H

// Returns 1, unless it throws or jumps.
using Callback = long (*)();

struct Shape {
  const char *name;
  // Calls `callback` once, straight from the frame in question.
  long (*run)(Callback callback);
  long result;
  bool leaves_by_return = true;
};

// Ends with an empty entry.
extern const Shape shapes[];

// These are in another unit than the shapes, which hides them from the optimiser.
extern long zero;
void escape(const volatile void *address) noexcept;
long add_ten(long a, long b, long c, long d, long e, long f, long g, long h, long i, long j);
long twice(long value);

// Both units have a copy, and the linker keeps one.
template <int Extra> [[gnu::noinline]] long in_comdat(Callback callback) {
  try {
    return callback() + Extra;
  } catch (const char *) {
    return -1;
  }
}

#endif
