/* Builds a message without the C library, whose state may be corrupt. */
#ifndef ACS_LINE_H
#define ACS_LINE_H

#include "base/internal.h"

#define ACS_LONGEST_NAME 448

struct acs_line {
  size_t length;
  char text[1024];
};

/* A control character in a name must not start a line of its own. */
static inline void acs_add_character(struct acs_line *line, char character) {
  if (line->length < sizeof line->text - 2)
    line->text[line->length++] = (unsigned char)character < ' ' ? '?' : character;
}

static inline void acs_add_text(struct acs_line *line, const char *text) {
  for (size_t index = 0; text[index] != '\0' && index < ACS_LONGEST_NAME; ++index)
    acs_add_character(line, text[index]);
}

static inline void acs_add_number(struct acs_line *line, uint64_t number, unsigned base) {
  uint64_t unit = 1;
  while (number / unit >= base)
    unit *= base;
  for (; unit != 0; unit /= base)
    acs_add_character(line, "0123456789abcdef"[number / unit % base]);
}

static inline void acs_end_line(struct acs_line *line) {
  if (line->length < sizeof line->text - 1)
    line->text[line->length++] = '\n';
  line->text[line->length] = '\0';
}

#endif
