/* A QEMU plugin that records what some code loads from writable memory, or changes one such word
 * just before it is loaded. orders.h says how the program asks. */
#include "counter/marker.h"
#include "counter/qemu_plugin.h"
#include "orders.h"

#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#define EXPORTED __attribute__((visibility("default")))

enum { GUEST_CLONE = 220, MOST_TURNS = 100000 };

static uintptr_t guest_base;
static struct sweep_orders *orders;
static uint64_t command = SWEEP_STOP;
static uint64_t turns;
static int probe[2];

static void *host(uint64_t address) { return (void *)(guest_base + address); }

/* A pipe reports a bad address, where a load or a store would fault. */
static bool can_read(uint64_t address, uint32_t *content) {
  return write(probe[1], host(address & ~UINT64_C(3)), sizeof *content) > 0 &&
         read(probe[0], content, sizeof *content) > 0;
}

static bool can_write(uint64_t address) {
  char unwritten = 0;
  if (write(probe[1], host(address), 1) != 1)
    return false;
  if (read(probe[0], host(address), 1) == 1)
    return true;
  return read(probe[0], &unwritten, 1) > 1;
}

static bool is_watched(uint64_t pc) {
  for (unsigned index = 0; command != SWEEP_STOP && index < SWEEP_MOST_RANGES; ++index)
    if (pc - orders->watched[index].begin < orders->watched[index].size)
      return true;
  return false;
}

static void make_change(const struct sweep_change *change) {
  for (unsigned index = 0; index < sizeof change->copies / sizeof *change->copies; ++index) {
    const struct sweep_copy copy = change->copies[index];
    uint32_t unused = 0;
    if (copy.size != 0 && can_read(copy.from, &unused))
      memcpy(host(copy.to), host(copy.from), copy.size);
  }
  if (!can_write(change->load.address))
    return;
  uint64_t value = 0;
  memcpy(&value, host(change->load.address), change->load.size);
  value = (value & change->keep) ^ change->flip;
  memcpy(host(change->load.address), &value, change->load.size);
}

static void before_access(unsigned cpu, void *pc) {
  (void)cpu;
  if (!is_watched((uint64_t)pc))
    return;
  if (command == SWEEP_CHANGE && turns == orders->change.load.turn &&
      (uint64_t)pc == orders->change.load.pc)
    make_change(&orders->change);
  if (++turns == MOST_TURNS)
    _exit(SWEEP_ENDLESS);
}

static void after_access(unsigned cpu, uint32_t access, uint64_t address, void *pc) {
  (void)cpu;
  if (!is_watched((uint64_t)pc) || qemu_plugin_mem_is_store(access))
    return;
  struct sweep_load load = {.turn = turns - 1, .pc = (uint64_t)pc, .address = address};
  if (command == SWEEP_CHANGE) {
    const struct sweep_load *wanted = &orders->change.load;
    orders->change.has_hit |=
        load.turn == wanted->turn && load.pc == wanted->pc && address == wanted->address;
    return;
  }
  if (!can_write(address))
    return;
  load.size = UINT64_C(1) << qemu_plugin_mem_size_shift(access);
  memcpy(&load.value, host(address), load.size);
  load.is_pointer = load.size == sizeof load.value && can_read(load.value, &load.pointee);
  if (orders->count++ < SWEEP_MOST_LOADS)
    orders->loads[orders->count - 1] = load;
}

static void on_translation(uint64_t plugin, struct qemu_plugin_tb *block) {
  (void)plugin;
  for (size_t index = 0; index < qemu_plugin_tb_n_insns(block); ++index) {
    struct qemu_plugin_insn *instruction = qemu_plugin_tb_get_insn(block, index);
    const uint64_t pc = qemu_plugin_insn_vaddr(instruction);
    uint32_t word = 0;
    memcpy(&word, qemu_plugin_insn_data(instruction), sizeof word);
    guest_base = (uintptr_t)qemu_plugin_insn_haddr(instruction) - pc;
    if ((word & 0x0a000000) != 0x08000000) /* neither a load nor a store */
      continue;
    qemu_plugin_register_vcpu_insn_exec_cb(instruction, before_access, QEMU_READS_NO_REGISTERS,
                                           (void *)pc);
    qemu_plugin_register_vcpu_mem_cb(instruction, after_access, QEMU_READS_NO_REGISTERS,
                                     QEMU_LOADS_AND_STORES, (void *)pc);
  }
}

static void on_syscall(uint64_t plugin, unsigned cpu, int64_t number, uint64_t x0, uint64_t x1,
                       uint64_t x2, uint64_t x3, uint64_t x4, uint64_t x5, uint64_t x6,
                       uint64_t x7) {
  (void)plugin, (void)cpu, (void)x2, (void)x3, (void)x4, (void)x5, (void)x6, (void)x7;
  if (number != ACS_MARKER_SYSCALL || x0 < SWEEP_RECORD || x0 > SWEEP_STOP)
    return;
  command = x0;
  orders = host(x1);
  turns = 0;
}

/* A scenario that forks goes on in the child. */
static void after_syscall(uint64_t plugin, unsigned cpu, int64_t number, int64_t result) {
  (void)plugin, (void)cpu;
  if (number == GUEST_CLONE && result > 0)
    command = SWEEP_STOP;
}

EXPORTED int qemu_plugin_version = 1;

EXPORTED int qemu_plugin_install(uint64_t plugin, const void *info, int count, char **options) {
  (void)info, (void)count, (void)options;
  qemu_plugin_register_vcpu_tb_trans_cb(plugin, on_translation);
  qemu_plugin_register_vcpu_syscall_cb(plugin, on_syscall);
  qemu_plugin_register_vcpu_syscall_ret_cb(plugin, after_syscall);
  return pipe2(probe, O_NONBLOCK);
}
