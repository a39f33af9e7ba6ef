#include "MinCut.h"

#include <algorithm>

namespace acs {

unsigned MinCut::addNode() {
  Leaving.emplace_back();
  return static_cast<unsigned>(Leaving.size() - 1);
}

void MinCut::connect(unsigned From, unsigned To, Cost Forward, Cost Backward) {
  Leaving[From].push_back(static_cast<unsigned>(Arcs.size()));
  Arcs.push_back({To, Forward});
  Leaving[To].push_back(static_cast<unsigned>(Arcs.size()));
  Arcs.push_back({From, Backward});
}

bool MinCut::findLevels() {
  Level.assign(Leaving.size(), Unreached);
  Tried.assign(Leaving.size(), 0);
  Level[Source] = 0;
  std::vector<unsigned> Queue = {Source};
  for (size_t Next = 0; Next < Queue.size(); ++Next)
    for (const unsigned Index : Leaving[Queue[Next]])
      if (const Arc &Way = Arcs[Index]; Way.Room > 0 && Level[Way.To] == Unreached) {
        Level[Way.To] = Level[Queue[Next]] + 1;
        Queue.push_back(Way.To);
      }
  return Level[Sink] != Unreached;
}

/// Fills one shortest path to the sink, and returns what it took; 0 if there is none.
MinCut::Cost MinCut::augment() {
  std::vector<unsigned> Path;
  for (unsigned Node = Source; Node != Sink;) {
    if (Tried[Node] == Leaving[Node].size()) {
      if (Path.empty())
        return 0;
      Node = Arcs[Path.back() ^ 1].To;
      Path.pop_back();
      ++Tried[Node];
      continue;
    }
    const unsigned Index = Leaving[Node][Tried[Node]];
    if (Arcs[Index].Room > 0 && Level[Arcs[Index].To] == Level[Node] + 1) {
      Path.push_back(Index);
      Node = Arcs[Index].To;
    } else {
      ++Tried[Node];
    }
  }
  Cost Flow = Forbidden;
  for (const unsigned Index : Path)
    Flow = std::min(Flow, Arcs[Index].Room);
  for (const unsigned Index : Path) {
    Arcs[Index].Room -= Flow;
    Arcs[Index ^ 1].Room += Flow;
  }
  return Flow;
}

MinCut::Cost MinCut::solve() {
  Cost Total = 0;
  while (findLevels())
    while (const Cost Flow = augment()) {
      Total += Flow;
      if (Total >= Forbidden)
        return Forbidden;
    }
  return Total;
}

} // namespace acs
