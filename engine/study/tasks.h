#pragma once

#include "engine/core/setting.h"

namespace vergence::study {

/// In the order of `tasks()`.
enum class Task : uint8_t {
  Facing,
  Side,
  Nearer,
  Connected,
  Reach,
  Rating,
  Preference,
  Polyps,
  Acuity,
  Eyes,
  Crosstalk
};

struct TaskInfo {
  Option option;
  std::string question;
  /// Logs hold their names. A task without any is answered by pointing.
  std::vector<Option> choices;
  double usualLevel = 0.0;  ///< 0 if it has no levels.
  std::string levelUnit{};
  double mostLevel = 0.0;
};

std::span<const TaskInfo> tasks();

inline const TaskInfo& infoOf(Task task) {
  return tasks()[static_cast<size_t>(task)];
}

std::optional<Task> taskNamed(std::string_view name);

/// Whether it shows a pattern of its own rather than a stimulus.
inline bool isScreening(Task task) {
  return task >= Task::Acuity;
}

/// Whether each trial shows two conditions, one after the other.
inline bool compares(Task task) {
  return task == Task::Rating || task == Task::Preference;
}

/// Whether one of two answers is right.
inline bool isForcedChoice(Task task) {
  return infoOf(task).choices.size() == 2 && task != Task::Preference;
}

/// Which eye a check of one eye is for, with 0 for the left, by the trial's variant.
inline size_t openEyeOf(Task task, unsigned variant) {
  return (task == Task::Eyes ? variant >> 1U : variant) & 1U;
}

/// The whole numbers from `least` to `most`.
std::vector<Option> scaleOf(int least, int most);

/// The greys that the crosstalk task offers, in percent of white's light.
inline constexpr std::array<double, 7> kCrosstalkSteps{0.0, 0.5, 1.0, 2.0, 4.0, 8.0, 16.0};

}  // namespace vergence::study
