#include <fmt/format.h>

#include <list>

#include "engine/core/error.h"
#include "engine/io/output_file.h"
#include "engine/io/text/table.h"
#include "engine/study/report/report.h"

namespace vergence::study {
namespace {

std::string trialsCsv(const Results& results) {
  std::string csv = csvHeader();
  for (const Sitting& sitting : results.sittings) {
    for (const Record& record : sitting.records) csv += csvLine(record);
  }
  return csv;
}

std::string cellsOf(std::initializer_list<double> numbers) {
  std::string cells;
  for (const double number : numbers) cells.append(",").append(cellOf(number));
  return cells + "\n";
}

std::string testLine(const Test& test, size_t participants, double correctedP) {
  return csvText(test.name) +
         cellsOf({static_cast<double>(participants), test.statistic, test.freedom,
                  test.errorFreedom, test.p, correctedP, test.effect});
}

struct Tables {
  std::string participants = "simulated,step,measure,condition,participant,value,trials\n";
  std::string summary =
      "simulated,step,measure,condition,participants,mean,low,high,pooled_low,pooled_high\n";
  std::string tests =
      "simulated,step,measure,condition,versus,test,participants,statistic,df,df_error,p,p_holm,"
      "effect\n";

  void add(const Results& results, const Measure& measure) {
    const std::string start =
        fmt::format("{:d},{},{},", results.sittings.front().participant.simulated,
                    csvText(measure.step), measure.name);
    for (size_t i = 0; i < measure.conditions.size(); ++i) {
      const std::string own = start + csvText(measure.conditions[i]);
      for (size_t person = 0; person < measure.cells.size(); ++person) {
        const Measure::Cell& cell = measure.cells[person][i];
        participants += own + "," + csvText(results.sittings[person].participant.id) +
                        cellsOf({cell.value, cell.trials});
      }
      const Estimate& estimate = measure.estimates[i];
      const Estimate pooled = measure.pooled.empty() ? Estimate() : measure.pooled[i];
      summary += own + cellsOf({static_cast<double>(measure.participantsIn(i)), estimate.mean,
                                estimate.low, estimate.high, pooled.low, pooled.high});
    }
    if (measure.overall) tests += start + ",," + testLine(*measure.overall, measure.complete, NAN);
    for (const Measure::Pair& pair : measure.pairs) {
      tests += fmt::format("{}{},{},{}", start, csvText(measure.conditions[pair.first]),
                           csvText(measure.conditions[pair.second]),
                           testLine(pair.test, measure.complete, pair.correctedP));
    }
  }
};

}  // namespace

std::vector<std::filesystem::path> writeReport(const Results& results,
                                               const std::filesystem::path& page) {
  if (results.sittings.empty()) {
    throw Error(results.protocol.file, "nobody has answered anything yet",
                "Run a participant first");
  }
  const std::vector<Measure> measures = measuresOf(results);
  Tables tables;
  for (const Measure& measure : measures) tables.add(results, measure);
  std::vector<std::filesystem::path> paths;
  std::list<OutputFile> files;
  const auto write = [&](const std::filesystem::path& path, const std::string& text) {
    files.emplace_back(paths.emplace_back(path)).write(text);
  };
  const std::string stem = std::filesystem::path(page).replace_extension();
  write(page, reportPage(results, measures));
  write(stem + "-trials.csv", trialsCsv(results));
  write(stem + "-participants.csv", tables.participants);
  write(stem + "-summary.csv", tables.summary);
  write(stem + "-tests.csv", tables.tests);
  for (OutputFile& file : files) file.commit();
  return paths;
}

}  // namespace vergence::study
