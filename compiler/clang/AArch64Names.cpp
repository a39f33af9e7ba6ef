#include "AArch64Names.h"

#include "llvm/ADT/StringMap.h"
#include "llvm/MC/MCInstrInfo.h"
#include "llvm/MC/MCRegisterInfo.h"

using namespace llvm;

namespace acs {

[[noreturn]] static void reportMissing(StringRef Name) {
  reportFatalUsageError("acs: this LLVM's AArch64 back end has no '" + Name + "'");
}

static unsigned opcode(const TargetMachine &TM, StringRef Name) {
  const MCInstrInfo &Info = *TM.getMCInstrInfo();
  for (unsigned Opcode = 0; Opcode < Info.getNumOpcodes(); ++Opcode)
    if (Info.getName(Opcode) == Name)
      return Opcode;
  reportMissing(Name);
}

static MCRegister reg(const TargetMachine &TM, StringRef Name) {
  const MCRegisterInfo &Info = *TM.getMCRegisterInfo();
  for (unsigned Reg = 1; Reg < Info.getNumRegs(); ++Reg)
    if (Name == Info.getName(Reg))
      return Reg;
  reportMissing(Name);
}

AArch64Names::AArch64Names(const TargetMachine &TM)
    : ADDXri(opcode(TM, "ADDXri")), ANDXrs(opcode(TM, "ANDXrs")), AUTIA(opcode(TM, "AUTIA")),
      BL(opcode(TM, "BL")), BRK(opcode(TM, "BRK")), CBNZX(opcode(TM, "CBNZX")),
      EORXrs(opcode(TM, "EORXrs")), HINT(opcode(TM, "HINT")), LDPXi(opcode(TM, "LDPXi")),
      LDPXpost(opcode(TM, "LDPXpost")), LDRXpost(opcode(TM, "LDRXpost")),
      LDRXui(opcode(TM, "LDRXui")), MOVZXi(opcode(TM, "MOVZXi")), ORRXrs(opcode(TM, "ORRXrs")),
      PACGA(opcode(TM, "PACGA")), PACIA(opcode(TM, "PACIA")), RET(opcode(TM, "RET")),
      STPXi(opcode(TM, "STPXi")), STPXpre(opcode(TM, "STPXpre")), STRXpre(opcode(TM, "STRXpre")),
      STRXui(opcode(TM, "STRXui")), Chain(reg(TM, "X28")), FP(reg(TM, "FP")), LR(reg(TM, "LR")),
      SP(reg(TM, "SP")), XZR(reg(TM, "XZR")) {
  for (unsigned Number = 0; Number < X.size(); ++Number)
    X[Number] = reg(TM, "X" + std::to_string(Number));
}

} // namespace acs
