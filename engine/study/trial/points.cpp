#include "engine/study/trial/points.h"

#include <fmt/format.h>

#include <algorithm>

#include "engine/core/error.h"

namespace vergence::study {
namespace {

// Lengths are shares of the subject's size.
constexpr double kRingRadius = 0.022;
constexpr double kArmLength = 0.11;

using Node = Vessels::Node;
using NodePair = std::array<const Node*, 2>;

/// What may lie on the line of sight through a point. The first is the same for near and far.
enum class Clearance : uint8_t { BothWays, Visible };

/// Calls `visit(other, behindMm, asideMm)` for the point of each link that is nearest to the line
/// of sight through a node, if that is within `marginMm` of the vessel there, until it returns
/// true.
template <class Visit>
bool anyInLine(const Vessels& vessels, const Node& node, const Similarity& roomFromRas,
               double marginMm, Visit visit) {
  const glm::dvec3 sight = glm::normalize(node.ras - inverse(roomFromRas).translation);
  const auto across = [&](const glm::dvec3& v) { return v - glm::dot(v, sight) * sight; };
  for (const Node& other : vessels.nodes) {
    const glm::dvec3 from = across(other.ras - node.ras);
    if (const double far = other.radiusMm + marginMm + other.longestLinkMm;
        glm::dot(from, from) > far * far)
      continue;
    for (const uint32_t next : other.neighbours) {
      const glm::dvec3 half = 0.5 * (vessels.nodes[next].ras - other.ras);
      const glm::dvec3 seen = across(half);
      const double share =
          std::clamp(-glm::dot(from, seen) / (glm::dot(seen, seen) + 1e-30), 0.0, 1.0);
      const double asideMm = glm::length(from + share * seen);
      if (asideMm <= other.radiusMm + marginMm &&
          visit(other, glm::dot(other.ras + share * half - node.ras, sight), asideMm))
        return true;
    }
  }
  return false;
}

bool isClear(const Subject& subject, const Node& node, const Similarity& roomFromRas,
             Clearance wanted) {
  const double slackMm = 0.008 * subject.sizeMm();
  const bool bothWays = wanted == Clearance::BothWays;
  return !anyInLine(subject.vessels, node, roomFromRas, bothWays ? node.radiusMm + slackMm : 0.0,
                    [&](const Node& other, double behindMm, double asideMm) {
                      // Its own vessel may run at a slant.
                      if (std::abs(behindMm) < node.radiusMm + other.radiusMm + slackMm + asideMm)
                        return false;
                      return bothWays || behindMm < 0.0 ||
                             (!node.opaque && other.brightness > 0.9 * node.brightness);
                    });
}

bool areClear(const Subject& subject, const NodePair& pair, const Similarity& roomFromRas,
              Clearance wanted) {
  return isClear(subject, *pair[0], roomFromRas, wanted) &&
         isClear(subject, *pair[1], roomFromRas, wanted);
}

/// In the middle of a vessel, and not a speck or a tip.
bool isSite(const Subject& subject, const Node& node) {
  return node.neighbours.size() >= 2 && node.radiusMm < kRingRadius * subject.sizeMm();
}

/// One that runs level in the picture shows no disparity.
bool isSteep(const Subject& subject, const Node& site, const Similarity& view) {
  const std::vector<Node>& nodes = subject.vessels.nodes;
  const glm::dvec3 along =
      view.rotation * (nodes[site.neighbours[0]].ras - nodes[site.neighbours[1]].ras);
  return std::abs(along.y) > 0.45 * std::abs(along.x);
}

uint32_t anyNode(Search& search) {
  return static_cast<uint32_t>(search.dice.below(search.subject.vessels.nodes.size()));
}

[[noreturn]] void throwNoPoints(const Search& search, std::string_view what) {
  throw Error(search.name, fmt::format("no {} found in this stimulus", what),
              "Check its window and its \"threshold\", or use a scan or a tree of vessels");
}

/// Where it is in the picture, as tangents.
glm::dvec2 seenAt(const Similarity& roomFromRas, const Node& node) {
  const glm::dvec3 room = roomFromRas * node.ras;
  return glm::dvec2(room) / -room.z;
}

double seenWidth(const Similarity& roomFromRas, const Node& node) {
  return 2.0 * node.radiusMm * roomFromRas.scale / glm::length(roomFromRas * node.ras);
}

/// How much vessel the picture has round a point.
double crowdingAt(const Subject& subject, const Similarity& roomFromRas, const Node& node) {
  const Similarity rasFromRoom = inverse(roomFromRas);
  const glm::dvec3 sight = glm::normalize(node.ras - rasFromRoom.translation);
  const double reach = 3.0 * kRingRadius * subject.sizeMm() * roomFromRas.scale / kFocusDistanceM;
  double sum = 0.0;
  for (const Node& other : subject.vessels.nodes) {
    const glm::dvec3 offset = other.ras - rasFromRoom.translation;
    const double along = glm::dot(offset, sight);
    if (glm::dot(offset, offset) < along * along * (1.0 + (reach * reach)))
      sum += other.brightness * other.radiusMm * other.longestLinkMm / (along * along);
  }
  return sum;
}

void notePair(const Subject& subject, const Similarity& roomFromRas, NodePair pair,
              Record& record) {
  if (seenAt(roomFromRas, *pair[0]).x > seenAt(roomFromRas, *pair[1]).x)
    std::swap(pair[0], pair[1]);
  record.placement = numbersOf(roomFromRas);
  glm::dvec2 distancesM(0.0);
  for (int i = 0; i < 2; ++i) {
    const Node& node = *pair.at(i);
    append(record.points, node.ras);
    distancesM[i] = -(roomFromRas * node.ras).z;
    record.thicknessArcmin[i] = 60.0 * glm::degrees(seenWidth(roomFromRas, node));
    record.brightness[i] = node.brightness;
    record.heightDegrees[i] = glm::degrees(std::atan(seenAt(roomFromRas, node).y));
  }
  record.depthMm = (distancesM.y - distancesM.x) / roomFromRas.scale;
  addRings(subject, 0.5 * (distancesM.x + distancesM.y), record);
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

/// To one eye alone, a near point is off its ring's middle one way, and a far one the other. So the
/// rings are moved further than that, together or apart by the toss of a coin.
void unsettleRings(Search& search, Record& record) {
  constexpr double kHalfPupilDistanceM = 0.0315;
  Numbers& rings = record.rings;
  const double offM =
      kHalfPupilDistanceM * 0.5 * std::abs(record.depthMm) * placementOf(record).scale / -rings[2];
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
    if (strict.signs && (crowdingAt(subject, placed, near) > crowdingAt(subject, placed, far)) !=
                            (item.seed % 4 < 2))
      continue;
    notePair(subject, placed, {&near, &far}, record);
    unsettleRings(search, record);
    record.balanced = strict.signs && strict.clearance == Clearance::BothWays ? 1.0 : 0.0;
    return true;
  }
  return false;
}

/// Two points, an arm's length to either side of a fork or a crossing.
struct Meeting {
  Similarity view;
  NodePair pair;

  /// All that its picture shows of them, in comparable units.
  std::array<double, 6> looks(double sizeMm) const {
    const glm::dvec2 a = seenAt(view, *pair[0]);
    const glm::dvec2 b = seenAt(view, *pair[1]);
    const double arm = kArmLength * sizeMm * view.scale / kFocusDistanceM;
    const glm::dvec2 widths =
        glm::log(glm::dvec2(seenWidth(view, *pair[0]), seenWidth(view, *pair[1])));
    const glm::dvec2 greys = glm::log(glm::dvec2(pair[0]->brightness, pair[1]->brightness));
    return {2.0 * glm::distance(a, b) / arm,
            0.25 * glm::length(a + b) / arm,
            widths.x + widths.y,
            std::abs(widths.x - widths.y),
            greys.x + greys.y,
            std::abs(greys.x - greys.y)};
  }
};

/// One node on each of the ways that lead an arm's length from `centre`.
std::vector<const Node*> armsOf(Search& search, uint32_t centre) {
  const Vessels& vessels = search.subject.vessels;
  const double armMm = kArmLength * search.subject.sizeMm();
  auto reached = vessels.within(centre, armMm);
  search.dice.shuffle(reached);
  std::vector<const Node*> ends;
  for (const auto& [index, pathMm] : reached) {
    const Node& node = vessels.nodes[index];
    if (pathMm > 0.7 * armMm && isSite(search.subject, node) &&
        std::ranges::all_of(
            ends, [&](const Node* end) { return glm::distance(end->ras, node.ras) > 0.6 * armMm; }))
      ends.push_back(&node);
  }
  return ends;
}

std::optional<Meeting> tryMeeting(Search& search, bool crossing, double leastGapMm,
                                  Clearance clearance) {
  const Subject& subject = search.subject;
  const std::vector<Node>& nodes = subject.vessels.nodes;
  const double armMm = kArmLength * subject.sizeMm();
  Meeting meeting{search.anyView(), {}};
  const uint32_t centre = anyNode(search);
  const std::vector<const Node*> arms = armsOf(search, centre);
  if (arms.size() < (crossing ? 1 : 3)) return std::nullopt;
  meeting.pair = {arms.front(), arms.back()};
  if (crossing) {
    const Node* behind = nullptr;
    anyInLine(
        subject.vessels, nodes[centre], meeting.view, nodes[centre].radiusMm,
        [&](const Node& other, double behindMm, double /*asideMm*/) {
          if (std::abs(behindMm) >= leastGapMm && (behind == nullptr || search.dice.chance(0.5)))
            behind = &other;
          return false;
        });
    if (behind == nullptr) return std::nullopt;
    const auto others = armsOf(search, static_cast<uint32_t>(behind - nodes.data()));
    if (others.empty()) return std::nullopt;
    meeting.pair[1] = others.front();
    // A fork's points are at most two arms apart along the vessels, and these more than five.
    for (const auto& [index, pathMm] :
         subject.vessels.within(static_cast<uint32_t>(arms.front() - nodes.data()), 5.0 * armMm)) {
      if (&nodes[index] == meeting.pair[1]) return std::nullopt;
    }
  }
  const double apart =
      glm::distance(seenAt(meeting.view, *meeting.pair[0]), seenAt(meeting.view, *meeting.pair[1]));
  if (apart * kFocusDistanceM < 3.5 * kRingRadius * subject.sizeMm() * meeting.view.scale ||
      !areClear(subject, meeting.pair, meeting.view, clearance))
    return std::nullopt;
  return meeting;
}

std::vector<Meeting> findMeetings(Search& search, bool crossing, double leastGapMm) {
  constexpr size_t kEnough = 16;
  constexpr int kTries = 3000;
  std::vector<Meeting> found;
  for (const Clearance clearance : {Clearance::BothWays, Clearance::Visible}) {
    for (int tried = 0; tried < kTries && found.size() < kEnough; ++tried) {
      if (auto meeting = tryMeeting(search, crossing, leastGapMm, clearance))
        found.push_back(*meeting);
    }
    if (found.size() >= kEnough / 4) break;
  }
  if (found.empty()) throwNoPoints(search, crossing ? "crossing was" : "fork was");
  return found;
}

}  // namespace

Similarity Search::anyView() {
  const glm::dvec3 degrees{dice.between(-1.0, 1.0), dice.between(-0.5, 0.5), 0.0};
  return about(kFocusRoom, rotationFromDegrees(turnDegrees * degrees)) * base;
}

void placeNearer(Search& search, const Item& item, Record& record) {
  constexpr int kViews = 300;
  for (const Strictness& strict : {Strictness{0.12, 0.15, Clearance::BothWays, true},
                                   Strictness{0.3, 0.3, Clearance::BothWays, true},
                                   Strictness{0.5, 0.6, Clearance::BothWays, true},
                                   Strictness{0.3, 0.3, Clearance::Visible, true},
                                   Strictness{1.0, 1.0, Clearance::Visible, false}}) {
    for (int view = 0; view < kViews; ++view) {
      if (tryNearer(search, item, strict, record)) return;
    }
  }
  throwNoPoints(search, fmt::format("two visible points {:.3g}% apart in depth were", item.level));
}

// The fork and the crossing that look most alike are found before it is asked which is to be shown.
void placeConnected(Search& search, const Item& item, Record& record) {
  const double sizeMm = search.subject.sizeMm();
  const std::vector<Meeting> forks = findMeetings(search, false, 0.0);
  const std::vector<Meeting> crossings = findMeetings(search, true, 0.01 * item.level * sizeMm);
  Meeting shown = forks.front();
  double least = HUGE_VAL;
  for (const Meeting& fork : forks) {
    for (const Meeting& crossing : crossings) {
      const auto a = fork.looks(sizeMm);
      const auto b = crossing.looks(sizeMm);
      double unlike = 0.0;
      for (size_t i = 0; i < a.size(); ++i) unlike = std::hypot(unlike, a.at(i) - b.at(i));
      if (unlike < least) shown = item.flips(0) ? crossing : fork;
      least = std::min(least, unlike);
    }
  }
  notePair(search.subject, shown.view, shown.pair, record);
  record.balanced = least < 0.5 ? 1.0 : 0.0;
}

void placeOne(Search& search, const std::function<bool(const glm::dvec3&)>& suits, Record& record) {
  constexpr int kTries = 2000;
  const Subject& subject = search.subject;
  for (const Clearance clearance : {Clearance::BothWays, Clearance::Visible}) {
    for (int tried = 0; tried < kTries; ++tried) {
      const Similarity view = search.anyView();
      const Node& node = subject.vessels.nodes[anyNode(search)];
      // Further from the ring's plane, it would be outside the ring for each eye.
      const double offM = std::abs((view * node.ras).z + kFocusDistanceM);
      if (offM > 0.25 * subject.sizeMm() * view.scale || !isSite(subject, node) ||
          !suits(node.ras) || !isClear(subject, node, view, clearance))
        continue;
      record.placement = numbersOf(view);
      append(record.points, node.ras);
      addRings(subject, kFocusDistanceM, record);
      return;
    }
  }
  throwNoPoints(search, "visible point was");
}

void addRings(const Subject& subject, double distanceM, Record& record) {
  const Similarity roomFromRas = placementOf(record);
  for (const glm::dvec3& point : pointsIn(record.points)) {
    const glm::dvec3 room = roomFromRas * point;
    append(record.rings, room * (distanceM / -room.z));
    record.rings.push_back(kRingRadius * subject.sizeMm() * roomFromRas.scale);
  }
}

}  // namespace vergence::study
