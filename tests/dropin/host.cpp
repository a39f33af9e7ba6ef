// usage: host LIBRARY ACTION...
// An unprotected program that loads a build of library.cpp. Without exceptions it is as one in C.
#include "library.h"

#include <dlfcn.h>
#include <execinfo.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>

namespace {

void *handle;
const library *loaded;

void throw_inside() {
  printf("caught %d\n", loaded->catch_int([] { loaded->guard(loaded->throw_int); }));
}

void throw_across() {
#ifdef __cpp_exceptions
  printf("library caught %d\n", loaded->catch_int([] { loaded->guard([] { throw 7; }); }));
  try {
    loaded->guard(loaded->throw_int);
  } catch (int value) {
    printf("program caught %d\n", value);
  }
#endif
}

void exit_thread() {
  const auto routine = [](void *) -> void * {
    loaded->guard([] { pthread_exit(nullptr); });
    return nullptr;
  };
  pthread_t thread;
  pthread_create(&thread, nullptr, routine, nullptr);
  pthread_join(thread, nullptr);
}

int depth;
void measure_depth() {
  void *addresses[32];
  depth = backtrace(addresses, 32);
}

void trace() {
  loaded->guard(measure_depth);
  const int shallow = depth;
  loaded->catch_int([] {
    loaded->guard(measure_depth);
    __asm__ volatile("");
  });
  printf("%d frames deeper\n", depth - shallow);
}

void throw_over_broken_link() {
  const auto breaks = [] {
    loaded->break_link(loaded->throw_int);
    __asm__ volatile("nop");
  };
  printf("unnoticed %d\n", loaded->catch_int(breaks));
}

void return_over_broken_link() {
  loaded->break_link([] {});
  __asm__ volatile("nop");
  puts("unnoticed");
}

// The one that the library's calls go to.
void name_unwinder() {
  void *function = dlsym(RTLD_DEFAULT, "_Unwind_RaiseException");
  Dl_info info;
  if (dladdr(function != nullptr ? function : dlsym(handle, "_Unwind_RaiseException"), &info) != 0)
    puts(strrchr(info.dli_fname, '/') + 1);
}

void unload() {
  static int caught;
  loaded->count_catches_in(&caught);
  dlclose(handle);
  printf("%d caught while loading and unloading\n", caught);
}

const struct {
  const char *name;
  void (*run)();
} actions[] = {{"inside", throw_inside},
               {"across", throw_across},
               {"exit", exit_thread},
               {"trace", trace},
               {"broken-throw", throw_over_broken_link},
               {"broken-return", return_over_broken_link},
               {"unwinder", name_unwinder},
               {"unload", unload}};

} // namespace

int main(int count, char **arguments) {
  setvbuf(stdout, nullptr, _IONBF, 0);
  handle = dlopen(arguments[1], RTLD_NOW);
  if (handle == nullptr) {
    puts(dlerror());
    return 1;
  }
  loaded = static_cast<const library *>(dlsym(handle, "protected_library"));
  for (int index = 2; index < count; ++index)
    for (const auto &action : actions)
      if (strcmp(arguments[index], action.name) == 0)
        action.run();
  return 0;
}
