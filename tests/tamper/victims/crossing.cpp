// Leaves frames in one of many valid ways, some across an uninstrumented frame.
//
//   crossing NAME [load]   "load" first opens the library that TAMPER_STRICT_LIBRARY names
//
// Destructors print "cleanup", and the end prints "intact".
#include "adversary.h"

#include <acs.h>
#include <dlfcn.h>
#include <exception>
#include <pthread.h>
#include <setjmp.h>
#include <signal.h>
#include <typeinfo>

extern "C" ACS_UNPROTECTED OWN_FRAME void uninstrumented(void (*callee)()) { callee(); }

namespace {
struct Cleanup {
  ~Cleanup() { say("cleanup\n"); }
};

OWN_FRAME void fail() {
  const Cleanup cleanup;
  throw 0;
}

jmp_buf buffer;
OWN_FRAME void jump() { longjmp(buffer, 1); }

OWN_FRAME void arrive_from(void (*callee)()) {
  try {
    if (setjmp(buffer) == 0)
      callee();
  } catch (...) {
    intact();
  }
  intact();
}

void throw_in_comparison() {
  int pair[2] = {};
  qsort(pair, 2, sizeof *pair, [](const void *, const void *) {
    fail();
    return 0;
  });
}

void rethrow() {
  try {
    fail();
  } catch (int) {
    throw;
  }
}

void rethrow_pointer() {
  try {
    fail();
  } catch (int) {
    std::rethrow_exception(std::current_exception());
  }
}

void bad_cast() {
  const std::exception object;
  const std::exception *volatile unknown = &object;
  static_cast<void>(dynamic_cast<const std::bad_cast &>(*unknown));
  diverted();
}

void in_thread(void *(*routine)(void *)) {
  pthread_t thread;
  if (pthread_create(&thread, nullptr, routine, nullptr) != 0 || pthread_join(thread, nullptr) != 0)
    finish("no thread\n");
}

void exit_thread() {
  in_thread([](void *) -> void * {
    const Cleanup cleanup;
    pthread_exit(nullptr);
  });
}

void throw_uncaught() {
  std::set_terminate(intact);
  in_thread([](void *) -> void * { throw 0; });
  diverted();
}

void jump_from_fault() {
  signal(SIGTRAP, [](int) { jump(); });
  __builtin_debugtrap();
  diverted();
}

void inspect_to_the_end() {
  if (acs_verify_chain() != ACS_OK)
    diverted();
}

const struct {
  const char *name;
  void (*run)();
} ways[] = {
    {"throw-across", [] { uninstrumented(fail); }},
    {"throw-across-qsort", throw_in_comparison},
    {"jump-across", [] { uninstrumented(jump); }},
    {"throw", fail},
    {"throw-above", [] { uninstrumented([] { arrive_from(fail); }); }},
    {"rethrow", rethrow},
    {"rethrow-pointer", rethrow_pointer},
    {"bad-cast", bad_cast},
    {"uncaught", throw_uncaught},
    {"thread-exit", exit_thread},
    {"jump", jump},
    {"jump-above", [] { uninstrumented([] { arrive_from(jump); }); }},
    {"jump-from-fault", jump_from_fault},
    {"inspect-across", [] { uninstrumented(inspect_to_the_end); }},
};
} // namespace

int main(int argc, char **argv) {
  if (argc == 3 && dlopen(getenv("TAMPER_STRICT_LIBRARY"), RTLD_NOW) == nullptr)
    finish(dlerror());
  for (const auto &way : ways)
    if (argc > 1 && strcmp(argv[1], way.name) == 0)
      arrive_from(way.run);
  finish("unknown or missing argument\n");
}
