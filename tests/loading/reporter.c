// A crash reporter that has only the PC, SP, FP and LR of the crash.
#include "sysroot/scenario.h"

#include <libunwind.h>
#include <signal.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>
#include <ucontext.h>

#define FRAME __attribute__((noinline, disable_tail_calls))

enum { DEPTH = 4 };
static void *returns[DEPTH + 1];
static volatile uintptr_t *records[DEPTH + 1];
static int *volatile nowhere;

static void (*aim)(unw_cursor_t *cursor, const mcontext_t *crash);
static void (*examine)(unw_cursor_t *cursor);

static void by_setting(unw_cursor_t *cursor, const mcontext_t *crash) {
  REQUIRE(unw_set_reg(cursor, UNW_REG_IP, crash->pc) == 0);
  REQUIRE(unw_set_reg(cursor, UNW_AARCH64_LR, crash->regs[30]) == 0);
  REQUIRE(unw_set_reg(cursor, UNW_AARCH64_FP, crash->regs[29]) == 0);
  REQUIRE(unw_set_reg(cursor, UNW_REG_SP, crash->sp) == 0);
}

// A context begins with x0 to x30, SP and PC.
static void fill(unw_context_t *context, const mcontext_t *crash) {
  const uint64_t four[] = {crash->regs[29], crash->regs[30], crash->sp, crash->pc};
  memcpy((uint64_t *)context + 29, four, sizeof four);
}

static void by_empty_context(unw_cursor_t *cursor, const mcontext_t *crash) {
  unw_context_t context = {0};
  fill(&context, crash);
  REQUIRE(unw_init_local(cursor, &context) == 0);
}

static void by_edited_context(unw_cursor_t *cursor, const mcontext_t *crash) {
  unw_context_t context;
  unw_getcontext(&context);
  fill(&context, crash);
  REQUIRE(unw_init_local(cursor, &context) == 0);
}

static void by_setting_the_token_too(unw_cursor_t *cursor, const mcontext_t *crash) {
  REQUIRE(unw_set_reg(cursor, UNW_AARCH64_X28, crash->regs[28]) == 0);
  by_setting(cursor, crash);
}

static void report(int number, siginfo_t *info, void *crash) {
  unw_context_t context;
  unw_cursor_t cursor;
  (void)number, (void)info;
  unw_getcontext(&context);
  REQUIRE(unw_init_local(&cursor, &context) == 0);
  aim(&cursor, &((ucontext_t *)crash)->uc_mcontext);
  examine(&cursor);
  fflush(stdout);
  _exit(0);
}

static FRAME void in_leaf(void) { *nowhere = 1; }
static FRAME void between_calls(void) { nowhere[getpid() & 1] = getppid(), getpid(); }
static FRAME void in_libc(void) { printf("%zu", strlen((const char *)nowhere)); }

static FRAME void descend(int depth, void (*crash)(void)) {
  returns[depth] = __builtin_return_address(0);
  records[depth] = __builtin_frame_address(0);
  depth == 0 ? crash() : descend(depth - 1, crash);
}

// Prints how many of descend's frames the walk leaves, and how it ends.
static void walk(unw_cursor_t *cursor) {
  int left = 0;
  int status = 0;
  for (unw_word_t pc = 0; (status = unw_step(cursor)) > 0;)
    left += unw_get_reg(cursor, UNW_REG_IP, &pc) == 0 && left <= DEPTH &&
            pc == (unw_word_t)returns[left];
  printf("%d %s\n", left, status == 0 ? "end" : "error");
}

static void walk_past_wrong_return(unw_cursor_t *cursor) {
  records[2][1] += 4;
  walk(cursor);
}

static void walk_from_wrong_return(unw_cursor_t *cursor) {
  records[0][1] += 4;
  walk(cursor);
}

static void resume(unw_cursor_t *cursor) {
  REQUIRE(unw_step(cursor) > 0 && unw_step(cursor) > 0);
  unw_resume(cursor);
}

static void crash_in(void (*crash)(void), __typeof__(aim) how, __typeof__(examine) what) {
  aim = how;
  examine = what;
  sigaction(SIGSEGV, &(struct sigaction){.sa_sigaction = report, .sa_flags = SA_SIGINFO}, NULL);
  descend(DEPTH, crash);
  puts("resumed");
}

SCENARIO(leaf) { crash_in(in_leaf, by_setting, walk); }
SCENARIO(linked) { crash_in(between_calls, by_setting, walk); }
SCENARIO(libc) { crash_in(in_libc, by_setting, walk); }
SCENARIO(empty_context) { crash_in(between_calls, by_empty_context, walk); }
SCENARIO(edited_context) { crash_in(between_calls, by_edited_context, walk); }
SCENARIO(wrong_return) { crash_in(between_calls, by_setting, walk_past_wrong_return); }
SCENARIO(wrong_first_return) {
  crash_in(in_leaf, by_setting_the_token_too, walk_from_wrong_return);
}
SCENARIO(resumed) { crash_in(between_calls, by_setting, resume); }
