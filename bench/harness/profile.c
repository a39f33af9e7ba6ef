// Attributes a row's instructions to functions, with the same formula as the row itself.
#include "output.h"

#include "fatal.h"
#include "io.h"
#include "measure.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { LINES_SHOWN = 30 };

struct share {
  char *function;
  double instructions, pac;
};

struct profile {
  struct share *shares;
  size_t count;
};

static struct share *share_of(struct profile *profile, const char *function) {
  for (size_t i = 0; i < profile->count; i++)
    if (strcmp(profile->shares[i].function, function) == 0)
      return &profile->shares[i];
  profile->shares =
      acs_allocated(reallocarray(profile->shares, profile->count + 1, sizeof *profile->shares));
  profile->shares[profile->count] = (struct share){.function = acs_allocated(strdup(function))};
  return &profile->shares[profile->count++];
}

struct block {
  double instructions, pac;
  unsigned long offset;
  const char *module;
};

static struct block parse_block(char *line) {
  struct block block;
  block.instructions = strtod(line, &line);
  block.pac = strtod(line, &line);
  block.offset = strtoul(line, &line, 16);
  block.module = line + 1;
  return block;
}

// Gives three lines for each block, of which the first names the function.
static struct acs_string_list symbolize(const struct acs_string_list *blocks) {
  FILE *queries = acs_begin_file("queries.txt");
  for (size_t i = 0; i < blocks->count; i++) {
    const struct block block = parse_block(blocks->items[i]);
    fprintf(queries, "\"%s\" 0x%lx\n", block.module, block.offset);
  }
  acs_commit_file(queries, "queries.txt");
  struct acs_string_list command = {0};
  ACS_LIST_ADD(&command, "sh", "-c", "llvm-symbolizer --no-inlines --no-debuginfod <queries.txt");
  struct acs_string_list lines = acs_output_of(&command);
  if (lines.count != 3 * blocks->count)
    acs_fatal("llvm-symbolizer gave %zu lines for %zu addresses", lines.count, blocks->count);
  return lines;
}

// Drops a C++ name's template and function arguments, which folds the frames into one line.
static const char *shorten(char *name) {
  static const char anonymous[] = "(anonymous namespace)::";
  if (strcmp(name, "??") == 0)
    return "(no symbol)";
  // The PLT has no symbol, and lld puts it after this one, which has no size.
  if (strcmp(name, "_fini") == 0)
    return "(PLT)";
  char *kept = name;
  int depth = 0;
  for (const char *next = name; *next; next++) {
    if (strncmp(next, anonymous, strlen(anonymous)) == 0)
      next += strlen(anonymous) - 1;
    else if (*next == '(' && depth == 0)
      break;
    else if (*next == '<')
      depth++;
    else if (*next == '>' && depth > 0)
      depth--;
    else if (depth == 0)
      *kept++ = *next;
  }
  *kept = '\0';
  return name;
}

static void add_run(struct profile *profile, struct acs_subject subject, bool markers_only,
                    double weight) {
  struct acs_string_list blocks = acs_count_blocks(subject, markers_only);
  struct acs_string_list names = symbolize(&blocks);
  for (size_t i = 0; i < blocks.count; i++) {
    const struct block block = parse_block(blocks.items[i]);
    const char *module = strrchr(block.module, '/') + 1;
    if (strncmp(module, "libframes", strlen("libframes")) == 0)
      module = "libframes*.so";
    char function[256];
    snprintf(function, sizeof function, "%-20s %s", module, shorten(names.items[3 * i]));
    struct share *share = share_of(profile, function);
    share->instructions += weight * block.instructions;
    share->pac += weight * block.pac;
  }
  acs_list_free(&names);
  acs_list_free(&blocks);
}

static int by_cost(const void *a, const void *b) {
  const double first = fabs(((const struct share *)a)->instructions);
  const double second = fabs(((const struct share *)b)->instructions);
  return (first < second) - (first > second);
}

void acs_print_profile(const struct acs_table *table, const struct acs_row *row,
                       enum acs_variant variant) {
  struct profile profile = {0};
  for (size_t i = 0; i < ACS_COUNT_OF(row->terms) && row->terms[i].work; i++) {
    const struct acs_term *term = &row->terms[i];
    const struct acs_subject subject = {variant, row->program, term->work, term->depth};
    add_run(&profile, subject, false, term->weight);
    add_run(&profile, subject, true, -term->weight);
  }
  if (!profile.shares)
    acs_fatal("the counter recorded no blocks");
  qsort(profile.shares, profile.count, sizeof *profile.shares, by_cost);
  double instructions = 0, pac = 0;
  for (size_t i = 0; i < profile.count; i++) {
    instructions += profile.shares[i].instructions;
    pac += profile.shares[i].pac;
  }

  printf("%s/%s, %s: %s\n", table->name, row->name, acs_variant_names[variant], row->title);
  printf("%14s %7s %11s  %-20s %s\n", "instructions", "share", "PAC", "module", "function");
  for (size_t i = 0; i < profile.count; i++) {
    const struct share *share = &profile.shares[i];
    if (i < LINES_SHOWN && fabs(share->instructions) >= 0.05)
      printf("%14.1f %6.1f%% %11.1f  %s\n", share->instructions,
             100 * share->instructions / instructions, share->pac, share->function);
    free(share->function);
  }
  printf("%14.1f %7s %11.1f  in all\n\n", instructions, "", pac);
  free(profile.shares);
}
