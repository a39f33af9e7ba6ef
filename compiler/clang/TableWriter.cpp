// Writes each function's part of the frame table, and the pointers that it needs in RELRO.
#include "Stages.h"

#include "llvm/ADT/StringExtras.h"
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

/// Gives the encoder's output to an MCStreamer. Its labels are MCSymbols.
class StreamerSink {
public:
  static acs_sink to(MCStreamer &Out) {
    return {&Out, bytes, distance, instructions, relative, here};
  }

private:
  static MCStreamer &out(void *Streamer) { return *static_cast<MCStreamer *>(Streamer); }

  static const MCExpr *difference(MCContext &Context, acs_label To, acs_label From) {
    return MCBinaryExpr::createSub(
        MCSymbolRefExpr::create(static_cast<const MCSymbol *>(To), Context),
        MCSymbolRefExpr::create(static_cast<const MCSymbol *>(From), Context), Context);
  }

  static void bytes(void *Streamer, const uint8_t *Bytes, size_t Count) {
    out(Streamer).emitBinaryData(toStringRef(ArrayRef(Bytes, Count)));
  }

  static void distance(void *Streamer, acs_label To, acs_label From) {
    out(Streamer).emitValue(difference(out(Streamer).getContext(), To, From), 4);
  }

  static void instructions(void *Streamer, acs_label To, acs_label From) {
    MCContext &Context = out(Streamer).getContext();
    out(Streamer).emitULEB128Value(MCBinaryExpr::createLShr(
        difference(Context, To, From), MCConstantExpr::create(2, Context), Context));
  }

  static void relative(void *Streamer, acs_label Target) {
    distance(Streamer, Target, here(Streamer));
  }

  static acs_label here(void *Streamer) {
    MCSymbol *Label = out(Streamer).getContext().createTempSymbol();
    out(Streamer).emitLabel(Label);
    return Label;
  }
};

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

  void writeFunction(const MachineFunction &MF, const FrameDescription &Frame) {
    acs_function_description Function = {};
    Function.begin = Begin;
    Function.end = Printer.getFunctionEnd();
    Function.layout = Frame.Layout;
    Function.saved = Frame.Saved.data();
    Function.rows = Frame.Rows.data();
    Function.row_count = Frame.Rows.size();
    const Sections Table = sectionsFor(MF);
    if (const MCSymbol *Lsda = Printer.getMBBExceptionSym(MF.front()); Lsda->isDefined()) {
      Function.personality = personalityReference(MF.getFunction());
      Function.lsda = Lsda;
    }
    const acs_sink Sink = StreamerSink::to(Out);
    acs_label Layout = nullptr;
    if (acs_needs_layout(&Function)) {
      Out.switchSection(Table.Layouts);
      Layout = acs_encode_layout(&Sink, &Function);
    }
    Out.switchSection(Table.Entries);
    Out.emitValueToAlignment(Align(alignof(acs_entry)));
    acs_encode_entry(&Sink, &Function, Layout);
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
