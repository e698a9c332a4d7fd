#include "engine/study/trial/sight.h"

namespace vergence::study {
namespace {

/// As a share of the subject's size.
constexpr double kArmLength = 0.11;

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

}  // namespace vergence::study
