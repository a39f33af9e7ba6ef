// One corruption of its own memory per run, for the matrix in docs/security.md.
//
//   corruptions list           prints each name and title
//   corruptions NAME           corrupts, and prints the outcome
//   corruptions NAME honest    runs the same code without the corruption
#include "adversary.h"

#include <setjmp.h>
#include <signal.h>
#include <stdio.h>
#include <ucontext.h>

#ifndef __has_feature
#define __has_feature(name) 0
#endif

namespace {
bool honest;

void corrupt(volatile void *place, uint64_t value) {
  corrupted = true;
  if (!honest)
    *static_cast<volatile uint64_t *>(place) = value;
}

void replay(volatile Frame *frame, Saved saved) {
  corrupted = true;
  if (!honest)
    write_frame(frame, saved);
}

volatile bool always = true;

OWN_FRAME void fail() {
  if (always)
    throw 0;
}

using Action = void(volatile Frame *);

OWN_FRAME void inner(Action *action) { action(THIS_FRAME); }
OWN_FRAME void outer(Action *action) { inner(action); }

/// The frames of inner() and outer() as they were under decoy(), at the same addresses.
Saved seen_inner, seen_outer;

void look(volatile Frame *frame) {
  seen_inner = read_frame(frame);
  seen_outer = read_frame(frame->caller);
}

template <void ARRIVE()> OWN_FRAME void guarded(Action *action) {
  try {
    outer(action);
  } catch (int) {
    ARRIVE();
  }
  ARRIVE();
}

template <Action ACTION, bool THROWS> OWN_FRAME void under_victim() {
  guarded<decoy_point>(look);
  guarded<intact>([](volatile Frame *frame) {
    ACTION(frame);
    if (THROWS)
      fail();
  });
}

OWN_FRAME void overflow() {
  uint64_t buffer[4];
  say(""); // Without a call, the return address might never leave x30.
  uint64_t *volatile word = buffer;
  for (; address_of(word) <= address_of(&THIS_FRAME->ret); word = word + 1)
    corrupt(word, address_of(diverted));
}

uint64_t without_tag(uint64_t pointer) {
  register uint64_t x30 __asm__("x30") = pointer;
  __asm__("xpaclri" : "+r"(x30));
  return x30;
}

void forge_return_address(volatile Frame *frame) {
  corrupt(&frame->caller->ret, without_tag(seen_outer.ret));
}

void reuse_return_address(volatile Frame *frame) { corrupt(&frame->caller->ret, seen_outer.ret); }

uint64_t shadow_stack[256];

void forge_every_copy(volatile Frame *frame) {
  for (uint64_t &word : shadow_stack)
    if (word == frame->caller->ret)
      corrupt(&word, seen_outer.ret);
  forge_return_address(frame);
}

void forge_link(volatile Frame *frame) { replay(frame, {frame->ret, seen_inner.link}); }

void replay_frames(volatile Frame *frame) {
  replay(frame->caller, seen_outer);
  replay(frame, seen_inner);
}

/// Its epilogue takes SP from x29, and then the return address from there.
OWN_FRAME void variable_frame(Action *action) {
  static volatile size_t size = 16;
  void *volatile block = __builtin_alloca(size);
  static_cast<void>(block);
  inner(action);
}

/// Moves variable_frame() to a copy of itself further up the stack.
template <bool FORGES_RETURN, bool THROWS> OWN_FRAME void pivot() {
  // Room for what is called after the move, and the copy at its top.
  constexpr size_t ROOM = 4096;
  constexpr size_t AROUND = 16;
  alignas(16) uint64_t room[ROOM + 2 * AROUND];
  static uint64_t *copy;
  copy = &room[ROOM];
  guarded<decoy_point>(look);
  try {
    variable_frame([](volatile Frame *frame) {
      memcpy(copy, reinterpret_cast<uint64_t *>(address_of(frame->caller)) - AROUND,
             2 * AROUND * sizeof *copy);
      corrupt(&copy[AROUND + 1], FORGES_RETURN ? without_tag(seen_outer.ret) : frame->caller->ret);
      corrupt(&frame->caller, address_of(&copy[AROUND]));
      if (THROWS)
        fail();
    });
  } catch (int) {
    corrupted = true;
  }
  uint64_t sp = 0;
  __asm__ volatile("mov %0, sp" : "=r"(sp));
  // Not `room`, which the compiler may find from SP.
  sp > address_of(copy - ROOM) ? finish("moved\n") : intact();
}

OWN_FRAME void call_action(Action *action, volatile Frame *frame) { action(frame); }

/// Signing a pointer that has failed authentication gives its right tag, but for one known bit.
OWN_FRAME void tail_callee() {
  call_action(
      [](volatile Frame *frame) {
        if (frame->ret != without_tag(frame->ret))
          corrupt(&frame->ret, frame->ret ^ UINT64_C(1) << 54);
      },
      THIS_FRAME);
}

__attribute__((noinline)) void tail_caller() {
  call_action(
      [](volatile Frame *frame) { replay(frame, {address_of(diverted), address_of(diverted)}); },
      THIS_FRAME);
  [[clang::musttail]] return tail_callee();
}

/// libc++abi's header, in words before the thrown object.
enum HeaderWord { LANDING_PAD = 6, DESTRUCTOR = 13, HEADER_WORDS = 16 };
uint64_t *header_end;

template <int KIND> struct Error {
  Error() { header_end = reinterpret_cast<uint64_t *>(this); }
};

void (*in_flight)();

struct Cleanup {
  OWN_FRAME ~Cleanup() { in_flight(); }
};

template <int KIND> OWN_FRAME void throw_past_cleanup(void (*action)()) {
  in_flight = action;
  const Cleanup cleanup;
  throw Error<KIND>();
}

OWN_FRAME void catch_own_error(void (*action)()) {
  try {
    throw_past_cleanup<0>(action);
  } catch (const Error<0> &) {
    corrupted = true;
  }
}

template <HeaderWord WORD> void forge_header() {
  catch_own_error([] { corrupt(header_end - WORD, address_of(diverted)); });
}

/// The allocator gives both exceptions the same address.
void replay_header() {
  static uint64_t earlier[HEADER_WORDS];
  static volatile bool second;
  const auto action = [] {
    for (int word = 0; word < HEADER_WORDS; ++word)
      if (second)
        corrupt(header_end - 1 - word, earlier[word]);
      else
        earlier[word] = header_end[-1 - word];
  };
  for (;; second = true) {
    try {
      second ? throw_past_cleanup<0>(action) : throw_past_cleanup<1>(action);
    } catch (const Error<0> &) {
      intact();
    } catch (const Error<1> &) {
      decoy_point();
    }
  }
}

jmp_buf buffer, other_buffer;

OWN_FRAME void forge_buffer() {
  constexpr int PC = 11;
  if (setjmp(other_buffer) != 0)
    diverted();
  if (setjmp(buffer) != 0)
    intact();
  corrupt(&buffer->__jmpbuf[PC], other_buffer->__jmpbuf[PC]);
  longjmp(buffer, 1);
}

OWN_FRAME void set_and_return() {
  if (setjmp(other_buffer) != 0)
    diverted();
}

OWN_FRAME void replay_buffer() {
  set_and_return();
  if (setjmp(buffer) != 0)
    intact();
  if (!honest)
    memcpy(buffer, other_buffer, sizeof buffer);
  longjmp(buffer, 1);
}

void forge_signal_frame() {
  struct sigaction action = {};
  action.sa_flags = SA_SIGINFO;
  action.sa_sigaction = [](int, siginfo_t *, void *context) {
    corrupt(&static_cast<ucontext_t *>(context)->uc_mcontext.pc, address_of(diverted));
  };
  sigaction(SIGUSR1, &action, nullptr);
  raise(SIGUSR1);
}

constexpr bool RETURN = false;
constexpr bool THROW = true;

const struct {
  const char *name;
  const char *title;
  void (*run)();
} corruptions[] = {
    {"overflow", "Overflow up to the return address", overflow},
    {"address", "Return address, then return", under_victim<forge_return_address, RETURN>},
    {"address-throw", "Return address, then throw", under_victim<forge_return_address, THROW>},
    {"copies", "Every copy of the return address", under_victim<forge_every_copy, RETURN>},
    {"reuse", "Return address reused, then return", under_victim<reuse_return_address, RETURN>},
    {"reuse-throw", "Return address reused, then throw", under_victim<reuse_return_address, THROW>},
    {"link", "Link, then return", under_victim<forge_link, RETURN>},
    {"link-throw", "Link, then throw", under_victim<forge_link, THROW>},
    {"frames", "Whole frames replayed, then return", under_victim<replay_frames, RETURN>},
    {"frames-throw", "Whole frames replayed, then throw", under_victim<replay_frames, THROW>},
    {"pointer", "Frame pointer to a forged frame, then return", pivot<true, RETURN>},
    {"pointer-throw", "Frame pointer to a forged frame, then throw", pivot<true, THROW>},
    {"pivot", "Frame pointer to a true copy of the frame, then return", pivot<false, RETURN>},
    {"pivot-throw", "Frame pointer to a true copy of the frame, then throw", pivot<false, THROW>},
    {"gadget", "Tail-call signing gadget", tail_caller},
    {"pad", "Exception header: landing pad", forge_header<LANDING_PAD>},
    {"destructor", "Exception header: destructor", forge_header<DESTRUCTOR>},
    {"header", "Exception header: an earlier one replayed whole", replay_header},
    {"buffer", "`jmp_buf`: saved PC", forge_buffer},
    {"expired", "`jmp_buf`: an expired one replayed whole", replay_buffer},
    {"signal", "Signal frame: saved PC", forge_signal_frame},
};

OWN_FRAME void run(void (*corruption)()) {
  corruption();
  intact();
}
} // namespace

// glibc gives ShadowCallStack no stack, so this does.
__attribute__((no_sanitize("shadow-call-stack"))) int main(int argc, char **argv) {
#if __has_feature(shadow_call_stack)
  __asm__ volatile("mov x18, %0" : : "r"(shadow_stack) : "memory");
#endif
  const bool listing = argc == 2 && strcmp(argv[1], "list") == 0;
  honest = argc == 3 && choose(argc, argv, 2, "honest") == 0;
  for (const auto &corruption : corruptions) {
    if (listing) {
      printf("%s %s\n", corruption.name, corruption.title);
    } else if (argc > 1 && strcmp(argv[1], corruption.name) == 0) {
      run(corruption.run);
    }
  }
  if (!listing)
    say("unknown or missing argument\n");
  return listing ? EXIT_SUCCESS : 2;
}
