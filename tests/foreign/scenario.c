#include "scenario.h"

#include <acs.h>
#include <execinfo.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>
#include <unwind.h>

static struct {
  const char *name;
  void (*run)(void);
} scenarios[64];
static size_t count;

void add_scenario(const char *name, void (*run)(void)) {
  CHECK(count < sizeof scenarios / sizeof *scenarios);
  scenarios[count].name = name;
  scenarios[count++].run = run;
}

void scenario_failed(const char *file, int line, const char *condition) {
  dprintf(2, "%s:%d: does not hold: %s\n", file, line, condition);
  _exit(1);
}

static int status_of(void (*action)(void), int errors) {
  int status = 0;
  const pid_t child = _Fork();
  if (child == 0) {
    alarm(120);
    dup2(errors, STDERR_FILENO);
    action();
    _exit(0);
  }
  CHECK(waitpid(child, &status, 0) == child);
  return status;
}

const char *refusal_of(void (*action)(void)) {
  static char text[1024];
  int ends[2];
  CHECK(pipe(ends) == 0);
  const int status = status_of(action, ends[1]);
  close(ends[1]);
  const ssize_t size = read(ends[0], text, sizeof text - 1);
  close(ends[0]);
  text[size > 0 && WIFSIGNALED(status) && WTERMSIG(status) == SIGABRT ? size : 0] = '\0';
  return text;
}

static bool lists(void *const *addresses, size_t size, const void *address) {
  while (size != 0 && addresses[size - 1] != address)
    --size;
  return size != 0;
}

static _Unwind_Reason_Code cross_out(struct _Unwind_Context *context, void *wanted) {
  if (_Unwind_GetIP(context) == *(uintptr_t *)wanted)
    *(uintptr_t *)wanted = 0;
  return _URC_NO_REASON;
}

bool backtraces_reach(const void *address) {
  enum { MOST = 64 };
  void *addresses[MOST];
  size_t size = 0;
  return acs_backtrace(addresses, MOST, &size) == ACS_OK && size < MOST &&
         lists(addresses, size, address) && (size_t)backtrace(addresses, MOST) == size &&
         lists(addresses, size, address) &&
         _Unwind_Backtrace(cross_out, (void *)&address) == _URC_END_OF_STACK && address == NULL;
}

int main(int argc, char **argv) {
  int ran = 0;
  int failed = 0;
  for (size_t index = 0; index < count; ++index) {
    if (argc > 1 && strcmp(argv[1], scenarios[index].name) != 0)
      continue;
    const int status = status_of(scenarios[index].run, STDERR_FILENO);
    dprintf(1, "%s %s\n", status == 0 ? "ok    " : "FAILED", scenarios[index].name);
    ++ran;
    failed += status != 0;
  }
  return ran == 0 || failed != 0;
}
