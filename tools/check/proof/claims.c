#include "proof/claims.h"

#include "acs_lsda.h"
#include "proof/instruction.h"

#include <stdlib.h>
#include <string.h>

_Static_assert(ACS_AREA_SLACK >= ACS_LSDA_SLACK, "the LSDA's reader looks past its limit");

static const uint8_t *end_of(const struct acs_area *area) {
  return acs_bytes_at(area, area->address + area->size);
}

static bool claim_slot(struct acs_claims *claims, unsigned slot, unsigned number) {
  const bool is_free = slot != 0 && claims->saved_in[slot] == ACS_NO_REGISTER;
  claims->saved_in[slot] = (uint8_t)number;
  return is_free;
}

static bool read_slots(struct acs_claims *claims, const struct acs_saved_register *saved) {
  const struct acs_layout *layout = &claims->layout;
  for (unsigned i = 0; i < layout->saved_count; i++) {
    const unsigned number = saved[i].number;
    if (number == ACS_REGISTER_VG)
      continue; // no register holds it, so no store can be told to be its own
    const bool is_vector = number >= ACS_REGISTER_D0 && number < ACS_REGISTER_D0 + 32;
    if ((number >= ACS_X28 && number != ACS_X29 && !is_vector) ||
        !claim_slot(claims, saved[i].slot, number))
      return false;
  }
  if ((layout->nonce_slot != 0) != (layout->link == ACS_LINK_NONCE))
    return false;
  if (layout->link == ACS_LINK_NONE)
    return layout->return_slot == 0 && layout->link_slot == 0;
  return claim_slot(claims, layout->return_slot, ACS_X30) &&
         claim_slot(claims, layout->link_slot, ACS_X28) &&
         claims->saved_in[layout->nonce_slot] == ACS_NO_REGISTER;
}

// acs_row_at would start again for each instruction.
static bool read_rows(const struct acs_layout *layout, struct acs_row *rows, uint64_t length,
                      const uint8_t *at, const uint8_t *end) {
  uint64_t left = acs_read_uleb(&at);
  if (left > length + 1)
    return false;
  struct acs_row row = {0, ACS_SP, false};
  for (uint64_t done = 0;; left--) {
    if (at > end)
      return false;
    const uint64_t distance = left != 0 ? acs_read_uleb(&at) : length - done;
    if (distance > length - done)
      return false;
    for (const uint64_t stop = done + distance; done < stop; done++)
      rows[done] = row;
    if (left == 0)
      return true;
    row = acs_read_row(layout, &at);
  }
}

static uint64_t clamp(uint64_t value, uint64_t least, uint64_t most) {
  if (value < least)
    return least;
  return value < most ? value : most;
}

static bool read_landing_pads(const struct acs_area *area, uint64_t address, uint64_t size,
                              struct acs_claims *claims) {
  struct acs_lsda lsda;
  if (!acs_lsda_open(&lsda, acs_bytes_at(area, address), 0, (uintptr_t)end_of(area)))
    return false;
  uint64_t sites = 0;
  uint64_t covered = 0; // the runtime takes the first site that fits
  for (const uint8_t *at = lsda.sites; at < lsda.actions; sites++) {
    const struct acs_site_record site = acs_lsda_read_site(&at, lsda.site_encoding);
    const uint64_t pad = site.pad != 0 ? lsda.pad_base + site.pad : size;
    if (pad > size || pad % 4 != 0 || sites > size)
      return false;
    const uint64_t begin = clamp(site.start, covered, size);
    covered = clamp(site.start + site.length, begin, size);
    if (pad < size)
      ACS_APPEND(claims->sites, begin / 4, covered / 4, pad / 4);
  }
  return true;
}

static bool read_handler(const struct acs_image *image, const struct acs_listed *function,
                         struct acs_claims *claims, struct acs_flaws *flaws) {
  const uint64_t handler = function->layout - sizeof(struct acs_handler);
  const struct acs_area *area = acs_area_at(image, handler, sizeof(struct acs_handler));
  if (!area)
    return false;
  claims->personality = acs_follow_field(area, handler + offsetof(struct acs_handler, personality));
  const uint64_t lsda = acs_follow_field(area, handler + offsetof(struct acs_handler, lsda));
  area = acs_area_at(image, lsda, 1);
  if (!area || !read_landing_pads(area, lsda, function->code.size, claims))
    acs_note_flaw(flaws, ACS_FLAW_BAD_LSDA, 0);
  else if (area->is_writable)
    acs_note_flaw(flaws, ACS_FLAW_WRITABLE, 0);
  return true;
}

bool acs_read_claims(const struct acs_image *image, const struct acs_listed *function,
                     struct acs_claims *claims, struct acs_flaws *flaws) {
  const uint64_t length = function->code.size / 4;
  *claims = (struct acs_claims){.rows = acs_zeroed(length, sizeof *claims->rows)};
  memset(claims->saved_in, ACS_NO_REGISTER, sizeof claims->saved_in);
  if (function->layout == 0) {
    for (uint64_t index = 0; index < length; index++)
      claims->rows[index].base = ACS_SP;
    return true;
  }

  struct acs_layout *layout = &claims->layout;
  if (!acs_read(image, function->layout, layout, sizeof *layout))
    return false;
  const size_t size = sizeof *layout + layout->saved_count * sizeof(struct acs_saved_register);
  const struct acs_area *area = acs_area_at(image, function->layout, size + 1);
  if (!area || layout->link > ACS_LINK_CFA_NONCE)
    return false;
  claims->binds_cfa = layout->link >= ACS_LINK_CFA;
  if (claims->binds_cfa)
    layout->link = layout->link == ACS_LINK_CFA ? ACS_LINK_WIDE : ACS_LINK_NONCE;
  // After a short link's check, a forged x28 is still at large until the return faults.
  if ((layout->flags & ACS_FRAME_LINKS_LATE) && layout->link < ACS_LINK_WIDE)
    return false;
  if (area->is_writable)
    acs_note_flaw(flaws, ACS_FLAW_WRITABLE, 0);
  const uint8_t *bytes = acs_bytes_at(area, function->layout);
  return read_slots(claims, acs_saved_registers((const struct acs_layout *)bytes)) &&
         read_rows(layout, claims->rows, length, bytes + size, end_of(area)) &&
         (!(layout->flags & ACS_FRAME_HAS_HANDLER) || read_handler(image, function, claims, flaws));
}

void acs_claims_free(struct acs_claims *claims) {
  free(claims->rows);
  free(claims->sites.items);
}
