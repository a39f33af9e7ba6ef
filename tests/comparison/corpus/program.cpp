// The C++ program.
#include "find.h"

#include <exception>
#include <pthread.h>
#include <stdio.h>

namespace {

struct Noisy {
  const char *name;
  ~Noisy() { printf("~%s\n", name); }
};

std::exception_ptr handed_over;

int throw_it(int value) {
  const Noisy noisy{"thrower"};
  throw value;
}

void *catch_on_thread(void *) {
  thread_local const Noisy noisy{"thread"};
  try {
    library_call(throw_it, 5);
  } catch (...) {
    handed_over = std::current_exception();
  }
  return nullptr;
}

} // namespace

int main() try {
  static const Noisy noisy{"static"};
  jmp_buf buffer;
  if (setjmp(buffer) == 0)
    library_jump(buffer, 1);
  printf("counted %ld\n", archive_count_on_threads(2));
  printf("owners %ld\n", FIND(plugin_count_owners)());
  try {
    library_call(FIND(plugin_throw), 1);
  } catch (const std::exception &error) {
    printf("caught %s\n", error.what());
  }
  pthread_t thread;
  pthread_create(&thread, nullptr, catch_on_thread, nullptr);
  pthread_join(thread, nullptr);
  std::rethrow_exception(handed_over);
} catch (int value) {
  printf("caught %d\n", value);
}
