#include "base/violation.h"

#include "acs_table.h"
#include "base/die.h"
#include "base/line.h"

#include <dlfcn.h>
#include <fcntl.h>
#include <link.h>

#define MOVED_STACKS "coroutines that copy stacks or move SP need -facs-longjmp=bound"
#define DEEP_BINDING                                                                               \
  "if a library opened with RTLD_DEEPBIND set it, drop that flag, or run patchelf --add-needed "   \
  "libunwind-acs.so.1 on the library"

static const struct {
  const char *kind;
  const char *advice;
} messages[] = {
    [ACS_BROKEN_RETURN] = {"broken link on return", NULL},
    [ACS_BROKEN_LINK] = {"broken link while unwinding", NULL},
    [ACS_WILD_FRAME] = {"wild frame pointer, stack pointer or return address", NULL},
    [ACS_UNINSTRUMENTED_FRAME] = {"uninstrumented frame", "-facs-strict forbids crossing it"},
    [ACS_FORGED_LANDING_PAD] = {"forged landing pad", NULL},
    [ACS_FORGED_EXCEPTION] = {"forged exception header", NULL},
    [ACS_FORGED_UNWINDER_STATE] = {"forged unwinder state", NULL},
    [ACS_FORGED_SIGNAL_FRAME] = {"forged signal frame", NULL},
    [ACS_FORGED_FUNCTION] = {"forged thread routine", NULL},
    [ACS_RESUME_NOT_LIVE] = {"unw_resume to a frame that is not live", NULL},
    [ACS_JUMP_RETURNED] = {"longjmp to a function that has returned", MOVED_STACKS},
    [ACS_JUMP_ENTERED_AGAIN] = {"longjmp to a function that was entered again", MOVED_STACKS},
    [ACS_JUMP_LEFT_BY_EXCEPTION] = {"longjmp to a function that was left by an exception", NULL},
    [ACS_JUMP_OTHER_THREAD] = {"longjmp to another thread's buffer", NULL},
    [ACS_JUMP_OTHER_STACK] = {"longjmp to another stack", "coroutines need -facs-longjmp=bound"},
    [ACS_JUMP_NEVER_SET] = {"longjmp to a buffer that was never set", DEEP_BINDING},
    [ACS_JUMP_CHANGED] = {"longjmp to a buffer that was changed", DEEP_BINDING},
    [ACS_JUMP_UNKNOWN_VERSION] = {"longjmp to a buffer of unknown version", DEEP_BINDING},
    [ACS_JUMP_BROKEN_LINK] = {"broken link while unwinding", MOVED_STACKS},
    [ACS_JUMP_WILD_FRAME] = {"wild frame pointer, stack pointer or return address", MOVED_STACKS},
    [ACS_PRIVATE_UNWINDER] = {"frame with a private unwinder",
                              "its cleanups cannot run; link that module without -static-libgcc"},
    [ACS_JUMP_OUT_OF_LAST_HANDLER] = {"longjmp out of the handler of a violation", NULL},
};

/* For debuggers: the code address and depth that the message gave. Never read here. */
ACS_EXPORT volatile struct {
  uint64_t address;
  uint64_t depth;
} __acs_last_violation;

/* The dynamic linker leaves the program's own name empty. */
static void add_module(struct acs_line *line, const char *name) {
  char path[ACS_LONGEST_NAME];
  if (name != NULL && name[0] != '\0') {
    acs_add_text(line, name);
    return;
  }
  const long length =
      acs_syscall(SYS_readlinkat, AT_FDCWD, (long)"/proc/self/exe", (long)path, sizeof path - 1);
  path[length > 0 ? length : 0] = '\0';
  acs_add_text(line, length > 0 ? path : "(program)");
}

static void add_place(struct acs_line *line, uint64_t address) {
  struct dl_find_object object;
  if (_dl_find_object((void *)address, &object) != 0) {
    /* Not the address itself: a forged one could be a token. */
    acs_add_text(line, "outside every module");
    return;
  }
  add_module(line, object.dlfo_link_map->l_name);
  acs_add_text(line, "+0x");
  acs_add_number(line, address - object.dlfo_link_map->l_addr, 16);
}

static void begin(struct acs_line *line) {
  line->length = 0;
  acs_add_text(line, "acs: ");
}

static _Noreturn void finish(struct acs_line *line) {
  acs_end_line(line);
  acs_die(line->text, line->length);
}

void acs_describe_violation(struct acs_line *line, enum acs_violation kind, uint64_t depth,
                            uint64_t address) {
  begin(line);
  acs_add_text(line, messages[kind].kind);
  acs_add_text(line, ": frame ");
  acs_add_number(line, depth, 10);
  acs_add_text(line, ", ");
  add_place(line, address);
}

/* Each of the sysroot's C libraries has a copy of this file, and may be in a process without the
 * runtime. The loader can import nothing at all. */
#if defined ACS_LOADER
#define HAS_RUNTIME false
#elif defined ACS_LIBC
#pragma weak __acs_end_after_violation
#define HAS_RUNTIME (__acs_end_after_violation != NULL)
#else
#define HAS_RUNTIME true
#endif

void __acs_violation(enum acs_violation kind, uint64_t depth, uint64_t address) {
  struct acs_line line;
  acs_set_signal_mask(ACS_ALL_SIGNALS);
  __acs_last_violation.address = address;
  __acs_last_violation.depth = depth;
  acs_describe_violation(&line, kind, depth, address);
  if (messages[kind].advice != NULL) {
    acs_add_text(&line, "; ");
    acs_add_text(&line, messages[kind].advice);
  }
  acs_end_line(&line);
  if (HAS_RUNTIME)
    __acs_end_after_violation(&line, address);
  acs_die(line.text, line.length);
}

uint64_t acs_leave_with_violation(enum acs_violation kind, uint64_t depth, uint64_t address) {
  __acs_violation(kind, depth, address);
}

void __acs_return_violation(void) {
  __acs_violation(ACS_BROKEN_RETURN, 0, (uint64_t)__builtin_return_address(0) - 1);
}

void acs_fatal(const char *cause) {
  struct acs_line line;
  acs_set_signal_mask(ACS_ALL_SIGNALS);
  begin(&line);
  acs_add_text(&line, cause);
  finish(&line);
}

static void begin_refusal(struct acs_line *line, const char *name) {
  acs_set_signal_mask(ACS_ALL_SIGNALS);
  begin(line);
  acs_add_text(line, "cannot load ");
  add_module(line, name);
  acs_add_text(line, ": ");
}

void acs_unusable_module(const char *name, const char *cause) {
  struct acs_line line;
  begin_refusal(&line, name);
  acs_add_text(&line, cause);
  finish(&line);
}

void acs_unknown_table_version(const char *name, uint32_t version) {
  struct acs_line line;
  begin_refusal(&line, name);
  acs_add_text(&line, "unknown frame table version ");
  acs_add_number(&line, version, 10);
  acs_add_text(&line, "; this runtime reads versions ");
  acs_add_number(&line, ACS_OLDEST_TABLE_VERSION, 10);
  acs_add_text(&line, " to ");
  acs_add_number(&line, ACS_TABLE_VERSION, 10);
  finish(&line);
}
