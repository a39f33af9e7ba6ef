// The input is an .eh_frame. The reader stays within its slack, what it accepts is safe to index
// registers with, and a vetted expression keeps its loads inside itself.
#include "foreign/expression.h"
#include "foreign/layout.h"
#include "fuzzer.h"

static void check_expression(const struct acs_fde *fde, int32_t operand, struct acs_bounds bounds) {
  const struct acs_expression expression = acs_expression_at(fde->record, operand);
  REQUIRE((uintptr_t)expression.bytes >= bounds.begin &&
          (uintptr_t)expression.bytes + expression.size <= bounds.end);
  struct acs_loads loads;
  if (acs_vet_expression(expression, 1, &loads))
    for (size_t index = 0; index < loads.count; index++)
      REQUIRE(loads.list[index].offset < expression.size && loads.list[index].size <= 8);
}

static void check_layout(const struct acs_rules *rules) {
  union acs_foreign foreign = {.words = {0}};
  acs_lay_out(rules, &foreign);
  if (!acs_has_plain_layout(&foreign))
    return;
  const struct acs_layout *layout = &foreign.layout;
  REQUIRE(foreign.base <= ACS_SP && layout->saved_count <= ACS_MOST_SAVED);
  REQUIRE(layout->return_slot != 0 || foreign.return_register <= ACS_SP);
  REQUIRE(layout->return_slot <= layout->nonce_slot && layout->link_slot <= layout->nonce_slot);
  for (unsigned index = 0; index < layout->saved_count; index++)
    REQUIRE(foreign.saved[index].number < ACS_REGISTERS && foreign.saved[index].slot != 0 &&
            foreign.saved[index].slot <= layout->nonce_slot);
}

static void check_rules(const struct acs_fde *fde, uint64_t address, struct acs_bounds bounds) {
  struct acs_rules rules;
  if (!acs_read_rules(fde, address, &rules))
    return;
  if (rules.cfa_expression != 0)
    check_expression(fde, rules.cfa_expression, bounds);
  for (unsigned number = 0; number < ACS_REGISTERS; number++) {
    REQUIRE(rules.rule[number] <= ACS_RULE_IS_EXPRESSION);
    if (rules.rule[number] == ACS_RULE_IN_REGISTER)
      REQUIRE((uint32_t)rules.operand[number] < ACS_REGISTERS);
    if (rules.rule[number] >= ACS_RULE_AT_EXPRESSION)
      check_expression(fde, rules.operand[number], bounds);
  }
  check_layout(&rules);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  uint8_t *section = padded_copy(data, size, ACS_CFI_SLACK, 0xff);
  const struct acs_bounds bounds = {(uintptr_t)section, (uintptr_t)section + size};
  struct acs_record record;
  for (const uint8_t *at = section; acs_open_record(at, bounds, &record); at = record.end) {
    struct acs_fde fde;
    if (!acs_read_fde(at, bounds, &fde))
      continue;
    check_rules(&fde, fde.start + 12, bounds);
    check_rules(&fde, fde.end - 1, bounds);
  }
  free(section);
  return 0;
}
