// A library that wraps the functions that the runtime wraps, and counts their calls.
#include <dlfcn.h>
#include <pthread.h>
#include <signal.h>
#include <threads.h>
#include <unistd.h>

int traced_calls;

#define NEXT(name) (++traced_calls, (__typeof__(name) *)dlsym(RTLD_NEXT, #name))

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): glibc's are reserved names.
int pthread_create(pthread_t *thread, const pthread_attr_t *attributes, void *(*routine)(void *),
                   void *argument) {
  return NEXT(pthread_create)(thread, attributes, routine, argument);
}

int thrd_create(thrd_t *thread, thrd_start_t routine, void *argument) {
  return NEXT(thrd_create)(thread, routine, argument);
}

pid_t fork(void) { return NEXT(fork)(); }

int sigaction(int number, const struct sigaction *action, struct sigaction *old) {
  return NEXT(sigaction)(number, action, old);
}

sighandler_t signal(int number, sighandler_t handler) { return NEXT(signal)(number, handler); }
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
