// The part of QEMU's plugin interface, version 1, that the counter and tests/sweep use. Debian has
// no header.
#ifndef ACS_QEMU_PLUGIN_H
#define ACS_QEMU_PLUGIN_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct qemu_plugin_tb;
struct qemu_plugin_insn;

enum { QEMU_INLINE_ADD = 0 };
enum { QEMU_READS_NO_REGISTERS = 0 };
enum { QEMU_LOADS_AND_STORES = 3 };

typedef void qemu_translation_hook(uint64_t plugin, struct qemu_plugin_tb *block);
typedef void qemu_execution_hook(unsigned cpu, void *argument);
typedef void qemu_syscall_hook(uint64_t plugin, unsigned cpu, int64_t number, uint64_t x0,
                               uint64_t x1, uint64_t x2, uint64_t x3, uint64_t x4, uint64_t x5,
                               uint64_t x6, uint64_t x7);
typedef void qemu_syscall_return_hook(uint64_t plugin, unsigned cpu, int64_t number,
                                      int64_t result);
typedef void qemu_memory_hook(unsigned cpu, uint32_t access, uint64_t address, void *argument);

void qemu_plugin_register_vcpu_tb_trans_cb(uint64_t plugin, qemu_translation_hook *hook);
void qemu_plugin_register_vcpu_syscall_cb(uint64_t plugin, qemu_syscall_hook *hook);
void qemu_plugin_register_vcpu_tb_exec_inline(struct qemu_plugin_tb *block, int operation,
                                              void *counter, uint64_t amount);
void qemu_plugin_register_vcpu_tb_exec_cb(struct qemu_plugin_tb *block, qemu_execution_hook *hook,
                                          int flags, void *argument);
void qemu_plugin_register_vcpu_syscall_ret_cb(uint64_t plugin, qemu_syscall_return_hook *hook);
void qemu_plugin_register_vcpu_insn_exec_cb(struct qemu_plugin_insn *instruction,
                                            qemu_execution_hook *hook, int flags, void *argument);
void qemu_plugin_register_vcpu_mem_cb(struct qemu_plugin_insn *instruction, qemu_memory_hook *hook,
                                      int flags, int accesses, void *argument);
bool qemu_plugin_mem_is_store(uint32_t access);
unsigned qemu_plugin_mem_size_shift(uint32_t access);
uint64_t qemu_plugin_insn_vaddr(const struct qemu_plugin_insn *instruction);
size_t qemu_plugin_tb_n_insns(const struct qemu_plugin_tb *block);
struct qemu_plugin_insn *qemu_plugin_tb_get_insn(const struct qemu_plugin_tb *block, size_t index);
const void *qemu_plugin_insn_data(const struct qemu_plugin_insn *instruction);
void *qemu_plugin_insn_haddr(const struct qemu_plugin_insn *instruction);

#endif
