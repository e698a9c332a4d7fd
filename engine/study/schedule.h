#pragma once

#include <deque>

#include "engine/core/dice.h"
#include "engine/study/design.h"

namespace vergence::study {

/// The next thing that a participant is shown.
struct Item {
  enum class Kind : uint8_t { Page, Question, Trial };

  Kind kind = Kind::Page;
  const Step* step = nullptr;
  Question question{};   ///< Of a page, only the text.
  double seconds = 0.0;  ///< For which a page cannot be left.

  const Stimulus* stimulus = nullptr;
  const Condition* condition = nullptr;
  const Condition* first = nullptr;  ///< Shown before that, in a task that compares.
  double level = NAN;
  int staircase = 0;  ///< From 1, within its condition.
  /// Four bits, each of which flips something that must be balanced. The lowest is the answer.
  unsigned variant = 0;
  uint32_t seed = 0;
  uint64_t viewSeed = 0;  ///< The same in every condition, so that they are rated from one place.

  bool flips(unsigned bit) const { return ((variant >> bit) & 1U) != 0; }
};

enum class Outcome : uint8_t { Right, Wrong, Void };

/// One participant's way through a protocol. It depends on nothing but its arguments and the
/// outcomes, so a run resumes by going through its log. Logs of released versions rely on that:
/// what it deals must never change.
class Schedule {
 public:
  /// The protocol must outlive it. `number`, from 1, chooses the rows of Williams squares.
  Schedule(const Protocol& protocol, int number, uint64_t seed);

  /// Null at the end.
  const Item* current() const { return waiting_.empty() ? nullptr : &waiting_.front(); }
  /// A void trial comes again later in its run, with another picture. For anything but a trial,
  /// the outcome makes no difference.
  void advance(Outcome outcome = Outcome::Right);
  /// Shows the instructions for this block and its practice again, for one who comes back.
  void repeatInstructions();

  size_t stepNumber() const { return nextStep_; }
  size_t trialsDone() const { return trialsDone_; }
  /// In the block. With staircases, it may end sooner.
  size_t mostTrials() const { return mostTrials_; }

 private:
  struct Track {
    Item item;
    Staircase staircase;
    std::vector<unsigned> variants{};
  };
  /// Trials that are mixed with each other.
  struct Run {
    std::vector<Item> trials;
    std::vector<Track> tracks;
  };

  void fill();
  void begin(const Step& step);
  void plan(const Step& block, std::span<const Condition* const> conditions);
  void planTrials(const Item& common, Run& run);
  std::optional<Item> nextTrial(Run& run);
  void deal(Item trial);

  const Protocol& protocol_;
  int number_;
  Dice dice_;
  size_t nextStep_ = 0;
  std::deque<Item> waiting_;
  std::deque<Run> runs_;
  std::vector<Item> instructions_;
  bool instructionsSpent_ = false;
  uint64_t blockSeed_ = 0;
  size_t trialsDone_ = 0;
  size_t mostTrials_ = 0;
  size_t pausedAfter_ = 0;
};

}  // namespace vergence::study
