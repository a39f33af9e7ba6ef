// Splits a graph in two as cheaply as can be, by Dinic's algorithm.
#ifndef ACS_PLUGIN_MINCUT_H
#define ACS_PLUGIN_MINCUT_H

#include <cstdint>
#include <vector>

namespace acs {

class MinCut {
public:
  using Cost = int64_t;
  /// No finite costs may add up to this.
  static constexpr Cost Forbidden = Cost(1) << 60;
  static constexpr unsigned Source = 0, Sink = 1;

  unsigned addNode();

  /// \p Forward is paid if only \p From is on the source's side, and \p Backward if only \p To is.
  void connect(unsigned From, unsigned To, Cost Forward, Cost Backward);

  /// Returns the cost of the cheapest cut, or Forbidden. Of equal cuts it takes the one with the
  /// fewest nodes on the source's side.
  Cost solve();

  bool isWithSource(unsigned Node) const { return Level[Node] != Unreached; }

private:
  static constexpr unsigned Unreached = ~0U;

  /// Arcs come in pairs, so flipping the lowest bit of an index gives the way back.
  struct Arc {
    unsigned To;
    Cost Room;
  };

  bool findLevels();
  Cost augment();

  std::vector<Arc> Arcs;
  std::vector<std::vector<unsigned>> Leaving{2};
  std::vector<unsigned> Level;
  std::vector<unsigned> Tried; ///< How many of a node's arcs lead nowhere at these levels.
};

} // namespace acs

#endif
