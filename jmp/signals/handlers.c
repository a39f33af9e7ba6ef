#include "signals/handlers.h"

#include "base/lock.h"
#include "base/read_only.h"
#include "base/violation.h"
#include "report/report_only.h"
#include "signals/binding.h"

ACS_HIDDEN void acs_bank_entries(void);

/* Read-only once it lists a handler. Seals would not do: a signal can arrive on any thread, and a
 * thread can change its keys. A handler stays listed when it is uninstalled, for a signal that is
 * already on its way, and for another process that shares this memory. */
static struct list {
  ACS_OWN_PAGES struct banks {
    sighandler_t handler[ACS_BANKS];
    uint32_t wants_info; /* a bit for each bank */
    uint32_t newest;
  } of[NSIG];
} list;

_Static_assert(NSIG <= ACS_BANK_STRIDE, "an entry's sum must hold both numbers");

static struct acs_lock writer;

/* ACS_BANKS or more if it is not an entry of ours. */
static uint64_t bank_of(uint64_t handler) {
  return (handler - (uint64_t)acs_bank_entries) / ACS_BANK_ENTRY_SIZE;
}

static bool wants_info(const struct banks *banks, uint64_t bank) {
  return (banks->wants_info >> bank & 1) != 0;
}

/* The one that has been in use for longest, unless this process has it installed. */
static uint32_t bank_to_fill(int number) {
  uint64_t installed[4] = {0};
  acs_syscall(SYS_rt_sigaction, number, 0, (long)installed, 8);
  const uint32_t bank = (list.of[number].newest + 1) % ACS_BANKS;
  return bank == bank_of(installed[0]) ? (bank + 1) % ACS_BANKS : bank;
}

/* Returns the bank, or ACS_BANKS if there is no memory. */
static uint32_t find_or_list(int number, sighandler_t handler, bool with_info) {
  const struct banks *listed = &list.of[number];
  for (uint32_t bank = 0; bank < ACS_BANKS; ++bank)
    if (listed->handler[bank] == handler && wants_info(listed, bank) == with_info)
      return bank;
  struct list *draft = acs_map_draft(sizeof *draft);
  if (draft == NULL)
    return ACS_BANKS;
  acs_copy_to_draft(draft->of, list.of, sizeof draft->of);
  struct banks *banks = &draft->of[number];
  const uint32_t bank = bank_to_fill(number);
  banks->newest = bank;
  banks->handler[bank] = handler;
  banks->wants_info = (banks->wants_info & ~(1U << bank)) | (uint32_t)with_info << bank;
  return acs_replace_with_draft(&list, draft, sizeof *draft) ? bank : ACS_BANKS;
}

bool acs_bind_action(int number, struct sigaction *action) {
  const sighandler_t handler = action->sa_handler;
  if (handler == SIG_DFL || handler == SIG_IGN || bank_of((uint64_t)handler) < ACS_BANKS)
    return true;
  const uint64_t mask = acs_lock_without_signals(&writer);
  const uint64_t bank = find_or_list(number, handler, (action->sa_flags & SA_SIGINFO) != 0);
  acs_unlock_with_signals(&writer, mask);
  action->sa_handler = (sighandler_t)((uint64_t)acs_bank_entries + bank * ACS_BANK_ENTRY_SIZE);
  action->sa_flags |= SA_SIGINFO;
  return bank != ACS_BANKS;
}

void acs_unbind_action(int number, struct sigaction *action) {
  const uint64_t bank = bank_of((uint64_t)action->sa_handler);
  if (bank >= ACS_BANKS)
    return;
  action->sa_handler = list.of[number].handler[bank];
  if (!wants_info(&list.of[number], bank))
    action->sa_flags &= ~SA_SIGINFO;
}

/* `number` still has the bank in it. A handler that takes one argument ignores the other two. */
void acs_call_signal_handler(int number, siginfo_t *info, void *context) {
  const unsigned signal = (unsigned)number % ACS_BANK_STRIDE;
  const unsigned bank = (unsigned)number / ACS_BANK_STRIDE % ACS_BANKS;
  const sighandler_t handler = __atomic_load_n(&list.of[signal].handler[bank], __ATOMIC_ACQUIRE);
  ((acs_signal_handler *)(uintptr_t)handler)((int)signal, info, context);
}

void acs_report_edited_frame(const ucontext_t *context, int number) {
  __acs_refuse_signal_frame(context->uc_mcontext.pc, (unsigned)number);
}
