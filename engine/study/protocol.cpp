#include "engine/study/protocol.h"

#include <fmt/format.h>

#include <algorithm>

#include "engine/core/error.h"
#include "engine/core/text.h"

namespace vergence::study {
namespace {

const Condition& standardCondition() {
  static const Condition standard{"standard"};
  return standard;
}

TextField wordsField(std::string& words) {
  return {[&words] { return words; },
          [&words](std::string_view text) {
            words = text;
            return true;
          },
          "any text"};
}

NumberField countField(double& count, double least, double most) {
  return {count, {.least = least, .most = most, .whole = true}};
}

Setting nameSetting(std::string& name) {
  return {"name", "Name", wordsField(name), "What the log and the report call it."};
}

std::vector<Setting> declareDesign(Step& s) {
  const TextField levels{[&s] { return fmt::to_string(fmt::join(s.levels, ", ")); },
                         [&s](std::string_view text) {
                           const auto numbers = parseNumbers(text, ", ");
                           if (numbers) s.levels = *numbers;
                           return numbers.has_value();
                         },
                         "a list of numbers"};
  return {
      {"levels", "Levels", levels, "Each is shown equally often. Without any, the usual one is.",
       [&s] { return infoOf(s.task).usualLevel > 0.0 && !s.staircase; }},
      {"repeats", "Repeats", countField(s.repeats, 1, 1000),
       "Of each stimulus, condition and level. An even number balances the answers exactly.",
       [&s] { return !s.staircase; }},
      {"order", "Order",
       ChoiceField(
           s.order,
           {{"shuffled", "All mixed"}, {"williams", "Williams square"}, {"fixed", "As listed"}}),
       "Of the conditions. Unless they are mixed, each has its trials in one run."},
      {"practice", "Practice", &s.practice,
       "Says whether each answer was right, and keeps the block out of the analysis."},
      {"confidence", "Ask for confidence", &s.confidence, "From 1 to 5, after each answer.",
       [&s] { return s.task != Task::Polyps; }},
      {"turn", "Turn up to", NumberField(s.turnDegrees, {0, 60, "degrees"}),
       "Each trial's view is turned at random, this far sideways and half as far up or down.",
       [&s] { return !isScreening(s.task) && s.task != Task::Polyps; }},
      {"perspective", "Keep perspective", &s.perspective,
       "Nearer vessels then look larger, which one eye alone can learn to use.",
       [&s] { return s.task == Task::Nearer; }},
      {"pause", "Pause", NumberField(s.pauseS, {0, 10, "s"}), "The blank before each trial."},
      {"exposure", "Shown for", NumberField(s.exposureS, {0, 60, "s"}),
       "The picture then goes, and the question stays. With 0, both stay.",
       [&s] { return !infoOf(s.task).choices.empty(); }},
      {"time_limit", "Time limit", NumberField(s.timeLimitS, {0, 3600, "s", true}),
       "A trial with no answer by then counts as wrong. 0 is no limit."},
      {"break_every", "Break every", countField(s.breakEvery, 0, 1000),
       "So many trials. 0 is never."},
      {"sickness_every", "Sickness every", countField(s.sicknessEvery, 0, 1000),
       "Asks for a rating from 0 to 20 after so many trials. 0 is never."},
      {"test", "Test",
       ChoiceField(s.test, {{"auto", "Automatic"}, {"anova", "ANOVA"}, {"friedman", "Friedman"}}),
       "How conditions are compared. Automatic is Friedman for ranks, and ANOVA for the rest."}};
}

}  // namespace

std::vector<Option> Question::options() const {
  if (!scale.automatic)
    return scaleOf(static_cast<int>(scale.chosen.x), static_cast<int>(scale.chosen.y));
  std::vector<Option> all;
  all.reserve(choices.size());
  for (const std::string& choice : choices) all.push_back({choice, choice});
  return all;
}

void Protocol::fail(const std::string& place, std::string_view cause,
                    std::string_view remedy) const {
  // What is missing is looked for where it belongs.
  std::string known = place;
  while (!known.empty() && !lines.contains(known)) known.pop_back();
  const std::string line = known.empty() ? "" : fmt::format("line {}, ", lines.at(known));
  throw Error(file, fmt::format("{}{}: {}", line, excerpt(place), cause), remedy);
}

const Stimulus* Protocol::stimulusNamed(std::string_view name) const {
  const auto found = std::ranges::find(stimuli, name, &Stimulus::name);
  return found != stimuli.end() ? &*found : nullptr;
}

const Condition* Protocol::conditionNamed(std::string_view name) const {
  const auto found = std::ranges::find(conditions, name, &Condition::name);
  if (found != conditions.end()) return &*found;
  return name == standardCondition().name ? &standardCondition() : nullptr;
}

std::vector<const Stimulus*> Protocol::stimuliOf(const Step& block) const {
  std::vector<const Stimulus*> used;
  if (block.kind != StepKind::Block || isScreening(block.task)) return used;
  for (const Stimulus& one : stimuli) {
    if (block.stimuli.empty() || std::ranges::count(block.stimuli, one.name) > 0)
      used.push_back(&one);
  }
  return used;
}

std::vector<const Condition*> Protocol::conditionsOf(const Step& block) const {
  std::vector<const Condition*> used(block.conditions.size());
  std::ranges::transform(block.conditions, used.begin(),
                         [&](const std::string& name) { return conditionNamed(name); });
  for (const Condition& one : conditions) {
    const bool isReference = block.task == Task::Rating && one.name == block.reference;
    if (block.conditions.empty() && !isScreening(block.task) && !isReference) used.push_back(&one);
  }
  if (used.empty()) used.push_back(conditionNamed(standardCondition().name));
  return used;
}

bool isDisplayKey(std::string_view key) {
  return key == "stereo" || key == "stereo.swap_eyes" || key == "stereo.squeeze";
}

std::vector<Setting> declare(Protocol& protocol) {
  return {{"title", "Title", wordsField(protocol.title), "Of the report."},
          {"seed", "Seed", countField(protocol.seed, 0, 1e9),
           "With a participant's id, it decides every order and every picture."}};
}

std::vector<Setting> declare(Stimulus& stimulus) {
  return {nameSetting(stimulus.name),
          {"from", "Seen from",
           ChoiceField(stimulus.from, {{"auto", "Automatic"},
                                       {"front", "Front"},
                                       {"back", "Back"},
                                       {"left", "Left"},
                                       {"right", "Right"},
                                       {"above", "Above"},
                                       {"below", "Below"}}),
           "Tasks with a right answer show it from there and from opposite, equally often."},
          {"zoom", "Zoom", NumberField(stimulus.zoom, {0.2, 5, "", true}), "At 1 it just fits."},
          {"threshold", "Vessels above", NumberField(stimulus.threshold, {0.01, 0.99}),
           "The share of the window from which a scan's voxels count as vessel."},
          {"midline", "Midline", NumberField(stimulus.midlineMm, {-1e6, 1e6, "mm"}),
           "The x that parts left from right. Automatic is the middle of the data."},
          {"ringed", "Ring its features", &stimulus.ringed, "When asking for their side.",
           [&stimulus] { return !stimulus.features.empty(); }}};
}

std::vector<Setting> declare(Condition& condition) {
  return {nameSetting(condition.name),
          {"stereo", "Stereo", &condition.stereo, "Without it, both eyes see one picture."},
          {"parallax", "Head parallax", &condition.parallax,
           "Without it, the scene moves along with the head. Only a headset tracks the head."}};
}

std::vector<Setting> declare(ObserverModel& model) {
  return {{"accuracy", "Accuracy", NumberField(model.accuracy, {0.01, 0.99}),
           "The share of right answers, unless there is a threshold."},
          {"threshold", "Threshold", NumberField(model.threshold, {0.01, 3600, "", true}),
           "The level at which 80.35% of answers are right."},
          {"rating", "Rating", NumberField(model.rating, {1, 7}), "It decides preferences too."},
          {"seconds", "Response time", NumberField(model.seconds, {0.1, 60, "s", true}),
           "The median."}};
}

std::vector<Setting> declare(Question& question) {
  return {nameSetting(question.name),
          {"text", "Question", wordsField(question.text), "As it is asked."},
          {"scale", "Scale",
           NumberField(question.scale, {.most = 20, .ascending = true, .whole = true}),
           "Its two ends. With neither a scale nor choices, the answer is typed."}};
}

std::vector<Setting> declare(StaircaseRule& rule) {
  return {
      {"start", "Start", NumberField(rule.start, {0.01, 3600, "", true}),
       "The first level. Automatic is twice the task's usual one."},
      {"step", "Step up", NumberField(rule.step, {1.05, 4, "times"}), "After a wrong answer."},
      {"down", "Down after", countField(rule.down, 1, 4), "So many right answers in a row."},
      {"ratio", "Step ratio", NumberField(rule.ratio, {0.1, 1}),
       "The step down over the step up, in logarithms. Automatic suits the rule."},
      {"reversals", "Reversals", countField(rule.reversals, 4, 200), "It ends after so many,"},
      {"most_trials", "Most trials", countField(rule.mostTrials, 4, 2000), "or after these."},
      {"count", "Staircases", countField(rule.count, 1, 8), "For each condition, interleaved."}};
}

std::vector<Setting> declare(Step& step) {
  const auto is = [&step](StepKind kind) { return [&step, kind] { return step.kind == kind; }; };
  std::vector<Setting> all{
      {"kind", "Kind",
       ChoiceField(step.kind, {{"instructions", "Instructions"},
                               {"block", "Block of trials"},
                               {"break", "Break"},
                               {"questionnaire", "Questionnaire"}}),
       "What happens in this step."},
      nameSetting(step.name),
      {"task", "Task", ChoiceField(step.task, optionsOf(tasks())), "What is asked.",
       is(StepKind::Block)},
      {"form", "Form",
       ChoiceField(step.form, {{"own", "Own questions"},
                               {"ssq", "Simulator sickness (SSQ)"},
                               {"fms", "Sickness, 0 to 20"}}),
       "A standard one, before any questions of your own.", is(StepKind::Questionnaire)},
      {"text", "Text", wordsField(step.text), "What the page says. In a block, the question.",
       [&step] { return step.kind != StepKind::Questionnaire; }},
      {"seconds", "At least", NumberField(step.seconds, {0, 3600, "s", true}),
       "It cannot be ended sooner.", is(StepKind::Break)},
      {"reference", "Reference", wordsField(step.reference), "The condition that is shown first.",
       [&step] { return step.kind == StepKind::Block && step.task == Task::Rating; }}};
  for (Setting setting : declareDesign(step)) {
    setting.applies = [&step, own = setting.applies] {
      return step.kind == StepKind::Block && own();
    };
    all.push_back(std::move(setting));
  }
  return all;
}

}  // namespace vergence::study
