#include <fmt/format.h>

#include "engine/core/error.h"
#include "engine/study/trial/sight.h"

namespace vergence::study {

bool isClear(const Subject& subject, const Node& node, const Similarity& roomFromRas,
             Clearance wanted) {
  const double slackMm = 0.008 * subject.sizeMm();
  const bool bothWays = wanted == Clearance::BothWays;
  // A ring must show one vessel, with its edges.
  if (bothWays && node.radiusMm > 0.55 * kRingRadius * subject.sizeMm()) return false;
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

bool isSite(const Subject& subject, const Node& node) {
  return node.neighbours.size() >= 2 && node.radiusMm < kRingRadius * subject.sizeMm();
}

uint32_t anyNode(Search& search) {
  return static_cast<uint32_t>(search.dice.below(search.subject.vessels.nodes.size()));
}

void throwNoPoints(const Search& search, std::string_view what) {
  throw Error(search.name, fmt::format("no {} found in this stimulus", what),
              "Check its window and its \"threshold\", or use a scan or a tree of vessels");
}

glm::dvec2 seenAt(const Similarity& roomFromRas, const Node& node) {
  const glm::dvec3 room = roomFromRas * node.ras;
  return glm::dvec2(room) / -room.z;
}

double seenWidth(const Similarity& roomFromRas, const Node& node) {
  return 2.0 * node.radiusMm * roomFromRas.scale / glm::length(roomFromRas * node.ras);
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

Similarity Search::anyView() {
  const glm::dvec3 degrees{dice.between(-1.0, 1.0), dice.between(-0.5, 0.5), 0.0};
  return about(focusRoom, rotationFromDegrees(turnDegrees * degrees)) * base;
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
