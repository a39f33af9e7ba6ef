/* Gives main and each new thread a root frame. */
#include "seed.h"

#include "alias.h"
#include "sealed_function.h"

#include <dlfcn.h>
#include <pthread.h>
#include <stdlib.h>
#include <threads.h>

/* The plugin's prologues count here the activations that may call setjmp. */
ACS_EXPORT ACS_THREAD_LOCAL uint64_t __acs_activations;

int __acs_run_main(int argc, char **argv, char **environment, acs_main *program) {
  return (int)acs_call_seeded((uint64_t)argc, (uint64_t)argv, (uint64_t)environment,
                              (uint64_t)program, acs_new_seed());
}

struct start {
  struct acs_sealed_function routine;
  void *argument;
};

static struct start *new_start(uint64_t routine, void *argument) {
  struct start *start = malloc(sizeof *start);
  if (start != NULL)
    *start = (struct start){acs_seal_function(routine, (uint64_t)start), argument};
  return start;
}

static void leave_thread(const char *unused) {
  (void)unused;
  acs_forget_aliases();
}

static void *start_thread(void *block) {
  __attribute__((cleanup(leave_thread))) const char on_any_exit = 0;
  const struct start start = *(struct start *)block;
  const uint64_t purpose = (uint64_t)block;
  free(block);
  const uint64_t seed = acs_new_seed();
  return (void *)acs_call_seeded((uint64_t)start.argument, 0, 0,
                                 acs_unseal_function(start.routine, purpose), seed);
}

static int start_c11_thread(void *block) { return (int)(intptr_t)start_thread(block); }

typedef int posix_create(pthread_t *, const pthread_attr_t *, void *(*)(void *), void *);
typedef int c11_create(thrd_t *, thrd_start_t, void *);

#ifdef ACS_STATIC
posix_create __pthread_create;
c11_create __thrd_create;
#define LIBC(name) __##name
#else
static uint64_t next_definition(struct acs_sealed_function *cache, const char *name) {
  if (__atomic_load_n(&cache->function, __ATOMIC_ACQUIRE) == 0) {
    const struct acs_sealed_function found =
        acs_seal_function((uint64_t)dlsym(RTLD_NEXT, name), (uint64_t)cache);
    __atomic_store_n(&cache->seal, found.seal, __ATOMIC_RELAXED);
    __atomic_store_n(&cache->function, found.function, __ATOMIC_RELEASE);
  }
  return acs_unseal_function(*cache, (uint64_t)cache);
}

static struct acs_sealed_function next_pthread_create, next_thrd_create;

/* At start-up: a look-up from pthread_create could wait for a dlopen that waits for the thread. */
__attribute__((constructor)) static void find_next_definitions(void) {
  next_definition(&next_pthread_create, "pthread_create");
  next_definition(&next_thrd_create, "thrd_create");
}

#define LIBC(name) ((__typeof__(name) *)next_definition(&next_##name, #name))
#endif

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): glibc's are reserved names.
ACS_EXPORT int pthread_create(pthread_t *thread, const pthread_attr_t *attributes,
                              void *(*routine)(void *), void *argument) {
  struct start *start = new_start((uint64_t)routine, argument);
  if (start == NULL)
    return EAGAIN;
  const int error = LIBC(pthread_create)(thread, attributes, start_thread, start);
  if (error != 0)
    free(start);
  return error;
}

ACS_EXPORT int thrd_create(thrd_t *thread, thrd_start_t routine, void *argument) {
  struct start *start = new_start((uint64_t)routine, argument);
  if (start == NULL)
    return thrd_nomem;
  const int result = LIBC(thrd_create)(thread, start_c11_thread, start);
  if (result != thrd_success)
    free(start);
  return result;
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
