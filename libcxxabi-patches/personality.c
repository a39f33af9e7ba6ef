/* The C++ personality. It keeps nothing from the search for the second phase: each time it is
 * asked, it works the answer out from the LSDA and the sealed header. */
#include "cxa.h"
#include "types.h"

acs_selector acs_cxx_selector;
_Unwind_Reason_Code acs_cxx_personality(int version, _Unwind_Action actions,
                                        uint64_t exception_class, _Unwind_Exception *exception,
                                        _Unwind_Context *context);

/* NULL is catch (...). */
static const struct acs_type *type_at(const struct acs_lsda *lsda, uint64_t index) {
  const uint8_t *at = (const uint8_t *)acs_lsda_type_slot(lsda, index);
  if (at == NULL)
    acs_std_terminate();
  const uint64_t value = acs_read_encoded(&at, lsda->type_encoding);
  const bool is_indirect = value != 0 && (lsda->type_encoding & ACS_PE_INDIRECT) != 0;
  return (const struct acs_type *)(is_indirect ? *(const uint64_t *)value : value);
}

ACS_INLINE struct acs_lsda open_lsda(const uint8_t *data) {
  struct acs_lsda lsda;
  if (!acs_lsda_open(&lsda, data, 0, ACS_NO_LIMIT))
    acs_std_terminate();
  return lsda;
}

bool acs_specification_allows(const uint8_t *lsda, int64_t filter, const struct acs_type *type,
                              void *object) {
  const struct acs_lsda table = open_lsda(lsda);
  const uint8_t *at = (const uint8_t *)acs_lsda_specification(&table, filter);
  for (uint64_t index = acs_read_uleb(&at); index != 0; index = acs_read_uleb(&at)) {
    void *adjusted = object;
    if (acs_type_catches(type_at(&table, index), type, &adjusted))
      return true;
  }
  return false;
}

int64_t acs_cxx_selector(_Unwind_Exception *exception, uint64_t exception_class,
                         const uint8_t *lsda, uintptr_t action, _Unwind_Context *context,
                         unsigned actions) {
  (void)context;
  struct acs_header *header = acs_header_of(exception);
  const struct acs_thrown thrown = acs_authenticate(header);
  if (thrown.is_native != acs_is_native(exception_class))
    acs_forged_header();
  const struct acs_lsda table = open_lsda(lsda);
  int64_t fallback = ACS_SELECT_NOTHING;
  while (action != 0) {
    const int64_t filter = acs_lsda_next_action(&action);
    void *adjusted = thrown.object;
    bool takes = false;
    if (filter > 0) {
      const struct acs_type *caught = type_at(&table, (uint64_t)filter);
      takes =
          caught == NULL || (thrown.is_native && acs_type_catches(caught, thrown.type, &adjusted));
    } else if (filter < 0 && (actions & _UA_FORCE_UNWIND) == 0) {
      takes = !thrown.is_native || !acs_specification_allows(lsda, filter, thrown.type, adjusted);
    } else {
      /* A forced unwind passes every specification, but the pad may hold destructors too. */
      fallback = 0;
    }
    if (!takes)
      continue;
    if (thrown.is_native && (actions & _UA_CLEANUP_PHASE) != 0)
      acs_record_catch(header, (struct acs_catch){adjusted, lsda, (int)filter});
    return filter;
  }
  return fallback;
}

_Unwind_Reason_Code acs_cxx_personality(int version, _Unwind_Action actions,
                                        uint64_t exception_class, _Unwind_Exception *exception,
                                        _Unwind_Context *context) {
  if (version != 1 || exception == NULL || context == NULL)
    return _URC_FATAL_PHASE1_ERROR;
  const uint8_t *lsda = (const uint8_t *)_Unwind_GetLanguageSpecificData(context);
  if (lsda == NULL)
    return _URC_CONTINUE_UNWIND;
  const struct acs_call_site site = acs_call_site_of(context, lsda);
  if (!site.found) /* how g++ says noexcept */
    acs_terminate_with(exception);
  if (site.pad == 0)
    return _URC_CONTINUE_UNWIND;
  const int64_t filter = site.action != 0 ? acs_cxx_selector(exception, exception_class, lsda,
                                                             site.action, context, actions)
                                          : 0;
  if (filter == ACS_SELECT_NOTHING)
    return _URC_CONTINUE_UNWIND;
  if ((actions & _UA_SEARCH_PHASE) != 0)
    return filter != 0 ? _URC_HANDLER_FOUND : _URC_CONTINUE_UNWIND;
  return acs_request_landing(context, exception, site.pad, filter);
}
