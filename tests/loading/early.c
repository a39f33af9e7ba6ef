// A library that is linked with -z initfirst, so that its constructor runs before the runtime's.
// That first uses what the argument names, and then checks that everything works.
#include "exceptions/require.h"

#include <dlfcn.h>
#include <errno.h>
#include <pthread.h>
#include <setjmp.h>
#include <signal.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

static jmp_buf buffer;
static volatile sig_atomic_t signals, cleanups;

static void count_signal(int number) { signals += number == SIGUSR1; }
static void count_cleanup(void *unused) { cleanups += unused == NULL; }

// In C, glibc reaches the cleanup by its own longjmp to a buffer that our setjmp has filled.
static void *leave_early(void *unused) {
  pthread_cleanup_push(count_cleanup, unused);
  pthread_exit(NULL);
  pthread_cleanup_pop(0);
}

static void use_threads(void) {
  pthread_t thread;
  const int before = cleanups;
  REQUIRE(pthread_create(&thread, NULL, leave_early, NULL) == 0);
  REQUIRE(pthread_join(thread, NULL) == 0 && cleanups == before + 1);
}

static void use_signals(void) {
  const int before = signals;
  REQUIRE(signal(SIGUSR1, count_signal) != SIG_ERR && raise(SIGUSR1) == 0 && signals == before + 1);
}

static void use_fork(void) {
  int status = 0;
  if (fork() == 0)
    _exit(3);
  REQUIRE(wait(&status) > 0 && WEXITSTATUS(status) == 3);
}

__attribute__((constructor)) static void start(int argc, char **argv) {
  REQUIRE(argc == 2 && dlopen("/no such library", RTLD_NOW) == NULL);
  errno = ETXTBSY;
  if (strcmp(argv[1], "threads") == 0)
    use_threads();
  else if (strcmp(argv[1], "signals") == 0)
    use_signals();
  else if (strcmp(argv[1], "fork") == 0)
    use_fork();
  else if (strcmp(argv[1], "sigsetjmp") == 0)
    REQUIRE(sigsetjmp(buffer, 1) == 0);
  if (_setjmp(buffer) == 0) {
    REQUIRE(errno == ETXTBSY && dlerror() != NULL);
    use_threads();
    use_signals();
    longjmp(buffer, 1);
  }
  REQUIRE(write(STDOUT_FILENO, "ok\n", 3) == 3);
}
