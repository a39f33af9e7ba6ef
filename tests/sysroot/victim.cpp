// Corrupts what the C or C++ library keeps in memory.
//
//   victim qsort|stream return|throw   the return address that the library has saved for our call
//   victim exit-buffer                 the PC in the jmp_buf by which pthread_exit leaves
//   victim header                      the destructor, once __cxa_throw has stored it
#include "adversary.h"

#include <ostream>
#include <pthread.h>
#include <streambuf>

// <pthread.h> declares it only for C.
extern "C" void __pthread_register_cancel(__pthread_unwind_buf_t *buffer);

namespace {
enum Target { QSORT, STREAM, EXIT_BUFFER, HEADER };
Target target;
bool throws;
volatile Frame *calling_frame;
uint64_t decoy_return;

/// Called by the library. The decoy's run shows an address to return to.
OWN_FRAME void called_back() {
  volatile Frame *frame = THIS_FRAME;
  while (frame->caller != calling_frame)
    frame = frame->caller;
  if (decoy_return == 0) {
    decoy_return = frame->ret;
  } else {
    frame->ret = decoy_return;
    corrupted = true;
  }
  if (throws)
    throw 1;
}

struct Buffer : std::streambuf {
  int overflow(int character) override {
    called_back();
    return character;
  }
};

template <bool IS_DECOY> OWN_FRAME void call_library(std::ostream &stream) {
  static int numbers[2];
  void (*volatile sort)(void *, size_t, size_t, __compar_fn_t) = qsort;
  calling_frame = THIS_FRAME;
  try {
    if (target == STREAM)
      stream.put('x');
    else
      sort(numbers, 2, sizeof *numbers,
           [](const void *, const void *) { return called_back(), 0; });
  } catch (int) {
  }
  IS_DECOY ? decoy_point() : intact();
}

/// A guarded pointer is the plain one and a key, so knowing one address is enough to forge another.
OWN_FRAME void *exit_by_forged_buffer(void *unused) {
  __pthread_unwind_buf_t buffer;
  if (__sigsetjmp_cancel(buffer.__cancel_jmp_buf, 0) != 0)
    intact();
  __pthread_register_cancel(&buffer);
  enum { PC = 11, SP = 13 };
  uint64_t stack = 0;
  __asm__("mov %0, sp" : "=r"(stack));
  volatile unsigned long long *words = buffer.__cancel_jmp_buf[0].__cancel_jmp_buf;
  words[PC] = address_of(diverted) ^ words[SP] ^ stack;
  pthread_exit(unused);
}

struct Error {
  Error() { thrown = reinterpret_cast<volatile uint64_t *>(this); }
  Error(const Error &) = default;
  ~Error() { intact(); }
  static inline volatile uint64_t *thrown;
};
} // namespace

/// __cxa_throw raises the exception by one of these. A second thread could strike just then.
#ifdef __ACS__
#define RAISE(prefix) prefix##__acs_raise
#else
#define RAISE(prefix) prefix##_Unwind_RaiseException
#endif
extern "C" int RAISE(__real_)(void *exception, uint64_t second, uint64_t third);
extern "C" int RAISE(__wrap_)(void *exception, uint64_t second, uint64_t third) {
  enum { DESTRUCTOR = -13 };
  if (target == HEADER)
    Error::thrown[DESTRUCTOR] = address_of(diverted);
  return RAISE(__real_)(exception, second, third);
}

int main(int argc, char **argv) {
  target = static_cast<Target>(choose(argc, argv, 1, "qsort", "stream", "exit-buffer", "header"));
  if (target == EXIT_BUFFER)
    exit_by_forged_buffer(nullptr);
  if (target == HEADER) {
    try {
      throw Error();
    } catch (const Error &) {
    }
  }
  throws = choose(argc, argv, 2, "return", "throw") != 0;
  Buffer buffer;
  std::ostream stream(&buffer);
  stream.exceptions(std::ios::badbit);
  call_library<true>(stream);
  stream.clear();
  call_library<false>(stream);
}
