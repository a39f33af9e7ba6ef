/* What is kept of a violation while the process ends. */
#ifndef ACS_LAST_WORDS_H
#define ACS_LAST_WORDS_H

#include "base/line.h"
#include "base/read_only.h"

#include <signal.h>

/* Zero until a violation, and read-only before a handler runs. A write can therefore make the
 * first violation kill at once, but cannot make a second one look like the first. */
struct acs_last_words {
  ACS_OWN_PAGES uint64_t thread; /* the thread pointer of the one that met the violation */
  uint64_t handler_top;          /* its handler's frames lie below this */
  void (*handler)(int, siginfo_t *, void *);
  /* Laid out as glibc's __abort_msg. glibc tries to unmap an earlier message when it has a new
   * one, which fails because this does not start a page. */
  struct {
    unsigned size;
    char text[sizeof((struct acs_line *)0)->text];
  } message;
};

extern ACS_HIDDEN struct acs_last_words acs_last_words;

/* Whether this thread is running the program's handler, under -facs-violation=abort. */
ACS_INLINE bool acs_is_in_last_handler(void) {
  return acs_last_words.thread == (uint64_t)__builtin_thread_pointer() &&
         acs_last_words.handler != NULL;
}

/* Whether a jump from `sp` to `target` would take the thread out of that handler. */
ACS_INLINE bool acs_leaves_last_handler(uint64_t sp, uint64_t target) {
  return acs_is_in_last_handler() && (target < sp || target >= acs_last_words.handler_top);
}

#endif
