// Uses the functions that the runtime wraps or replaces, itself and through builds of plugin.c.
#include "plugin.h"

#include <acs.h>
#include <pthread.h>
#include <stdint.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <threads.h>

#pragma weak acs_reseed
extern __attribute__((weak)) int traced_calls;

static const struct plugin *deep_plugin(void) {
  return plugin_of(open_library("plugin.so", RTLD_DEEPBIND));
}

// Only a chain with a root frame can be re-seeded.
static void *if_seeded(void *value) { return acs_reseed() == ACS_OK ? value : NULL; }
static int is_seeded(void *unused) { return if_seeded(&unused) != NULL; }

static uint64_t token(void) {
  uint64_t value = 0;
  __asm__ volatile("mov %0, x28" : "=r"(value));
  return value;
}

SCENARIO(seeding_behind_a_tracer) {
  pthread_t thread;
  thrd_t c11_thread;
  void *result = NULL;
  int status = 0;
  REQUIRE(pthread_create(&thread, NULL, if_seeded, &thread) == 0);
  REQUIRE(pthread_join(thread, &result) == 0 && result == &thread && traced_calls == 1);
  REQUIRE(thrd_create(&c11_thread, is_seeded, NULL) == thrd_success);
  REQUIRE(thrd_join(c11_thread, &status) == thrd_success && status == 1 && traced_calls == 2);
  const uint64_t parents = token();
  if (fork() == 0)
    _exit(token() == parents);
  REQUIRE(wait(&status) > 0 && status == 0 && traced_calls == 3);
}

// The kernel's own record of an action.
struct raw_action {
  void (*handler)(int);
  uint64_t rest[3];
};

static struct raw_action raw_action_of(int number) {
  struct raw_action action;
  REQUIRE(syscall(SYS_rt_sigaction, number, NULL, &action, 8) == 0);
  return action;
}

static volatile sig_atomic_t latest;
static void first(int number) { latest = number; }
static void second(int number) { latest = -number; }

static bool runs(int number, void (*handler)(int)) {
  latest = 0;
  return raise(number) == 0 && latest == (handler == first ? number : -number);
}

// Whether the kernel calls the runtime, and that the handler.
static bool is_bound(int number, void (*handler)(int)) {
  struct sigaction shown;
  REQUIRE(sigaction(number, NULL, &shown) == 0 && shown.sa_handler == handler);
  const bool is_hidden = raw_action_of(number).handler != handler;
  REQUIRE(runs(number, handler));
  return is_hidden;
}

static bool expects_binding(void) { return getenv("BOUND") != NULL; }

SCENARIO(signals_behind_a_tracer) {
  REQUIRE(sigaction(SIGUSR1, &(struct sigaction){.sa_handler = first}, NULL) == 0);
  REQUIRE(traced_calls == 1 && is_bound(SIGUSR1, first) == expects_binding());
  traced_calls = 0;
  REQUIRE(signal(SIGUSR1, second) == first);
  REQUIRE(traced_calls == 1 && is_bound(SIGUSR1, second) == expects_binding());
}

SCENARIO(signals_of_a_deep_plugin) {
  const struct plugin *plugin = deep_plugin();
  for (int way = 0; way < 3; ++way) {
    plugin->install_with[way](SIGRTMIN + way, first);
    REQUIRE(is_bound(SIGRTMIN + way, first) == expects_binding());
  }
}

// QEMU's user mode turns vfork into fork. To the runtime, this is the same: the list of handlers
// has changed, and the kernel's action has not.
SCENARIO(action_outlives_later_handlers) {
  REQUIRE(signal(SIGUSR1, first) != SIG_ERR);
  const struct raw_action own = raw_action_of(SIGUSR1);
  for (uintptr_t other = 0; other < 100; ++other) {
    REQUIRE(signal(SIGUSR1, (void (*)(int))((uintptr_t)second + 4 * other)) == first);
    REQUIRE(syscall(SYS_rt_sigaction, SIGUSR1, &own, NULL, 8) == 0);
    REQUIRE(is_bound(SIGUSR1, first));
  }
}

SCENARIO(handlers_of_a_vfork_child) {
  int status = 0;
  REQUIRE(signal(SIGUSR1, first) != SIG_ERR);
  // NOLINTNEXTLINE(bugprone-unsafe-functions): it is what this tests.
  if (vfork() == 0)
    _exit(signal(SIGUSR1, second) != first || kill(getpid(), SIGUSR1) != 0);
  REQUIRE(wait(&status) > 0 && status == 0 && latest == -SIGUSR1 && is_bound(SIGUSR1, first));
}

static void *echo(void *value) { return value; }

SCENARIO(thread_of_a_deep_plugin) {
  REQUIRE(dlerror() == NULL);
  REQUIRE(deep_plugin()->run_thread(echo) != NULL);
}

static void jump_to(sigjmp_buf buffer) { siglongjmp(buffer, 1); }

static void jump_both_ways(const struct plugin *plugin) {
  sigjmp_buf buffer;
  sigset_t mask;
  if (sigsetjmp(buffer, 1) == 0) {
    REQUIRE(sigfillset(&mask) == 0 && sigprocmask(SIG_BLOCK, &mask, NULL) == 0);
    plugin->jump_to(buffer);
    REQUIRE(false);
  }
  REQUIRE(sigprocmask(SIG_BLOCK, NULL, &mask) == 0 && !sigismember(&mask, SIGUSR1));
  REQUIRE(plugin->call_with_buffer(jump_to) == 1);
  REQUIRE(plugin->call_with_buffer(plugin->jump_to) == 1);
}

SCENARIO(jumps_with_a_plugin) { jump_both_ways(plugin_of(open_library("plugin.so", 0))); }
SCENARIO(jumps_with_a_deep_plugin) { jump_both_ways(deep_plugin()); }
SCENARIO(jump_to_a_deep_plugin) { REQUIRE(deep_plugin()->call_with_buffer(jump_to) == 1); }
