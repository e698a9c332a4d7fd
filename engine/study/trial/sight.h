// How nodes look from a view: what the searches for points share.
#pragma once

#include <algorithm>

#include "engine/study/trial/points.h"

namespace vergence::study {

/// As a share of the subject's size.
inline constexpr double kRingRadius = 0.022;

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
             Clearance wanted);
bool areClear(const Subject& subject, const NodePair& pair, const Similarity& roomFromRas,
              Clearance wanted);
/// In the middle of a vessel, and not a speck or a tip.
bool isSite(const Subject& subject, const Node& node);
uint32_t anyNode(Search& search);
[[noreturn]] void throwNoPoints(const Search& search, std::string_view what);

/// Where it is in the picture, as tangents.
glm::dvec2 seenAt(const Similarity& roomFromRas, const Node& node);
double seenWidth(const Similarity& roomFromRas, const Node& node);
/// Logs the view, both points from left to right, how they look, and their rings.
void notePair(const Subject& subject, const Similarity& roomFromRas, NodePair pair, Record& record);

}  // namespace vergence::study
