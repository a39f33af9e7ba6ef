/* usage: compare_rules SECTION <DUMP
 * SECTION is a file's .eh_frame, and DUMP what compare_rules.sh makes of llvm-dwarfdump's view of
 * it. Holds our reader to every row, at its first and last byte, and each layout to its row. Prints
 * the number of rows, and of plain ones. */
#include "foreign/layout.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LINE = 4096 };

static unsigned long rows, plain_rows, failures;

static void write_register(FILE *out, unsigned number) {
  if (number == ACS_SP)
    fputs("WSP", out);
  else if (number == ACS_VG)
    fputs("VG", out);
  else if (number >= ACS_REGISTER_D0)
    fprintf(out, "B%u", number - ACS_REGISTER_D0);
  else
    fprintf(out, "W%u", number);
}

static void write_offset(FILE *out, long offset) {
  if (offset != 0)
    fprintf(out, "%+ld", offset);
}

static void write_rule(FILE *out, unsigned rule, int32_t operand) {
  const bool is_in_memory = rule == ACS_RULE_AT_OFFSET || rule == ACS_RULE_AT_EXPRESSION;
  fputs(is_in_memory ? "[" : "", out);
  if (rule == ACS_RULE_UNDEFINED) {
    fputs("undefined", out);
  } else if (rule == ACS_RULE_IN_REGISTER) {
    write_register(out, (unsigned)operand);
  } else if (rule >= ACS_RULE_AT_EXPRESSION) {
    fputs("expression", out);
  } else {
    fputs("CFA", out);
    write_offset(out, operand);
  }
  fputs(is_in_memory ? "]" : "", out);
}

/* In the dump's words, as compare_rules.sh has trimmed them. */
static void write_rules(FILE *out, const struct acs_rules *rules) {
  fputs("CFA=", out);
  if (rules->cfa_expression != 0) {
    fputs("expression", out);
  } else {
    write_register(out, rules->base);
    write_offset(out, rules->cfa_offset);
  }
  for (unsigned number = 0; number < ACS_REGISTERS; ++number) {
    if (number == ACS_VG && rules->signing != 0)
      fputs(" signed", out);
    if (rules->rule[number] == ACS_RULE_SAME)
      continue;
    fputc(' ', out);
    write_register(out, number);
    fputc('=', out);
    write_rule(out, rules->rule[number], rules->operand[number]);
  }
}

static unsigned slot_of(const union acs_foreign *foreign, const struct acs_rules *rules,
                        unsigned number) {
  if (number == rules->return_register || number == ACS_TOKEN)
    return number == ACS_TOKEN ? foreign->layout.link_slot : foreign->layout.return_slot;
  for (unsigned index = 0; index < foreign->layout.saved_count; ++index)
    if (foreign->saved[index].number == number)
      return foreign->saved[index].slot;
  return 0;
}

static bool layout_agrees(const struct acs_rules *rules) {
  union acs_foreign foreign = {.words = {0}};
  acs_lay_out(rules, &foreign);
  if (!acs_has_plain_layout(&foreign))
    return true;
  ++plain_rows;
  for (unsigned number = 0; number < ACS_REGISTERS; ++number) {
    const long slot = slot_of(&foreign, rules, number);
    if (rules->rule[number] == ACS_RULE_AT_OFFSET
            ? -8 * slot - foreign.gap != rules->operand[number]
            : slot != 0)
      return false;
  }
  return foreign.base == rules->base &&
         foreign.layout.frame_size + foreign.gap == rules->cfa_offset;
}

static void check(const struct acs_fde *fde, uint64_t offset, const char *expected) {
  char text[LINE] = "";
  struct acs_rules rules;
  FILE *out = fmemopen(text, sizeof text, "w");
  const bool was_read = acs_read_rules(fde, fde->start + offset, &rules);
  if (was_read)
    write_rules(out, &rules);
  fclose(out);
  ++rows;
  if ((strcmp(text, expected) != 0 || !layout_agrees(&rules)) && ++failures < 10)
    fprintf(stderr, "at +%#lx, expected %s\n   and read, or laid out wrongly, %s\n", offset,
            expected, text);
}

int main(int argc, char **argv) {
  static uint8_t section[1 << 24];
  FILE *file = argc == 2 ? fopen(argv[1], "rb") : NULL;
  if (file == NULL)
    return 2;
  const size_t size = fread(section, 1, sizeof section - ACS_CFI_SLACK, file);
  const struct acs_bounds bounds = {(uintptr_t)section, (uintptr_t)section + size};
  fclose(file);

  /* "FDE offset start end", then "address rules" for each row, then the end's address alone. */
  struct acs_fde fde = {0};
  char line[LINE], previous[LINE] = "";
  for (uint64_t start = 0, previous_address = 0; fgets(line, sizeof line, stdin) != NULL;) {
    char *rest = line + 3;
    line[strcspn(line, "\n")] = '\0';
    if (strncmp(line, "FDE", 3) == 0) {
      const uint64_t place = strtoul(rest, &rest, 16);
      start = strtoul(rest, &rest, 16);
      if (!acs_read_fde(section + place, bounds, &fde) ||
          fde.end - fde.start != strtoul(rest, NULL, 16) - start) {
        fprintf(stderr, "misread: %s\n", line);
        return 1;
      }
      continue;
    }
    const uint64_t address = strtoul(line, &rest, 16);
    if (previous[0] != '\0' && address > previous_address) {
      check(&fde, previous_address - start, previous + 1);
      check(&fde, address - 1 - start, previous + 1);
    }
    snprintf(previous, sizeof previous, "%s", rest);
    previous_address = address;
  }
  printf("%lu %lu\n", rows / 2, plain_rows / 2);
  return failures != 0;
}
