#include "engine/study/simulation.h"

#include <fmt/format.h>

#include <algorithm>

#include "engine/study/analysis/measures.h"

namespace vergence::study {
namespace {

class Observer {
 public:
  Observer(ObserverKind kind, uint32_t seed)
      : kind_(kind),
        dice_(~uint64_t{seed}),
        skill_(0.25 * dice_.normal()),
        haste_(0.2 * dice_.normal()) {}

  void answer(const Item& item, const Subject& subject, Record& record) {
    record.device = "model";
    record.status = kAnswered;
    if (item.kind == Item::Kind::Question) {
      answerQuestion(item, record);
      return;
    }
    const Step& block = *item.step;
    const double seconds =
        item.condition->model.seconds * std::exp((0.3 * dice_.normal()) - haste_);
    if (block.timeLimitS > 0.0 && seconds > block.timeLimitS && block.task != Task::Polyps) {
      record.status = kTimedOut;
      return;
    }
    record.responseMs = std::round(1e3 * seconds);
    const double right = chanceOfRight(item);
    if (block.confidence)
      record.confidence = std::clamp(std::round((8.0 * right) - 3.0 + dice_.normal()), 1.0, 5.0);
    if (isForcedChoice(block.task)) {
      const bool second = record.truth == choicesOf(item).back().name;
      choose(record, item,
             (kind_ == ObserverKind::Flat ? flatChoice(record) : dice_.chance(right) == second)
                 ? 1
                 : 0);
    } else if (block.task == Task::Rating) {
      choose(record, item,
             static_cast<size_t>(std::clamp(liking(*item.condition), 1.0, 7.0) - 0.5));
    } else if (block.task == Task::Preference) {
      const double first = liking(*item.first);
      choose(record, item, liking(*item.condition) > first ? 1 : 0);
    } else if (block.task == Task::Crosstalk) {
      choose(record, item, dice_.below(2));
    } else {
      point(item, subject, record);
    }
  }

 private:
  /// People differ, and not by the same in each condition.
  double skillIn(const Condition& condition) {
    const auto [entry, fresh] = knacks_.try_emplace(&condition);
    if (fresh) entry->second = 0.15 * dice_.normal();
    return skill_ + entry->second;
  }

  double chanceOfRight(const Item& item) {
    const ObserverModel& model = item.condition->model;
    const double skill = skillIn(*item.condition);
    if (item.step->task == Task::Eyes) return 1.0;
    if (item.level > 0.0 && (!model.threshold.automatic || item.step->staircase)) {
      const double threshold = model.threshold.valueOr(0.5 * infoOf(item.step->task).usualLevel);
      return Psychometric{threshold * std::exp(-skill)}.at(item.level);
    }
    return 1.0 / (1.0 + (std::exp(-skill) * (1.0 - model.accuracy) / model.accuracy));
  }

  double liking(const Condition& condition) {
    const double usual = condition.model.rating + (2.0 * skillIn(condition));
    return usual + dice_.normal();
  }

  /// Whether it takes the right point.
  bool flatChoice(const Record& record) {
    const auto vote = [](const glm::dvec2& cue) { return glm::sign(cue.y - cue.x); };
    const double votes =
        vote(record.thicknessArcmin) + vote(record.brightness) - vote(record.heightDegrees);
    return std::abs(votes) > 0.0 ? votes > 0.0 : dice_.chance(0.5);
  }

  void point(const Item& item, const Subject& subject, Record& record) {
    if (item.step->task == Task::Reach) {
      const double percent =
          item.condition->model.threshold.valueOr(item.level) * std::exp(-skillIn(*item.condition));
      // 80.35% of a 3D Gaussian lies within this many deviations.
      constexpr double kDeviations = 2.164;
      const glm::dvec3 slip{dice_.normal(), dice_.normal(), dice_.normal()};
      append(record.marks, pointsIn(record.points).at(0) +
                               slip * (0.01 * percent * subject.sizeMm() / kDeviations));
      return;
    }
    for (const Ball& polyp : subject.features) {
      if (dice_.chance(chanceOfRight(item))) append(record.marks, polyp.centre);
    }
  }

  void answerQuestion(const Item& item, Record& record) {
    const size_t count = choicesOf(item).size();
    const bool sickness = item.question.name == "fms" || item.question.name.starts_with("ssq-");
    if (count == 0) {
      record.answer = "simulated";
    } else {
      choose(record, item, sickness ? static_cast<size_t>(dice_.chance(0.15)) : dice_.below(count));
    }
  }

  ObserverKind kind_;
  Dice dice_;
  double skill_;
  double haste_;
  std::map<const Condition*, double> knacks_;
};

}  // namespace

void observe(Schedule& schedule, Stimuli& stimuli, ObserverKind kind, uint32_t seed, bool placed,
             const std::function<void(Record&)>& take) {
  Observer observer(kind, seed);
  while (const Item* item = schedule.current()) {
    if (item->kind == Item::Kind::Page) {
      schedule.advance();
      continue;
    }
    const Subject& subject = stimuli.of(item->stimulus).subject;
    Record record = placed || item->step->task == Task::Reach
                        ? layOut(*item, subject, kUsualHalfSizeM)
                        : recordOf(*item, subject);
    record.display = "none";
    observer.answer(*item, subject, record);
    score(record, *item, subject);
    take(record);
    schedule.advance(outcomeOf(record));
  }
}

std::vector<Power> estimatePower(const Protocol& protocol, Stimuli& stimuli, int participants,
                                 int studies, Progress& progress) {
  std::vector<Power> powers;
  Results results{protocol, {}};
  for (int study = 0; study < studies; ++study) {
    progress.report(static_cast<double>(study) / studies, "Estimating power");
    results.sittings.assign(participants, {});
    for (int number = 1; number <= participants; ++number) {
      const uint32_t seed = seedFor(protocol, fmt::format("{} of {}", number, study));
      Schedule schedule(protocol, number, seed);
      observe(schedule, stimuli, ObserverKind::Model, seed, false,
              [&](Record& record) { results.sittings[number - 1].records.push_back(record); });
    }
    for (const Measure& measure : measuresOf(results, false)) {
      if (!measure.overall || measure.step == kSicknessStep) continue;
      auto power = std::ranges::find_if(powers, [&](const Power& one) {
        return one.step == measure.step && one.measure == measure.name;
      });
      if (power == powers.end()) power = powers.insert(power, {measure.step, measure.name});
      power->share += measure.overall->p < 0.05 ? 1.0 : 0.0;
    }
  }
  for (Power& power : powers) power.share /= studies;
  return powers;
}

}  // namespace vergence::study
