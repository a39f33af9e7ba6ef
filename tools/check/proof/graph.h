// The flow graph of a listed function: where control can go from each instruction.
#ifndef ACS_CHECK_GRAPH_H
#define ACS_CHECK_GRAPH_H

#include "proof/callee.h"
#include "proof/claims.h"
#include "proof/instruction.h"

// Outside the function, or no such edge.
#define ACS_NOWHERE UINT64_MAX

// How much of the frame a row says there is. Paths of different stances never meet.
enum acs_stance {
  ACS_BARE,
  ACS_UNLINKED, // the frame of a function that links late, outside the link
  ACS_WHOLE,
  ACS_STANCES
};

enum acs_role {
  ACS_ORDINARY,
  ACS_FAILURE_CALL,       // where a failed check ends
  ACS_WRONG_FAILURE_CALL, // the same, but it calls something other than the handler
  ACS_CALL_THUNK,         // part of a stub that the function calls in place of blr
};

// Edges are indexes of instructions.
struct acs_node {
  struct acs_instruction instruction;
  uint64_t target; // of a branch; the function's length is its end
  uint64_t pad;    // where an exception that is raised here lands
  uint8_t stance;
  uint8_t role;
  bool resumes; // a call or trap after which the next instruction may run
  bool starts_block;
  bool is_branched_to;
};

// A function and what is known of it.
struct acs_subject {
  const struct acs_image *image;
  struct acs_callee handler;
  struct acs_range code;
  const struct acs_claims *claims;
  unsigned vector_length; // in bytes, or 0 if it is not fixed
};

// Returns a node for each instruction and one for the end, which the caller frees.
struct acs_node *acs_build_graph(const struct acs_subject *subject);

#endif
