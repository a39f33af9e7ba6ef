/* Reads the interrupted state for entry.S. */
#include "binding.h"

ACS_REGISTERS_ONLY uint64_t acs_signal_digest(const ucontext_t *context, uint32_t in_use) {
  struct acs_frame interrupted;
  return acs_read_interrupted(context, in_use, &interrupted);
}

ACS_REGISTERS_ONLY uint64_t acs_bind_signal(int number, siginfo_t *info, const ucontext_t *context,
                                            uint64_t token, uint32_t in_use) {
  struct acs_frame interrupted;
  const uint64_t digest = acs_read_interrupted(context, in_use, &interrupted);
  if (interrupted.token != token)
    return acs_report_signal_frame(context);
  return acs_run_bound_handler(number, info, context, digest);
}
