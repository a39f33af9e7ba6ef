// What generated programs are made of. It includes no C++ header, to keep a seed cheap.
#ifndef RANDOM_PROGRAM_H
#define RANDOM_PROGRAM_H

#include "inspect_stack.h"

#include <setjmp.h>

// Without UNIT, one compilation takes every function.
#ifdef UNIT
#define IN_UNIT(number) ((number) == UNIT)
#else
#define IN_UNIT(number) 1
#endif

using u64 = unsigned long;

struct Target {
  sigjmp_buf buffer;
};

struct Program {
  unsigned seed;
  u64 (*start)(u64 input, Target *target);
};

// Ends with an empty entry.
extern const Program programs[];

enum Event { RETURNED, CAUGHT, DESTROYED, LANDED };

// Adds to the program's output, and returns a value made from the one given.
u64 note(Event event, u64 value) noexcept;

// Runs a program on one input. print_events prints and forgets what it has noted.
void run_program(const Program &program, u64 input);
void print_events();

// 0 keeps a program from throwing, jumping and looping; 1 lets it.
extern u64 eventful;

extern const volatile u64 integers[16];
extern const volatile double floats[16];

// These write and read both ends of a local array, which lie next to the frame's other slots.
void fill(char *bytes, u64 size, u64 value) noexcept;
u64 digest(const char *bytes, u64 size) noexcept;

struct Floats {
  double at[4];
};

struct Block {
  u64 at[5];
};

struct Base {
  u64 value;
};

struct Derived : Base {
  explicit Derived(u64 value) noexcept;
  u64 more;
};

struct Guard {
  u64 value;
  ~Guard() { note(DESTROYED, value); }
};

// Throws and catches in its destructor, where another exception may be in flight.
struct ThrowingGuard {
  u64 value;
  ~ThrowingGuard();
};

[[noreturn]] void raise_derived(u64 value);
[[noreturn]] void jump_to(sigjmp_buf buffer, int value);

// Takes `count` integers and a double.
u64 sum_of(int count, __builtin_va_list list) noexcept;

#define SUM_OF_VARIADICS(count)                                                                    \
  ({                                                                                               \
    __builtin_va_list list;                                                                        \
    __builtin_va_start(list, count);                                                               \
    const u64 sum = sum_of(count, list);                                                           \
    __builtin_va_end(list);                                                                        \
    sum;                                                                                           \
  })

[[gnu::always_inline]] inline u64 mix(u64 value, u64 salt) {
  return (value + salt) * 0x9e3779b97f4a7c15 >> 20;
}

// Makes a call indirect. A template would give two calling conventions one mangled name.
#define INDIRECT(function)                                                                         \
  ({                                                                                               \
    auto *pointer = function;                                                                      \
    asm("" : "+r"(pointer));                                                                       \
    pointer;                                                                                       \
  })

#endif
