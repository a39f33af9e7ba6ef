/* Records a violation for crash reporters and core dumps, and ends the process. */
#include "report/last_words.h"

#include "base/die.h"
#include "base/violation.h"
#include "report/identity.h"
#include "report/last_handler.h"
#include "table/registry.h"
#include "table/symbols.h"

#include <acs.h>

struct acs_last_words acs_last_words;

/* Only a static link can resolve this. Elsewhere the symbol is private to glibc, and a reference
 * would tie the runtime's package to one build of it. */
extern ACS_HIDDEN void *__abort_msg __attribute__((weak));

static void **find_abort_message(void) {
  static const char name[] = "__abort_msg";
  if (&__abort_msg != NULL)
    return &__abort_msg;
  const struct link_map *listed = _r_debug.r_map;
  for (unsigned left = ACS_MAX_MODULES; listed != NULL && left > 0; --left) {
    struct acs_symbols symbols;
    acs_read_symbols(listed->l_addr, listed->l_ld, &symbols);
    if (acs_is_same_name(symbols.soname, ACS_LIBC_SONAME))
      return (void **)acs_find_variable(&symbols, name);
    listed = listed->l_next;
  }
  return NULL;
}

/* Returns false if an earlier violation has been recorded. */
static bool record(const struct acs_line *report) {
  uint64_t nobody = 0;
  if (ACS_READ_ONCE(acs_last_words.thread) != 0 ||
      !__atomic_compare_exchange_n(&acs_last_words.thread, &nobody,
                                   (uint64_t)__builtin_thread_pointer(), false, __ATOMIC_SEQ_CST,
                                   __ATOMIC_SEQ_CST))
    return false;
  for (size_t index = 0; index < report->length; ++index)
    ((volatile char *)acs_last_words.message.text)[index] = report->text[index];
  __atomic_store_n(&acs_last_words.message.size, (unsigned)sizeof acs_last_words.message,
                   __ATOMIC_RELEASE);
  return true;
}

void __acs_end_after_violation(struct acs_line *report, uint64_t address) {
  acs_add_identity(report, address);
  if (!record(report))
    acs_die(report->text, report->length);
  void **abort_message = find_abort_message();
  if (abort_message != NULL)
    *abort_message = &acs_last_words.message;
  if (acs_policy_has(ACS_POLICY_ABORT_HANDLER))
    acs_run_last_handler(report);
  acs_die(report->text, report->length);
}

ACS_EXPORT const char *acs_violation_message(void) {
  return __atomic_load_n(&acs_last_words.message.size, __ATOMIC_ACQUIRE) != 0
             ? acs_last_words.message.text
             : NULL;
}
