// A study as plain values. `declare` explains each field, and docs/protocols.md the file.
#pragma once

#include <filesystem>

#include "engine/core/space.h"
#include "engine/study/tasks.h"

namespace vergence::study {

struct Stimulus {
  std::string name;
  std::vector<std::string> sources{};
  SettingValues settings{};
  std::vector<Ball> features{};
  size_t from = 0;  ///< 0 is automatic; the rest count `Side` from 1.
  double zoom = 1.0;
  double threshold = 0.3;
  Automatic<double> midlineMm{};
  bool ringed = false;
};

/// What `study simulate` assumes of people in a condition.
struct ObserverModel {
  double accuracy = 0.75;
  Automatic<double> threshold{true, 5.0};
  double rating = 4.0;
  double seconds = 1.5;
};

struct Condition {
  std::string name;
  SettingValues settings{};
  bool stereo = true;
  bool parallax = true;
  ObserverModel model{};
};

struct Question {
  std::string name;
  std::string text{};
  std::vector<std::string> choices{};
  Automatic<glm::dvec2> scale{true, {1.0, 7.0}};

  /// None if it is answered in words.
  std::vector<Option> options() const;
};

struct StaircaseRule {
  Automatic<double> start{true, 10.0};
  double step = 1.6;
  double down = 2.0;
  Automatic<double> ratio{true, 0.5488};
  double reversals = 16.0;
  double mostTrials = 100.0;
  double count = 1.0;
};

enum class StepKind : uint8_t { Instructions, Block, Break, Questionnaire };
enum class Order : uint8_t { Shuffled, Williams, Fixed };
enum class Form : uint8_t { Own, Ssq, Fms };
enum class TestChoice : uint8_t { Automatic, Anova, Friedman };

struct Step {
  StepKind kind = StepKind::Instructions;
  Form form = Form::Own;
  Task task = Task::Nearer;
  Order order = Order::Shuffled;
  TestChoice test = TestChoice::Automatic;
  bool practice = false;
  bool confidence = false;
  bool perspective = false;
  std::string name{};
  std::string text{};
  double seconds = 0.0;
  std::vector<Question> questions{};

  std::vector<std::string> stimuli{};
  std::vector<std::string> conditions{};
  std::string reference{};
  std::vector<double> levels{};
  std::optional<StaircaseRule> staircase{};
  double repeats = 2.0;
  double turnDegrees = 15.0;
  double pauseS = 0.5;
  double exposureS = 0.0;
  double timeLimitS = 0.0;
  double breakEvery = 0.0;
  double sicknessEvery = 0.0;
};

struct Protocol {
  std::string file{};  ///< As messages should name it.
  std::string title{};
  double seed = 1.0;
  SettingValues settings{};
  std::vector<Stimulus> stimuli{};
  std::vector<Condition> conditions{};
  std::vector<Step> steps{};
  std::vector<std::string> warnings{};
  std::map<std::string, size_t> lines{};  ///< In the file, by places such as "steps[2].task".

  /// Throws an Error that names the file, the place and its line.
  [[noreturn]] void fail(const std::string& place, std::string_view cause,
                         std::string_view remedy) const;

  /// Null if there is none of that name.
  const Stimulus* stimulusNamed(std::string_view name) const;
  const Condition* conditionNamed(std::string_view name) const;
  /// Those that a block names, or else all. Screening has no stimuli, and by itself one condition.
  std::vector<const Stimulus*> stimuliOf(const Step& block) const;
  std::vector<const Condition*> conditionsOf(const Step& block) const;
};

/// Their plain fields, from which both the file's keys and the panel's widgets come.
std::vector<Setting> declare(Protocol& protocol);
std::vector<Setting> declare(Stimulus& stimulus);
std::vector<Setting> declare(Condition& condition);
std::vector<Setting> declare(ObserverModel& model);
std::vector<Setting> declare(Question& question);
std::vector<Setting> declare(StaircaseRule& rule);
std::vector<Setting> declare(Step& step);

/// Throws Error at the first mistake that shows without the data.
void check(const Protocol& protocol);

/// Whether a key describes the display, which is the same in all conditions.
bool isDisplayKey(std::string_view key);

}  // namespace vergence::study
