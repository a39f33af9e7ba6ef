#include "model.h"

#include "fatal.h"
#include "io.h"

#include <stdlib.h>
#include <string.h>

static const char assembly[] = "trace.s";
static const char atomic[] = "\tldar\txzr, [sp]";

// What the model is given in place of the instructions that start so.
static const struct {
  const char *start;
  const char *stand_in;
} replacements[] = {
    // llvm-mca charges a call 100 cycles for its callee, which the trace holds already.
    {"\tbl\t", "\tadr\tx30, #0"},
    {"\tblr\t", "\tadr\tx30, #0"},
    // It warns of returns, which to a model are only branches.
    {"\tret", "\tbr\tx30"},
    // The models have no figures for atomic updates.
    {"\tldadd", atomic},
    {"\tldclr", atomic},
    {"\tldeor", atomic},
    {"\tldset", atomic},
    {"\tswp", atomic},
    {"\tcas", atomic},
    {"\tstadd", atomic},
};

static const char *for_model(const char *line) {
  for (size_t i = 0; i < sizeof replacements / sizeof *replacements; i++)
    if (strncmp(line, replacements[i].start, strlen(replacements[i].start)) == 0)
      return replacements[i].stand_in;
  return line;
}

void acs_prepare_trace(const char *trace) {
  struct acs_string_list command = {0};
  ACS_LIST_ADD(&command, "llvm-mc", "--disassemble", "-triple=aarch64", "-mattr=+all", trace);
  struct acs_string_list lines = acs_output_of(&command);
  FILE *out = acs_begin_file(assembly);
  for (size_t i = 0; i < lines.count; i++)
    fprintf(out, "%s\n", for_model(lines.items[i]));
  acs_commit_file(out, assembly);
  acs_list_free(&lines);
}

static double figure(const struct acs_string_list *lines, const char *name) {
  const char *text = acs_after_prefix(lines, name);
  const double value = text ? strtod(text, NULL) : 0;
  if (value <= 0)
    acs_fatal("llvm-mca gave no figure for '%s'", name);
  return value;
}

double acs_cycles_per_instruction(const char *core) {
  struct acs_string_list command = {0};
  // QEMU's processor has SME, so the runtime reads a register that these cores lack.
  ACS_LIST_ADD(&command, "llvm-mca", "-mtriple=aarch64", "-mcpu", core, "-mattr=+sme",
               "-iterations=1", "-all-views=false", "-summary-view", assembly);
  struct acs_string_list lines = acs_output_of(&command);
  const double ratio = figure(&lines, "Total Cycles:") / figure(&lines, "Instructions:");
  acs_list_free(&lines);
  return ratio;
}
