#include "gate/text_file.h"

#include "base/allocation.h"

#include <errno.h>
#include <iconv.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define MAX_SIZE ((size_t)16 << 20)

// Without a byte-order mark, it shows in the zero half of the first character.
static const char *utf16_encoding_of(const char *bytes, size_t size) {
  if (size < 2)
    return NULL;
  if (memcmp(bytes, "\xff\xfe", 2) == 0 || (bytes[0] != 0 && bytes[1] == 0))
    return "UTF-16LE";
  return memcmp(bytes, "\xfe\xff", 2) == 0 || (bytes[0] == 0 && bytes[1] != 0) ? "UTF-16BE" : NULL;
}

// Replaces `*text`. Returns false if it is not in that encoding.
static bool convert(const char *encoding, char **text, size_t *size) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (converter == (iconv_t)-1)
    return false;
  size_t room = 2 * *size;
  char *converted = acs_zeroed(room + 1, 1);
  char *from = *text;
  char *to = converted;
  const bool is_valid = iconv(converter, &from, size, &to, &room) != (size_t)-1;
  iconv_close(converter);
  free(*text);
  *text = converted;
  *size = (size_t)(to - converted);
  return is_valid;
}

static void tidy(char *text) {
  static const struct {
    const char *found;
    char meant; // 0 for nothing
  } spellings[] = {
      {"\r\r\n", '\n'},    {"\r\n", '\n'}, {"\r", '\n'},
      {"\t", ' '},         {"\f", ' '},    {"\x1a", 0}, // the end of a file, on DOS
      {"\xef\xbb\xbf", 0},                              // the byte-order mark
      {"\xe2\x80\x8b", 0},                              // a space without width
      {"\xc2\xa0", ' '},                                // a space that does not break
  };
  const size_t count = sizeof spellings / sizeof *spellings;
  char *to = text;
  while (*text) {
    size_t i = 0;
    while (i < count && strncmp(text, spellings[i].found, strlen(spellings[i].found)) != 0)
      i++;
    if (i == count) {
      *to++ = *text++;
      continue;
    }
    text += strlen(spellings[i].found);
    if (spellings[i].meant != 0)
      *to++ = spellings[i].meant;
  }
  *to = 0;
}

char *acs_read_text_file(const char *path, struct acs_error *error) {
  FILE *file = fopen(path, "re");
  if (!file) {
    acs_fail(error, "cannot open: %s", strerror(errno));
    return NULL;
  }
  char *text = acs_zeroed(MAX_SIZE + 1, 1);
  size_t size = fread(text, 1, MAX_SIZE, file);
  bool is_read = !ferror(file) || acs_fail(error, "cannot read: %s", strerror(errno));
  fclose(file);
  is_read = is_read && (size < MAX_SIZE || acs_fail(error, "it has 16 MiB or more"));
  const char *encoding = utf16_encoding_of(text, size);
  if (is_read && ((encoding && !convert(encoding, &text, &size)) || memchr(text, 0, size)))
    is_read = acs_fail(error, "it is not text in UTF-8 or UTF-16");
  if (is_read)
    tidy(text);
  char *copy = is_read ? acs_checked(strdup(text)) : NULL;
  free(text);
  return copy;
}
