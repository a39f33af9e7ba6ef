// Frames of calling conventions that save more than the usual registers.
#include "special_frames.h"

namespace {

#define NOT_INLINED __attribute__((noinline))
#define USES_SVE __attribute__((target("+sve")))

#define CLOBBER_INTEGERS(...)                                                                      \
  __asm__ volatile(".irp n," #__VA_ARGS__ "\n mov x\\n, #-1\n.endr" ::                             \
                       : "x9", "x10", "x11", "x12", "x13", "x14", "x15", "x19", "x20")
#define CLOBBER_VECTORS()                                                                          \
  __asm__ volatile(".irp n,8,9,15,16,23,31\n movi v\\n\\().16b, #255\n.endr" ::                    \
                       : "v8", "v9", "v15", "v16", "v23", "v31")

#define DEFINE_CALLEE(name, convention)                                                            \
  NOT_INLINED __attribute__((convention)) void name(const Step *step) {                            \
    CLOBBER_INTEGERS(9, 10, 11, 12, 13, 14, 15, 19, 20);                                           \
    CLOBBER_VECTORS();                                                                             \
    call_next(step);                                                                               \
  }
DEFINE_CALLEE(preserves_most, preserve_most)
DEFINE_CALLEE(preserves_all, preserve_all)
DEFINE_CALLEE(vector_callee, aarch64_vector_pcs)
USES_SVE DEFINE_CALLEE(sve_callee, aarch64_sve_pcs);

using Vector = long __attribute__((vector_size(16)));

// The compiler decides where these values wait, given what it believes that the callee preserves.
#define EACH(F) F(0) F(1) F(2) F(3) F(4) F(5) F(6) F(7) F(8) F(9) F(10) F(11) F(12) F(13)
#define DECLARE(n)                                                                                 \
  long integer##n = (n);                                                                           \
  double real##n = (n);                                                                            \
  Vector vector##n = {(n), -(n)};                                                                  \
  __asm__ volatile("" : "+r"(integer##n), "+w"(real##n), "+w"(vector##n));
#define COUNT_SCALARS(n) lost += (integer##n != (n)) + (real##n != (n));
#define COUNT_VECTOR(n) lost += (vector##n[0] != (n)) + (vector##n[1] != -(n));

#define DEFINE_CATCHER(name, callee)                                                               \
  void name(const Step *step) {                                                                    \
    EACH(DECLARE)                                                                                  \
    try {                                                                                          \
      callee(step);                                                                                \
    } catch (int) {                                                                                \
      int lost = 0;                                                                                \
      EACH(COUNT_SCALARS) EACH(COUNT_VECTOR) note(step, "lost", lost);                             \
    }                                                                                              \
  }
DEFINE_CATCHER(catches_over_preserve_most, preserves_most)
DEFINE_CATCHER(catches_over_preserve_all, preserves_all)
DEFINE_CATCHER(catches_over_vector_call, vector_callee)
USES_SVE DEFINE_CATCHER(catches_over_sve_call, sve_callee);

struct VectorCheck {
  const Step *step;
  const void *vector;
  PART_OF_CALLER ~VectorCheck() {
    if (*static_cast<const long *>(vector) == 9)
      note(step, "~", step->position);
  }
};

// The size of this frame is known only at run time.
USES_SVE void has_sve_local(const Step *step) {
  __SVInt64_t vector;
  __asm__ volatile("index %0.d, #9, #1" : "=w"(vector));
  const VectorCheck check{step, &vector};
  __asm__ volatile("" : : "r"(&vector) : "memory");
  call_next(step);
}

} // namespace

#define DEFINE_CONVENTIONS(build)                                                                  \
  const Conventions conventions_##build = {#build,                                                 \
                                           catches_over_preserve_most,                             \
                                           catches_over_preserve_all,                              \
                                           catches_over_vector_call,                               \
                                           catches_over_sve_call,                                  \
                                           has_sve_local}
EXPAND(DEFINE_CONVENTIONS, BUILD);
