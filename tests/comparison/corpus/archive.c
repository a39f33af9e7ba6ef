// The archive: threads, atomics and thread-local storage.
#include "corpus.h"

#include <pthread.h>
#include <stdatomic.h>

static atomic_long total;
static _Thread_local long own = 10;

static void add_own(void *unused) {
  (void)unused;
  atomic_fetch_add(&total, own);
}

static void *count(void *unused) {
  pthread_cleanup_push(add_own, unused);
  for (int round = 0; round < 5; round++)
    own += round;
  pthread_exit(0);
  pthread_cleanup_pop(0);
}

long archive_count_on_threads(int threads) {
  for (int index = 0; index < threads; index++) {
    pthread_t thread;
    if (pthread_create(&thread, 0, count, 0) != 0 || pthread_join(thread, 0) != 0)
      return -1;
  }
  return total + own;
}

int backtrace(int row, int column) { return row * 10 + column; }
