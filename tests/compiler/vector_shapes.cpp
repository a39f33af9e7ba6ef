// Frames whose size or saved registers depend on the vector length, which the table leaves to
// DWARF.
#include "shapes.h"

namespace {

// <arm_sve.h> is very slow to compile.
using Vector = __SVInt64_t;

[[gnu::noinline]] long with_vector_local(Callback callback) {
  Vector vector;
  escape(&vector);
  return callback() + 1;
}

// Taking a vector makes it save z8 to z23 and p4 to p15.
[[gnu::noinline]] long with_vector_argument(Vector vector, Callback callback) {
  const long result = callback();
  asm volatile("" : : "w"(vector));
  return result + 1;
}

long passes_vector(Callback callback) {
  Vector vector;
  asm volatile("" : "=w"(vector));
  return with_vector_argument(vector, callback);
}

} // namespace

const Shape shapes[] = {
    {"vector local", with_vector_local, 2}, {"vector argument", passes_vector, 2}, {}};
