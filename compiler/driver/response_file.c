#include "response_file.h"

#include "fatal.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

static const char byte_order_mark[] = "\xef\xbb\xbf";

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

bool acs_response_split(const char *text, size_t size, struct acs_string_list *arguments) {
  if (size == 0)
    return true;
  if (memchr(text, 0, size))
    return false;
  const char *end = text + size;
  const size_t mark_size = sizeof byte_order_mark - 1;
  if (size >= mark_size && memcmp(text, byte_order_mark, mark_size) == 0)
    text += mark_size;

  char *word = acs_allocated(malloc(size + 1));
  while (text < end) {
    if (is_blank(*text)) {
      text++;
      continue;
    }
    text = read_word(text, end, word);
    if (*word)
      acs_list_add(arguments, word);
  }
  free(word);
  return true;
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

static void split_file(FILE *file, const char *path, struct acs_string_list *arguments) {
  char *text = NULL;
  size_t capacity = 0;
  // Stopping at the first NUL keeps a large binary file, or /dev/zero, out of memory.
  ssize_t size = getdelim(&text, &capacity, 0, file);
  if (ferror(file) || (size < 0 && !feof(file)))
    acs_fatal("cannot read response file '%s': %s", path, strerror(errno));
  if (size > 0 && !acs_response_split(text, (size_t)size, arguments))
    acs_fatal("response file '%s' holds a NUL byte; it must be UTF-8 text", path);
  free(text);
}

static void expand(const char *argument, const struct open_file *outer,
                   struct acs_string_list *arguments) {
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
    expand(inner.items[i], &current, arguments);
  acs_list_free(&inner);
}

void acs_response_expand(const char *argument, struct acs_string_list *arguments) {
  expand(argument, NULL, arguments);
}
