#include "measure.h"

#include "../../libunwind-acs/format/acs_table.h"
#include "../counter/trace.h"
#include "acs_config.h"
#include "fatal.h"
#include "io.h"
#include "model.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

bool acs_native = ACS_NATIVE;

// llvm-mca takes about this many instructions of a run, and the run has their cycles per
// instruction.
enum { MODELLED_INSTRUCTIONS = 500000 };

// One kind of run, which gives the values of one or more metrics.
enum probe {
  MARKERS,
  COUNT,
  LOCKS,
  HEAP,
  STACK,
  SECTIONS,
  MODEL,
  IMPDEF,
  NATIVE,
  THREADS,
  COMPILE
};
enum { FIRST_TIMED = IMPDEF, VALUES = 4 };

static const struct {
  enum probe probe;
  int value;
} sources[ACS_METRICS] = {
    [ACS_INSTRUCTIONS] = {COUNT, 0},
    [ACS_CYCLES_V2] = {MODEL, 0},
    [ACS_CYCLES_N2] = {MODEL, 1},
    [ACS_CYCLES_N3] = {MODEL, 2},
    [ACS_PAC] = {COUNT, 1},
    [ACS_ATOMICS] = {LOCKS, 2},
    [ACS_SYSTEM_CALLS] = {COUNT, 3},
    [ACS_ALLOCATIONS] = {HEAP, 0},
    [ACS_HEAP_BYTES] = {HEAP, 1},
    [ACS_STACK_BYTES] = {STACK, 0},
    [ACS_CODE_BYTES] = {SECTIONS, 0},
    [ACS_TABLE_BYTES] = {SECTIONS, 1},
    [ACS_EH_FRAME_BYTES] = {SECTIONS, 2},
    [ACS_TIME_IMPDEF] = {IMPDEF, 0},
    [ACS_TIME_NATIVE] = {NATIVE, 0},
    [ACS_THREAD_SCALING] = {THREADS, 0},
    [ACS_COMPILE_TIME] = {COMPILE, 0},
};

static const char *const runner_measures[] = {
    [MARKERS] = "markers", [COUNT] = "count", [LOCKS] = "locks", [HEAP] = "heap",
    [STACK] = "stack",     [IMPDEF] = "time", [NATIVE] = "time", [THREADS] = "threads"};

static struct sample {
  enum probe probe;
  struct acs_subject subject;
  unsigned rounds;
  double values[VALUES];
  char *digest;
  struct sample *next;
} *samples;

bool acs_is_timed(enum acs_metric metric) { return (int)sources[metric].probe >= FIRST_TIMED; }

struct acs_string_list acs_make_command(void) {
  struct acs_string_list command = {0};
  ACS_LIST_ADD(&command, "make", "--silent", "--file=source/bench/Makefile");
  return command;
}

static void add_path(struct acs_string_list *command, struct acs_subject subject) {
  acs_list_add_format(command, "%s/%s", acs_variant_names[subject.variant], subject.program);
}

// The guest gets no environment, whose size would move its stack and so change the counts.
static void add_emulator(struct acs_string_list *command, enum acs_variant variant) {
  ACS_LIST_ADD(command, "qemu-aarch64", "-cpu", "max,pauth-impdef=on", "-L",
               variant == ACS_SYSROOT ? "../" ACS_SYSROOT_DIR : ACS_QEMU_SYSROOT);
  for (char **setting = environ; *setting; setting++) {
    acs_list_add(command, "-U");
    acs_list_add_format(command, "%.*s", (int)strcspn(*setting, "="), *setting);
  }
}

static struct acs_string_list run_guest(enum probe probe, struct acs_subject subject,
                                        const char *plugin) {
  struct acs_string_list command = {0};
  if (!acs_native || (probe != NATIVE && probe != THREADS))
    add_emulator(&command, subject.variant);
  if (plugin)
    ACS_LIST_ADD(&command, "-plugin", plugin);
  add_path(&command, subject);
  ACS_LIST_ADD(&command, runner_measures[probe], subject.work);
  acs_list_add_format(&command, "%u", subject.depth);
  return acs_output_of(&command);
}

struct acs_string_list acs_count_blocks(struct acs_subject subject, bool markers_only) {
  struct acs_string_list lines =
      run_guest(markers_only ? MARKERS : COUNT, subject, "./counter.so,blocks=blocks.txt");
  acs_list_free(&lines);
  return acs_read_lines("blocks.txt");
}

static const char *required(const struct acs_string_list *lines, const char *prefix) {
  const char *rest = acs_after_prefix(lines, prefix);
  if (!rest)
    acs_fatal("a measurement printed no line that starts with '%s'", prefix);
  return rest;
}

static void add_numbers(const char *text, double sign, double values[VALUES]) {
  for (int i = 0; i < VALUES; i++) {
    char *end;
    values[i] += sign * strtod(text, &end);
    text = end;
  }
}

static bool same_work(struct acs_subject a, struct acs_subject b) {
  return strcmp(a.program, b.program) == 0 && strcmp(a.work, b.work) == 0 && a.depth == b.depth;
}

// A build that computes something else would make its figures meaningless.
static void check_digest(struct sample *sample, const char *digest) {
  for (const struct sample *other = samples; other; other = other->next)
    if (other->digest && same_work(other->subject, sample->subject) &&
        strcmp(other->digest, digest) != 0)
      acs_fatal("%s gives different results when built as %s and as %s", sample->subject.program,
                acs_variant_names[sample->subject.variant],
                acs_variant_names[other->subject.variant]);
  if (!sample->digest)
    sample->digest = acs_allocated(strdup(digest));
}

static void probe_guest(struct sample *sample, double values[VALUES]) {
  const bool counts = sample->probe == COUNT || sample->probe == LOCKS;
  struct acs_string_list lines =
      run_guest(sample->probe, sample->subject, counts ? "./counter.so" : NULL);
  check_digest(sample, required(&lines, "digest "));
  add_numbers(required(&lines, counts ? "counted " : "measured "), 1, values);
  if (counts) {
    // The line before the last is that of the empty region.
    const struct acs_string_list earlier = {.items = lines.items, .count = lines.count - 1};
    add_numbers(required(&earlier, "counted "), -1, values);
  }
  acs_list_free(&lines);
}

static void probe_sections(struct acs_subject subject, double values[VALUES]) {
  struct acs_string_list command = {0};
  ACS_LIST_ADD(&command, "llvm-size", "--format=sysv");
  add_path(&command, subject);
  struct acs_string_list lines = acs_output_of(&command);
  values[0] = strtod(required(&lines, ".text "), NULL);
  if ((int)subject.variant < ACS_MODES)
    values[1] = strtod(required(&lines, ACS_ENTRY_SECTION " "), NULL) +
                strtod(required(&lines, ACS_LAYOUT_SECTION " "), NULL);
  values[2] = strtod(required(&lines, ".eh_frame "), NULL);
  acs_list_free(&lines);
}

static void probe_model(struct acs_subject subject, double values[VALUES]) {
  static const char *const cores[] = {"neoverse-v2", "neoverse-n2", "neoverse-n3"};
  struct sample counted = {.probe = COUNT, .subject = subject};
  probe_guest(&counted, counted.values);
  free(counted.digest);
  const double instructions = counted.values[sources[ACS_INSTRUCTIONS].value];
  char plugin[80];
  snprintf(plugin, sizeof plugin, "./counter.so,trace=trace.txt,period=%.0f",
           instructions / MODELLED_INSTRUCTIONS * ACS_STRETCH);
  struct acs_string_list lines = run_guest(COUNT, subject, plugin);
  acs_list_free(&lines);
  acs_prepare_trace("trace.txt");
  for (size_t i = 0; i < ACS_COUNT_OF(cores); i++)
    values[i] = instructions * acs_cycles_per_instruction(cores[i]);
}

static double children_milliseconds(void) {
  struct rusage usage;
  getrusage(RUSAGE_CHILDREN, &usage);
  return (double)(usage.ru_utime.tv_sec + usage.ru_stime.tv_sec) * 1e3 +
         (double)(usage.ru_utime.tv_usec + usage.ru_stime.tv_usec) * 1e-3;
}

// make only names the command, so that its own time is left out.
static double probe_compilation(struct acs_subject subject) {
  struct acs_string_list command = acs_make_command();
  ACS_LIST_ADD(&command, "--dry-run", "--always-make", "--old-file",
               acs_variant_names[subject.variant]);
  add_path(&command, subject);
  struct acs_string_list recipe = acs_output_of(&command);
  if (recipe.count != 1)
    acs_fatal("expected one command that compiles %s", subject.program);
  ACS_LIST_ADD(&command, "sh", "-c");
  acs_list_add_format(&command, "exec %s -o timed.o", recipe.items[0]);
  acs_list_free(&recipe);
  const double start = children_milliseconds();
  recipe = acs_output_of(&command);
  acs_list_free(&recipe);
  return children_milliseconds() - start;
}

// Other load on the machine only ever adds time, so the least is the best estimate.
static void take_round(struct sample *sample) {
  double values[VALUES] = {0};
  if (sample->probe == SECTIONS)
    probe_sections(sample->subject, values);
  else if (sample->probe == MODEL)
    probe_model(sample->subject, values);
  else if (sample->probe == COMPILE)
    values[0] = probe_compilation(sample->subject);
  else
    probe_guest(sample, values);
  for (int i = 0; i < VALUES; i++)
    sample->values[i] = sample->rounds ? fmin(sample->values[i], values[i]) : values[i];
  sample->rounds++;
}

static struct sample *find_sample(enum probe probe, struct acs_subject subject) {
  for (struct sample *sample = samples; sample; sample = sample->next)
    if (sample->probe == probe && sample->subject.variant == subject.variant &&
        same_work(sample->subject, subject))
      return sample;
  struct sample *sample = acs_allocated(malloc(sizeof *sample));
  *sample = (struct sample){.probe = probe, .subject = subject, .next = samples};
  samples = sample;
  return sample;
}

double acs_measure(enum acs_metric metric, struct acs_subject subject, unsigned rounds) {
  struct sample *sample = find_sample(sources[metric].probe, subject);
  while (sample->rounds < (acs_is_timed(metric) ? rounds : 1))
    take_round(sample);
  const double value = sample->values[sources[metric].value];
  return metric == ACS_THREAD_SCALING ? value / sample->values[1] : value;
}
