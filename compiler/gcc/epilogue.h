// One way out of the frame, by a return or a sibling call.
#ifndef ACS_GCC_EPILOGUE_H
#define ACS_GCC_EPILOGUE_H

#include "sequences.h"

namespace acs {

struct epilogue {
  rtx_insn *begin; // GCC's note
  rtx_insn *exit;  // The return or the call

  // The loads from the frame's save slots, in their order.
  std::vector<rtx_insn *> reloads() const;
};

std::vector<epilogue> find_epilogues();

// The registers that hold no value, and get none, from `from` up to `to` in the same block.
register_pool free_registers(rtx_insn *from, rtx_insn *to);

} // namespace acs

#endif
