// Moves the link from the prologue to the edges of the region that needs it.
#ifndef ACS_GCC_LATE_LINKS_H
#define ACS_GCC_LATE_LINKS_H

#include "epilogue.h"

namespace acs {

// Does so where it pays, and returns the epilogues that are still reached with the link made. The
// caller commits the insertions on edges.
std::vector<epilogue> link_late(const std::vector<epilogue> &epilogues);

} // namespace acs

#endif
