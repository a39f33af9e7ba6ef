/* The notes that describe a linked module, shared by the runtime and acs-check.
 * docs/formats.md describes them. Assembly may include this file for its constants. */
#ifndef ACS_NOTE_H
#define ACS_NOTE_H

/* Each version's entries and layouts are a superset of the last one's. */
#define ACS_TABLE_VERSION 2
#define ACS_OLDEST_TABLE_VERSION 1

#define ACS_NOTE_OWNER "ACS"
#define ACS_NOTE_TABLE 1   /* struct acs_table_note */
#define ACS_NOTE_POLICY 2  /* 32 bits of ACS_POLICY_*; several notes add up */
#define ACS_NOTE_RELEASE 3 /* ACS_RELEASE of the toolchain that linked the file, with its NUL */

/* The project's version, which tests/check/release.sh holds this to. */
#define ACS_RELEASE "0.3.0"

#define ACS_POLICY_STRICT 1         /* -facs-strict */
#define ACS_POLICY_BOUND_LONGJMP 2  /* -facs-longjmp=bound, on a program's link */
#define ACS_POLICY_SIGNALS 4        /* -facs-signals */
#define ACS_POLICY_SYSROOT 8        /* -facs-sysroot, on a program's link */
#define ACS_POLICY_LISTS_LIBC 16    /* the C library's frames are in the table */
#define ACS_POLICY_ABORT_HANDLER 32 /* -facs-violation=abort, on a program's link */
#define ACS_POLICY_REPORT_ONLY 64   /* -facs-report-only, on a program's link */
#define ACS_POLICY_FALLBACK 128     /* -facs-fallback, on a program's link */

/* Never in a note: the runtime's own finding that the process's setjmp is glibc's. */
#define ACS_POLICY_JUMPS_ARE_GLIBCS 0x80000000U

#define ACS_TABLE_MARK "ACS mark"
#define ACS_TABLE_MARK_SIZE 8

#ifndef __ASSEMBLER__
#include <stdint.h>

/* Each int32_t is the distance to what it names from where the linker put the field.
 *
 * patchelf moves notes, and leaves code and data where they are. So a reader that does not find
 * the mark tries each slot of DT_INIT_ARRAY as `constructor`, which tells where the note was. */
struct acs_table_note {
  uint32_t version;
  int32_t entries_begin;
  int32_t entries_end;
  /* From version 2 on: */
  int32_t constructor; /* a slot of .init_array */
  int32_t mark;        /* ACS_TABLE_MARK, in read-only data */
};

/* What `field` of the note names, if the linker put the note at `origin`. */
#define ACS_NOTE_TARGET(note, origin, field)                                                       \
  ((origin) + __builtin_offsetof(struct acs_table_note, field) + (uint64_t)(int64_t)(note)->field)

#endif
#endif
