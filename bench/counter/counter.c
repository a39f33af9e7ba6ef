// A QEMU plugin that counts what one guest thread executes between two markers (marker.h).
//
//   qemu-aarch64 -plugin counter.so[,blocks=FILE][,trace=FILE[,period=N]] PROGRAM
//
// Each region prints "counted <instructions> <PAC> <atomic updates> <system calls>". The files
// describe the last region. The first gets "<instructions> <PAC> <offset> <module>" for each block
// that ran, and the second the instructions themselves, or a stretch of every N of them (trace.h).
//
// A block counts whole when it is entered, so the figures are exact unless an instruction faults
// or two threads run at once.
#include "classify.h"
#include "marker.h"
#include "qemu_plugin.h"
#include "trace.h"

#include <errno.h>
#include <inttypes.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define EXPORTED __attribute__((visibility("default")))

struct block {
  uint64_t runs;
  uintptr_t host_address;
  unsigned instructions, pac, atomics;
  struct block *next;
  uint32_t words[];
};

static struct block *blocks;
static uint64_t system_calls;
static const char *blocks_path, *trace_path, *trace_period;
static bool in_region;

__attribute__((noreturn)) static void fail(const char *what) {
  fprintf(stderr, "counter: error: %s: %s\n", what, strerror(errno));
  _Exit(EXIT_FAILURE);
}

static void on_execution(unsigned cpu, void *argument) {
  (void)cpu;
  const struct block *block = argument;
  if (in_region && !acs_trace_block(block->words, block->instructions))
    fail("cannot record the trace");
}

// QEMU translates for one thread at a time.
static void on_translation(uint64_t plugin, struct qemu_plugin_tb *code) {
  (void)plugin;
  const size_t length = qemu_plugin_tb_n_insns(code);
  struct block *block = calloc(1, sizeof *block + length * sizeof *block->words);
  if (!block)
    fail("cannot record a block");
  block->instructions = (unsigned)length;
  block->host_address = (uintptr_t)qemu_plugin_insn_haddr(qemu_plugin_tb_get_insn(code, 0));
  for (unsigned i = 0; i < block->instructions; i++) {
    uint32_t word;
    memcpy(&word, qemu_plugin_insn_data(qemu_plugin_tb_get_insn(code, i)), sizeof word);
    block->words[i] = word;
    block->pac += computes_pac(word);
    block->atomics += is_atomic_update(word);
  }
  block->next = blocks;
  blocks = block;
  qemu_plugin_register_vcpu_tb_exec_inline(code, QEMU_INLINE_ADD, &block->runs, 1);
  if (trace_path)
    qemu_plugin_register_vcpu_tb_exec_cb(code, on_execution, QEMU_READS_NO_REGISTERS, block);
}

// QEMU maps the guest's files into its own address space, so its map names their modules.
static void write_blocks(void) {
  FILE *maps = fopen("/proc/self/maps", "re");
  if (!maps)
    fail("/proc/self/maps");
  FILE *out = fopen(blocks_path, "we");
  if (!out)
    fail(blocks_path);
  char line[PATH_MAX + 128];
  char module[sizeof line] = "";
  uintptr_t base = 0;
  while (fgets(line, sizeof line, maps)) {
    char *rest;
    const uintptr_t begin = strtoul(line, &rest, 16);
    const uintptr_t end = strtoul(rest + 1, &rest, 16);
    const char *path = strchr(rest, '/');
    if (!path)
      continue;
    if (strcmp(path, module) != 0) {
      snprintf(module, sizeof module, "%s", path);
      base = begin;
    }
    for (const struct block *block = blocks; block; block = block->next)
      if (block->runs && block->host_address >= begin && block->host_address < end)
        fprintf(out, "%" PRIu64 " %" PRIu64 " 0x%" PRIxPTR " %s", block->runs * block->instructions,
                block->runs * block->pac, block->host_address - base, module);
  }
  fclose(maps);
  if (fclose(out) != 0)
    fail(blocks_path);
}

static void start_region(void) {
  in_region = true;
  acs_trace_start(trace_period ? strtoull(trace_period, NULL, 10) : 0);
  system_calls = 0;
  for (struct block *block = blocks; block; block = block->next)
    block->runs = 0;
}

static void stop_region(void) {
  uint64_t instructions = 0, pac = 0, atomics = 0;
  for (const struct block *block = blocks; block; block = block->next) {
    instructions += block->runs * block->instructions;
    pac += block->runs * block->pac;
    atomics += block->runs * block->atomics;
  }
  printf("counted %" PRIu64 " %" PRIu64 " %" PRIu64 " %" PRIu64 "\n", instructions, pac, atomics,
         system_calls);
  fflush(stdout);
  if (blocks_path)
    write_blocks();
  in_region = false;
  if (trace_path && !acs_trace_write(trace_path))
    fail(trace_path);
}

static void on_syscall(uint64_t plugin, unsigned cpu, int64_t number, uint64_t x0, uint64_t x1,
                       uint64_t x2, uint64_t x3, uint64_t x4, uint64_t x5, uint64_t x6,
                       uint64_t x7) {
  (void)plugin, (void)cpu, (void)x1, (void)x2, (void)x3, (void)x4, (void)x5, (void)x6, (void)x7;
  if (number == ACS_MARKER_SYSCALL && x0 == ACS_MARKER_START)
    start_region();
  else if (number == ACS_MARKER_SYSCALL && x0 == ACS_MARKER_STOP)
    stop_region();
  else
    system_calls++;
}

static bool take_option(const char *option, const char *prefix, const char **value) {
  if (strncmp(option, prefix, strlen(prefix)) != 0)
    return false;
  *value = strdup(option + strlen(prefix));
  return true;
}

EXPORTED int qemu_plugin_version = 1;

EXPORTED int qemu_plugin_install(uint64_t plugin, const void *info, int count, char **options) {
  (void)info;
  for (int i = 0; i < count; i++) {
    if (!take_option(options[i], "blocks=", &blocks_path) &&
        !take_option(options[i], "trace=", &trace_path) &&
        !take_option(options[i], "period=", &trace_period)) {
      fprintf(stderr, "counter: error: unknown option '%s'\n", options[i]);
      return -1;
    }
  }
  qemu_plugin_register_vcpu_tb_trans_cb(plugin, on_translation);
  qemu_plugin_register_vcpu_syscall_cb(plugin, on_syscall);
  return 0;
}
