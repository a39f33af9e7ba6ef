/* Seeding and re-seeding. */
#include "scenario.h"
#include "tokens.h"

#include <acs.h>
#include <inttypes.h>
#include <stdio.h>
#include <threads.h>
#include <unistd.h>

static void record_in_child(pid_t child) {
  if (child == 0) {
    record_token();
    _exit(0);
  }
  expect_success(child);
}

static FRAME int record_in_c11_thread(void *unused) {
  (void)unused;
  record_token();
  return -7;
}

static FRAME void run_forked(void) { record_in_child(fork()); }
static FRAME void run_forked_raw(void) { record_in_child(_Fork()); }
static FRAME void run_thread(void) { in_thread(record_token); }

static FRAME void run_c11_thread(void) {
  thrd_t thread;
  int result = 0;
  CHECK(thrd_create(&thread, record_in_c11_thread, NULL) == thrd_success);
  CHECK(thrd_join(thread, &result) == thrd_success && result == -7);
}

static FRAME void run_reseeded(void) {
  CHECK(acs_reseed() == ACS_OK);
  record_token();
}

SCENARIO(tokens_of_children) { count_tokens(run_forked); }
SCENARIO(tokens_of_raw_children) { count_tokens(run_forked_raw); }
SCENARIO(tokens_of_threads) { count_tokens(run_thread); }
SCENARIO(tokens_of_c11_threads) { count_tokens(run_c11_thread); }
SCENARIO(tokens_after_reseeding) { count_tokens(run_reseeded); }

/* What the key and the call path give, then the token. */
SCENARIO(token_of_main) {
  uint64_t signature = 0;
  __asm__(".arch_extension pauth\n\tpacga %0, %1, %1"
          : "=r"(signature)
          : "r"(__builtin_return_address(0)));
  printf("%" PRIx64 " %" PRIx64 "\n", signature, live_token());
}

static FRAME void fork_anew(void) {
  continue_in_child();
  CHECK(acs_reseed_result() == ACS_OK && acs_verify_chain() == ACS_OK);
}

static FRAME void reseed(void) { CHECK(acs_reseed() == ACS_OK && acs_verify_chain() == ACS_OK); }

/* A 7-bit link below this frame stays the same once in 128 times, and so then does its token. */
static FRAME void expect_new_chain(void (*renew)(void)) {
  const uint64_t before = live_token();
  for (volatile int tries = 0; tries < 6 && live_token() == before; tries = tries + 1)
    EXPECT_JUMP(target, descend(50, renew); descend(3, jump_to_target));
  CHECK(live_token() != before);
}

SCENARIO(child_returns_and_jumps) { expect_new_chain(fork_anew); }
SCENARIO(reseeded_returns_and_jumps) { expect_new_chain(reseed); }

static FRAME void fork_in_thread(void) {
  const pid_t child = fork();
  if (child != 0) {
    expect_success(child);
    jump_to_target();
  }
  CHECK(acs_reseed_result() == ACS_OK);
}

/* The child's only thread returns through its root frame, which ends the process. */
static FRAME void renew_thread(void) {
  expect_new_chain(reseed);
  EXPECT_JUMP(target, descend(3, fork_in_thread); jump_to_target());
}

SCENARIO(reseeded_thread) { in_thread(renew_thread); }

/* One activation sets a buffer in each of three generations. */
static FRAME void set_in_each_generation(void (*renew)(void)) {
  jmp_buf first;
  jmp_buf second;
  jmp_buf third;
  if (setjmp(first) != 0)
    return;
  renew();
  if (setjmp(second) != 0)
    longjmp(first, 1);
  renew();
  renew();
  EXPECT_JUMP(third, longjmp(third, 1));
  EXPECT_JUMP(third, renew(); longjmp(third, 1));
  longjmp(second, 1);
}

/* Each generation adds an activation, and the jumps go back through all of them. */
static FRAME void nest_generations(void (*renew)(void), unsigned left, jmp_buf outer) {
  jmp_buf own;
  EXPECT_JUMP(own, renew(); left == 0 ? longjmp(own, 1) : nest_generations(renew, left - 1, own));
  longjmp(outer, 1);
}

SCENARIO(generations_of_children) {
  set_in_each_generation(fork_anew);
  EXPECT_JUMP(target, nest_generations(fork_anew, 3, target));
}

SCENARIO(generations_of_reseeding) {
  set_in_each_generation(reseed);
  EXPECT_JUMP(target, nest_generations(reseed, 60, target));
}

/* Above a 7-bit link an activation has only 128 tokens, so here they all come round again. */
SCENARIO(buffer_of_every_generation) {
  static jmp_buf buffers[600];
  static volatile size_t set, reached;
  for (; set < COUNT(buffers); set = set + 1) {
    if (setjmp(buffers[set]) != 0)
      break;
    reseed();
  }
  if (reached < 2 * COUNT(buffers)) {
    reseed();
    reached = reached + 1;
    longjmp(buffers[reached % 2 != 0 ? reached / 2 : 0], 1);
  }
}

static FRAME void set_reseed_and_return(void) {
  if (setjmp(target) != 0)
    landed();
  reseed();
}

SCENARIO(returned_after_reseeding) {
  descend(2, set_reseed_and_return);
  descend(20, jump_to_target);
}

static FRAME void expect_chain_kept(void) {
  const uint64_t before = live_token();
  CHECK(acs_reseed() == ACS_CHAIN_KEPT);
  continue_in_child();
  CHECK(acs_reseed_result() == ACS_CHAIN_KEPT && live_token() == before);
}

static FRAME void keep_below_getcontext(void) {
  static volatile bool resumed;
  ucontext_t context;
  CHECK(getcontext(&context) == 0);
  if (resumed)
    return;
  resumed = true;
  expect_chain_kept();
  setcontext(&context);
}

static void do_nothing(void *unused) { (void)unused; }

static FRAME void keep_below_cleanup(void) {
  pthread_cleanup_push(do_nothing, NULL);
  expect_chain_kept();
  pthread_cleanup_pop(0);
}

SCENARIO(chain_kept) {
  EXPECT_JUMP(target, {
    in_qsort(expect_chain_kept);
    in_handler(expect_chain_kept);
    in_fiber(expect_chain_kept);
    keep_below_getcontext();
    keep_below_cleanup();
    fork_anew();
    jump_to_target();
  });
}

static FRAME void reseed_broken_chain(void) {
  volatile uint64_t *return_address = (uint64_t *)__builtin_frame_address(0) + 1;
  const uint64_t before = live_token();
  *return_address += 4;
  CHECK(acs_reseed() == ACS_BROKEN_CHAIN && live_token() == before);
  *return_address -= 4;
}

SCENARIO(broken_chain_not_signed) { descend(3, reseed_broken_chain); }
