#include "engine/study/analysis/measures.h"

#include <algorithm>

namespace vergence::study {
namespace {

using Kind = Measure::Kind;
using Cell = Measure::Cell;
using RowList = std::span<const Record* const>;
/// From a participant's rows of a step, and the name of a condition.
using Reducer = std::function<Cell(RowList, const std::string&)>;

std::vector<double> valuesIn(RowList rows, const std::string& condition, double Record::* field) {
  std::vector<double> values;
  for (const Record* row : rows) {
    if (row->condition == condition && !std::isnan(row->*field)) values.push_back(row->*field);
  }
  return values;
}

Cell meanCell(std::span<const double> values) {
  return {meanOf(values), static_cast<double>(values.size())};
}

Reducer meanOfField(double Record::* field) {
  return [field](RowList rows, const std::string& condition) {
    return meanCell(valuesIn(rows, condition, field));
  };
}

Cell medianSeconds(RowList rows, const std::string& condition) {
  const std::vector<double> times = valuesIn(rows, condition, &Record::responseMs);
  if (times.empty()) return {};
  return {1e-3 * medianOf(times), static_cast<double>(times.size())};
}

Cell shareOfPolyps(RowList rows, const std::string& condition) {
  const Cell targets = meanCell(valuesIn(rows, condition, &Record::targets));
  return {meanOf(valuesIn(rows, condition, &Record::hits)) / targets.value,
          targets.value * targets.trials};
}

Cell sharePreferred(RowList rows, const std::string& condition) {
  std::vector<double> wins;
  for (const Record* row : rows) {
    if (row->answer.empty() || (row->first != condition && row->condition != condition)) continue;
    wins.push_back((row->answer == "first") == (row->first == condition) ? 1.0 : 0.0);
  }
  return meanCell(wins);
}

Cell staircaseThreshold(const StaircaseRule& rule, Task task, RowList rows,
                        const std::string& condition) {
  std::vector<double> logarithms;
  double trials = 0.0;
  for (int number = 1; number <= rule.count; ++number) {
    Staircase staircase(rule, task);
    for (const Record* row : rows) {
      if (row->condition == condition && row->staircase == number)
        staircase.record(row->correct == 1.0);
    }
    const std::optional<double> threshold = staircase.threshold();
    if (!staircase.finished() || !threshold) continue;
    logarithms.push_back(std::log(*threshold));
    trials += static_cast<double>(staircase.trials());
  }
  return {std::exp(meanOf(logarithms)), trials};
}

Cell fittedThreshold(RowList rows, const std::string& condition) {
  LevelCounts counts;
  countLevels(rows, condition, counts);
  const std::optional<Psychometric> fit = fitPsychometric(counts);
  return {fit ? fit->threshold : NAN, meanCell(valuesIn(rows, condition, &Record::correct)).trials};
}

double analysed(const Measure& measure, const Cell& cell) {
  return measure.kind == Kind::Logarithmic ? std::log(cell.value) : cell.value;
}

Estimate estimateOf(const Measure& measure, size_t condition) {
  std::vector<double> values;
  std::vector<glm::dvec2> counts;
  for (const std::vector<Cell>& row : measure.cells) {
    const Cell& cell = row[condition];
    if (!std::isfinite(analysed(measure, cell))) continue;
    values.push_back(analysed(measure, cell));
    counts.emplace_back(cell.value * cell.trials, cell.trials);
  }
  if (measure.kind == Kind::Share) return estimateProportion(counts);
  const Estimate plain = estimateMean(values);
  if (measure.kind != Kind::Logarithmic) return plain;
  return {std::exp(plain.mean), std::exp(plain.low), std::exp(plain.high)};
}

void compareConditions(Measure& measure, TestChoice choice) {
  Table table;
  for (const std::vector<Cell>& cells : measure.cells) {
    std::vector<double> row(cells.size());
    std::ranges::transform(cells, row.begin(), [&](const Cell& c) { return analysed(measure, c); });
    if (std::ranges::all_of(row, [](double value) { return std::isfinite(value); }))
      table.push_back(row);
  }
  measure.complete = table.size();
  if (table.size() < 2 || measure.conditions.size() < 2) return;
  const bool ranked =
      choice == TestChoice::Automatic ? measure.kind == Kind::Rank : choice == TestChoice::Friedman;
  if (measure.name == "rating") measure.pooled = pooledEstimates(table);
  measure.overall = ranked ? friedman(table) : repeatedMeasuresAnova(table);
  std::vector<double> pValues;
  for (size_t first = 0; first < measure.conditions.size(); ++first) {
    for (size_t second = first + 1; second < measure.conditions.size(); ++second) {
      std::vector<double> differences = columnOf(table, first);
      std::ranges::transform(differences, columnOf(table, second), differences.begin(),
                             std::minus());
      measure.pairs.push_back(
          {first, second, ranked ? wilcoxon(differences) : pairedT(differences)});
      pValues.push_back(measure.pairs.back().test.p);
    }
  }
  // Friedman's approximation is poor for two, and this is exact.
  if (ranked && measure.pairs.size() == 1) measure.overall = measure.pairs.front().test;
  const std::vector<double> corrected = holm(pValues);
  for (size_t i = 0; i < corrected.size(); ++i) measure.pairs[i].correctedP = corrected[i];
}

class Gatherer {
 public:
  explicit Gatherer(const Results& results) : results_(results) {}

  /// Unless nobody has a value.
  void add(Measure measure, TestChoice test,
           const std::function<Cell(const Sitting&, const std::string&)>& cellOf) {
    for (const Sitting& sitting : results_.sittings) {
      std::vector<Cell>& row = measure.cells.emplace_back();
      for (const std::string& condition : measure.conditions)
        row.push_back(cellOf(sitting, condition));
    }
    for (size_t i = 0; i < measure.conditions.size(); ++i)
      measure.estimates.push_back(estimateOf(measure, i));
    if (std::ranges::all_of(measure.estimates,
                            [](const Estimate& e) { return std::isnan(e.mean); }))
      return;
    compareConditions(measure, test);
    measures.push_back(std::move(measure));
  }

  void addBlock(const Step& block, bool fits) {
    const std::vector<std::string> conditions = conditionsOf(block);
    const auto measure = [&](const char* name, const std::string& label, Kind kind,
                             const Reducer& reduce, double chance = NAN,
                             glm::dvec2 scale = glm::dvec2(NAN)) {
      if (kind == Kind::Share) scale = {0.0, 1.0};
      add({block.name, name, label, kind, conditions, chance, scale}, block.test,
          [&](const Sitting& sitting, const std::string& condition) {
            return reduce(rowsOf(sitting, block), condition);
          });
    };
    const Task task = block.task;
    const std::string unit = " (" + infoOf(task).levelUnit + ")";
    if (const std::optional<StaircaseRule> rule = block.staircase) {
      measure("threshold", "Threshold from reversals" + unit, Kind::Logarithmic,
              [&, &given = *rule](RowList rows, const std::string& condition) {
                return staircaseThreshold(given, task, rows, condition);
              });
    } else {
      measure("accuracy", task == Task::Reach ? "Within the tolerance" : "Accuracy", Kind::Share,
              meanOfField(&Record::correct), isForcedChoice(task) ? 0.5 : NAN);
    }
    if (fits && isForcedChoice(task))
      measure("fitted_threshold", "Fitted threshold" + unit, Kind::Logarithmic, fittedThreshold);
    if (task == Task::Rating)
      measure("rating", "Rating", Kind::Rank, meanOfField(&Record::value), NAN, {1.0, 7.0});
    if (task == Task::Preference)
      measure("preferred", "Preferred", Kind::Share, sharePreferred, 0.5);
    if (task == Task::Crosstalk)
      measure("crosstalk", "Crosstalk (%)", Kind::Plain, meanOfField(&Record::value));
    measure("error_mm", "Error (mm)", Kind::Logarithmic, meanOfField(&Record::errorMm));
    measure("error_depth_mm", "Too far in depth (mm)", Kind::Plain,
            meanOfField(&Record::errorDepthMm), 0.0);
    measure("found", "Polyps found", Kind::Share, shareOfPolyps);
    measure("false_alarms", "False marks in a flight", Kind::Rank,
            meanOfField(&Record::falseAlarms));
    measure("confidence", "Confidence", Kind::Rank, meanOfField(&Record::confidence), NAN,
            {1.0, 5.0});
    if (task != Task::Polyps && task != Task::Preference && task != Task::Eyes &&
        task != Task::Crosstalk)
      measure("seconds", "Response time (s)", Kind::Logarithmic, medianSeconds);
  }

  /// Of the blocks that rate the same conditions as the first that rates any.
  void addAllRatings() {
    const Protocol& protocol = results_.protocol;
    std::vector<const Step*> blocks;
    for (const Step& step : protocol.steps) {
      if (step.kind == StepKind::Block && step.task == Task::Rating && !step.practice &&
          (blocks.empty() || protocol.conditionsOf(step) == protocol.conditionsOf(*blocks.front())))
        blocks.push_back(&step);
    }
    if (blocks.size() < 2) return;
    add({kRatingsStep,
         "rating",
         "Rating",
         Kind::Rank,
         conditionsOf(*blocks.front()),
         NAN,
         {1.0, 7.0}},
        blocks.front()->test, [&](const Sitting& sitting, const std::string& condition) {
          std::vector<const Record*> rows;
          for (const Step* block : blocks)
            std::ranges::copy(rowsOf(sitting, *block), std::back_inserter(rows));
          return meanCell(valuesIn(rows, condition, &Record::value));
        });
  }

  /// Here the steps take the place of conditions.
  void addSickness() {
    std::map<std::string, const Step*> steps;
    std::vector<std::string> ssq;
    std::vector<std::string> fms;
    for (const Step& step : results_.protocol.steps) {
      const bool asks = step.kind == StepKind::Questionnaire;
      if (asks || step.kind == StepKind::Block) steps[step.name] = &step;
      if (asks && step.form == Form::Ssq) ssq.push_back(step.name);
      if (asks ? step.form == Form::Fms : step.sicknessEvery > 0.0) fms.push_back(step.name);
    }
    const auto highest = [&](const Sitting& sitting, const std::string& step) {
      std::map<std::string, double> ratings;
      for (const Record* row : rowsOf(sitting, *steps.at(step)))
        ratings[row->question] = std::max(ratings[row->question], row->value);
      return ratings;
    };
    constexpr std::array kScales{"nausea", "oculomotor", "disorientation", "total"};
    for (const int scale : {3, 0, 1, 2}) {
      const std::string name = kScales.at(scale);
      add({kSicknessStep, "ssq_" + name, "SSQ, " + name, Kind::Rank, ssq}, TestChoice::Automatic,
          [&](const Sitting& sitting, const std::string& step) {
            return Cell{ssqScores(highest(sitting, step)).value_or(glm::dvec4(NAN))[scale], 1.0};
          });
    }
    add({kSicknessStep, "fms", "Highest sickness rating", Kind::Rank, fms, NAN, {0.0, 20.0}},
        TestChoice::Automatic, [&](const Sitting& sitting, const std::string& step) {
          const auto ratings = highest(sitting, step);
          return ratings.contains("fms") ? Cell{ratings.at("fms"), 1.0} : Cell();
        });
  }

  std::vector<Measure> measures;

 private:
  std::vector<std::string> conditionsOf(const Step& block) const {
    std::vector<std::string> names;
    for (const Condition* one : results_.protocol.conditionsOf(block)) names.push_back(one->name);
    return names;
  }

  const Results& results_;
};

}  // namespace

size_t Measure::participantsIn(size_t condition) const {
  return std::ranges::count_if(
      cells, [&](const auto& row) { return std::isfinite(row[condition].value); });
}

std::vector<const Record*> rowsOf(const Sitting& sitting, const Step& step) {
  std::vector<const Record*> rows;
  for (const Record& record : sitting.records) {
    if (record.step == step.name && record.status != kVoid) rows.push_back(&record);
  }
  return rows;
}

void countLevels(std::span<const Record* const> rows, const std::string& condition,
                 LevelCounts& counts) {
  for (const Record* row : rows) {
    if (row->condition != condition || !(row->level > 0.0) || std::isnan(row->correct)) continue;
    // A staircase comes to one level by many ways, which round differently.
    const double level = std::exp(1e-6 * std::round(1e6 * std::log(row->level)));
    counts.try_emplace(level, 0.0).first->second += glm::dvec2(row->correct, 1.0);
  }
}

std::vector<Measure> measuresOf(const Results& results, bool fits) {
  Gatherer gatherer(results);
  for (const Step& step : results.protocol.steps) {
    if (step.kind == StepKind::Block && !step.practice) gatherer.addBlock(step, fits);
  }
  gatherer.addAllRatings();
  gatherer.addSickness();
  return gatherer.measures;
}

}  // namespace vergence::study
