#ifndef ACS_JMP_SIGNALS_BINDING_H
#define ACS_JMP_SIGNALS_BINDING_H

#include "foreign/signal_frame.h"

typedef void acs_signal_handler(int number, siginfo_t *info, void *context);

/* Installed in place of every handler. Between binding and checking, it calls the next. */
acs_signal_handler acs_signal_entry;
acs_signal_handler acs_call_signal_handler;

/* From entry.S to binding.c. `token` is x28 as the kernel left it. */
struct acs_binding acs_bind_signal(int number, uint64_t token, const ucontext_t *context);
uint64_t acs_signal_digest(const ucontext_t *context, uint32_t in_use);

/* Returns only under -facs-report-only. `number` is the handler's first argument. */
__attribute__((cold)) void acs_report_edited_frame(const ucontext_t *context, int number);

#endif
