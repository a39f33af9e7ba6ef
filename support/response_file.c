#include "response_file.h"

#include "fatal.h"

#include <errno.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

static bool starts_with(const char *text, size_t size, const char *mark) {
  return size >= strlen(mark) && memcmp(text, mark, strlen(mark)) == 0;
}

// As clang does, we know UTF-16 only by its byte-order mark.
static bool is_utf16(const char *text, size_t size) {
  return starts_with(text, size, "\xff\xfe") || starts_with(text, size, "\xfe\xff");
}

static uint32_t utf16_unit(const char *text, size_t index) {
  const unsigned char *bytes = (const unsigned char *)text + 2 * index;
  const bool is_big_endian = text[0] == '\xfe';
  return (uint32_t)bytes[!is_big_endian] << 8 | bytes[is_big_endian];
}

static char *put_utf8(char *out, uint32_t character) {
  static const unsigned char leads[] = {0x00, 0xc0, 0xe0, 0xf0};
  int more = (character >= 0x80) + (character >= 0x800) + (character >= 0x10000);
  *out++ = (char)(leads[more] | character >> 6 * more);
  while (more-- > 0)
    *out++ = (char)(0x80 | (character >> 6 * more & 0x3f));
  return out;
}

// Returns the end of what it wrote, at most 3 bytes for every 2, or NULL if a character is broken.
static char *decode_utf16(const char *text, size_t size, char *out) {
  if (size % 2 != 0)
    return NULL;
  for (size_t i = 1; i < size / 2; i++) {
    uint32_t character = utf16_unit(text, i);
    if (character >= 0xd800 && character < 0xe000) {
      const uint32_t low = ++i < size / 2 ? utf16_unit(text, i) : 0;
      if (character >= 0xdc00 || low < 0xdc00 || low >= 0xe000)
        return NULL;
      character = 0x10000 + ((character - 0xd800) << 10) + (low - 0xdc00);
    }
    out = put_utf8(out, character);
  }
  return out;
}

static bool is_blank(char c) { return c == ' ' || c == '\t' || c == '\r' || c == '\n'; }

// Copies the argument that starts at `next` to `word`, and returns where it ends. Unlike in a
// shell, a backslash escapes within both kinds of quotes, and a quote may stay open.
static const char *read_word(const char *next, const char *end, char *word) {
  char quote = 0;
  for (; next < end && (quote || !is_blank(*next)); next++) {
    if (*next == '\\' && next + 1 < end)
      *word++ = *++next;
    else if (*next == quote)
      quote = 0;
    else if (!quote && (*next == '"' || *next == '\''))
      quote = *next;
    else
      *word++ = *next;
  }
  *word = 0;
  return next;
}

static enum acs_response_status split_bytes(const char *text, size_t size,
                                            struct acs_string_list *arguments) {
  if (memchr(text, 0, size))
    return ACS_RESPONSE_HAS_NUL;
  const char *end = text + size;
  char *word = acs_allocated(malloc(size + 1));
  while (text < end) {
    if (is_blank(*text)) {
      text++;
      continue;
    }
    text = read_word(text, end, word);
    acs_list_add(arguments, word);
  }
  free(word);
  return ACS_RESPONSE_OK;
}

enum acs_response_status acs_response_split(const char *text, size_t size,
                                            struct acs_string_list *arguments) {
  if (size == 0)
    return ACS_RESPONSE_OK;
  if (!is_utf16(text, size)) {
    const size_t mark = starts_with(text, size, "\xef\xbb\xbf") ? 3 : 0;
    return split_bytes(text + mark, size - mark, arguments);
  }
  char *utf8 = acs_allocated(malloc(size / 2 * 3));
  const char *end = decode_utf16(text, size, utf8);
  const enum acs_response_status status =
      end ? split_bytes(utf8, (size_t)(end - utf8), arguments) : ACS_RESPONSE_BROKEN_UTF16;
  free(utf8);
  return status;
}

void acs_response_write(FILE *file, const char *argument) {
  fputc('"', file);
  for (; *argument; argument++) {
    if (*argument == '"' || *argument == '\\')
      fputc('\\', file);
    fputc(*argument, file);
  }
  fputs("\"\n", file);
}

// The files being expanded, innermost first.
struct open_file {
  struct stat identity;
  const struct open_file *outer;
};

// Stopping at a NUL character keeps a large binary file, or /dev/zero, out of memory.
static char *read_text(FILE *file, size_t *size) {
  char *text = NULL;
  size_t capacity = 0;
  *size = 0;
  for (int byte; (byte = getc(file)) != EOF;) {
    if (*size == capacity) {
      capacity = 2 * capacity + BUFSIZ;
      text = acs_allocated(realloc(text, capacity));
    }
    text[(*size)++] = (char)byte;
    if (byte == 0 && (!is_utf16(text, *size) || (*size % 2 == 0 && text[*size - 2] == 0)))
      break;
  }
  return text;
}

static void split_file(FILE *file, const char *path, struct acs_string_list *arguments) {
  size_t size = 0;
  char *text = read_text(file, &size);
  if (ferror(file))
    acs_fatal("cannot read response file '%s': %s", path, strerror(errno));
  const enum acs_response_status status = acs_response_split(text, size, arguments);
  if (status == ACS_RESPONSE_HAS_NUL)
    acs_fatal("response file '%s' holds a NUL byte; it must be UTF-8 text, or UTF-16 with a "
              "byte-order mark",
              path);
  if (status == ACS_RESPONSE_BROKEN_UTF16)
    acs_fatal("response file '%s' is marked as UTF-16, but holds half a character", path);
  free(text);
}

static void expand(const char *argument, enum acs_response_dialect dialect,
                   const struct open_file *outer, struct acs_string_list *arguments) {
  const char *path = argument + 1;
  FILE *file = argument[0] == '@' ? fopen(path, "re") : NULL;
  if (!file && (argument[0] != '@' || errno == ENOENT)) {
    acs_list_add(arguments, argument);
    return;
  }
  struct open_file current = {.outer = outer};
  if (!file || fstat(fileno(file), &current.identity) != 0)
    acs_fatal("cannot open response file '%s': %s", path, strerror(errno));
  for (; outer; outer = outer->outer)
    if (outer->identity.st_dev == current.identity.st_dev &&
        outer->identity.st_ino == current.identity.st_ino)
      acs_fatal("response file '%s' includes itself", path);

  struct acs_string_list inner = {0};
  split_file(file, path, &inner);
  fclose(file);
  for (size_t i = 0; i < inner.count; i++)
    if (inner.items[i][0] || dialect == ACS_RESPONSE_GNU)
      expand(inner.items[i], dialect, &current, arguments);
  acs_list_free(&inner);
}

void acs_response_expand(const char *argument, enum acs_response_dialect dialect,
                         struct acs_string_list *arguments) {
  expand(argument, dialect, NULL, arguments);
}
