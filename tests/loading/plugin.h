// What plugin.c offers, through the symbol `plugin`.
#ifndef ACS_TESTS_LOADING_PLUGIN_H
#define ACS_TESTS_LOADING_PLUGIN_H

#include "sysroot/scenario.h"

#include <dlfcn.h>
#include <setjmp.h>
#include <signal.h>
#include <stdbool.h>

typedef bool verdict(void);

struct plugin {
  verdict *is_protected; // whether the unwinder notices a wrong return address in its frame
  int (*call_with_buffer)(void (*call)(sigjmp_buf));
  void (*jump_to)(sigjmp_buf);
  void *(*run_thread)(void *(*routine)(void *));
  void (*install_with[3])(int number, void (*handler)(int));
};

static inline void *open_library(const char *name, int flags) {
  void *handle = dlopen(name, RTLD_NOW | flags);
  if (handle == NULL)
    fprintf(stderr, "%s\n", dlerror());
  REQUIRE(handle != NULL);
  return handle;
}

static inline const struct plugin *plugin_of(void *handle) {
  return (const struct plugin *)dlsym(handle, "plugin");
}

#endif
