/* Finds the rules of compiled code that has no CFI, as the vDSO's has none. Portable C. */
#ifndef ACS_EPILOGUE_H
#define ACS_EPILOGUE_H

#include "foreign/cfi.h"

/* Follows the code from `pc` to a return, to see how the frame is undone. False if it has a
 * variable size, or if no return is found. */
bool acs_rules_from_epilogue(const uint32_t *pc, struct acs_rules *rules);

#endif
