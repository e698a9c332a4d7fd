#include <fmt/format.h>

#include "engine/study/trial/relief.h"
#include "engine/study/trial/sight.h"

namespace vergence::study {
namespace {

/// One that runs level in the picture shows no disparity.
bool isSteep(const Subject& subject, const Node& site, const Similarity& view) {
  const std::vector<Node>& nodes = subject.vessels.nodes;
  const glm::dvec3 along =
      view.rotation * (nodes[site.neighbours[0]].ras - nodes[site.neighbours[1]].ras);
  return std::abs(along.y) > 0.45 * std::abs(along.x);
}

/// How much vessel the picture has round a point.
double crowdingAt(const Search& search, const Similarity& roomFromRas, const Node& node) {
  const Subject& subject = search.subject;
  const Similarity rasFromRoom = inverse(roomFromRas);
  const glm::dvec3 sight = glm::normalize(node.ras - rasFromRoom.translation);
  const double reach =
      3.0 * kRingRadius * subject.sizeMm() * roomFromRas.scale / -search.focusRoom.z;
  double sum = 0.0;
  for (const Node& other : subject.vessels.nodes) {
    const glm::dvec3 offset = other.ras - rasFromRoom.translation;
    const double along = glm::dot(offset, sight);
    if (glm::dot(offset, offset) < along * along * (1.0 + (reach * reach)))
      sum += other.brightness * other.radiusMm * other.longestLinkMm / (along * along);
  }
  return sum;
}

/// Turns a view a little until `far` is exactly `depthMm` behind `near`, and shifts it until they
/// are equally far from its middle. Then depth, distance and disparity all agree on the answer.
Similarity viewSeparating(const Similarity& view, const Node& near, const Node& far,
                          double depthMm) {
  const glm::dvec3 span = view.rotation * (far.ras - near.ras);
  const glm::dvec2 across =
      glm::normalize(glm::dvec2(span)) * std::sqrt(glm::dot(span, span) - (depthMm * depthMm));
  Similarity turned =
      about(view * (0.5 * (near.ras + far.ras)), rotationBetween(span, {across, -depthMm})) * view;
  const glm::dvec3 nearRoom = turned * near.ras;
  const double share = nearRoom.z / (nearRoom.z + (turned * far.ras).z);
  turned.translation -= glm::dvec3(glm::dvec2(nearRoom) + share * view.scale * across, 0.0);
  return turned;
}

/// From what the distant eyes of the search saw, to what a viewer at the origin will.
void bringNear(const Search& search, Record& record) {
  const Similarity roomFromDistant{kFocusRoom - search.focusRoom};
  const double farther = search.focusRoom.z / kFocusRoom.z;
  record.perspective = 1.0 / farther;
  record.placement = numbersOf(roomFromDistant * placementOf(record));
  record.thicknessArcmin *= farther;
  record.heightDegrees =
      glm::degrees(glm::atan(farther * glm::tan(glm::radians(record.heightDegrees))));
  const Numbers distant = std::exchange(record.rings, {});
  for (std::span ring(distant); !ring.empty(); ring = ring.subspan(4)) {
    const glm::dvec3 centre =
        Relief(record).seenAt(roomFromDistant * glm::dvec3(ring[0], ring[1], ring[2]));
    append(record.rings, centre);
    record.rings.push_back(ring[3] * farther * centre.z / ring[2]);
  }
}

/// To one eye alone, a near point is off its ring's middle one way, and a far one the other. So the
/// rings are moved further than that, together or apart by the toss of a coin.
void unsettleRings(Search& search, Record& record) {
  constexpr double kHalfPupilDistanceM = 0.0315;
  Numbers& rings = record.rings;
  double offM = 0.0;
  for (const glm::dvec3& point : seenPoints(record))
    offM = std::max(offM, kHalfPupilDistanceM * std::abs((rings[2] / point.z) - 1.0));
  const double shiftM = offM * search.dice.between(1.3, 2.0);
  const double inwardsM = search.dice.chance(0.5) ? shiftM : -shiftM;
  rings[0] += inwardsM;
  rings[4] -= inwardsM;
  rings[3] = rings[7] = std::max(rings[3], 5.0 * offM);
}

/// How hard the search for a nearer point tries; each is tried when the last has found nothing.
struct Strictness {
  double mostRatio;  ///< The logarithm of the two points' thicknesses, or brightnesses.
  double mostTurn;   ///< The sine.
  Clearance clearance;
  bool signs;  ///< Whether the variant decides which is thicker, brighter and higher.
};

bool tryNearer(Search& search, const Item& item, const Strictness& strict, Record& record) {
  constexpr int kPairsPerView = 3000;
  const Subject& subject = search.subject;
  const double sizeMm = subject.sizeMm();
  const double depthMm = 0.01 * item.level * sizeMm;
  const Similarity view = search.anyView();
  // Sizes are drawn as well as signs, or perspective would make "thicker" the larger difference.
  const double ratio = search.dice.between(0.3, 0.7) * strict.mostRatio;
  const auto hasSign = [&](double nearLessFar, unsigned bit) {
    return !strict.signs || nearLessFar == 0.0 || (nearLessFar > 0.0) == item.flips(bit);
  };
  // So small a difference in brightness may well have the other sign in the picture.
  const auto isDoubtful = [&](double brighter) {
    return strict.signs && brighter != 0.0 && std::abs(brighter) < 0.04;
  };
  for (int tried = 0; tried < kPairsPerView; ++tried) {
    const Node& near = subject.vessels.nodes[anyNode(search)];
    const Node& far = subject.vessels.nodes[anyNode(search)];
    const glm::dvec3 span = view.rotation * (far.ras - near.ras);
    const double lengthMm = glm::length(span);
    const double acrossMm = std::sqrt(std::max((lengthMm * lengthMm) - (depthMm * depthMm), 0.0));
    const double brighter = std::log(near.brightness / far.brightness);
    if (acrossMm < 0.15 * sizeMm || acrossMm > 0.4 * sizeMm ||
        std::abs(span.z + depthMm) > strict.mostTurn * acrossMm ||
        std::abs(span.y) >= 0.8 * std::abs(span.x) || (span.x < 0.0) != item.flips(0) ||
        !hasSign(-span.y, 1) || !hasSign(brighter, 3) || isDoubtful(brighter) ||
        std::abs(brighter) > strict.mostRatio || !isSite(subject, near) || !isSite(subject, far) ||
        !isSteep(subject, near, view) || !isSteep(subject, far, view))
      continue;
    const Similarity placed = viewSeparating(view, near, far, depthMm);
    const double thicker = std::log(seenWidth(placed, near) / seenWidth(placed, far));
    const glm::dvec2 middle(placed * subject.boxRas.centre());
    // Anatomy says little of depth if the nearer point is as often the more central one.
    const double inner = glm::dot(middle, seenAt(placed, near));
    if (!hasSign(thicker, 2) ||
        std::abs(std::abs(thicker) - ratio) >
            0.3 * strict.mostRatio + (strict.signs ? 0.0 : strict.mostRatio) ||
        (strict.signs && (inner > 0.0) != (item.seed % 2 == 0)) ||
        glm::length(middle / glm::dvec2(0.35, 0.22)) >
            (strict.signs ? 1.0 : 4.0) * sizeMm * placed.scale ||
        !areClear(subject, {&near, &far}, placed, strict.clearance))
      continue;
    if (strict.signs &&
        (crowdingAt(search, placed, near) > crowdingAt(search, placed, far)) != (item.seed % 4 < 2))
      continue;
    notePair(subject, placed, {&near, &far}, record);
    bringNear(search, record);
    unsettleRings(search, record);
    record.balanced = strict.signs && strict.clearance == Clearance::BothWays ? 1.0 : 0.0;
    return true;
  }
  return false;
}

}  // namespace

void placeNearer(Search& search, const Item& item, Record& record) {
  constexpr int kViews = 300;
  if (!item.step->perspective) search.focusRoom = kFocusRoom / kTraceOfPerspective;
  search.base = Similarity{search.focusRoom - kFocusRoom} * search.base;
  for (const Strictness& strict : {Strictness{0.12, 0.15, Clearance::BothWays, true},
                                   Strictness{0.3, 0.3, Clearance::BothWays, true},
                                   Strictness{0.5, 0.6, Clearance::BothWays, true},
                                   Strictness{0.3, 0.3, Clearance::Visible, true},
                                   Strictness{1.0, 0.6, Clearance::BothWays, false},
                                   Strictness{1.0, 1.0, Clearance::Visible, false}}) {
    for (int view = 0; view < kViews; ++view) {
      if (tryNearer(search, item, strict, record)) return;
    }
  }
  throwNoPoints(search, fmt::format("two visible points {:.3g}% apart in depth were", item.level));
}

}  // namespace vergence::study
