// Reads what the frame table says about one function, trusting none of it.
#ifndef ACS_CHECK_CLAIMS_H
#define ACS_CHECK_CLAIMS_H

#include "acs_rows.h"
#include "elf/table.h"
#include "proof/flaw.h"

// A call site of the LSDA, in indexes of instructions.
struct acs_site {
  uint64_t begin, end;
  uint64_t pad;
};

struct acs_claims {
  struct acs_layout layout; // with the link that it would have if it did not bind the CFA
  bool binds_cfa;
  uint8_t saved_in[256]; // for each slot the register, or ACS_NO_REGISTER; x28 and x30 too
  struct acs_row *rows;  // one for each instruction
  ACS_ARRAY(struct acs_site) sites; // those with a landing pad, in order
  uint64_t personality;             // where the pointer to it is, or 0
};

// For a function whose code the image holds. Returns false if the layout makes no sense.
bool acs_read_claims(const struct acs_image *image, const struct acs_listed *function,
                     struct acs_claims *claims, struct acs_flaws *flaws);
void acs_claims_free(struct acs_claims *claims);

#endif
