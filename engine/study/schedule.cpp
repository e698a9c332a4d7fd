#include "engine/study/schedule.h"

#include <algorithm>
#include <numeric>

namespace vergence::study {
namespace {

constexpr unsigned kVariants = 16;

Item pageOf(const Step& step, const std::string& text, double seconds = 0.0) {
  return {.step = &step,
          .question = {.name = "", .text = text.empty() ? "Take a break." : text},
          .seconds = seconds};
}

}  // namespace

Schedule::Schedule(const Protocol& protocol, int number, uint64_t seed)
    : protocol_(protocol), number_(number), dice_(seed) {
  fill();
}

void Schedule::advance(Outcome outcome) {
  const Item done = std::move(waiting_.front());
  waiting_.pop_front();
  if (done.kind == Item::Kind::Trial) {
    Run& run = runs_.front();
    const auto track = std::ranges::find_if(run.tracks, [&](const Track& one) {
      return one.item.condition == done.condition && one.item.staircase == done.staircase;
    });
    if (outcome != Outcome::Void) {
      ++trialsDone_;
      if (track != run.tracks.end()) track->staircase.record(outcome == Outcome::Right);
    } else if (track == run.tracks.end()) {
      run.trials.insert(run.trials.begin(), done);
    }
  }
  fill();
}

void Schedule::repeatInstructions() {
  // A page that is waiting may be among them.
  if (!waiting_.empty() && waiting_.front().step->kind == StepKind::Instructions)
    waiting_.pop_front();
  if (waiting_.empty() || waiting_.front().step->kind == StepKind::Block)
    waiting_.insert(waiting_.begin(), instructions_.begin(), instructions_.end());
}

void Schedule::fill() {
  while (waiting_.empty() && (!runs_.empty() || nextStep_ < protocol_.steps.size())) {
    if (runs_.empty()) {
      begin(protocol_.steps[nextStep_++]);
    } else if (std::optional<Item> trial = nextTrial(runs_.front())) {
      deal(std::move(*trial));
    } else {
      runs_.pop_front();
    }
  }
}

void Schedule::deal(Item trial) {
  const Step& block = *trial.step;
  const bool fresh = std::exchange(pausedAfter_, trialsDone_) != trialsDone_;
  const auto due = [&](double every) {
    return fresh && every > 0.0 && trialsDone_ % static_cast<size_t>(every) == 0;
  };
  if (due(block.sicknessEvery))
    waiting_.push_back({Item::Kind::Question, &block, sicknessQuestion()});
  if (due(block.breakEvery)) waiting_.push_back(pageOf(block, ""));
  trial.seed = static_cast<uint32_t>(dice_.bits() >> 33U);
  waiting_.push_back(std::move(trial));
}

void Schedule::begin(const Step& step) {
  trialsDone_ = mostTrials_ = pausedAfter_ = 0;
  blockSeed_ = dice_.bits();
  if (step.kind == StepKind::Instructions && std::exchange(instructionsSpent_, false))
    instructions_.clear();
  if (step.kind == StepKind::Block && !step.practice) instructionsSpent_ = true;
  if (step.kind == StepKind::Questionnaire) {
    for (Question& question : questionsOf(step))
      waiting_.push_back({Item::Kind::Question, &step, std::move(question)});
  } else if (step.kind != StepKind::Block) {
    waiting_.push_back(pageOf(step, step.text, step.kind == StepKind::Break ? step.seconds : 0.0));
    if (step.kind == StepKind::Instructions) instructions_.push_back(waiting_.back());
  } else if (const auto conditions = protocol_.conditionsOf(step); step.order == Order::Shuffled) {
    plan(step, conditions);
  } else {
    std::vector<size_t> order(conditions.size());
    std::iota(order.begin(), order.end(), 0);
    if (step.order == Order::Williams) {
      // Each block starts at another row, so that nobody has one order throughout.
      const auto square = williamsSquare(conditions.size());
      const auto earlier = std::ranges::count_if(
          std::span(protocol_.steps).first(nextStep_ - 1), [](const Step& one) {
            return one.kind == StepKind::Block && one.order == Order::Williams;
          });
      order = square[static_cast<size_t>(number_ - 1 + earlier) % square.size()];
    }
    for (const size_t index : order) plan(step, std::span(&conditions[index], 1));
  }
}

void Schedule::plan(const Step& block, std::span<const Condition* const> conditions) {
  Run& run = runs_.emplace_back();
  for (const Condition* condition : conditions) {
    Item common{.kind = Item::Kind::Trial, .step = &block, .condition = condition};
    if (block.staircase) {
      while (++common.staircase <= block.staircase->count) {
        run.tracks.push_back({common, Staircase(*block.staircase, block.task)});
        mostTrials_ += static_cast<size_t>(block.staircase->mostTrials);
      }
    } else if (block.task == Task::Preference) {
      for (const Condition* other : protocol_.conditionsOf(block)) {
        common.first = other;
        if (other != condition) planTrials(common, run);
      }
    } else {
      if (block.task == Task::Rating) common.first = protocol_.conditionNamed(block.reference);
      planTrials(common, run);
    }
  }
  dice_.shuffle(run.trials);
  mostTrials_ += run.trials.size();
}

void Schedule::planTrials(const Item& common, Run& run) {
  const Step& block = *common.step;
  const double usual = infoOf(block.task).usualLevel;
  std::vector<const Stimulus*> stimuli = protocol_.stimuliOf(block);
  if (stimuli.empty()) stimuli.push_back(nullptr);
  std::vector<double> levels{usual > 0.0 ? usual : NAN};
  if (usual > 0.0 && !block.levels.empty()) levels = block.levels;
  for (const Stimulus* stimulus : stimuli) {
    for (const double level : levels) {
      // Each pair of repeats balances every bit, and eight pairs have every variant.
      const auto mask = static_cast<unsigned>(dice_.below(kVariants));
      for (unsigned repeat = 0; repeat < block.repeats; ++repeat) {
        Item& trial = run.trials.emplace_back(common);
        trial.stimulus = stimulus;
        trial.level = level;
        trial.variant = (mask ^ (repeat & ~1U) ^ (repeat % 2 == 1 ? kVariants - 1 : 0)) % kVariants;
        trial.viewSeed =
            blockSeed_ +
            (1000 * static_cast<uint64_t>(std::ranges::find(stimuli, stimulus) - stimuli.begin())) +
            repeat;
      }
    }
  }
}

std::optional<Item> Schedule::nextTrial(Run& run) {
  if (!run.trials.empty()) {
    Item trial = std::move(run.trials.back());
    run.trials.pop_back();
    return trial;
  }
  std::erase_if(run.tracks, [](const Track& track) { return track.staircase.finished(); });
  if (run.tracks.empty()) return std::nullopt;
  Track& track = run.tracks[dice_.below(run.tracks.size())];
  if (track.variants.empty()) {
    track.variants.resize(kVariants);
    std::iota(track.variants.begin(), track.variants.end(), 0);
    dice_.shuffle(track.variants);
  }
  Item trial = track.item;
  trial.level = track.staircase.level();
  trial.variant = track.variants.back();
  track.variants.pop_back();
  const std::vector<const Stimulus*> stimuli = protocol_.stimuliOf(*trial.step);
  if (!stimuli.empty()) trial.stimulus = stimuli[dice_.below(stimuli.size())];
  return trial;
}

}  // namespace vergence::study
