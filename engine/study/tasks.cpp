#include "engine/study/tasks.h"

#include <fmt/format.h>

namespace vergence::study {

std::vector<Option> scaleOf(int least, int most) {
  std::vector<Option> options;
  for (int value = least; value <= most; ++value)
    options.push_back({std::to_string(value), std::to_string(value)});
  return options;
}

std::optional<Task> taskNamed(std::string_view name) {
  for (const TaskInfo& task : tasks()) {
    if (task.option.name == name) return static_cast<Task>(&task - tasks().data());
  }
  return std::nullopt;
}

std::span<const TaskInfo> tasks() {
  static const std::vector<TaskInfo> all = [] {
    const std::vector<Option> sides{{"left", "Left"}, {"right", "Right"}};
    const std::string ofSize = "% of the size";
    std::vector<Option> greys = scaleOf(1, kCrosstalkSteps.size());
    for (size_t i = 0; i < greys.size(); ++i) greys[i].name = fmt::to_string(kCrosstalkSteps.at(i));
    return std::vector<TaskInfo>{
        {{"facing", "Facing", "Whether the patient faces the viewer."},
         "Is it facing towards you, or away?",
         {{"towards", "Towards"}, {"away", "Away"}}},
        {{"side", "Which side", "On which of the patient's sides a feature or a ring lies."},
         "On which side of the patient is it?",
         {{"left", "Their left"}, {"right", "Their right"}}},
        {{"nearer", "Nearer point", "Which of two ringed vessels is nearer, by the level."},
         "Which ringed vessel is nearer?",
         sides,
         8.0,
         ofSize,
         30.0},
        {{"connected", "Connected", "Whether two vessels join, or cross at least the level apart."},
         "Do the ringed vessels join, or only cross?",
         {{"join", "Join"}, {"cross", "Cross"}},
         4.0,
         ofSize,
         20.0},
        {{"reach", "Reach", "Put a ball on a ringed vessel, to within the level."},
         "Put the ball on the ringed vessel, and click. At a desk, the wheel sets its depth.",
         {},
         3.0,
         ofSize,
         30.0},
        {{"rating", "Rating", "Seven points, against a reference that is shown first."},
         "It shows the layout as well as the reference. 1: strongly disagree, 7: strongly agree",
         scaleOf(1, 7)},
        {{"preference", "Preference", "Each pair of conditions, in both orders."},
         "Which picture showed depth better?",
         {{"first", "First"}, {"second", "Second"}}},
        {{"polyps", "Find the polyps", "A flight out and back, during which polyps are marked."},
         "Point at each polyp, and click.",
         {}},
        {{"acuity", "Stereo acuity", "Two patches of random dots, the level apart in disparity."},
         "Which patch of dots is nearer?",
         sides,
         200.0,
         "arcsec",
         3600.0},
        {{"eyes", "Eye check", "Whether each eye sees its own picture."},
         "On which side is the brighter square?",
         sides},
        {{"crosstalk", "Crosstalk", "How much of one eye's white the other eye sees."},
         "Which square is as bright as the long bar?",
         greys}};
  }();
  return all;
}

}  // namespace vergence::study
