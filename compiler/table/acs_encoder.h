/* Encodes one function's part of the frame table, for any compiler. docs/formats.md describes the
 * result. The compiler supplies the sections, the labels and a sink that writes to its output. */
#ifndef ACS_ENCODER_H
#define ACS_ENCODER_H

#include "../../libunwind-acs/format/acs_table.h"

#include <stdbool.h>
#include <stddef.h>

/* A label is whatever the compiler names an address by: only its sink looks inside. */
typedef const void *acs_label;

struct acs_sink {
  void *context;
  void (*bytes)(void *context, const uint8_t *bytes, size_t count);
  /* .4byte to - from */
  void (*distance)(void *context, acs_label to, acs_label from);
  /* .uleb128 (to - from) >> 2 */
  void (*instructions)(void *context, acs_label to, acs_label from);
  /* .4byte target - . */
  void (*relative)(void *context, acs_label target);
  /* Defines a new label here. */
  acs_label (*here)(void *context);
};

struct acs_row_description {
  acs_label start;
  uint64_t state;
  uint8_t other_base; /* for ACS_ROW_BASE_OTHER */
};

struct acs_function_description {
  acs_label begin, end;
  acs_label personality; /* of a pointer in RELRO; null, like lsda, without a handler */
  acs_label lsda;
  struct acs_layout layout;               /* ACS_FRAME_HAS_HANDLER follows from lsda */
  const struct acs_saved_register *saved; /* layout.saved_count of them */
  const struct acs_row_description *rows;
  size_t row_count;
};

/* A row's state without ACS_ROW_SAVED and ACS_ROW_LINKED, for a CFA that lies `offset` bytes above
 * the register with the DWARF number `base`. */
static inline uint64_t acs_encode_cfa(unsigned base, int64_t offset) {
  if (base > 31 || offset < 0 || offset % 16 != 0)
    return ACS_ROW_BASE_DWARF;
  const uint64_t distance = (uint64_t)offset / 16 << ACS_ROW_FLAG_BITS;
  if (base == 31)
    return distance | ACS_ROW_BASE_SP;
  return distance | (base == 29 ? ACS_ROW_BASE_FP : ACS_ROW_BASE_OTHER);
}

/* The slot that lies at `offset` from the CFA, or 0 if the table cannot name it. */
static inline uint8_t acs_encode_slot(int64_t offset) {
  return offset < 0 && offset % 8 == 0 && offset / -8 <= UINT8_MAX ? (uint8_t)(offset / -8) : 0;
}

static inline void acs_encode_word(const struct acs_sink *sink, uint32_t value) {
  const uint8_t bytes[] = {(uint8_t)value, (uint8_t)(value >> 8), (uint8_t)(value >> 16),
                           (uint8_t)(value >> 24)};
  sink->bytes(sink->context, bytes, sizeof bytes);
}

static inline void acs_encode_uleb(const struct acs_sink *sink, uint64_t value) {
  uint8_t bytes[10];
  size_t count = 0;
  for (; value > 0x7f; value >>= 7)
    bytes[count++] = (uint8_t)(value | 0x80);
  bytes[count++] = (uint8_t)value;
  sink->bytes(sink->context, bytes, count);
}

static inline void acs_encode_rows(const struct acs_sink *sink,
                                   const struct acs_function_description *function) {
  acs_encode_uleb(sink, function->row_count);
  acs_label previous = function->begin;
  for (size_t index = 0; index < function->row_count; ++index) {
    const struct acs_row_description *row = &function->rows[index];
    sink->instructions(sink->context, row->start, previous);
    acs_encode_uleb(sink, row->state);
    if ((row->state & ACS_ROW_BASE_MASK) == ACS_ROW_BASE_OTHER)
      sink->bytes(sink->context, &row->other_base, 1);
    previous = row->start;
  }
}

static inline void acs_encode_saved(const struct acs_sink *sink,
                                    const struct acs_function_description *function, bool x29) {
  for (size_t index = 0; index < function->layout.saved_count; ++index) {
    const uint8_t saved[] = {function->saved[index].number, function->saved[index].slot};
    if ((saved[0] == 29) == x29)
      sink->bytes(sink->context, saved, sizeof saved);
  }
}

/* False for a leaf that never touches the stack. */
static inline bool acs_needs_layout(const struct acs_function_description *function) {
  return function->lsda != NULL || function->row_count != 0;
}

/* Writes to the current section, which must be an ACS_LAYOUT_SECTION. Returns the layout's label.
 */
static inline acs_label acs_encode_layout(const struct acs_sink *sink,
                                          const struct acs_function_description *function) {
  const struct acs_layout *layout = &function->layout;
  uint8_t flags = layout->flags;
  if (function->lsda != NULL) {
    sink->relative(sink->context, function->personality);
    sink->relative(sink->context, function->lsda);
    flags |= ACS_FRAME_HAS_HANDLER;
  }
  acs_label start = sink->here(sink->context);
  acs_encode_word(sink, layout->frame_size);
  const uint8_t fields[] = {layout->link,        flags,
                            layout->return_slot, layout->link_slot,
                            layout->nonce_slot,  layout->saved_count};
  sink->bytes(sink->context, fields, sizeof fields);
  /* A walk that needs only x29 finds it at once. */
  acs_encode_saved(sink, function, true);
  acs_encode_saved(sink, function, false);
  acs_encode_rows(sink, function);
  return start;
}

/* Writes to the current section, which must be an ACS_ENTRY_SECTION aligned to 4 bytes. `layout` is
 * null if the function needs none. The function must hold at least one instruction, or it would
 * share its address with its neighbour. */
static inline void acs_encode_entry(const struct acs_sink *sink,
                                    const struct acs_function_description *function,
                                    acs_label layout) {
  sink->relative(sink->context, function->begin);
  sink->distance(sink->context, function->end, function->begin);
  if (layout != NULL)
    sink->relative(sink->context, layout);
  else
    acs_encode_word(sink, 0);
}

#endif
