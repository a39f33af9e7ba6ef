#include "InlineAsm.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Regex.h"

using namespace llvm;

namespace acs {

static bool isChainRegister(StringRef Operand) {
  Operand = Operand.trim();
  return Operand == "x28" || Operand == "w28";
}

/// Bit n is set if the instruction writes its operand n.
static unsigned writtenOperands(StringRef Mnemonic) {
  static const Regex StatusStore("^stl?x[rp]");
  static const Regex OnlyReads("^(st|cmp$|cmn$|ccm|tst$|cbn?z|tbn?z|b$|b\\.|bl?r|ret|msr|prf|\\.)");
  static const Regex PairLoad("^(ld(n|a?x)?p|casp)");
  static const Regex Atomic("^(swp|ld(add|clr|eor|set|[su]m(ax|in)))");
  if (StatusStore.match(Mnemonic))
    return 1;
  if (OnlyReads.match(Mnemonic))
    return 0;
  if (PairLoad.match(Mnemonic))
    return 3;
  return Atomic.match(Mnemonic) ? 2 : 1;
}

static bool statementWrites(StringRef Statement) {
  static const Regex Labels("^([ \t]*[^ \t:]+:)*[ \t]*");
  static const Regex WriteBack(R"(\[ *x28 *(\] *,|[^]]*\] *!))");
  const std::string Instruction = Labels.sub("", Statement);
  const auto [Mnemonic, Rest] = getToken(Instruction);
  SmallVector<StringRef, 4> Operands;
  Rest.split(Operands, ',');
  const unsigned Written = writtenOperands(Mnemonic);
  for (unsigned Index = 0; Index < 2 && Index < Operands.size(); ++Index)
    if ((Written >> Index & 1U) != 0 && isChainRegister(Operands[Index]))
      return true;
  return WriteBack.match(Rest);
}

bool writesChainRegister(StringRef Text) {
  if (!Text.contains("28"))
    return false;
  const std::string Lower = Text.lower();
  for (const StringRef Line : split(Lower, '\n'))
    if (any_of(split(Line.split("//").first, ';'), statementWrites))
      return true;
  return false;
}

} // namespace acs
