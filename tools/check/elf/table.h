// Reads an image's frame table, trusting none of it.
#ifndef ACS_CHECK_TABLE_H
#define ACS_CHECK_TABLE_H

#include "acs_rows.h"
#include "elf/image.h"
#include "proof/flaw.h"

struct acs_listed {
  struct acs_range code;
  uint64_t layout; // its address, or 0
  bool is_out_of_order;
  bool is_writable;
};

struct acs_table {
  ACS_ARRAY(struct acs_listed) functions; // sorted here, if not in the file
  bool has_note;
  uint32_t policy;
};

// Fails if the table cannot be located or is of an unknown version. The caller frees `functions`.
bool acs_read_table(const struct acs_image *image, struct acs_table *table,
                    struct acs_error *error);

// What the table claims about one function.
struct acs_claims {
  struct acs_layout layout; // with the link that it would have if it did not bind the CFA
  bool binds_cfa;
  uint8_t saved_in[256]; // for each slot the register, or ACS_NO_REGISTER; x28 and x30 too
  struct acs_row *rows;  // one for each instruction
  bool *landing_pads;    // likewise
  uint64_t personality;  // where the pointer to it is, or 0
};

// For a function whose code the image holds. Returns false if the layout makes no sense.
bool acs_read_claims(const struct acs_image *image, const struct acs_listed *function,
                     struct acs_claims *claims, struct acs_flaws *flaws);
void acs_claims_free(struct acs_claims *claims);

#endif
