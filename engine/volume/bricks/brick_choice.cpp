#include "engine/volume/bricks/brick_choice.h"

#include <queue>

namespace vergence {
namespace {

using BrickCorners = std::array<glm::dvec3, 8>;

BrickCorners cornersIn(const Similarity& rasFromLocal, BrickCorners corners) {
  const Similarity localFromRas = inverse(rasFromLocal);
  for (glm::dvec3& corner : corners) corner = localFromRas * corner;
  return corners;
}

bool allBeyond(const BrickCorners& corners, const glm::dvec4& plane) {
  return std::ranges::all_of(corners, [&](const glm::dvec3& corner) {
    return glm::dot(plane, glm::dvec4(corner, 1.0)) > 0.0;
  });
}

bool isInFrustum(const BrickCorners& inEye, const glm::dvec4& tangents) {
  return !allBeyond(inEye, {-1, 0, -tangents.x, 0}) && !allBeyond(inEye, {0, -1, -tangents.y, 0}) &&
         !allBeyond(inEye, {1, 0, tangents.z, 0}) && !allBeyond(inEye, {0, 1, tangents.w, 0}) &&
         !allBeyond(inEye, {0, 0, 1, 0});
}

/// The rays round it count too, as the map is coarse.
bool isReached(const ReachMap& map, const BrickCorners& cornersRas, double nearestMm) {
  const glm::dvec2 first(map.tangents);
  const glm::dvec2 width = glm::dvec2(map.tangents.z, map.tangents.w) - first;
  glm::dvec2 low(HUGE_VAL);
  glm::dvec2 high(-HUGE_VAL);
  for (const glm::dvec3& corner : cornersIn(map.rasFromEye, cornersRas)) {
    if (corner.z >= 0.0) return true;
    const glm::dvec2 pixel =
        (glm::dvec2(corner) / -corner.z - first) / width * double{ReachMap::kSide};
    low = glm::min(low, pixel - 1.0);
    high = glm::max(high, pixel + 1.0);
  }
  if (std::min(high.x, high.y) < 0.0 || std::max(low.x, low.y) >= ReachMap::kSide) return true;
  const glm::ivec2 from(glm::max(low, 0.0));
  const glm::ivec2 to(glm::min(high, ReachMap::kSide - 1.0));
  for (int y = from.y; y <= to.y; ++y) {
    for (int x = from.x; x <= to.x; ++x) {
      if (map.mm[(y * ReachMap::kSide) + x] >= nearestMm) return true;
    }
  }
  return false;
}

class Chooser {
 public:
  Chooser(const BrickTree& tree, const BrickDemand& demand, const BrickRules& rules,
          const SeenPeaks& seen)
      : tree_(tree),
        demand_(demand),
        rules_(rules),
        seen_(seen),
        indexFromRas_(glm::inverse(demand.grid.rasFromIndex)) {}

  BrickChoice choose(Progress& progress) {
    BrickChoice choice{{}, tree_.levelCount() - 1};
    waiting_.push({HUGE_VAL, tree_.root(), true});
    while (!waiting_.empty() && choice.bricks.size() < rules_.mostBricks) {
      progress.check();
      const Candidate next = waiting_.top();
      waiting_.pop();
      choice.bricks.push_back(next.id);
      const BrickPlace place = tree_.placeOf(next.id);
      if (next.inSight) choice.finestInSight = std::min(choice.finestInSight, place.level);
      if (place.level == 0) continue;
      forEachIndex(tree_.bricksOver(tree_.cellsOf(place), place.level - 1),
                   [&](const glm::ivec3& index) { consider({place.level - 1, index}, next); });
    }
    choice.wantsMore = !waiting_.empty();
    return choice;
  }

 private:
  struct Candidate {
    double urgency = 0.0;
    BrickId id = 0;
    bool inSight = false;

    auto operator<=>(const Candidate&) const = default;
  };

  void consider(const BrickPlace& place, const Candidate& parent) {
    // Where no peaks are known, what looks empty may hide something thin, so it is only put last.
    constexpr double kIfParentLooksClear = 1.0 / 16.0;
    const glm::ivec3& coarse = tree_.halvings(place.level + 1);
    const glm::dvec3 factors(glm::ivec3(1) << coarse);
    const glm::dvec3 gained = factors * demand_.grid.spacingMm() *
                              glm::dvec3(glm::notEqual(coarse, tree_.halvings(place.level)));
    const double voxelMm = std::max({gained.x, gained.y, gained.z});
    // Gradients and transitions reach into the neighbours of what is seen.
    const Box own = tree_.boxOf(place);
    const Box box{own.low - 1.5 * factors, own.high + 1.5 * factors};
    BrickCorners corners = box.corners();
    for (glm::dvec3& corner : corners) corner = transformPoint(demand_.grid.rasFromIndex, corner);
    const float peak = rules_.peaks == PeakUse::None
                           ? HUGE_VALF
                           : tree_.peakOf(place, rules_.peaks == PeakUse::Widely);

    Candidate candidate{0.0, tree_.idOf(place), false};
    for (const BrickSight& sight : demand_.sights) {
      const double nearestMm = distanceTo(box, sight.rasFromEye.translation);
      const double pixels =
          voxelMm / (sight.pixelAngle * std::max({nearestMm, sight.nearMm, voxelMm}));
      if (sight.culls &&
          (pixels <= rules_.voxelPixels || peak <= sight.clearUpTo || !isSeen(sight, box, corners)))
        continue;
      const bool looksClear =
          !tree_.hasPeaks() && rules_.peaks != PeakUse::None && seen_[parent.id] <= sight.clearUpTo;
      candidate.urgency =
          std::max(candidate.urgency, pixels * (looksClear ? kIfParentLooksClear : 1.0));
      candidate.inSight = true;
    }
    for (const BrickSlice& slice : demand_.slices) {
      const double pixels = voxelMm * slice.pixels / (2.0 * slice.rasFromPicture.scale);
      // A slice takes few bricks, and is read closely, most of all in its middle.
      constexpr double kForSlices = 4.0;
      if (pixels > rules_.voxelPixels && isCut(slice, corners)) {
        const double offCentre =
            distanceTo(box, slice.rasFromPicture.translation) / slice.rasFromPicture.scale;
        candidate.urgency =
            std::max(candidate.urgency, kForSlices * pixels / (1.0 + (0.5 * offCentre)));
      }
    }
    if (candidate.urgency > 0.0) waiting_.push(candidate);
  }

  /// Exact unless the grid is sheared.
  double distanceTo(const Box& box, const glm::dvec3& pointRas) const {
    const glm::dvec3 nearest =
        glm::clamp(transformPoint(indexFromRas_, pointRas), box.low, box.high);
    return glm::distance(transformPoint(demand_.grid.rasFromIndex, nearest), pointRas);
  }

  bool isSeen(const BrickSight& sight, const Box& box, const BrickCorners& cornersRas) const {
    const BrickCorners inEye = cornersIn(sight.rasFromEye, cornersRas);
    const auto cutsAway = [&](const glm::dvec4& plane) { return allBeyond(cornersRas, plane); };
    const auto isTooNear = [&](const glm::dvec3& corner) {
      return glm::length(corner) < sight.nearMm;
    };
    return isInFrustum(inEye, sight.tangents) && !std::ranges::all_of(inEye, isTooNear) &&
           std::ranges::none_of(std::span(sight.clip.planes).first(sight.clip.count), cutsAway) &&
           (!sight.reach || !rules_.culledByReach ||
            isReached(*sight.reach, cornersRas,
                      distanceTo(box, sight.reach->rasFromEye.translation)));
  }

  static bool isCut(const BrickSlice& slice, const BrickCorners& cornersRas) {
    const BrickCorners corners = cornersIn(slice.rasFromPicture, cornersRas);
    return std::ranges::none_of(kFaceNeighbours, [&](const glm::ivec3& side) {
      return allBeyond(corners, {side, side.z == 0 ? -1.0 : 0.0});
    });
  }

  const BrickTree& tree_;
  const BrickDemand& demand_;
  const BrickRules& rules_;
  const SeenPeaks& seen_;
  glm::dmat4 indexFromRas_;
  std::priority_queue<Candidate> waiting_;
};

}  // namespace

BrickChoice chooseBricks(const BrickTree& tree, const BrickDemand& demand, const BrickRules& rules,
                         const SeenPeaks& seen, Progress& progress) {
  return Chooser(tree, demand, rules, seen).choose(progress);
}

}  // namespace vergence
