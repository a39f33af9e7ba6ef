/* NAME is the one function of cleanups.h that this build defines. */
#include "cleanups.h"

#include <pthread.h>

void NAME(callback *body, callback *cleanup, void *argument) {
  pthread_cleanup_push(cleanup, argument);
  body(argument);
  pthread_cleanup_pop(0);
}
