// Crosses library frames at first sight, between two marks that a trace of system calls shows.
#include <atomic>
#include <csetjmp>
#include <cstdlib>
#include <execinfo.h>
#include <pthread.h>
#include <stdexcept>
#include <string>
#include <unistd.h>

namespace {

jmp_buf buffer;

// Its pages are more than the one that a walk starts on.
[[gnu::noinline]] void sort(int (*compare)(const void *, const void *)) {
  int pair[5000] = {};
  qsort(pair, 2, sizeof *pair, compare);
}

// A new thread waits until its creator has made all its system calls but the futex of the join.
std::atomic<bool> may_start;

void mark_start() {
  while (!may_start)
    continue;
  getppid();
}

void *cross(void *unused) {
  static void *addresses[32];
  int crossings = 0;
  void *volatile block = malloc(1);
  free(block);
  mark_start();
  try {
    crossings -= std::stoi("many");
  } catch (const std::invalid_argument &) {
    ++crossings;
  }
  try {
    sort([](const void *, const void *) -> int { throw backtrace(addresses, 32); });
  } catch (int frames) {
    crossings += frames > 5;
  }
  getpgid(0);
  if (crossings != 2)
    exit(EXIT_FAILURE);
  return unused;
}

void *jump_across(void *unused) {
  mark_start();
  if (_setjmp(buffer) == 0)
    sort([](const void *, const void *) -> int { _longjmp(buffer, 1); });
  getpgid(0);
  return unused;
}

} // namespace

int main(int argc, char **) {
  // The first jump out of a library learns where glibc keeps its cleanups, with signals blocked.
  if (_setjmp(buffer) == 0)
    sort([](const void *, const void *) -> int { _longjmp(buffer, 1); });
  for (void *(*routine)(void *) : {cross, jump_across}) {
    pthread_t thread;
    may_start = argc == 1;
    if (argc == 1) {
      routine(nullptr);
      continue;
    }
    if (pthread_create(&thread, nullptr, routine, nullptr) != 0)
      return EXIT_FAILURE;
    may_start = true;
    pthread_join(thread, nullptr);
  }
}
