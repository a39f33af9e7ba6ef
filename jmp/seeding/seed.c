/* Gives main and each new thread a root frame. */
#include "seed.h"

#include "alias.h"
#include "base/stack.h"
#include "sealed_function.h"
#include "start_up/wrapped.h"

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
  size_t stack_size;
};

/* Unlike pthread_getattr_np, this makes no system call. */
static size_t stack_size_for(const pthread_attr_t *attributes) {
  size_t size = 0;
  pthread_attr_t defaults;
  if (attributes == NULL && pthread_attr_init(&defaults) != 0)
    return 0;
  pthread_attr_getstacksize(attributes != NULL ? attributes : &defaults, &size);
  if (attributes == NULL)
    pthread_attr_destroy(&defaults);
  return size;
}

static struct start *new_start(uint64_t routine, void *argument, const pthread_attr_t *attributes) {
  struct start *start = malloc(sizeof *start);
  if (start != NULL)
    *start = (struct start){acs_seal_function(routine, (uint64_t)start), argument,
                            stack_size_for(attributes)};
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
  acs_thread_stack_size = start.stack_size;
  const uint64_t seed = acs_new_seed();
  return (void *)acs_call_seeded((uint64_t)start.argument, 0, 0,
                                 acs_unseal_function(start.routine, purpose), seed);
}

static int start_c11_thread(void *block) { return (int)(intptr_t)start_thread(block); }

typedef int posix_create(pthread_t *, const pthread_attr_t *, void *(*)(void *), void *);
typedef int c11_create(thrd_t *, thrd_start_t, void *);
posix_create acs_wrap_pthread_create, __pthread_create;
c11_create acs_wrap_thrd_create, __thrd_create;

int acs_wrap_pthread_create(pthread_t *thread, const pthread_attr_t *attributes,
                            void *(*routine)(void *), void *argument) {
  struct start *start = new_start((uint64_t)routine, argument, attributes);
  if (start == NULL)
    return EAGAIN;
  const int error = ACS_NEXT(posix_create, pthread_create)(thread, attributes, start_thread, start);
  if (error != 0)
    free(start);
  return error;
}

int acs_wrap_thrd_create(thrd_t *thread, thrd_start_t routine, void *argument) {
  struct start *start = new_start((uint64_t)routine, argument, NULL);
  if (start == NULL)
    return thrd_nomem;
  const int result = ACS_NEXT(c11_create, thrd_create)(thread, start_c11_thread, start);
  if (result != thrd_success)
    free(start);
  return result;
}

ACS_PUBLISH(pthread_create)
ACS_PUBLISH(thrd_create)
