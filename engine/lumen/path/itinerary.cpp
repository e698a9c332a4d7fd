#include "engine/lumen/path/itinerary.h"

#include <algorithm>

#include "engine/lumen/path/chain.h"
#include "engine/lumen/path/loops.h"

namespace vergence {
namespace {

struct Terminus {
  size_t piece = 0;
  LumenGraph::Id node = 0;
};

class Planner {
 public:
  Planner(const LumenGraph& graph, std::span<const Skeleton> pieces, const LumenOptions& options)
      : graph_(graph), pieces_(pieces), options_(options) {
    for (size_t i = 0; i < pieces.size(); ++i) {
      if (!options.dropped.contains(static_cast<int>(i + 1)))
        legs_.push_back({i, pieces[i].spine()});
    }
    start_ = terminusNear(options.startRas);
    end_ = terminusNear(options.endRas);
  }

  Itinerary plan(bool fromCt) const {
    const Leg& largest = legs_.front();
    const Skeleton& skeleton = pieces_[largest.piece];
    double sideMm = 0.0;
    for (const Walk& branch : skeleton.branches(largest.spine)) sideMm += skeleton.lengthMm(branch);
    const double sideShare = sideMm / std::max(skeleton.lengthMm(largest.spine), 1e-9);
    Itinerary found{options_.anatomy, {}, {}};
    if (found.anatomy == Anatomy::Automatic) {
      // A colon has pouches too, and some small bowel, so a wide lumen is allowed more of them.
      const bool wide = skeleton.usualRadiusMm() > 12.0 && skeleton.lengthMm(largest.spine) > 300.0;
      const Anatomy branching = fromCt ? Anatomy::Airways : Anatomy::Vessels;
      found.anatomy = sideShare < (wide ? 1.0 : 0.15) ? Anatomy::Colon : branching;
    }
    if (found.anatomy == Anatomy::Colon || sideShare < 0.15) {
      found.legs = chained(found.anatomy, fromCt);
    } else {
      planTree(found);
    }
    if (found.anatomy == Anatomy::Colon) return found;
    for (auto* legs : {&found.legs, &found.asides}) {
      for (Leg& leg : *legs) leg.branches = pieces_[leg.piece].branches(leg.spine);
    }
    return found;
  }

 private:
  Ball ballAt(LumenGraph::Id id) const {
    return {graph_.nodes()[id].ras, graph_.nodes()[id].radiusMm};
  }

  std::optional<Terminus> terminusNear(const Automatic<glm::dvec3>& pointRas) const {
    if (pointRas.automatic) return std::nullopt;
    std::vector<Terminus> nearest;
    nearest.reserve(legs_.size());
    for (const Leg& leg : legs_)
      nearest.push_back({leg.piece, pieces_[leg.piece].nodeNear(pointRas.chosen)});
    return std::ranges::min(nearest, {}, [&](const Terminus& one) {
      return glm::distance(ballAt(one.node).centre, pointRas.chosen) - ballAt(one.node).radius;
    });
  }

  bool isAskedFor(size_t piece) const {
    return options_.added.contains(static_cast<int>(piece + 1)) ||
           (start_ && start_->piece == piece) || (end_ && end_->piece == piece);
  }

  /// How well an end suits a start: the lowest for a colon, the highest for airways, and for
  /// vessels the widest a little way in, or of equals the lowest.
  double fitnessOfStart(const Walk& walk, Anatomy anatomy) const {
    const double height = ballAt(walk.front()).centre.z;
    if (anatomy != Anatomy::Vessels) return anatomy == Anatomy::Airways ? height : -height;
    const auto near = std::span(walk).first(std::min<size_t>(walk.size(), 6));
    double sum = 0.0;
    for (const LumenGraph::Id id : near) sum += ballAt(id).radius;
    return (sum / static_cast<double>(near.size())) - (1e-3 * height);
  }

  /// Short, high up and not on the right.
  bool looksLikeStomach(const Leg& leg) const {
    Box all = kEmptyBox;
    for (const Leg& one : legs_) {
      for (const LumenGraph::Id id : one.spine)
        all = merged(all, {ballAt(id).centre, ballAt(id).centre});
    }
    const glm::dvec3 place =
        (ballAt(leg.spine[leg.spine.size() / 2]).centre - all.low) / (all.high - all.low);
    const Skeleton& skeleton = pieces_[leg.piece];
    return place.z > 0.6 && place.x < 0.65 &&
           skeleton.lengthMm(leg.spine) < 8.0 * skeleton.usualRadiusMm();
  }

  std::vector<Leg> chained(Anatomy anatomy, bool fromCt) const {
    std::vector<Leg> offered = legs_;
    std::stable_partition(offered.begin() + 1, offered.end(),
                          [&](const Leg& leg) { return isAskedFor(leg.piece); });
    offered.resize(std::min(offered.size(), kMostChainPieces));
    const double usualMm = pieces_[offered.front().piece].usualRadiusMm();
    std::vector<ChainPiece> terms;
    for (const Leg& leg : offered) {
      const Skeleton& skeleton = pieces_[leg.piece];
      const bool required = terms.empty() || isAskedFor(leg.piece);
      // A sigmoid may be half as wide as a caecum; small bowel and slivers are narrower still.
      const double width = std::min(1.0, skeleton.usualRadiusMm() / (0.55 * usualMm));
      const bool slight =
          width < 0.7 || skeleton.lengthMm(leg.spine) < 2.0 * skeleton.usualRadiusMm();
      // What may be the stomach is taken only if that shortens the gaps, as a piece of colon would.
      const bool doubtful = fromCt && !required && looksLikeStomach(leg);
      terms.push_back({{ballAt(leg.spine.front()), ballAt(leg.spine.back())},
                       doubtful ? 0.0 : skeleton.lengthMm(leg.spine) * width * width * width,
                       required,
                       doubtful || (slight && !required)});
    }
    std::vector<Leg> chain;
    for (const ChainStep& step : bestChain(terms)) {
      chain.push_back(offered[step.piece]);
      if (step.reversed) std::ranges::reverse(chain.back().spine);
    }
    if (!runsTheRightWay(chain, anatomy)) chain = turnedRound(std::move(chain));
    for (const auto& terminus : {end_, start_}) {
      endAt(chain, terminus, anatomy);
      chain = turnedRound(std::move(chain));
    }
    if (chain.size() == 1 && start_ && end_)
      chain.front().spine = pieces_[start_->piece].spine(start_->node, end_->node);
    return chain;
  }

  static std::vector<Leg> turnedRound(std::vector<Leg> chain) {
    std::ranges::reverse(chain);
    for (Leg& leg : chain) std::ranges::reverse(leg.spine);
    return chain;
  }

  bool runsTheRightWay(const std::vector<Leg>& chain, Anatomy anatomy) const {
    const bool natural = fitnessOfStart(chain.front().spine, anatomy) >=
                         fitnessOfStart(turnedRound(chain).front().spine, anatomy);
    if (!start_ && !end_) return natural;
    // One given end turns the path round only if it lies right at the other's usual place.
    const double nearOtherEnd = start_.has_value() == natural ? 0.9 : 0.1;
    const auto shareAlong = [&](const std::optional<Terminus>& terminus) {
      if (!terminus) return nearOtherEnd;
      double count = 0.0;
      std::pair nearest(HUGE_VAL, 0.0);
      for (const Leg& leg : chain) {
        for (const LumenGraph::Id id : leg.spine) {
          const double awayMm = glm::distance(ballAt(id).centre, ballAt(terminus->node).centre);
          if (leg.piece == terminus->piece) nearest = std::min(nearest, {awayMm, count});
          ++count;
        }
      }
      return nearest.second / count;
    };
    return shareAlong(start_) <= shareAlong(end_);
  }

  void endAt(std::vector<Leg>& chain, const std::optional<Terminus>& terminus,
             Anatomy anatomy) const {
    const auto last =
        terminus ? std::ranges::find(chain, terminus->piece, &Leg::piece) : chain.end();
    if (terminus && last != chain.end()) {
      last->spine = pieces_[last->piece].spine(last->spine.front(), terminus->node);
      chain.erase(last + 1, chain.end());
    } else if (anatomy == Anatomy::Colon) {
      chain.back().spine = pieces_[chain.back().piece].withoutTail(chain.back().spine);
    }
  }

  void planTree(Itinerary& found) const {
    const Leg& main =
        start_ ? *std::ranges::find(legs_, start_->piece, &Leg::piece) : legs_.front();
    const Skeleton& skeleton = pieces_[main.piece];
    std::vector<Walk> inwards = skeleton.branches(main.spine);
    inwards.push_back(main.spine);
    for (Walk& walk : inwards) std::ranges::reverse(walk);
    inwards.push_back(main.spine);
    const Walk& root = *std::ranges::max_element(inwards, {}, [&](const Walk& walk) {
      return std::pair(skeleton.mayEndAt(walk.front()), fitnessOfStart(walk, found.anatomy));
    });
    const bool endsHere = end_ && end_->piece == main.piece;
    found.legs.push_back(
        {main.piece, skeleton.spine(start_ ? start_->node : root.front(),
                                    endsHere ? std::optional(end_->node) : std::nullopt)});
    std::ranges::copy_if(legs_, std::back_inserter(found.asides), [&](const Leg& leg) {
      return leg.piece != main.piece && isAskedFor(leg.piece);
    });
  }

  const LumenGraph& graph_;
  std::span<const Skeleton> pieces_;
  const LumenOptions& options_;
  std::vector<Leg> legs_;  // of every piece that is not dropped
  std::optional<Terminus> start_;
  std::optional<Terminus> end_;
};

}  // namespace

Itinerary planItinerary(const LumenGraph& graph, std::span<const Skeleton> pieces,
                        const LumenOptions& options, bool fromCt) {
  const auto planWith = [&](bool moveCuts) {
    std::vector<Skeleton> mended(pieces.begin(), pieces.end());
    for (Skeleton& piece : mended) mendFusedLoops(graph, piece, moveCuts);
    return Planner(graph, mended, options).plan(fromCt);
  };
  // A tree's loops are real, and its widest ways the right ones, so cuts are moved only for a
  // colon.
  if (options.anatomy == Anatomy::Automatic || options.anatomy == Anatomy::Colon) {
    Itinerary found = planWith(true);
    if (found.anatomy == Anatomy::Colon) return found;
  }
  return planWith(false);
}

}  // namespace vergence
