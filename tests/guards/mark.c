/* usage: mark FILE...
 * Finds the guards in a copy of the runtime's sources, and rewrites it so that any one of them can
 * be switched off in the built library: see switch.h. Prints a name and a place for each.
 *
 * A guard is
 *   - the condition of an `if` whose statement refuses, or each of its parts if `||` joins several;
 *   - a statement that requires a seal;
 *   - in assembly, a b.ne to a label that refuses. */
#include <ctype.h>
#include <err.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* What reports a violation, or is the result that its caller reports as one. */
static const char *const refusals[] = {"violation(",    "acs_refuse",      "acs_report_",
                                       "not_stepped(",  "\\broken",        "ACS_STEP_BROKEN_LINK",
                                       "ACS_STEP_WILD", "ACS_STEP_FORGED", "WRONG_SEAL"};

/* These refuse to load a module, which is no violation. */
static const char *const look_alikes[] = {"acs_refuse_object", "acs_report_lost_table"};

static const char *path;
static char *text;
static char *code; /* the text, with blanks for comments, literals and continuations */
static FILE *out;
static size_t copied;
static unsigned guards;

static void blank(size_t from, size_t to) {
  for (; from < to; ++from)
    code[from] = code[from] == '\n' ? '\n' : ' ';
}

static void blank_all_but_code(void) {
  for (size_t at = 0; code[at] != '\0'; ++at) {
    size_t end = at;
    if (strncmp(&code[at], "/*", 2) == 0 && strstr(&code[at], "*/") != NULL) {
      end = (size_t)(strstr(&code[at], "*/") - code) + 2;
    } else if (strncmp(&code[at], "//", 2) == 0 || strncmp(&code[at], "\\\n", 2) == 0) {
      end += strcspn(&code[at], "\n");
    } else if (code[at] == '"' || code[at] == '\'') {
      for (++end; code[end] != code[at] && code[end] != '\0'; ++end)
        end += code[end] == '\\';
      end += code[end] != '\0';
    }
    blank(at, end);
  }
  for (size_t index = 0; index < sizeof look_alikes / sizeof *look_alikes; ++index)
    for (char *at = strstr(code, look_alikes[index]); at != NULL;
         at = strstr(at, look_alikes[index]))
      memset(at, 'x', strlen(look_alikes[index]));
}

static size_t skip_blanks(size_t at) { return at + strspn(&code[at], " \t\n"); }
static bool is_in_word(char character) { return isalnum(character) || character == '_'; }

static bool is_word_at(size_t at, const char *word) {
  return (at == 0 || !is_in_word(code[at - 1])) && strncmp(&code[at], word, strlen(word)) == 0 &&
         !is_in_word(code[at + strlen(word)]);
}

/* Past one character, or past all that a bracket there encloses. */
static size_t skip_item(size_t at) {
  int depth = 0;
  do {
    if (code[at] == '\0')
      errx(1, "%s: a bracket or a statement is never closed", path);
    depth += (strchr("({[", code[at]) != NULL) - (strchr(")}]", code[at]) != NULL);
    ++at;
  } while (depth > 0);
  return at;
}

static bool is_conditional(size_t at) {
  return is_word_at(at, "if") || is_word_at(at, "for") || is_word_at(at, "while") ||
         is_word_at(at, "switch");
}

static size_t skip_statement(size_t at) {
  if (code[at] == '{')
    return skip_item(at);
  if (is_conditional(at)) {
    const size_t end = skip_statement(skip_blanks(skip_item(at + strcspn(&code[at], "("))));
    const size_t next = skip_blanks(end);
    return is_word_at(next, "else") ? skip_statement(skip_blanks(next + strlen("else"))) : end;
  }
  while (code[at] != ';' && code[at] != '}')
    at = skip_item(at);
  return at + (code[at] == ';');
}

static bool names_refusal(size_t from, size_t to) {
  for (size_t index = 0; index < sizeof refusals / sizeof *refusals; ++index)
    if (memmem(&code[from], to - from, refusals[index], strlen(refusals[index])) != NULL)
      return true;
  return false;
}

/* Not counting what it does only on a further condition. */
static bool refuses(size_t at) {
  if (code[at] != '{')
    return !is_conditional(at) && names_refusal(at, skip_statement(at));
  for (at = skip_blanks(at + 1); code[at] != '}'; at = skip_blanks(skip_statement(at)))
    if (refuses(at))
      return true;
  return false;
}

static void copy_until(size_t at) {
  fwrite(&text[copied], 1, at - copied, out);
  copied = at;
}

/* Lists a guard, and returns its name of two letters as the number that they are in memory. */
static unsigned announce(size_t from, size_t to) {
  enum { LETTERS = 26 };
  if (guards == LETTERS * LETTERS)
    errx(1, "too many guards");
  const unsigned first = 'a' + guards / LETTERS;
  const unsigned second = 'a' + guards++ % LETTERS;
  unsigned line = 1;
  for (size_t at = 0; at < from; ++at)
    line += code[at] == '\n';
  printf("%c%c %s:%u: ", first, second, path, line);
  for (size_t at = from; at < to; ++at)
    if (!isspace(code[at]) || !isspace(code[at + 1]))
      putchar(isspace(code[at]) ? ' ' : code[at]);
  putchar('\n');
  return first | second << 8;
}

static void mark_condition(size_t open) {
  const size_t close = skip_item(open) - 1;
  for (size_t from = open + 1, at = from; from < close; at = skip_item(at)) {
    if (at != close && strncmp(&code[at], "||", 2) != 0)
      continue;
    copy_until(from);
    fputs("((", out);
    copy_until(at);
    fprintf(out, ") && GUARD_IS_IN(%u))", announce(skip_blanks(from), at));
    from = at + 2;
  }
}

static bool starts_statement(size_t at) {
  while (at != 0 && isspace(code[at - 1]))
    --at;
  return at != 0 && strchr(";{})", code[at - 1]) != NULL;
}

static bool requires_seal(size_t at) {
  const size_t open = at + strcspn(&code[at], "( \n");
  return strncasecmp(&code[at], "acs_require_", strlen("acs_require_")) == 0 &&
         strncasecmp(&code[open - strlen("seal")], "seal(", strlen("seal(")) == 0 &&
         starts_statement(at);
}

static void mark_c(void) {
  for (size_t at = 0; code[at] != '\0'; ++at) {
    const size_t open = is_word_at(at, "if") ? skip_blanks(at + strlen("if")) : at;
    if (open != at && code[open] == '(' && (at == 0 || code[at - 1] != '#') &&
        refuses(skip_blanks(skip_item(open)))) {
      mark_condition(open);
    } else if (requires_seal(at)) {
      copy_until(at);
      fprintf(out, "if (GUARD_IS_IN(%u)) ", announce(at, at + strcspn(&code[at], "\n")));
    }
  }
}

/* Looks at the label's own line and the next two. */
static bool label_refuses(size_t operand) {
  char label[64];
  size_t length = strcspn(&code[operand], " \t\n");
  length -= isdigit(code[operand]) != 0; /* the f of a local label */
  snprintf(label, sizeof label, "\n%.*s:", (int)length, &code[operand]);
  const char *place = strstr(&code[operand], label);
  if (place == NULL)
    return false;
  const size_t from = (size_t)(place - code) + 1;
  size_t to = from;
  for (int line = 0; line < 3 && code[to] != '\0'; ++line)
    to += 1 + strcspn(&code[to + 1], "\n");
  return names_refusal(from, to);
}

/* x16 is free at each of these. */
static void mark_assembly(void) {
  for (size_t at = 0; code[at] != '\0'; ++at) {
    if (!is_word_at(at, "b.ne") || !label_refuses(skip_blanks(at + strlen("b.ne"))))
      continue;
    const unsigned name = announce(at, at + strcspn(&code[at], "\n"));
    copy_until(at);
    fprintf(out,
            "b.eq . + 24; adrp x16, removed_guard + 8; ldrh w16, [x16, :lo12:removed_guard + 8]; "
            "sub w16, w16, %u; cmp w16, %u; ",
            name & ~0xfffU, name & 0xfffU);
  }
}

int main(int argc, char **argv) {
  for (int index = 1; index < argc; ++index) {
    path = argv[index];
    size_t room = 0;
    FILE *in = fopen(path, "re");
    if (in == NULL || getdelim(&text, &room, '\0', in) < 0 || fclose(in) != 0)
      err(1, "%s", path);
    code = strdup(text);
    out = fopen(path, "we");
    if (code == NULL || out == NULL)
      err(1, "%s", path);
    copied = 0;
    blank_all_but_code();
    const char *suffix = strrchr(path, '.');
    if (suffix != NULL && (strcmp(suffix, ".S") == 0 || strcmp(suffix, ".inc") == 0))
      mark_assembly();
    else
      mark_c();
    copy_until(strlen(text));
    if (fclose(out) != 0)
      err(1, "%s", path);
    free(code);
    free(text);
    text = NULL;
  }
  return 0;
}
