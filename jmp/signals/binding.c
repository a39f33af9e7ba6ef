/* Reads the interrupted state for entry.S. */
#include "binding.h"

#include "base/refusal.h"

ACS_REGISTERS_ONLY uint64_t acs_signal_digest(const ucontext_t *context, uint32_t in_use) {
  struct acs_frame interrupted;
  return acs_add_in_use(acs_read_interrupted(context, &interrupted), context, in_use);
}

/* The search for registers in use takes time, so the others are read first. */
ACS_REGISTERS_ONLY struct acs_binding acs_bind_signal(int number, uint64_t token,
                                                      const ucontext_t *context) {
  struct acs_frame interrupted;
  const uint64_t digest = acs_read_interrupted(context, &interrupted);
  if (interrupted.token != token)
    acs_refuse_at(ACS_FORGED_SIGNAL_FRAME, 0, interrupted.site);
  return __acs_bind_in_use(number, digest, context, interrupted.site);
}
