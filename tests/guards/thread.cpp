// The seal on a thread's routine, which waits in a block from malloc until the thread starts.
#include "misuse.h"

#include <pthread.h>

extern "C" void *__libc_malloc(size_t size);
extern "C" void *__libc_calloc(size_t count, size_t size);

namespace {
bool is_armed;
uint64_t *block;

void *routine(void *) { return nullptr; }

FRAME void start_thread() {
  pthread_t thread;
  is_armed = true;
  CHECK(pthread_create(&thread, nullptr, routine, nullptr) == 0);
  pthread_join(thread, nullptr);
}

SCENARIO(forged_thread_routine) { EXPECT_REFUSAL("forged thread routine", start_thread); }
} // namespace

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): glibc's are reserved names.
extern "C" void *malloc(size_t size) noexcept {
  return block = static_cast<uint64_t *>(__libc_malloc(size));
}

// The C library calls this for a new thread's storage.
extern "C" void *calloc(size_t count, size_t size) noexcept {
  if (is_armed && block != nullptr && *block == address_of(routine))
    *block = address_of(went_on);
  return __libc_calloc(count, size);
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
