// The mistakes in a protocol that show without its data.
#include <fmt/format.h>

#include <algorithm>

#include "engine/core/error.h"
#include "engine/core/text.h"
#include "engine/io/read_options.h"
#include "engine/scene/scene_settings.h"
#include "engine/study/protocol.h"

namespace vergence::study {
namespace {

constexpr size_t kMostChoices = 9;
constexpr double kMostTrialsInBlock = 1e5;

/// A log has one line for each row, and does not keep outer blanks.
void checkLogged(const Protocol& protocol, const std::string& place, const std::string& text) {
  if (text.empty()) protocol.fail(place, "it is missing", "Give it one");
  if (text != trimmed(text) || std::ranges::any_of(text, [](unsigned char c) { return c < ' '; }))
    protocol.fail(place, "it has a line break, a tab or an outer blank", "Write it on one line");
}

template <class Entry>
void checkNames(const Protocol& protocol, const std::string& list,
                const std::vector<Entry>& entries) {
  std::set<std::string> seen;
  for (size_t i = 0; i < entries.size(); ++i) {
    const std::string& name = entries[i].name;
    if constexpr (std::is_same_v<Entry, Step>) {
      if (entries[i].kind == StepKind::Instructions || entries[i].kind == StepKind::Break) continue;
    }
    const std::string place = fmt::format("{}[{}].name", list, i);
    checkLogged(protocol, place, name);
    if (!seen.insert(name).second)
      protocol.fail(place, fmt::format("\"{}\" is taken", excerpt(name)), "Give each its own name");
  }
}

enum class Owner : uint8_t { Study, Stimulus, Condition };

void checkSettings(const Protocol& protocol, const std::string& place, const SettingValues& values,
                   Owner owner) {
  SceneSettings scene;
  ReadOptions reading;
  std::vector<Setting> declared = vergence::declare(scene);
  if (owner == Owner::Stimulus)
    std::ranges::copy(vergence::declare(reading), std::back_inserter(declared));
  for (const auto& [key, value] : values) {
    const std::string at = fmt::format("{}.{}", place, key);
    if (owner != Owner::Study && isDisplayKey(key)) {
      protocol.fail(at, "this describes the display, which is the same throughout",
                    "Give it to `study run`, and switch a condition's own \"stereo\" on or off");
    }
    try {
      assign(findSetting(declared, key), value);
    } catch (const UsageError& error) {
      protocol.fail(at, error.cause(), error.remedy());
    }
  }
}

template <class Entry>
void checkReferences(const Protocol& protocol, const std::string& place,
                     const std::vector<std::string>& names, const std::vector<Entry>& entries) {
  for (size_t i = 0; i < names.size(); ++i) {
    const std::string at = fmt::format("{}[{}]", place, i);
    if (std::ranges::count(names, names[i]) > 1)
      protocol.fail(at, "it is listed twice", "List it once, and raise \"repeats\"");
    if (std::ranges::count(entries, names[i], &Entry::name) > 0) continue;
    std::string known;
    for (const Entry& entry : entries) known += (known.empty() ? "" : ", ") + entry.name;
    protocol.fail(at, fmt::format("nothing is named \"{}\"", excerpt(names[i])),
                  known.empty() ? "Define it first" : "Choose among " + excerpt(known, 300));
  }
}

void checkLevels(const Protocol& protocol, const std::string& place, const Step& block) {
  const TaskInfo& task = infoOf(block.task);
  if (block.staircase && block.task != Task::Nearer && block.task != Task::Acuity) {
    protocol.fail(place + ".staircase", "this task cannot have one",
                  "Use it with nearer or acuity");
  }
  std::vector<double> levels = block.levels;
  if (block.staircase) levels = {block.staircase->start.valueOr(task.usualLevel)};
  if (task.usualLevel == 0.0) return;
  for (const double level : levels) {
    if (level > 0.0 && level <= task.mostLevel) continue;
    protocol.fail(
        place + (block.staircase ? ".staircase.start" : ".levels"),
        fmt::format("a level cannot be {}", level),
        fmt::format("Give more than 0 and at most {} {}", task.mostLevel, task.levelUnit));
  }
}

void checkBlock(const Protocol& protocol, const std::string& place, const Step& block) {
  checkReferences(protocol, place + ".stimuli", block.stimuli, protocol.stimuli);
  checkReferences(protocol, place + ".conditions", block.conditions, protocol.conditions);
  const size_t stimuli = protocol.stimuliOf(block).size();
  const size_t conditions = protocol.conditionsOf(block).size();
  if (!isScreening(block.task) && stimuli == 0)
    protocol.fail(place, "this task needs a stimulus", "Add one to \"stimuli\"");
  if (block.task == Task::Rating && protocol.conditionNamed(block.reference) == nullptr)
    protocol.fail(place + ".reference", "it names no condition", "Name the one to be shown first");
  if (block.task == Task::Preference && conditions < 2)
    protocol.fail(place + ".conditions", "a preference needs two", "Add a condition");
  checkLevels(protocol, place, block);
  const size_t cells = std::max<size_t>(stimuli, 1) * std::max<size_t>(block.levels.size(), 1) *
                       conditions * (block.task == Task::Preference ? conditions : 1);
  if (block.repeats * static_cast<double>(cells) > kMostTrialsInBlock)
    protocol.fail(place, "it has more trials than anyone could sit through", "Lower \"repeats\"");
}

void checkQuestions(const Protocol& protocol, const std::string& place, const Step& step) {
  if (step.form == Form::Own && step.questions.empty())
    protocol.fail(place, "it asks nothing", R"(Give it a "form" or "questions")");
  checkNames(protocol, place + ".questions", step.questions);
  for (size_t i = 0; i < step.questions.size(); ++i) {
    const Question& question = step.questions[i];
    const std::string at = fmt::format("{}.questions[{}]", place, i);
    if (question.text.empty()) protocol.fail(at + ".text", "it is missing", "Write the question");
    if (question.name.starts_with("ssq-") || question.name == "fms")
      protocol.fail(at + ".name", "it belongs to a standard form", "Give another name");
    if (question.choices.empty()) continue;
    if (!question.scale.automatic)
      protocol.fail(at, "it has both a scale and choices", "Keep one of them");
    const std::set<std::string> distinct(question.choices.begin(), question.choices.end());
    if (distinct.size() != question.choices.size() || distinct.size() > kMostChoices) {
      protocol.fail(at + ".choices", "there are too many, or two are the same",
                    fmt::format("Give up to {} different ones", kMostChoices));
    }
    for (const std::string& choice : question.choices)
      checkLogged(protocol, at + ".choices", choice);
  }
}

}  // namespace

void check(const Protocol& protocol) {
  checkSettings(protocol, "settings", protocol.settings, Owner::Study);
  checkNames(protocol, "stimuli", protocol.stimuli);
  checkNames(protocol, "conditions", protocol.conditions);
  checkNames(protocol, "steps", protocol.steps);
  for (size_t i = 0; i < protocol.stimuli.size(); ++i) {
    const std::string place = fmt::format("stimuli[{}]", i);
    if (protocol.stimuli[i].sources.empty())
      protocol.fail(place + ".source", "it is missing", "Name a file, a case or demo:NAME");
    checkSettings(protocol, place + ".settings", protocol.stimuli[i].settings, Owner::Stimulus);
  }
  for (size_t i = 0; i < protocol.conditions.size(); ++i) {
    checkSettings(protocol, fmt::format("conditions[{}].settings", i),
                  protocol.conditions[i].settings, Owner::Condition);
  }
  if (protocol.steps.empty()) protocol.fail("steps", "there are none", "Add a block of trials");
  for (size_t i = 0; i < protocol.steps.size(); ++i) {
    const Step& step = protocol.steps[i];
    const std::string place = fmt::format("steps[{}]", i);
    if (step.kind == StepKind::Block) checkBlock(protocol, place, step);
    if (step.kind == StepKind::Questionnaire) checkQuestions(protocol, place, step);
    if (step.kind == StepKind::Instructions && step.text.empty())
      protocol.fail(place + ".text", "it is missing", "Write what the page says");
  }
}

}  // namespace vergence::study
