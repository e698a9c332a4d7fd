#include <fmt/format.h>

#include "engine/study/log.h"
#include "tests/support/studies.h"

namespace vergence::study {
namespace {

constexpr const char* kThreeConditions =
    R"("stimuli": [{"name": "s", "source": "demo:bars"}],
       "conditions": [{"name": "a"}, {"name": "b"}, {"name": "c"}], )";

std::vector<Item> itemsOf(Schedule schedule) {
  std::vector<Item> items;
  for (; schedule.current() != nullptr; schedule.advance()) items.push_back(*schedule.current());
  return items;
}

TEST(StudyDesign, WilliamsSquaresHaveEachOrderedPairAdjacentEquallyOften) {
  for (size_t count = 2; count <= 25; ++count) {
    const auto rows = williamsSquare(count);
    ASSERT_EQ(rows.size(), count % 2 == 0 ? count : 2 * count);
    std::map<std::pair<size_t, size_t>, size_t> adjacent;
    std::map<std::pair<size_t, size_t>, size_t> placed;
    for (const std::vector<size_t>& row : rows) {
      EXPECT_EQ(std::set(row.begin(), row.end()).size(), count);
      for (size_t i = 0; i < count; ++i) ++placed[{i, row[i]}];
      for (size_t i = 1; i < count; ++i) ++adjacent[{row[i - 1], row[i]}];
    }
    EXPECT_EQ(adjacent.size(), count * (count - 1));
    for (const auto& [pair, times] : adjacent) EXPECT_EQ(times, rows.size() / count);
    for (const auto& [place, times] : placed) EXPECT_EQ(times, rows.size() / count);
  }
}

TEST(StudyDesign, ParticipantsTakeTheRowsOfTheSquare) {
  const Protocol protocol = protocolOf(
      std::string(kThreeConditions) +
      R"("steps": [{"kind": "block", "name": "x", "task": "facing", "order": "williams"}])");
  std::set<std::string> orders;
  for (int number = 1; number <= 6; ++number) {
    std::string order;
    for (const Item& item : itemsOf({protocol, number, 5})) order += item.condition->name;
    orders.insert(order);
  }
  EXPECT_EQ(orders,
            (std::set<std::string>{"aabbcc", "aaccbb", "bbaacc", "bbccaa", "ccaabb", "ccbbaa"}));
}

/// A Weibull observer, so not of the shape that the program fits or simulates.
TEST(StudyDesign, StaircasesRecoverAThresholdWithinATenth) {
  constexpr int kRuns = 1000;
  Dice dice(1);
  for (const double slope : {1.5, 2.5, 3.5}) {
    for (const double threshold : {20.0, 100.0, 700.0}) {
      const double scale =
          threshold / std::pow(-std::log(2.0 * (1.0 - kThresholdAccuracy)), 1.0 / slope);
      double sum = 0.0;
      int found = 0;
      for (int run = 0; run < kRuns; ++run) {
        Staircase staircase({}, Task::Acuity);
        while (!staircase.finished()) {
          staircase.record(
              dice.chance(1.0 - (0.5 * std::exp(-std::pow(staircase.level() / scale, slope)))));
        }
        sum += staircase.threshold().value_or(0.0);
        found += staircase.threshold() ? 1 : 0;
      }
      EXPECT_GT(found, 0.99 * kRuns);
      EXPECT_NEAR(sum / (found * threshold), 1.0, 0.1) << slope << " " << threshold;
      RecordProperty(fmt::format("slope_{}_at_{}", slope, threshold),
                     fmt::to_string(sum / (found * threshold)));
    }
  }
}

TEST(StudyDesign, AStaircaseStepsDownAfterTwoAndByItsRatio) {
  Staircase staircase({.start = {false, 100.0}, .step = 2.0}, Task::Acuity);
  staircase.record(false);
  EXPECT_DOUBLE_EQ(staircase.level(), 200.0);
  staircase.record(true);
  EXPECT_DOUBLE_EQ(staircase.level(), 200.0);
  staircase.record(true);
  EXPECT_NEAR(staircase.level(), 200.0 / std::pow(2.0, 0.5488), 1e-9);
}

TEST(StudyDesign, OneWhoGuessesAtTheHighestLevelHasNoThreshold) {
  Staircase staircase({.start = {false, 3000.0}}, Task::Acuity);
  while (!staircase.finished()) staircase.record(staircase.trials() % 3 != 0);
  EXPECT_FALSE(staircase.threshold());
}

TEST(StudyDesign, OneWhoResumesReadsTheTasksInstructionsAgain) {
  const Protocol protocol = protocolOf(R"("steps": [
      {"kind": "instructions", "text": "old"}, {"kind": "block", "name": "a", "task": "eyes"},
      {"kind": "instructions", "text": "task"}, {"kind": "block", "name": "b", "task": "acuity", "practice": true},
      {"kind": "instructions", "text": "now"}, {"kind": "block", "name": "c", "task": "acuity"}])");
  for (const int done : {6, 8}) {
    Schedule schedule(protocol, 1, 1);
    for (int item = 0; item < done; ++item) schedule.advance();
    schedule.repeatInstructions();
    std::string pages;
    for (const Item& item : itemsOf(schedule)) pages += item.question.text;
    EXPECT_EQ(pages, "tasknow");
  }
}

TEST(StudyDesign, StaircasesInterleave) {
  const Protocol protocol =
      protocolOf(std::string(kThreeConditions) + R"("steps": [{"kind": "block",
      "name": "x", "task": "nearer", "staircase": {"count": 2, "most_trials": 16}}])");
  std::map<std::string, std::set<unsigned>> variants;
  std::string before;
  int changes = 0;
  for (const Item& item : itemsOf({protocol, 1, 5})) {
    const std::string track = item.condition->name + std::to_string(item.staircase);
    variants[track].insert(item.variant);
    changes += std::exchange(before, track) != track ? 1 : 0;
  }
  EXPECT_GT(changes, 48);
  ASSERT_EQ(variants.size(), 6U);
  for (const auto& [track, dealt] : variants) EXPECT_EQ(dealt.size(), 16U);
}

TEST(StudyDesign, EachCellIsBalancedEvenIfTrialsAreVoid) {
  const Protocol protocol =
      protocolOf(std::string(kThreeConditions) + R"("steps": [{"kind": "block",
      "name": "x", "task": "nearer", "levels": [1, 2], "repeats": 4, "break_every": 10, "sickness_every": 12}])");
  std::map<std::string, std::multiset<unsigned>> cells;
  std::map<Item::Kind, int> kinds;
  std::set<uint32_t> seeds;
  for (Schedule schedule(protocol, 1, 9); schedule.current() != nullptr;) {
    const Item item = *schedule.current();
    const bool trial = item.kind == Item::Kind::Trial;
    const bool lost = ++kinds[item.kind] % 3 == 0 && trial;
    if (trial) seeds.insert(item.seed);
    if (trial && !lost)
      cells[fmt::format("{} {}", item.condition->name, item.level)].insert(item.variant % 4);
    schedule.advance(lost ? Outcome::Void : Outcome::Right);
  }
  ASSERT_EQ(cells.size(), 6U);
  for (const auto& [cell, variants] : cells)
    EXPECT_EQ(variants, (std::multiset<unsigned>{0, 1, 2, 3}));
  EXPECT_EQ(seeds.size(), static_cast<size_t>(kinds[Item::Kind::Trial]));
  EXPECT_EQ(kinds[Item::Kind::Page], 2);
  EXPECT_EQ(kinds[Item::Kind::Question], 1);
}

TEST(StudyDesign, SsqHasKennedysWeights) {
  std::map<std::string, double> ratings;
  for (const Question& question : questionsOf({.form = Form::Ssq})) ratings[question.name] = 3.0;
  const glm::dvec4 most = ssqScores(ratings).value_or(glm::dvec4(0.0));
  EXPECT_LT(glm::distance(most, glm::dvec4(200.34, 159.18, 292.32, 235.62)), 1e-9);
  for (auto& [name, rating] : ratings) rating = name == "ssq-blurred-vision" ? 1.0 : 0.0;
  EXPECT_LT(glm::distance(ssqScores(ratings).value_or(most), glm::dvec4(0, 7.58, 13.92, 7.48)),
            1e-9);
  ratings.erase("ssq-burping");
  EXPECT_FALSE(ssqScores(ratings));
}

TEST(StudyLog, CutAtAnyByteItGivesItsWholeRowsAndNoOthers) {
  Record record;
  record.run = record.row = 1.0;
  record.answer = "=\"a\", b; ü 日本";
  record.marks = {-1.5, 1e-300, 0.1};
  record.status = kAnswered;
  const std::string one = csvHeader() + csvLine(record);
  Record second = record;
  second.row = 2.0;
  const std::string both = one + csvLine(second);
  for (size_t size = csvHeader().size(); size <= both.size(); ++size) {
    for (const size_t zeros : {0, 64}) {
      const std::vector<Record> rows =
          parseLog(both.substr(0, size) + std::string(zeros, '\0'), "log");
      // A row that lacks only its line's end may count either way.
      ASSERT_GE(rows.size(), static_cast<size_t>((size >= one.size()) + (size >= both.size())))
          << size;
      ASSERT_LE(rows.size(),
                static_cast<size_t>((size + 2 >= one.size()) + (size + 2 >= both.size())))
          << size;
      for (const Record& row : rows)
        ASSERT_EQ(csvLine(row), csvLine(row.row == 1.0 ? record : second)) << size;
    }
  }
}

}  // namespace

}  // namespace vergence::study
