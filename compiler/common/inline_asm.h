// Reads the text of inline assembly, for what its operands and clobbers do not tell the compiler.
#ifndef ACS_INLINE_ASM_H
#define ACS_INLINE_ASM_H

#include <algorithm>
#include <initializer_list>
#include <string>
#include <string_view>
#include <vector>

namespace acs {

/// In lower case. Operands have no spaces, and are split at every comma, even within brackets.
struct asm_statement {
  std::string mnemonic;
  std::vector<std::string> operands;

  bool is(std::initializer_list<std::string_view> names) const {
    return std::find(names.begin(), names.end(), mnemonic) != names.end();
  }
  bool starts_with(std::initializer_list<std::string_view> prefixes) const {
    return std::any_of(prefixes.begin(), prefixes.end(),
                       [&](std::string_view prefix) { return mnemonic.rfind(prefix, 0) == 0; });
  }
};

inline asm_statement read_asm_statement(std::string_view text) {
  asm_statement statement;
  for (const char written : text) {
    const bool is_capital = written >= 'A' && written <= 'Z';
    const char letter = is_capital ? static_cast<char>(written - 'A' + 'a') : written;
    const bool is_space = letter == ' ' || letter == '\t' || letter == '\r';
    const bool in_mnemonic = statement.operands.empty();
    if (in_mnemonic && letter == ':') // That was a label.
      statement.mnemonic.clear();
    else if (letter == ',' || (in_mnemonic && is_space && !statement.mnemonic.empty()))
      statement.operands.emplace_back();
    else if (!is_space)
      (in_mnemonic ? statement.mnemonic : statement.operands.back()) += letter;
  }
  return statement;
}

inline std::vector<asm_statement> read_asm(std::string_view text) {
  std::vector<asm_statement> statements;
  for (size_t start = 0; start < text.size();) {
    const size_t line_end = std::min(text.find('\n', start), text.size());
    std::string_view line = text.substr(start, line_end - start);
    line = line.substr(0, line.find("//"));
    for (size_t from = 0; from < line.size();) {
      const size_t to = std::min(line.find(';', from), line.size());
      statements.push_back(read_asm_statement(line.substr(from, to - from)));
      from = to + 1;
    }
    start = line_end + 1;
  }
  return statements;
}

/// Bit n is set if the instruction writes its operand n.
inline unsigned written_operands(const asm_statement &statement) {
  if (statement.starts_with({"stxr", "stxp", "stlxr", "stlxp"}))
    return 1;
  if (statement.is({"cmp", "cmn", "tst", "b"}) ||
      statement.starts_with(
          {"st", "ccm", "cbz", "cbnz", "tbz", "tbnz", "b.", "br", "blr", "ret", "msr", "prf", "."}))
    return 0;
  if (statement.starts_with({"ldp", "ldnp", "ldxp", "ldaxp", "casp"}))
    return 3;
  return statement.starts_with({"swp", "ldadd", "ldclr", "ldeor", "ldset", "ldsm", "ldum"}) ? 2 : 1;
}

inline bool writes_chain_register(const asm_statement &statement) {
  const std::vector<std::string> &operands = statement.operands;
  const unsigned written = written_operands(statement);
  for (size_t index = 0; index < operands.size(); ++index) {
    const std::string &operand = operands[index];
    if (index < 2 && (written >> index & 1U) != 0 && (operand == "x28" || operand == "w28"))
      return true;
    const bool is_post_indexed = operand == "[x28]" && index + 1 < operands.size();
    const bool is_pre_indexed =
        operand.rfind("[x28", 0) == 0 && operands.back().find("]!") != std::string::npos;
    if (is_post_indexed || is_pre_indexed)
      return true;
  }
  return false;
}

/// Whether any instruction in `text` writes x28.
inline bool writes_chain_register(std::string_view text) {
  if (text.find("28") == std::string_view::npos)
    return false;
  const std::vector<asm_statement> statements = read_asm(text);
  return std::any_of(statements.begin(), statements.end(),
                     [](const asm_statement &each) { return writes_chain_register(each); });
}

} // namespace acs

#endif
