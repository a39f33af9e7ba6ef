/* The frame table's format, shared by the plugin, the runtime and acs-check.
 * docs/formats.md describes it. Assembly may include this file for its constants. */
#ifndef ACS_TABLE_H
#define ACS_TABLE_H

#include "acs_note.h"

/* A format that is no superset of this one takes new names, so that old objects still link. */
#define ACS_ENTRY_SECTION "acs_frames"
#define ACS_LAYOUT_SECTION "acs_layouts"

/* acs_layout.link: what x28 holds in the function's body. */
#define ACS_LINK_NONE 0 /* the caller's token: the function never saves x30 */
#define ACS_LINK_NOMASK 1
#define ACS_LINK_MASKED 2
#define ACS_LINK_WIDE 3
#define ACS_LINK_NONCE 4     /* wide(nonce, wide(ret, prev)) */
#define ACS_LINK_CFA 5       /* wide(cfa, wide(ret, prev)) */
#define ACS_LINK_CFA_NONCE 6 /* wide(nonce, wide(cfa, wide(ret, prev))) */

/* acs_layout.flags */
#define ACS_FRAME_FROM_FP 1      /* frame_size counts from x29, not from SP */
#define ACS_FRAME_HAS_HANDLER 2  /* a struct acs_handler lies just before the layout */
#define ACS_FRAME_DWARF 4        /* only DWARF can locate the slots, as in SVE frames */
#define ACS_FRAME_KEEPS_TOKEN 8  /* the token may have a copy that re-seeding cannot reach */
#define ACS_FRAME_ROOT 16        /* the nonce is the seed of a thread's chain */
#define ACS_FRAME_SIGNAL 32      /* the nonce is the digest of the signal frame above */
#define ACS_FRAME_HANDWRITTEN 64 /* the runtime's assembly, which may hand x28 to another frame */
#define ACS_FRAME_LINKS_LATE 128 /* in a row that is not linked, the return address is in x30 */

/* A row's state: these bits, and above them the CFA's distance from the base in units of 16. */
#define ACS_ROW_SAVED 1  /* the layout's slots hold the caller's registers */
#define ACS_ROW_LINKED 2 /* x28 holds this frame's token */
/* Those two bits, with ACS_FRAME_LINKS_LATE, in an epilogue that has reloaded x28 and not yet x30.
 * The row is saved and not linked, and the return address is in its slot. */
#define ACS_ROW_RELOADING 2
#define ACS_ROW_BASE_MASK 12
#define ACS_ROW_BASE_SP 0
#define ACS_ROW_BASE_FP 4
#define ACS_ROW_BASE_OTHER 8 /* one more byte gives the register's number */
#define ACS_ROW_BASE_DWARF 12
#define ACS_ROW_FLAG_BITS 4

/* acs_saved_register.number is n for xn, and this plus n for dn. */
#define ACS_REGISTER_D0 34
#define ACS_REGISTER_VG 33 /* the vector length, which a function saves before it changes that */

#ifndef __ASSEMBLER__
#include <stdint.h>

/* Every int32_t below is the distance from the field itself to what it names. */

/* One per function, sorted by address. */
struct acs_entry {
  int32_t code;
  uint32_t code_size;
  int32_t layout; /* 0: a leaf that never touches the stack */
};

struct __attribute__((packed)) acs_handler {
  int32_t personality; /* names a pointer in RELRO */
  int32_t lsda;
};

/* The frame as it is at every call. A slot counts 8-byte words down from the CFA; 0 is none.
 *
 * saved_count times struct acs_saved_register follow, then the rows, which give the frame at
 * every other instruction. They are ULEB128 numbers: the count, then for each row the
 * instructions since the previous row and the state. Before the first row the state is 0. */
struct __attribute__((packed)) acs_layout {
  uint32_t frame_size; /* from SP, or x29, to the CFA */
  uint8_t link;
  uint8_t flags;
  uint8_t return_slot;
  uint8_t link_slot;
  uint8_t nonce_slot;
  uint8_t saved_count;
};

struct acs_saved_register {
  uint8_t number;
  uint8_t slot;
};

#endif
#endif
