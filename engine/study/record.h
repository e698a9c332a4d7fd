// One row of a study's log.
#pragma once

#include <cmath>
#include <string>
#include <vector>

#include "engine/core/view.h"

namespace vergence::study {

inline constexpr std::string_view kAnswered = "ok";
inline constexpr std::string_view kTimedOut = "timeout";
inline constexpr std::string_view kVoid = "void";
/// The task of a row that answers a questionnaire.
inline constexpr std::string_view kQuestionTask = "question";

using Numbers = std::vector<double>;

/// A trial or a question: what was shown, which is all that drawing it needs, and what was
/// answered. NaN is an empty cell. docs/study-data.md explains each column.
struct Record {
  std::string participant;
  double simulated = 0.0;
  double run = NAN;
  double row = NAN;
  std::string step;
  std::string task;
  double practice = 0.0;
  std::string stimulus;
  std::string condition;
  std::string first;
  double stereo = NAN;
  double parallax = NAN;
  double level = NAN;
  double staircase = NAN;
  std::string question;
  std::string truth;
  std::string answer;
  double value = NAN;
  double correct = NAN;
  double responseMs = NAN;
  double confidence = NAN;
  std::string device;

  double errorMm = NAN;
  double errorDepthMm = NAN;
  double targets = NAN;
  double hits = NAN;
  double falseAlarms = NAN;
  Numbers marks;

  double depthMm = NAN;
  double disparityArcsec = NAN;
  double disparityPx = NAN;
  double balanced = NAN;
  glm::dvec2 thicknessArcmin{NAN};  ///< These three are of the left and the right point.
  glm::dvec2 brightness{NAN};
  glm::dvec2 heightDegrees{NAN};

  double variant = NAN;
  double seed = NAN;
  Numbers placement;
  double perspective = NAN;  ///< The share that is left; NaN is all of it.
  Numbers points;
  Numbers rings;
  std::string display;
  Numbers eyePixels;
  Numbers views;
  Numbers firstViews;
  double frames = NAN;
  double droppedFrames = NAN;
  std::string dataHash;
  std::string version;
  std::string time;
  std::string status;
};

/// `roomFromRas`, as translation, rotation (x, y, z, w) and scale.
Numbers numbersOf(const Similarity& map);
Similarity placementOf(const Record& record);
/// For each, its pose as above, and then its four angles.
Numbers numbersOf(std::span<const View> views);
std::vector<View> viewsIn(const Numbers& numbers);
void append(Numbers& numbers, const glm::dvec3& point);
std::vector<glm::dvec3> pointsIn(const Numbers& numbers);

/// Each ends in a line feed, and has no other.
std::string csvHeader();
std::string csvLine(const Record& record);
/// A number as a cell.
std::string cellOf(double number);

/// The rows of a log, even after a spreadsheet has saved it. A last line that a crash has cut short
/// is left out. Throws an Error about `name` for any other damage.
std::vector<Record> parseLog(std::string_view bytes, const std::string& name);

}  // namespace vergence::study
