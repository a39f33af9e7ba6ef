// Writes the frame table, and the rest of what follows a protected function's code.
#ifndef ACS_GCC_TABLE_WRITER_H
#define ACS_GCC_TABLE_WRITER_H

#include "internals.h"

namespace acs {

// The frame table's view of one function.
struct frame_description {
  struct row {
    std::string start;
    uint64_t state;
    uint8_t other_base;
  };
  acs_layout layout = {};
  std::vector<acs_saved_register> saved;
  std::vector<row> rows;
};

// The current function's, from describe_frame until it is written.
extern frame_description description;

// Where the current function's failed checks go.
std::string failure_label();

void hook_output();

} // namespace acs

#endif
