/* Jobs of libcrypto, which switches between them with _setjmp and _longjmp, take turns on two
 * threads. With an argument, a job then jumps to an expired buffer of its own. */
#include "exceptions/require.h"

#include <openssl/async.h>
#include <openssl/sha.h>
#include <pthread.h>
#include <setjmp.h>

enum { JOBS = 3, PAUSES = 4 };
static int misbehaves;

__attribute__((noinline)) static void fill_and_return(jmp_buf buffer) {
  if (setjmp(buffer) != 0) {
    puts("landed in a dead frame");
    exit(0);
  }
}

__attribute__((noinline)) static void pause_then_jump(jmp_buf buffer) {
  REQUIRE(ASYNC_pause_job() == 1);
  longjmp(buffer, 1);
}

static int work(void *argument) {
  const int number = *(const int *)argument;
  jmp_buf buffer;
  for (volatile int pause = 0; pause < PAUSES; ++pause)
    if (setjmp(buffer) == 0)
      pause_then_jump(buffer);
  if (misbehaves) {
    fill_and_return(buffer);
    longjmp(buffer, 1);
  }
  unsigned char digest[SHA256_DIGEST_LENGTH];
  SHA256((const unsigned char *)"abc", 3, digest);
  return digest[0] + number;
}

static void *run_jobs(void *unused) {
  ASYNC_WAIT_CTX *waits = ASYNC_WAIT_CTX_new();
  ASYNC_JOB *jobs[JOBS] = {NULL};
  for (int round = 0; round <= PAUSES; ++round) {
    for (int number = 0; number < JOBS; ++number) {
      int result = 0;
      const int state =
          ASYNC_start_job(&jobs[number], waits, &result, work, &number, sizeof number);
      REQUIRE(state == (round < PAUSES ? ASYNC_PAUSE : ASYNC_FINISH));
      REQUIRE(round < PAUSES || result == 0xba + number);
    }
  }
  ASYNC_WAIT_CTX_free(waits);
  return unused;
}

int main(int argc, char **argv) {
  (void)argv;
  misbehaves = argc > 1;
  run_jobs(NULL);
  run_jobs(NULL); /* reuses the pool's stacks */
  pthread_t thread;
  REQUIRE(pthread_create(&thread, NULL, run_jobs, NULL) == 0 && pthread_join(thread, NULL) == 0);
  puts("the jobs finished");
}
