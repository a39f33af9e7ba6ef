// Each block is three nodes of a graph: its top, its body and its bottom. A cut of that graph
// parts the nodes that are linked, on the source's side, from those that are not.
#include "LinkedRegion.h"

#include "MinCut.h"

#include "llvm/CodeGen/MachineBlockFrequencyInfo.h"
#include "llvm/CodeGen/MachineBranchProbabilityInfo.h"
#include "llvm/CodeGen/MachineDominators.h"
#include "llvm/CodeGen/MachineLoopInfo.h"

using namespace llvm;

namespace acs {
namespace {

/// How often each block and edge is expected to run, for one entry of the function.
class Frequencies {
public:
  explicit Frequencies(const FramedBlocks &Frame) {
    MachineFunction &MF = *Frame.all().front().Block->getParent();
    MachineDominatorTree Dominators(MF);
    const MachineLoopInfo Loops(Dominators);
    const Odds Given = oddsOf(Frame);
    if (!MF.getFunction().hasProfileData())
      for (const Framed &B : Frame.all())
        favourQuietPaths(Frame, B, Loops.getLoopFor(B.Block) != nullptr);
    Expected = oddsOf(Frame);
    const MachineBranchProbabilityInfo Probabilities = {};
    const MachineBlockFrequencyInfo Info(MF, Probabilities, Loops);
    for (const Framed &B : Frame.all()) {
      OfBlocks[B.Block] = Info.getBlockFreqRelativeToEntryBlock(B.Block);
      // The layout of the blocks goes on using LLVM's own guesses.
      for (auto Next = B.successors().begin(); Next != B.successors().end(); ++Next)
        B.Block->setSuccProbability(Next, Given.at({B.Block, *Next}));
    }
  }

  double of(const MachineBasicBlock *MBB) const { return OfBlocks.at(MBB); }
  double of(const MachineBasicBlock *From, const MachineBasicBlock *To) const {
    return of(From) * Expected.at({From, To}).getNumerator() / BranchProbability::getDenominator();
  }

private:
  using Edge = std::pair<const MachineBasicBlock *, const MachineBasicBlock *>;
  using Odds = DenseMap<Edge, BranchProbability>;

  static Odds oddsOf(const FramedBlocks &Frame) {
    Odds All;
    for (const Framed &B : Frame.all())
      for (auto Next = B.successors().begin(); Next != B.successors().end(); ++Next)
        All[{B.Block, *Next}] = B.Block->getSuccProbability(Next);
    return All;
  }

  /// LLVM takes a branch that guards a call for an even bet, where most such calls are slow paths.
  /// In a loop a wrong guess costs a link in every turn, so less is staked there.
  static void favourQuietPaths(const FramedBlocks &Frame, const Framed &B, bool InLoop) {
    if (!B.IsQuiet || B.HasEpilogue || !B.Block->hasSuccessorProbabilities())
      return;
    const uint32_t Rarer = InLoop ? 16 : 32;
    for (auto Next = B.Block->succ_begin(); Next != B.Block->succ_end(); ++Next) {
      const BranchProbability Given = B.Block->getSuccProbability(Next);
      B.Block->setSuccProbability(Next, Frame[*Next].IsQuiet ? Given : Given / Rarer);
    }
    B.Block->normalizeSuccProbs();
  }

  Odds Expected;
  DenseMap<const MachineBasicBlock *, double> OfBlocks;
};

class RegionChooser {
public:
  RegionChooser(const FramedBlocks &Frame, const AArch64Names &A64)
      : Frame(Frame), A64(A64), Prologue(Frame.all().front().Block), Runs(Frame) {}

  std::optional<LinkedRegion> run() {
    for (const Framed &B : Frame.all())
      addBlock(B);
    for (const Framed &B : Frame.all())
      for (MachineBasicBlock *Next : B.successors())
        addEdge(*B.Block, *Next);
    if (Cut.solve() >= costOfLinkingEarly())
      return std::nullopt;
    return readCut();
  }

private:
  // In instructions.
  static constexpr unsigned LinkLength = 4, UnlinkLength = 7, CheckLength = 6, DetourLength = 1;

  struct Nodes {
    unsigned Top, Body, Bottom;
  };
  const Nodes &nodesOf(const MachineBasicBlock *MBB) const { return AllNodes[Frame.indexOf(MBB)]; }

  /// An instruction costs its executions, and for its size a share of one more.
  MinCut::Cost cost(unsigned Length, double Executions) const {
    const double ForSize = Prologue->getParent()->getFunction().hasOptSize() ? 1 : 1.0 / 64;
    constexpr double Most = 1e6, Unit = 4096;
    return static_cast<MinCut::Cost>(Length * (std::min(Executions, Most) + ForSize) * Unit);
  }

  MinCut::Cost costOfLinkingEarly() const {
    MinCut::Cost Total = cost(LinkLength, Runs.of(Prologue));
    for (const Framed &B : Frame.all())
      if (B.HasEpilogue)
        Total += cost(CheckLength, Runs.of(B.Block));
    return Total;
  }

  void connect(unsigned From, unsigned To, bool MayCross, double Executions, unsigned ToLink,
               unsigned ToUnlink) {
    Cut.connect(From, To, MayCross ? cost(ToUnlink, Executions) : MinCut::Forbidden,
                MayCross ? cost(ToLink, Executions) : MinCut::Forbidden);
  }

  bool hasScratch(const MachineBasicBlock &MBB, Position At) const {
    return freeRegisters(MBB, At, At, A64, 2).size() == 2;
  }

  void addBlock(const Framed &B) {
    const Nodes N = {Cut.addNode(), Cut.addNode(), Cut.addNode()};
    AllNodes.push_back(N);
    const double Executions = Runs.of(B.Block);
    connect(N.Top, N.Body, hasScratch(*B.Block, B.Begin), Executions, LinkLength, UnlinkLength);
    connect(N.Body, N.Bottom, hasScratch(*B.Block, B.End), Executions, LinkLength,
            B.HasEpilogue ? CheckLength : UnlinkLength);
    for (const auto &[Node, MustLink] :
         {std::pair(N.Top, B.StartsLinked), {N.Body, B.NeedsLink}, {N.Bottom, B.EndsLinked}})
      if (MustLink)
        Cut.connect(MinCut::Source, Node, MinCut::Forbidden, 0);
    if (B.Block == Prologue)
      Cut.connect(N.Top, MinCut::Sink, MinCut::Forbidden, 0);
    if (B.HasEpilogue)
      Cut.connect(N.Bottom, MinCut::Sink, MinCut::Forbidden, 0);
  }

  /// Unless the edge is critical, one of its two blocks has a place that is as good.
  void addEdge(MachineBasicBlock &From, MachineBasicBlock &To) {
    const bool MayCross = From.succ_size() > 1 && To.pred_size() > 1 &&
                          From.canSplitCriticalEdge(&To) && hasScratch(To, To.begin());
    connect(nodesOf(&From).Bottom, nodesOf(&To).Top, MayCross, Runs.of(&From, &To),
            LinkLength + DetourLength, UnlinkLength + DetourLength);
  }

  LinkedRegion readCut() const {
    LinkedRegion Region;
    const auto Cross = [&](unsigned From, unsigned To, Crossing Point) {
      Point.Links = Cut.isWithSource(To);
      if (Cut.isWithSource(From) != Point.Links)
        Region.Crossings.push_back(Point);
    };
    for (const Framed &B : Frame.all()) {
      const Nodes &N = nodesOf(B.Block);
      Cross(N.Top, N.Body, {B.Block, B.Begin, nullptr, false});
      Cross(N.Body, N.Bottom, {B.Block, B.End, nullptr, false});
      for (MachineBasicBlock *Next : B.successors())
        Cross(N.Bottom, nodesOf(Next).Top, {B.Block, {}, Next, false});
      if (!Cut.isWithSource(N.Top))
        Region.EnteredUnlinked.push_back(B.Block);
    }
    return Region;
  }

  const FramedBlocks &Frame;
  const AArch64Names &A64;
  const MachineBasicBlock *Prologue;
  const Frequencies Runs;
  MinCut Cut;
  std::vector<Nodes> AllNodes;
};

} // namespace

std::optional<LinkedRegion> chooseLinkedRegion(const FramedBlocks &Frame, const AArch64Names &A64) {
  return RegionChooser(Frame, A64).run();
}

} // namespace acs
