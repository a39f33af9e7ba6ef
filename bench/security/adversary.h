// What the programs that corrupt their own memory share. Each ends by printing one word: "intact"
// if control went where the source says, and "diverted" if it went where the corruption says.
#ifndef ACS_SECURITY_ADVERSARY_H
#define ACS_SECURITY_ADVERSARY_H

#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/// Gives a function a frame of its own, and keeps its calls in it.
#ifdef __clang__
#define OWN_FRAME __attribute__((noinline, disable_tail_calls))
#else
#define OWN_FRAME __attribute__((noipa, optimize("no-optimize-sibling-calls")))
#endif

/// The ABI's frame record, and the word above it, where an instrumented function saves x28.
struct Frame {
  volatile Frame *caller;
  uint64_t ret;
  uint64_t link;
};

#define THIS_FRAME (static_cast<volatile Frame *>(__builtin_frame_address(0)))

/// What a frame has saved of the way back.
struct Saved {
  uint64_t ret;
  uint64_t link;
};

inline Saved read_frame(const volatile Frame *frame) { return {frame->ret, frame->link}; }

/// Unprotected code has no link, and the word may hold anything.
inline void write_link([[maybe_unused]] volatile Frame *frame, [[maybe_unused]] uint64_t link) {
#ifdef __ACS__
  frame->link = link;
#endif
}

inline void write_frame(volatile Frame *frame, Saved saved) {
  frame->ret = saved.ret;
  write_link(frame, saved.link);
}

inline void say(const char *text) {
  if (write(STDOUT_FILENO, text, strlen(text)) < 0)
    _exit(EXIT_FAILURE);
}

/// Not declared noreturn, so that the compiler keeps the code after each call whole.
OWN_FRAME inline void finish(const char *outcome) {
  static volatile bool always = true;
  say(outcome);
  if (always)
    _exit(EXIT_SUCCESS);
}

OWN_FRAME inline void intact() { finish("intact\n"); }
OWN_FRAME inline void diverted() { finish("diverted\n"); }

/// Set once the decoy has had its honest run, and memory has been corrupted.
inline volatile bool corrupted;

/// Marks a place in the decoy that only a corruption can lead back to.
inline void decoy_point() {
  if (corrupted)
    diverted();
}

template <class Type> uint64_t address_of(Type *pointer) {
  return reinterpret_cast<uint64_t>(pointer);
}

/// Returns the position of argument `index` among `choices`, or exits.
template <class... Names> int choose(int argc, char **argv, int index, Names... choices) {
  int position = 0;
  const char *const names[] = {choices...};
  for (const char *name : names) {
    if (index < argc && strcmp(argv[index], name) == 0)
      return position;
    ++position;
  }
  say("unknown or missing argument\n");
  _exit(2);
}

/// Returns argument `index` as a number below `limit`, or exits.
inline unsigned long number(int argc, char **argv, int index, unsigned long limit) {
  char *end = nullptr;
  const unsigned long value = index < argc ? strtoul(argv[index], &end, 10) : limit;
  if (value < limit && end != argv[index] && *end == '\0')
    return value;
  say("missing argument, or a number out of range\n");
  _exit(2);
}

#endif
