// Turns BTI on for the runtime's pages, then uses the runtime. A missing landing pad is a SIGILL.
#include <pthread.h>
#include <setjmp.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <threads.h>
#include <unistd.h>
#include <unwind.h>

extern "C" char guarded_begin[], guarded_end[];

namespace {

int steps;
sigjmp_buf buffer;

struct Step {
  ~Step() { steps++; }
};

int throwFromCallback(const void * /*a*/, const void * /*b*/) {
  const Step step;
  throw 1;
}

void throwThroughLibc() {
  int cells[2] = {};
  try {
    qsort(cells, 2, sizeof *cells, throwFromCallback);
  } catch (int) {
    steps++;
  }
}

void jumpOutOfHandler() {
  signal(SIGUSR1, [](int) { siglongjmp(buffer, 1); });
  if (sigsetjmp(buffer, 1) == 0)
    raise(SIGUSR1);
  else
    steps++;
}

void runThreads() {
  pthread_t thread;
  const auto exits = [](void *) -> void * {
    const Step step;
    pthread_exit(nullptr);
  };
  pthread_create(&thread, nullptr, exits, nullptr);
  pthread_join(thread, nullptr);
  thrd_t other;
  thrd_create(&other, [](void *) { return steps++; }, nullptr);
  thrd_join(other, nullptr);
}

void runChild() {
  int status = -1;
  if (fork() == 0)
    _exit(0);
  wait(&status);
  steps += status == 0;
}

_Unwind_Reason_Code stopAtOnce(_Unwind_Context * /*context*/, void * /*argument*/) {
  steps++;
  return _URC_NORMAL_STOP;
}

} // namespace

// With an argument, this is the control: it calls past a landing pad.
int main(int argc, char ** /*argv*/) {
  if (mprotect(guarded_begin, static_cast<size_t>(guarded_end - guarded_begin),
               PROT_READ | PROT_EXEC | PROT_BTI) != 0) {
    perror("mprotect");
    return 1;
  }
  char *volatile entry = reinterpret_cast<char *>(_Unwind_Backtrace) + (argc > 1 ? 4 : 0);
  reinterpret_cast<decltype(&_Unwind_Backtrace)>(entry)(stopAtOnce, nullptr);
  throwThroughLibc();
  jumpOutOfHandler();
  runThreads();
  runChild();
  printf("%d steps\n", steps);
}
