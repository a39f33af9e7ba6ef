/* What LLVM's engine gets in place of some C library functions, so that it can run in a signal
 * handler. The build renames its imports to these. */
#include "engine.h"

#include <dlfcn.h>
#include <string.h>

/* After each step the engine looks up the caller, at its return address minus one. For a frame in
 * the table that work would be thrown away. */
static int find_object(void *address, struct dl_find_object *object) {
  if ((uint64_t)address % 4 == 3 && acs_find_entry((uint64_t)address) != NULL)
    return -1;
  return _dl_find_object(address, object);
}

void *acs_engine_dlsym(void *handle, const char *name) {
  (void)handle;
  return strcmp(name, "_dl_find_object") == 0 ? (void *)find_object : NULL;
}

/* The engine's second try, under the loader's lock, finds nothing that _dl_find_object missed. */
int acs_engine_iterate_phdr(int (*visit)(struct dl_phdr_info *, size_t, void *), void *argument) {
  (void)visit;
  (void)argument;
  return 0;
}

/* Its tracing switches, which would print from a signal handler. */
char *acs_engine_getenv(const char *name) {
  (void)name;
  return NULL;
}

/* The engine has one lock, around its list of registered JIT frames. A reader waits only while a
 * frame is being registered, and the writer takes no signal, so no handler waits for its own
 * thread. */
#define WRITING (-1)
static int64_t readers;
static uint64_t writer_mask;

static bool change_readers(int64_t from, int64_t to) {
  return __atomic_compare_exchange_n(&readers, &from, to, false, __ATOMIC_ACQUIRE,
                                     __ATOMIC_RELAXED);
}

int acs_engine_read_lock(pthread_rwlock_t *lock) {
  (void)lock;
  for (;;) {
    const int64_t seen = __atomic_load_n(&readers, __ATOMIC_RELAXED);
    if (seen == WRITING)
      acs_syscall(SYS_sched_yield, 0, 0, 0, 0);
    else if (change_readers(seen, seen + 1))
      return 0;
  }
}

int acs_engine_write_lock(pthread_rwlock_t *lock) {
  (void)lock;
  const uint64_t mask = acs_set_signal_mask(ACS_ALL_SIGNALS);
  while (!change_readers(0, WRITING))
    acs_syscall(SYS_sched_yield, 0, 0, 0, 0);
  writer_mask = mask;
  return 0;
}

int acs_engine_unlock(pthread_rwlock_t *lock) {
  (void)lock;
  if (__atomic_load_n(&readers, __ATOMIC_RELAXED) != WRITING) {
    __atomic_fetch_sub(&readers, 1, __ATOMIC_RELEASE);
    return 0;
  }
  const uint64_t mask = writer_mask;
  __atomic_store_n(&readers, 0, __ATOMIC_RELEASE);
  acs_set_signal_mask(mask);
  return 0;
}
