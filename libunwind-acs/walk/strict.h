/* Which frames -facs-strict refuses to cross. */
#ifndef ACS_STRICT_H
#define ACS_STRICT_H

#include "foreign/layout.h"
#include "table/registry.h"

/* What even the sysroot cannot put in the table: assembly such as memcpy's, whose return address
 * and x28 are in registers that no callee saves; a stack's first frame, which leads nowhere; and
 * the kernel's code. */
ACS_INLINE bool acs_is_beyond_sysroot(const union acs_foreign *foreign) {
  const struct acs_layout *layout = &foreign->layout;
  return layout->link == ACS_FOREIGN_LAST || (layout->flags & ACS_FOREIGN_IS_VDSO) != 0 ||
         (acs_has_plain_layout(foreign) && layout->return_slot == 0 && layout->link_slot == 0 &&
          (foreign->return_register == ACS_LR || foreign->return_register < 19));
}

/* Without the sysroot a forced unwind is let through, since the C library starts and ends it. */
ACS_INLINE bool acs_strict_refuses(const union acs_foreign *foreign, bool is_forced) {
  if (acs_likely(!acs_policy_has(ACS_POLICY_STRICT)) || !acs_is_uninstrumented(foreign))
    return false;
  return acs_policy_has(ACS_POLICY_SYSROOT) ? !acs_is_beyond_sysroot(foreign) : !is_forced;
}

#endif
