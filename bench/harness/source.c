#include "source.h"

#include "acs_config.h"
#include "fatal.h"
#include "io.h"
#include "measure.h"

#include <string.h>
#include <unistd.h>

// Adds the name and the first dotted number that the tool prints for --version.
static void print_tool(FILE *out, const char *name, const char *tool) {
  struct acs_string_list command = {0};
  ACS_LIST_ADD(&command, tool, "--version");
  struct acs_string_list lines = acs_output_of(&command);
  fputs(name, out);
  for (const char *word = lines.count ? lines.items[0] : ""; *word; word += strspn(word, " ")) {
    const size_t length = strspn(word, "0123456789.");
    if (memchr(word, '.', length)) {
      fprintf(out, " %.*s", (int)length, word);
      break;
    }
    word += strcspn(word, " ");
  }
  acs_list_free(&lines);
}

// arm64 kernels give a part number instead of a name.
static void print_machine(FILE *out) {
  struct acs_string_list lines = acs_read_lines("/proc/cpuinfo");
  const char *model = acs_after_prefix(&lines, "model name\t: ");
  const char *part = acs_after_prefix(&lines, "CPU part\t: ");
  const long cores = sysconf(_SC_NPROCESSORS_ONLN);
  fprintf(out, "%ld core%s of ", cores, cores == 1 ? "" : "s");
  if (model)
    fputs(model, out);
  else
    fprintf(out, "CPU part %s", part ? part : "unknown");
  acs_list_free(&lines);
}

static bool uses_qemu(enum acs_metric metric) {
  if (metric == ACS_THREAD_SCALING)
    return !acs_native;
  return metric != ACS_TIME_NATIVE && metric != ACS_COMPILE_TIME && metric != ACS_CODE_BYTES &&
         metric != ACS_TABLE_BYTES;
}

void acs_describe_source(struct acs_report *report, unsigned rounds) {
  const struct acs_table *table = report->table;
  FILE *out = acs_allocated(fmemopen(report->source, sizeof report->source - 1, "w"));
  fprintf(out, "`scripts/bench %s`: ", table->name);
  print_tool(out, "clang", ACS_CLANG);
  if (acs_has_variant(table, ACS_LIBGCC))
    print_tool(out, ", GCC", ACS_TRIPLE "-gcc");
  if (uses_qemu(table->metric))
    print_tool(out, ", QEMU", "qemu-aarch64");
  if (acs_is_modelled(table->metric))
    fputs(", llvm-mca", out);
  if (acs_is_timed(table->metric)) {
    fprintf(out, "; best of %u on ", rounds);
    print_machine(out);
  }
  fputc('.', out);
  fclose(out);
}
