#include <fmt/format.h>

#include <algorithm>

#include "engine/core/error.h"
#include "engine/study/report/report.h"
#include "engine/study/trial/run_file.h"

namespace vergence::study {
namespace {

void addOwnCautions(const Protocol& protocol, const Sitting& sitting,
                    std::map<std::string, std::vector<std::string>>& whoByCaution) {
  const auto note = [&](bool holds, const char* caution) {
    if (holds) whoByCaution[caution].push_back(sitting.participant.id);
  };
  const auto any = [&](auto holds) { return std::ranges::any_of(sitting.records, holds); };
  try {
    Schedule schedule(protocol, sitting.participant.number, sitting.participant.seed);
    catchUp(schedule, sitting.records, "");
    note(!isFinished(schedule), "Not finished");
  } catch (const Error&) {
    note(true, "Rows are missing, or do not follow the protocol");
  }
  note(any([&](const Record& row) {
         const Condition* condition = protocol.conditionNamed(row.condition);
         return condition != nullptr && condition->stereo && row.stereo == 0.0;
       }),
       "Saw conditions without stereo that were meant to have it");
  note(any([](const Record& row) { return row.task == "eyes" && row.correct == 0.0; }),
       "Failed an eye check, so the eyes may have been swapped");
  note(any([](const Record& row) { return row.task == "crosstalk" && row.value >= 4.0; }),
       "Saw crosstalk of 4% or more");
  note(any([](const Record& row) { return row.question == "fms" && row.value >= 15.0; }),
       "Rated their sickness at 15 or more");

  note(any([](const Record& row) { return row.droppedFrames > 0.1 * row.frames; }),
       "Had trials that dropped more than one frame in ten");
  note(any([](const Record& row) {
         const std::optional<Task> task = taskNamed(row.task);
         return task && row.staircase > 0.0 && row.level >= infoOf(*task).mostLevel &&
                row.correct == 0.0;
       }),
       "Failed a staircase's highest level, and may not see that depth at all");
}

}  // namespace

std::vector<std::string> cautionsAbout(const Results& results) {
  std::map<std::string, std::vector<std::string>> whoByCaution;
  std::map<std::string, std::set<std::string>> hashes;
  std::set<std::string> displays;
  std::map<std::string, std::set<bool>> perspectives;
  std::map<std::string, int> odd;
  std::vector<std::string> runs;
  for (const Sitting& sitting : results.sittings) {
    addOwnCautions(results.protocol, sitting, whoByCaution);
    for (const Record& row : sitting.records) {
      hashes[row.stimulus].insert(row.dataHash);
      displays.insert(row.display);
      if (row.practice == 1.0 || row.status == kVoid) continue;
      if (!row.placement.empty()) perspectives[row.step].insert(row.perspective < 1.0);
      const auto count = [&](bool holds, const char* how) {
        if (holds) ++odd[fmt::format("Trials of {} {}", row.step, how)];
      };
      count(row.balanced == 0.0, "whose points could not be fully matched (balanced is 0)");
      count(row.status == kTimedOut, "that timed out");
      count(row.task != kQuestionTask && row.responseMs < 150.0,
            "answered within 150 ms, too soon to have been seen");
    }
    std::ranges::move(runTextsIn(sitting.folder), std::back_inserter(runs));
  }
  std::vector<std::string> cautions;
  cautions.reserve(whoByCaution.size());
  for (const auto& [caution, who] : whoByCaution)
    cautions.push_back(fmt::format("{}: {}.", caution, fmt::join(who, ", ")));
  for (const auto& [trials, count] : odd) cautions.push_back(fmt::format("{}: {}.", trials, count));
  if (const std::string changes = changesBetween(runs); !changes.empty())
    cautions.push_back(fmt::format("Settings differed between runs: {}.", changes));
  for (const auto& [stimulus, seen] : hashes) {
    if (seen.size() > 1)
      cautions.push_back(fmt::format("The data of {} changed during the study.", stimulus));
  }
  for (const auto& [step, seen] : perspectives) {
    if (seen.size() > 1) {
      cautions.push_back(
          fmt::format("Trials of {} with and without perspective are pooled.", step));
    }
  }
  if (displays.size() > 1)
    cautions.push_back(fmt::format("Several displays are pooled: {}.", fmt::join(displays, ", ")));
  const auto people = static_cast<long>(results.sittings.size());
  for (const Step& step : results.protocol.steps) {
    if (step.kind != StepKind::Block || step.order != Order::Williams) continue;
    const auto rows =
        static_cast<long>(williamsSquare(results.protocol.conditionsOf(step).size()).size());
    std::map<long, long> uses;
    for (const Sitting& sitting : results.sittings) ++uses[sitting.participant.number % rows];
    if (std::ranges::any_of(uses, [&](const auto& use) { return use.second * rows != people; })) {
      cautions.push_back(
          fmt::format("The orders of {} are not balanced: its {} were not used equally often.",
                      step.name, rows));
    }
  }
  return cautions;
}

}  // namespace vergence::study
