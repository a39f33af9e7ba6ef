// For -fnon-call-exceptions: a signal handler throws into the instruction that faulted.
#include <signal.h>
#include <stdio.h>

namespace {

volatile int *volatile nowhere;
int destroyed;

struct Counted {
  ~Counted() { ++destroyed; }
};

[[gnu::noinline]] int in_leaf() { return *nowhere; }

[[gnu::noinline]] int with_cleanup() {
  const Counted counted;
  return *nowhere;
}

// Its only calls are on the way out of the fault.
[[gnu::noinline]] int with_handler() {
  try {
    const Counted counted;
    return *nowhere;
  } catch (int value) {
    return value;
  }
}

} // namespace

int main() {
  struct sigaction action = {};
  action.sa_flags = SA_NODEFER;
  action.sa_handler = [](int) { throw 1; };
  sigaction(SIGSEGV, &action, nullptr);
  int caught = 0;
  int (*const functions[])() = {in_leaf, with_cleanup, with_handler};
  for (const auto function : functions)
    try {
      caught += function();
    } catch (int value) {
      caught += value;
    }
  printf("caught %d, destroyed %d\n", caught, destroyed);
}
