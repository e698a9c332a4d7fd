// Which pieces a flight passes through, in what order, and by which ways.
#pragma once

#include "engine/lumen/path/skeleton.h"

namespace vergence {

struct Leg {
  size_t piece = 0;
  Walk spine;
  std::vector<Walk> branches{};
};

struct Itinerary {
  Anatomy anatomy = Anatomy::Colon;
  std::vector<Leg> legs;    ///< The main path.
  std::vector<Leg> asides;  ///< Pieces added to a tree, each reached over a gap of its own.
};

/// `pieces` are largest first, and at least one is not dropped.
Itinerary planItinerary(const LumenGraph& graph, std::span<const Skeleton> pieces,
                        const LumenOptions& options, bool fromCt);

}  // namespace vergence
