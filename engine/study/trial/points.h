// Finds points on vessels that only depth tells apart; docs/study-method.md says how.
#pragma once

#include "engine/study/trial/layout.h"

namespace vergence::study {

struct Search {
  const Subject& subject;
  Similarity base;
  double turnDegrees = 0.0;
  Dice dice;
  std::string name;
  glm::dvec3 focusRoom = kFocusRoom;

  /// The base, turned at random.
  Similarity anyView();
};

/// Each sets the record's placement, points and rings, or throws Error.
void placeNearer(Search& search, const Item& item, Record& record);
void placeConnected(Search& search, const Item& item, Record& record);
void placeOne(Search& search, const std::function<bool(const glm::dvec3&)>& suits, Record& record);

/// A ring on the line of sight to each point. All lie in one plane, and are of one size.
void addRings(const Subject& subject, double distanceM, Record& record);

}  // namespace vergence::study
