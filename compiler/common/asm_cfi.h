// What the CFI directives in a function's inline assembly mean for its frame table entry.
#ifndef ACS_COMMON_ASM_CFI_H
#define ACS_COMMON_ASM_CFI_H

#include <algorithm>
#include <cctype>
#include <initializer_list>
#include <string>
#include <string_view>

namespace acs {

struct AsmCfi {
  // The function's FDE then says more than the table can, so the unwinder has to read that.
  bool Present = false;
  // The first directive that the unwinder would not obey, or nothing. It takes the return address
  // and the caller's token from the link, and the personality and the LSDA from the table.
  std::string Unsupported;
};

inline bool isOneOf(std::string_view Word, std::initializer_list<std::string_view> Words) {
  return std::find(Words.begin(), Words.end(), Word) != Words.end();
}

inline bool canObeyCfi(std::string_view Name, std::string_view Register) {
  const bool IsChain = isOneOf(Register, {"x28", "w28", "28"});
  const bool IsReturn = isOneOf(Register, {"x30", "w30", "30", "lr"});
  if (isOneOf(Name, {"undefined", "restore", "same_value"}))
    return !IsChain;
  if (isOneOf(Name, {"offset", "rel_offset", "val_offset", "register"}))
    return !IsChain && !IsReturn;
  return isOneOf(Name, {"signal_frame", "def_cfa", "def_cfa_register", "def_cfa_offset",
                        "adjust_cfa_offset", "remember_state", "restore_state"});
}

// Takes the next word off the front of Text, in lower case.
inline std::string takeAsmWord(std::string_view &Text) {
  Text.remove_prefix(std::min(Text.find_first_not_of(" \t"), Text.size()));
  std::string Word;
  for (; !Text.empty(); Text.remove_prefix(1)) {
    const auto Letter = static_cast<unsigned char>(Text.front());
    if (std::isalnum(Letter) == 0 && Letter != '_')
      break;
    Word += static_cast<char>(std::tolower(Letter));
  }
  return Word;
}

inline void skipPast(std::string_view &Text, std::string_view End) {
  const size_t At = Text.find(End);
  Text.remove_prefix(At == std::string_view::npos ? Text.size() : At + End.size());
}

inline AsmCfi scanAsmCfi(std::string_view Text) {
  AsmCfi Result;
  while (!Text.empty() && Result.Unsupported.empty()) {
    const std::string_view Start = Text.substr(0, 2);
    Text.remove_prefix(1);
    if (Start == "//") {
      skipPast(Text, "\n");
    } else if (Start == "/*") {
      skipPast(Text, "*/");
    } else if (Start.front() == '"') {
      skipPast(Text, "\"");
    } else if (Start.front() == '.') {
      const std::string Directive = takeAsmWord(Text);
      if (Directive.rfind("cfi_", 0) != 0 || isOneOf(Directive, {"cfi_sections", "cfi_label"}))
        continue;
      const std::string Operand = takeAsmWord(Text);
      Result.Present = true;
      if (!canObeyCfi(std::string_view(Directive).substr(4), Operand))
        Result.Unsupported.append(".")
            .append(Directive)
            .append(Operand.empty() ? "" : " ")
            .append(Operand);
    }
  }
  return Result;
}

} // namespace acs

#endif
