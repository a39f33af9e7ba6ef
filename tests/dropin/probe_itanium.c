/* The functions that libgcc and LLVM's libunwind both have. */
#include "jit.h"
#include "probe.h"

#include <setjmp.h>
#include <string.h>
#include <unwind.h>

#ifndef __clang__
struct dwarf_eh_bases {
  uintptr_t tbase, dbase, func;
};
const void *_Unwind_Find_FDE(const void *pc, struct dwarf_eh_bases *bases);
void __register_frame(const void *fde);
void __deregister_frame(const void *fde);
#endif

int main(void);
static void (*volatile innermost)(void);
static uintptr_t outer_frame;

static void say_cleanup(const char **name) { printf("cleanup in %s\n", *name); }

FRAME void inner(const void *unused) {
  (void)unused;
  __attribute__((cleanup(say_cleanup))) const char *name = "inner";
  innermost();
}

FRAME void outer(void (*last)(void)) {
  __attribute__((cleanup(say_cleanup))) const char *name = "outer";
  outer_frame = (uintptr_t)__builtin_frame_address(0);
  innermost = last;
  inner(NULL);
}

/* Returns whether it is main's frame, above which the C libraries' start-up code differs. */
static int describe(struct _Unwind_Context *context) {
  int exact = -1;
  const uintptr_t ip = _Unwind_GetIPInfo(context, &exact);
  const uintptr_t start = _Unwind_GetRegionStart(context);
  /* libgcc does not say where a signal trampoline starts. */
  if (*(const uint32_t *)ip == 0xd2801168) {
    printf("signal trampoline: exact %d\n", exact);
    return 0;
  }
  printf("%s: exact %d, same IP %d, starts at %s, LSDA %d\n", name_at(ip - !exact), exact,
         ip == _Unwind_GetIP(context), name_at(start),
         start != (uintptr_t)main && _Unwind_GetLanguageSpecificData(context) != 0);
  if (start == (uintptr_t)outer) {
    SHOW(_Unwind_GetGR(context, 29) == outer_frame);
    SHOW(outer_frame - _Unwind_GetCFA(context) < 64);
  }
  return start == (uintptr_t)main;
}

static _Unwind_Reason_Code trace(struct _Unwind_Context *context, void *past_main) {
  if (!*(int *)past_main)
    *(int *)past_main = describe(context);
  return _URC_NO_REASON;
}

static _Unwind_Reason_Code give_up(struct _Unwind_Context *context, void *calls) {
  ++*(int *)calls;
  /* libgcc writes to the register's slot on the stack, so the old value goes back. */
  const uintptr_t old = _Unwind_GetGR(context, 19);
  _Unwind_SetGR(context, 19, 77);
  const uintptr_t changed = _Unwind_GetGR(context, 19);
  _Unwind_SetGR(context, 19, old);
  SHOW(changed);
  _Unwind_SetIP(context, 64);
  SHOW(_Unwind_GetIP(context));
  return _URC_NORMAL_STOP;
}

FRAME void traces(void) {
  int past_main = 0;
  SHOW(_Unwind_Backtrace(trace, &past_main));
  int calls = 0;
  /* libgcc turns the tracer's reason into an error, and LLVM passes it on. */
  const _Unwind_Reason_Code stopped = _Unwind_Backtrace(give_up, &calls);
  SHOW(stopped == _URC_NORMAL_STOP || stopped == _URC_FATAL_PHASE1_ERROR);
  SHOW(calls);
}

FRAME void handles(int signal) {
  (void)signal;
  traces();
  NO_TAIL_CALL();
}

FRAME void is_interrupted(void) {
  handle_signal_now(handles);
  NO_TAIL_CALL();
}

static void say_deleted(_Unwind_Reason_Code reason, struct _Unwind_Exception *exception) {
  printf("deleted %lx for reason %d\n", (unsigned long)exception->exception_class, reason);
}

static struct _Unwind_Exception exception = {.exception_class = 0x1234,
                                             .exception_cleanup = say_deleted};
static jmp_buf in_main;

/* Each frame is shown again after its cleanup has resumed, perhaps from code set apart. */
static _Unwind_Reason_Code stop(int version, _Unwind_Action actions, uint64_t exception_class,
                                struct _Unwind_Exception *object, struct _Unwind_Context *context,
                                void *until_main) {
  if ((actions & _UA_END_OF_STACK) != 0) {
    printf("end of stack: actions %d\n", actions);
    longjmp(in_main, 1);
  }
  const char *name = name_at(_Unwind_GetRegionStart(context));
  if (strcmp(name, "?") != 0 && name[0] != '_')
    printf("stop in %s: version %d, actions %d, class %lx, same object %d\n", name, version,
           actions, (unsigned long)exception_class, object == &exception);
  if (until_main != NULL && strcmp(name, "main") == 0)
    longjmp(in_main, 1);
  return _URC_NO_REASON;
}

static _Unwind_Reason_Code refuse(int version, _Unwind_Action actions, uint64_t exception_class,
                                  struct _Unwind_Exception *object, struct _Unwind_Context *context,
                                  void *parameter) {
  (void)stop(version, actions, exception_class, object, context, parameter);
  return _URC_NORMAL_STOP;
}

/* GCC 12's libgcc overwrites these functions' results on AArch64, so only LLVM's can be compared.
 */
#ifdef STOCK_gcc
#define SHOW_FAILURE(call) ((void)(call), puts(#call " returns"))
#else
#define SHOW_FAILURE SHOW
#endif

FRAME void raises(void) {
  SHOW_FAILURE(_Unwind_RaiseException(&exception));
  SHOW_FAILURE(_Unwind_Resume_or_Rethrow(&exception));
  SHOW_FAILURE(_Unwind_ForcedUnwind(&exception, refuse, NULL));
  _Unwind_DeleteException(&exception);
  _Unwind_DeleteException(&(struct _Unwind_Exception){0});
}

FRAME void forces_to_main(void) { SHOW(_Unwind_ForcedUnwind(&exception, stop, &exception)); }
FRAME void forces_to_the_end(void) { SHOW(_Unwind_ForcedUnwind(&exception, stop, NULL)); }

static void look_up(const char *what, const char *code) {
  struct dwarf_eh_bases bases = {0};
  const int32_t *fde = _Unwind_Find_FDE(code + 8, &bases);
  printf("%s: enclosed %d", what, _Unwind_FindEnclosingFunction((void *)(code + 8)) == code);
  /* The stock libraries disagree about the text base, which nothing on AArch64 uses. */
  if (fde != NULL)
    printf(", FDE is its own %d, starts there %d, data base %lu",
           (const char *)&fde[2] + fde[2] == code, bases.func == (uintptr_t)code,
           (unsigned long)bases.dbase);
  puts("");
}

int main(void) {
  outer(traces);
  outer(is_interrupted);
  outer(raises);
  if (setjmp(in_main) == 0)
    outer(forces_to_main);
  if (setjmp(in_main) == 0)
    outer(forces_to_the_end);

  look_up("own function", (const char *)outer);
  look_up("C library", dlsym(RTLD_DEFAULT, "qsort_r"));
  look_up("data", (const char *)&exception);

  const struct jit jit = make_jit();
  look_up("before registration", (const char *)jit.call);
  __register_frame(jit.fde);
  look_up("registered", (const char *)jit.call);
  innermost = traces;
  jit.call(NULL, inner);
  __deregister_frame(jit.fde);
  look_up("deregistered", (const char *)jit.call);
  return 0;
}
