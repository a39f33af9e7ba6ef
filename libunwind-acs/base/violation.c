#include "base/violation.h"

#include "acs_table.h"
#include "base/die.h"

#include <dlfcn.h>
#include <fcntl.h>
#include <link.h>

#define MOVED_STACKS "coroutines that copy stacks or move SP need -facs-longjmp=bound"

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
    [ACS_JUMP_NEVER_SET] = {"longjmp to a buffer that was never set", NULL},
    [ACS_JUMP_CHANGED] = {"longjmp to a buffer that was changed", NULL},
    [ACS_JUMP_UNKNOWN_VERSION] = {"longjmp to a buffer of unknown version", NULL},
    [ACS_JUMP_BROKEN_LINK] = {"broken link while unwinding", MOVED_STACKS},
    [ACS_JUMP_WILD_FRAME] = {"wild frame pointer, stack pointer or return address", MOVED_STACKS},
    [ACS_PRIVATE_UNWINDER] = {"frame with a private unwinder",
                              "its cleanups cannot run; link that module without -static-libgcc"},
};

/* For debuggers: the code address and depth that the message gave. Never read here. */
ACS_EXPORT volatile struct {
  uint64_t address;
  uint64_t depth;
} __acs_last_violation;

struct line {
  size_t length;
  char text[640];
};

#define LONGEST_NAME 448

static void add_character(struct line *line, char character) {
  if (line->length < sizeof line->text - 1)
    line->text[line->length++] = (unsigned char)character < ' ' ? '?' : character;
}

static void add_text(struct line *line, const char *text) {
  for (size_t index = 0; text[index] != '\0' && index < LONGEST_NAME; ++index)
    add_character(line, text[index]);
}

static void add_number(struct line *line, uint64_t number, unsigned base) {
  uint64_t unit = 1;
  while (number / unit >= base)
    unit *= base;
  for (; unit != 0; unit /= base)
    add_character(line, "0123456789abcdef"[number / unit % base]);
}

/* The dynamic linker leaves the program's own name empty. */
static void add_module(struct line *line, const char *name) {
  char path[LONGEST_NAME];
  if (name != NULL && name[0] != '\0') {
    add_text(line, name);
    return;
  }
  const long length =
      acs_syscall(SYS_readlinkat, AT_FDCWD, (long)"/proc/self/exe", (long)path, sizeof path - 1);
  path[length > 0 ? length : 0] = '\0';
  add_text(line, length > 0 ? path : "(program)");
}

static void add_place(struct line *line, uint64_t address) {
  struct dl_find_object object;
  if (_dl_find_object((void *)address, &object) != 0) {
    /* Not the address itself: a forged one could be a token. */
    add_text(line, "outside every module");
    return;
  }
  add_module(line, object.dlfo_link_map->l_name);
  add_text(line, "+0x");
  add_number(line, address - object.dlfo_link_map->l_addr, 16);
}

static void begin(struct line *line) {
  acs_set_signal_mask(ACS_ALL_SIGNALS);
  line->length = 0;
  add_text(line, "acs: ");
}

static _Noreturn void finish(struct line *line) {
  line->text[line->length++] = '\n';
  acs_die(line->text, line->length);
}

void __acs_violation(enum acs_violation kind, uint64_t depth, uint64_t address) {
  struct line line;
  begin(&line);
  __acs_last_violation.address = address;
  __acs_last_violation.depth = depth;
  add_text(&line, messages[kind].kind);
  add_text(&line, ": frame ");
  add_number(&line, depth, 10);
  add_text(&line, ", ");
  add_place(&line, address);
  if (messages[kind].advice != NULL) {
    add_text(&line, "; ");
    add_text(&line, messages[kind].advice);
  }
  finish(&line);
}

uint64_t acs_leave_with_violation(enum acs_violation kind, uint64_t depth, uint64_t address) {
  __acs_violation(kind, depth, address);
}

void __acs_return_violation(void) {
  __acs_violation(ACS_BROKEN_RETURN, 0, (uint64_t)__builtin_return_address(0) - 1);
}

void acs_fatal(const char *cause) {
  struct line line;
  begin(&line);
  add_text(&line, cause);
  finish(&line);
}

static void begin_refusal(struct line *line, const char *name) {
  begin(line);
  add_text(line, "cannot load ");
  add_module(line, name);
  add_text(line, ": ");
}

void acs_unusable_module(const char *name, const char *cause) {
  struct line line;
  begin_refusal(&line, name);
  add_text(&line, cause);
  finish(&line);
}

void acs_unknown_table_version(const char *name, uint32_t version) {
  struct line line;
  begin_refusal(&line, name);
  add_text(&line, "unknown frame table version ");
  add_number(&line, version, 10);
  add_text(&line, "; this runtime reads versions ");
  add_number(&line, ACS_OLDEST_TABLE_VERSION, 10);
  add_text(&line, " to ");
  add_number(&line, ACS_TABLE_VERSION, 10);
  finish(&line);
}
