/* Checks a return address that pac-ret has signed. It is stripped, signed again and compared,
 * since an autia that fails traps on a CPU with FEAT_FPAC. */
#ifndef ACS_SIGNED_RETURN_H
#define ACS_SIGNED_RETURN_H

#include "base/chain.h"
#include "base/frame.h"

ACS_INLINE uint64_t acs_strip(uint64_t pointer) {
  __asm__("xpaci %0" : "+r"(pointer));
  return pointer;
}

ACS_INLINE uint64_t acs_sign(uint64_t ret, uint64_t cfa, bool has_b_key) {
  if (!has_b_key)
    return acs_pacia(ret, cfa);
  __asm__("pacib %0, %1" : "+r"(ret) : "r"(cfa));
  return ret;
}

/* FEAT_PAuth_LR adds where the signing was. Its pacm, hint 39, does nothing on other CPUs. */
ACS_INLINE uint64_t acs_sign_with_pc(uint64_t ret, uint64_t cfa, uint64_t pc, bool has_b_key) {
  register uint64_t x17 __asm__("x17") = ret;
  register uint64_t x16 __asm__("x16") = cfa;
  register uint64_t x15 __asm__("x15") = pc;
  if (has_b_key) // NOLINT(bugprone-branch-clone): the instructions differ.
    __asm__("hint 39\n pacib1716" : "+r"(x17) : "r"(x16), "r"(x15));
  else
    __asm__("hint 39\n pacia1716" : "+r"(x17) : "r"(x16), "r"(x15));
  return x17;
}

/* Not all CFI follows an epilogue, so an interrupted frame may have authenticated it already. */
ACS_INLINE bool acs_signature_holds(uint64_t claimed, uint64_t stripped, uint64_t signed_again,
                                    uint64_t site) {
  return claimed == signed_again || (acs_is_interrupted(site) && claimed == stripped);
}

#endif
