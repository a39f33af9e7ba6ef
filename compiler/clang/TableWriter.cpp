#include "Stages.h"

#include "llvm/BinaryFormat/ELF.h"
#include "llvm/CodeGen/AsmPrinter.h"
#include "llvm/CodeGen/AsmPrinterHandler.h"
#include "llvm/CodeGen/MachineModuleInfo.h"
#include "llvm/CodeGen/MachineModuleInfoImpls.h"
#include "llvm/MC/MCContext.h"
#include "llvm/MC/MCSectionELF.h"
#include "llvm/MC/MCStreamer.h"
#include "llvm/MC/MCSymbolELF.h"

using namespace llvm;

namespace acs {
namespace {

class TableWriter : public AsmPrinterHandler {
public:
  TableWriter(AsmPrinter &Printer, std::optional<FrameDescription> &Next)
      : Printer(Printer), Out(*Printer.OutStreamer), Context(Printer.OutContext), Next(Next) {}

  void beginFunction(const MachineFunction * /*MF*/) override {
    if (!Next)
      return;
    // The user's -march stays as it is, so only an assembler needs to be told.
    if (Out.hasRawTextSupport())
      Out.emitRawText("\t.arch_extension pauth");
    Begin = Context.createNamedTempSymbol("acs_begin");
    Out.emitLabel(Begin);
  }

  void endFunction(const MachineFunction *MF) override {
    Out.pushSection();
    if (Next)
      writeFunction(*MF, *Next);
    Next.reset();
    writeTypeReferences();
    Out.popSection();
  }

  void endModule() override {}

private:
  struct Sections {
    MCSection *Entries;
    MCSection *Layouts;
  };

  /// SHF_LINK_ORDER makes the linker sort the table by address and drop it with its code.
  Sections sectionsFor(const MachineFunction &MF) {
    const auto &Code = static_cast<const MCSectionELF &>(*MF.getSection());
    const auto [Found, IsNew] = TableOf.try_emplace(&Code);
    const auto Make = [&](StringRef Name) {
      const unsigned Flags =
          ELF::SHF_ALLOC | ELF::SHF_LINK_ORDER | (Code.getFlags() & ELF::SHF_GROUP);
      return Context.getELFSection(Name, ELF::SHT_PROGBITS, Flags, 0, Code.getGroup(),
                                   Code.isComdat(), MCSection::NonUniqueID,
                                   static_cast<const MCSymbolELF *>(Begin));
    };
    if (IsNew)
      Found->second = {Make(ACS_ENTRY_SECTION), Make(ACS_LAYOUT_SECTION)};
    return Found->second;
  }

  const MCExpr *distance(const MCSymbol *To, const MCSymbol *From) {
    return MCBinaryExpr::createSub(MCSymbolRefExpr::create(To, Context),
                                   MCSymbolRefExpr::create(From, Context), Context);
  }

  MCSymbol *here() {
    MCSymbol *Label = Context.createTempSymbol();
    Out.emitLabel(Label);
    return Label;
  }

  void writeRelative(const MCSymbol *Target) { Out.emitValue(distance(Target, here()), 4); }

  void writeFunction(const MachineFunction &MF, FrameDescription &Frame) {
    const Sections Table = sectionsFor(MF);
    const MCSymbol *Lsda = Printer.getMBBExceptionSym(MF.front());
    const MCSymbol *Layout = nullptr;
    if (Lsda->isDefined()) {
      const MCSymbol *Personality = personalityReference(MF.getFunction());
      Out.switchSection(Table.Layouts);
      writeRelative(Personality);
      writeRelative(Lsda);
      Frame.Layout.flags |= ACS_FRAME_HAS_HANDLER;
    }
    if (Lsda->isDefined() || !Frame.Rows.empty()) {
      Out.switchSection(Table.Layouts);
      Layout = here();
      writeLayout(Frame);
    }
    Out.switchSection(Table.Entries);
    Out.emitValueToAlignment(Align(alignof(acs_entry)));
    writeRelative(Begin);
    Out.emitValue(distance(Printer.getFunctionEnd(), Begin), 4);
    if (Layout)
      writeRelative(Layout);
    else
      Out.emitInt32(0);
  }

  void writeLayout(const FrameDescription &Frame) {
    const acs_layout &Layout = Frame.Layout;
    Out.emitInt32(Layout.frame_size);
    SmallString<32> Bytes;
    for (const uint8_t Field : {Layout.link, Layout.flags, Layout.return_slot, Layout.link_slot,
                                Layout.nonce_slot, Layout.saved_count})
      Bytes.push_back(static_cast<char>(Field));
    for (const acs_saved_register &Saved : Frame.Saved)
      Bytes.append({static_cast<char>(Saved.number), static_cast<char>(Saved.slot)});
    Out.emitBytes(Bytes);

    Out.emitULEB128IntValue(Frame.Rows.size());
    const MCSymbol *Previous = Begin;
    for (const FrameDescription::Row &Row : Frame.Rows) {
      Out.emitULEB128Value(MCBinaryExpr::createLShr(distance(Row.Start, Previous),
                                                    MCConstantExpr::create(2, Context), Context));
      Out.emitULEB128IntValue(Row.State);
      if ((Row.State & ACS_ROW_BASE_MASK) == ACS_ROW_BASE_OTHER)
        Out.emitInt8(Row.OtherBase);
      Previous = Row.Start;
    }
  }

  void writePointer(MCSymbol *Name, const MCSymbol *Target, StringRef Group) {
    const unsigned Flags = ELF::SHF_ALLOC | ELF::SHF_WRITE | (Group.empty() ? 0U : ELF::SHF_GROUP);
    Out.switchSection(Context.getELFSection(".data.rel.ro.acs", ELF::SHT_PROGBITS, Flags, 0, Group,
                                            /*IsComdat=*/!Group.empty()));
    Out.emitValueToAlignment(Align(8));
    Out.emitLabel(Name);
    Out.emitSymbolValue(Target, 8);
  }

  /// .eh_frame reaches the personality through DW.ref, which is writable. Ours is in RELRO.
  const MCSymbol *personalityReference(const Function &F) {
    const auto *Routine = cast<GlobalValue>(F.getPersonalityFn()->stripPointerCasts());
    const MCSymbol *Target = Printer.getSymbol(Routine);
    MCSymbol *Name = Context.getOrCreateSymbol("__acs_ref." + Target->getName());
    if (!Written.insert(Name).second)
      return Name;
    const bool Shared = !Routine->hasLocalLinkage();
    if (Shared) {
      Out.emitSymbolAttribute(Name, MCSA_Weak);
      Out.emitSymbolAttribute(Name, MCSA_Hidden);
    }
    writePointer(Name, Target, Shared ? Name->getName() : "");
    return Name;
  }

  /// An LSDA names each catch type through a pointer that LLVM would put in .data at the end of
  /// the module. Taking them off its list first moves them to RELRO.
  void writeTypeReferences() {
    for (const auto &[Name, Target] :
         Printer.MMI->getObjFileInfo<MachineModuleInfoELF>().GetGVStubList())
      if (Written.insert(Name).second)
        writePointer(Name, Target.getPointer(), "");
  }

  AsmPrinter &Printer;
  MCStreamer &Out;
  MCContext &Context;
  std::optional<FrameDescription> &Next;
  MCSymbol *Begin = nullptr;
  DenseMap<const MCSection *, Sections> TableOf;
  SmallPtrSet<const MCSymbol *, 8> Written;
};

/// addAsmPrinterHandler would run the writer before the LSDA exists.
struct AfterExceptionTables : AsmPrinter {
  static void add(AsmPrinter &Printer, std::unique_ptr<AsmPrinterHandler> Handler) {
    (Printer.*&AfterExceptionTables::EHHandlers).push_back(std::move(Handler));
  }
};

} // namespace

void attachTableWriter(AsmPrinter &Printer, std::optional<FrameDescription> &Next) {
  AfterExceptionTables::add(Printer, std::make_unique<TableWriter>(Printer, Next));
}

} // namespace acs
