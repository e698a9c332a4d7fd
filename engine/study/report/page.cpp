// The report's page.
#include <fmt/format.h>

#include <algorithm>

#include "engine/core/embedded.h"
#include "engine/study/report/html.h"
#include "engine/study/report/plots.h"
#include "engine/study/report/report.h"

namespace vergence::study {
namespace {

/// Of simulated observers, whose single answers interest nobody.
constexpr size_t kMostObserversListed = 3;

std::string sentenceOf(const Measure& measure, const Test& test) {
  if (std::isnan(test.p)) return test.name + ": the values do not vary enough to be tested.";
  const std::string p = (test.p < 0.001 ? "p " : "p = ") + pText(test.p);
  if (test.name == "Wilcoxon") {
    return fmt::format("Wilcoxon, n = {}: W = {}, {}, r = {:.2f}.", measure.complete,
                       test.statistic, p, test.effect);
  }
  if (test.name == "Friedman") {
    return fmt::format("Friedman, n = {}: χ²({}) = {}, {}, W = {:.2f}.", measure.complete,
                       test.freedom, figure(test.statistic), p, test.effect);
  }
  return fmt::format(
      "Repeated-measures ANOVA, n = {}: F({:.2f}, {:.2f}) = {}, {}, partial η² = {:.2f}.",
      measure.complete, test.freedom, test.errorFreedom, figure(test.statistic), p, test.effect);
}

std::string measureHtml(const Measure& measure) {
  const auto shown = measure.kind == Measure::Kind::Share ? percent : figure;
  TextRows rows{{"", "n", "Mean", "95% interval"}};
  for (size_t i = 0; i < measure.conditions.size(); ++i) {
    const Estimate& estimate = measure.estimates[i];
    rows.push_back(
        {measure.conditions[i], std::to_string(measure.participantsIn(i)), shown(estimate.mean),
         std::isnan(estimate.low) ? shown(NAN)
                                  : shown(estimate.low) + " to " + shown(estimate.high)});
  }
  std::string html = fmt::format("{}<div class=pair>{}{}</div>\n", element("h3", measure.label),
                                 estimatePlot(measure), tableOf(rows));
  if (measure.name.ends_with("threshold") && measure.complete < measure.cells.size()) {
    html += fmt::format(
        "<p class=caution>{} of {} lack a threshold in some condition: they did not finish, or "
        "it lies beyond the levels. The means leave those out, so they may be too good.</p>\n",
        measure.cells.size() - measure.complete, measure.cells.size());
  }
  if (!measure.pooled.empty()) {
    TextRows bounds{{"95%, pooled error"}, {"Lower bound"}, {"Upper bound"}};
    for (size_t i = 0; i < measure.pooled.size(); ++i) {
      bounds[0].push_back(measure.conditions[i]);
      bounds[1].push_back(figure(measure.pooled[i].low));
      bounds[2].push_back(figure(measure.pooled[i].high));
    }
    html += tableOf(bounds);
  }
  if (!measure.overall) return html;
  const std::string& name = measure.pairs.front().test.name;
  TextRows pairs{{"", name, "p", "p, Holm", name == "Wilcoxon" ? "r" : "d"}};
  for (const Measure::Pair& pair : measure.pairs) {
    pairs.push_back({measure.conditions[pair.first] + " − " + measure.conditions[pair.second],
                     figure(pair.test.statistic), pText(pair.test.p), pText(pair.correctedP),
                     figure(pair.test.effect)});
  }
  return html + element("p", sentenceOf(measure, *measure.overall)) +
         folded("Pairwise tests", tableOf(pairs));
}

std::string curvesHtml(const Results& results, const Step& block) {
  if (!isForcedChoice(block.task)) return "";
  std::vector<Curve> curves;
  TextRows rows{{"Pooled fit", "Threshold", "Spread"}};
  bool varied = false;
  for (const Condition* condition : results.protocol.conditionsOf(block)) {
    Curve& curve = curves.emplace_back(condition->name, LevelCounts());
    for (const Sitting& sitting : results.sittings) {
      const std::vector<const Record*> own = rowsOf(sitting, block);
      countLevels(own, curve.condition, curve.counts);
      std::map<double, std::vector<double>> staircases;
      for (const Record* row : own) {
        if (row->condition == curve.condition && row->staircase > 0.0 && row->level > 0.0)
          staircases[row->staircase].push_back(row->level);
      }
      for (const auto& [number, levels] : staircases) curve.staircases.push_back(levels);
    }
    varied = varied || curve.counts.size() > 1;
    curve.fit = fitPsychometric(curve.counts);
    const Psychometric fit = curve.fit.value_or(Psychometric{NAN, NAN});
    rows.push_back({curve.condition, figure(fit.threshold), figure(fit.spread)});
  }
  if (!varied) return "";
  const std::string& unit = infoOf(block.task).levelUnit;
  return fmt::format("{}<div class=pair>{}{}{}</div>\n", element("h3", "Psychometric functions"),
                     psychometricPlot(curves, unit), tableOf(rows),
                     block.staircase ? staircasePlot(curves, unit) : "");
}

/// How well one would have done on these very trials without any depth.
std::string balanceHtml(const Results& results, const Step& block) {
  std::array<std::vector<double>, 4> scores;
  for (const Sitting& sitting : results.sittings) {
    for (const Record* row : rowsOf(sitting, block)) {
      if (row->task != infoOf(Task::Nearer).option.name) continue;
      const std::array cues{glm::dvec2(1, 0), row->thicknessArcmin, row->brightness,
                            -row->heightDegrees};
      for (size_t i = 0; i < cues.size(); ++i) {
        const double leftwards = glm::sign(cues.at(i).x - cues.at(i).y);
        scores.at(i).push_back(0.5 + ((row->truth == "left" ? 0.5 : -0.5) * leftwards));
      }
    }
  }
  if (scores.front().empty()) return "";
  return element(
      "p", fmt::format("Balance: the nearer point was the left one in {} of {} trials, the "
                       "thicker in {}, the brighter in {} and the lower in {}.",
                       percent(meanOf(scores[0])), scores[0].size(), percent(meanOf(scores[1])),
                       percent(meanOf(scores[2])), percent(meanOf(scores[3]))));
}

std::string questionsHtml(const Results& results, const Step& step) {
  std::string html;
  for (const Question& question : step.questions) {
    TextRows typed{{"Who", "Answer"}};
    std::map<std::string, size_t> counts;
    std::vector<double> values;
    for (const Sitting& sitting : results.sittings) {
      for (const Record* row : rowsOf(sitting, step)) {
        if (row->question != question.name) continue;
        typed.push_back({sitting.participant.id, row->answer});
        ++counts[row->answer];
        values.push_back(row->value);
      }
    }
    TextRows tally{{"Answer", "n", "Share"}};
    for (const Option& option : question.options()) {
      const size_t count = counts[option.name];
      tally.push_back({option.name, std::to_string(count),
                       percent(static_cast<double>(count) / static_cast<double>(values.size()))});
    }
    html += element("h3", question.text) +
            (tally.size() > 1 ? tableOf(tally) : tableOf(typed, "words"));
    if (question.scale.automatic) continue;
    const Estimate estimate = estimateMean(values);
    html += element("p", fmt::format("Mean {}, 95% interval {} to {}.", figure(estimate.mean),
                                     figure(estimate.low), figure(estimate.high)));
  }
  return html;
}

std::string answersHtml(const Sitting& sitting) {
  TextRows rows{{"Row", "Step", "Stimulus or question", "Condition", "Level", "Right answer",
                 "Answer", "Confidence", "Seconds", "Status"}};
  std::map<std::string, size_t> counts;
  std::set<std::string> displays;
  for (const Record& row : sitting.records) {
    ++counts[row.status];
    displays.insert(row.display);
    const auto number = [](double value) { return std::isnan(value) ? "" : figure(value); };
    rows.push_back({cellOf(row.row), row.step, row.stimulus + row.question,
                    row.first.empty() ? row.condition : row.first + ", then " + row.condition,
                    number(row.level), row.truth, row.answer, cellOf(row.confidence),
                    number(1e-3 * row.responseMs), row.status});
  }
  return folded(fmt::format("{} (number {}; {}): {} answered, {} timed out, {} void",
                            sitting.participant.id, sitting.participant.number,
                            fmt::join(displays, ", "), counts[std::string(kAnswered)],
                            counts[std::string(kTimedOut)], counts[std::string(kVoid)]),
                tableOf(rows, "words"));
}

std::string sectionsHtml(const Results& results, std::span<const Measure> measures) {
  const auto measuresIn = [&](const std::string& step) {
    std::string html;
    for (const Measure& measure : measures)
      html += measure.step == step ? measureHtml(measure) : "";
    return html;
  };
  std::string html;
  for (const Step& step : results.protocol.steps) {
    std::string own;
    if (step.kind == StepKind::Questionnaire) own = questionsHtml(results, step);
    if (step.kind == StepKind::Block && !measuresIn(step.name).empty()) {
      own = element("blockquote", step.text.empty() ? infoOf(step.task).question : step.text) +
            measuresIn(step.name) + curvesHtml(results, step) + balanceHtml(results, step);
    }
    if (!own.empty()) html += element("h2", step.name) + own;
  }
  for (const auto& [step, title] :
       {std::pair(kRatingsStep, "All ratings together"), std::pair(kSicknessStep, "Sickness")}) {
    if (const std::string own = measuresIn(step); !own.empty()) html += element("h2", title) + own;
  }
  return html;
}

}  // namespace

std::string reportPage(const Results& results, std::span<const Measure> measures) {
  const bool simulated = results.sittings.front().participant.simulated;
  const std::string title = (simulated ? "Simulated: " : "") +
                            (results.protocol.title.empty() ? "Study" : results.protocol.title);
  const size_t people = results.sittings.size();
  std::string html = fmt::format(
      "<!DOCTYPE html>\n<html lang=en><meta charset=utf-8>\n"
      "<meta http-equiv=Content-Security-Policy content=\"default-src 'none'; style-src "
      "'unsafe-inline'\">\n<meta name=viewport content=\"width=device-width\">\n"
      "{}\n<style>\n{}</style>\n{}\n",
      element("title", title), embeddedFile("assets/report/style.css"), element("h1", title));
  if (simulated) {
    html +=
        "<p class=simulated>These are simulated observers. Their answers follow from what the "
        "protocol assumes, and say nothing about how people see.</p>\n";
  }
  html += element("p", fmt::format("{} {}{}. Analysed by Vergence {}.", people,
                                   simulated ? "simulated observer" : "participant",
                                   people == 1 ? "" : "s", VERGENCE_VERSION));
  for (const std::string& caution : cautionsAbout(results))
    html += "<p class=caution>" + escaped(caution) + "</p>\n";
  html += sectionsHtml(results, measures) + element("h2", "Answers");
  for (const Sitting& sitting :
       std::span(results.sittings)
           .first(simulated ? std::min(people, kMostObserversListed) : people))
    html += answersHtml(sitting);
  return html.append(embeddedFile("assets/report/methods.html"));
}

}  // namespace vergence::study
