/* What the swept program and the QEMU plugin share. It lies in the program's memory, and the
 * program names it in the system call of bench/counter/marker.h, after one of the commands. */
#ifndef TESTS_SWEEP_ORDERS_H
#define TESTS_SWEEP_ORDERS_H

#include <stdbool.h>
#include <stdint.h>

enum sweep_command { SWEEP_RECORD = 0xac53, SWEEP_CHANGE, SWEEP_STOP };

/* The exit status with which the plugin ends a run that goes on and on. */
enum { SWEEP_ENDLESS = 70 };

/* One load from writable memory. */
struct sweep_load {
  uint64_t turn; /* how many of the watched code's memory instructions came before it */
  uint64_t pc;
  uint64_t address;
  uint64_t size;
  uint64_t value;
  uint32_t pointee; /* what the value points to begins so */
  bool is_pointer;
};

struct sweep_copy {
  uint64_t to, from, size;
};

/* Carried out just before `load`, as by another thread with perfect timing. */
struct sweep_change {
  struct sweep_load load;
  struct sweep_copy copies[3];
  uint64_t keep, flip; /* the new value is (old & keep) ^ flip */
  bool has_hit;        /* set by the plugin, if the run has really come to that load */
};

enum { SWEEP_MOST_RANGES = 8, SWEEP_MOST_LOADS = 1 << 15 };

struct sweep_orders {
  struct {
    uint64_t begin, size;
  } watched[SWEEP_MOST_RANGES];
  struct sweep_change change;
  uint64_t count; /* may exceed the room */
  struct sweep_load loads[SWEEP_MOST_LOADS];
};

#endif
