/* Decodes an FDE and its CIE. It is inline so that it can also work in registers alone. */
#ifndef ACS_CFI_RECORDS_H
#define ACS_CFI_RECORDS_H

#include "foreign/cfi.h"

ACS_INLINE bool acs_read_encoding(const uint8_t **at, uint8_t *encoding) {
  *encoding = *(*at)++;
  return *encoding == ACS_PE_OMITTED || acs_is_known_encoding(*encoding);
}

ACS_INLINE uint64_t acs_read_pointer(const uint8_t **at, unsigned encoding) {
  /* Nearly every one is this, which then needs no decoding of the encoding. */
  enum { USUAL = ACS_PE_PC_RELATIVE | ACS_PE_SIGNED | ACS_PE_UDATA4 };
  if (acs_likely(encoding == USUAL))
    return acs_read_encoded(at, USUAL);
  return encoding != ACS_PE_OMITTED ? acs_read_encoded(at, encoding) : 0;
}

/* `letters` follows the 'z'. The data of a letter that we do not know hides the later ones'. */
ACS_INLINE bool acs_read_augmentation(const uint8_t *letters, const uint8_t *at, const uint8_t *end,
                                      struct acs_fde *fde) {
  uint8_t encoding = 0;
  for (bool known = true; known && *letters != '\0'; ++letters) {
    switch (*letters) {
    case 'R':
      if (!acs_read_encoding(&at, &fde->pointer_encoding) ||
          fde->pointer_encoding >= ACS_PE_INDIRECT)
        return false;
      break;
    case 'L':
      if (!acs_read_encoding(&at, &fde->lsda_encoding))
        return false;
      break;
    case 'P':
      if (!acs_read_encoding(&at, &encoding))
        return false;
      fde->personality = acs_read_pointer(&at, encoding);
      fde->personality_is_indirect = fde->personality != 0 && encoding >= ACS_PE_INDIRECT;
      break;
    case 'S':
      fde->is_signal_frame = true;
      break;
    case 'B':
      fde->has_b_key = true;
      break;
    case 'G':
      fde->has_memory_tags = true;
      break;
    default:
      known = false;
    }
    if (at > end)
      return false;
  }
  return true;
}

/* Skips a length and that many bytes. Returns where those start, or NULL if they do not fit. */
ACS_INLINE const uint8_t *acs_skip_block(const uint8_t **at, const uint8_t *end) {
  const uint64_t size = acs_read_uleb(at);
  const uint8_t *block = *at;
  if (block > end || size > (uint64_t)(end - block))
    return NULL;
  *at += size;
  return block;
}

ACS_INLINE bool acs_read_cie(struct acs_record cie, struct acs_fde *fde, bool *is_augmented) {
  const uint8_t *at = cie.content;
  const unsigned version = *at++;
  const uint8_t *letters = at;
  while (at < cie.end && *at != '\0')
    ++at;
  if (at++ >= cie.end || (version != 1 && version != 3 && version != 4))
    return false;
  if (version == 4) /* the sizes of an address and a segment selector */
    at += 2;
  const uint64_t code_factor = acs_read_uleb(&at);
  const int64_t data_factor = acs_read_sleb(&at);
  fde->code_factor = (uint32_t)code_factor;
  fde->data_factor = (int32_t)data_factor;
  fde->return_register = (uint8_t)acs_register_of_column(version == 1 ? *at++ : acs_read_uleb(&at));
  *is_augmented = letters[0] == 'z';
  if (*is_augmented) {
    const uint8_t *data = acs_skip_block(&at, cie.end);
    if (data == NULL || !acs_read_augmentation(letters + 1, data, at, fde))
      return false;
  }
  fde->initial = at;
  fde->initial_end = cie.end;
  return at <= cie.end && (*is_augmented || letters[0] == '\0') && fde->return_register <= ACS_PC &&
         fde->code_factor == code_factor && fde->data_factor == data_factor;
}

ACS_INLINE bool acs_decode_fde(const uint8_t *record, struct acs_bounds bounds,
                               struct acs_fde *fde) {
  struct acs_record own;
  struct acs_record cie;
  bool is_augmented = false;
  *fde = (struct acs_fde){.record = record, .lsda_encoding = ACS_PE_OMITTED};
  if (!acs_open_record(record, bounds, &own) || own.cie == NULL ||
      !acs_open_record(own.cie, bounds, &cie) || cie.cie != NULL ||
      !acs_read_cie(cie, fde, &is_augmented))
    return false;
  const uint8_t *at = own.content;
  fde->start = acs_read_pointer(&at, fde->pointer_encoding);
  fde->end = fde->start + acs_read_pointer(&at, fde->pointer_encoding & ACS_PE_FORMAT);
  if (is_augmented) {
    const uint8_t *data = acs_skip_block(&at, own.end);
    if (data == NULL)
      return false;
    if (data != at)
      fde->lsda = acs_read_pointer(&data, fde->lsda_encoding);
    fde->lsda_is_indirect = fde->lsda != 0 && fde->lsda_encoding >= ACS_PE_INDIRECT;
  }
  fde->program = at;
  fde->program_end = own.end;
  /* Rules name an expression by its distance from the FDE. */
  return at <= own.end && record - own.cie <= INT32_MAX;
}

#endif
