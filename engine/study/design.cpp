#include "engine/study/design.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "engine/core/text.h"

namespace vergence::study {
namespace {

struct Symptom {
  const char* label;
  std::string_view scales;  ///< Those that it counts in.
};

constexpr std::array<Symptom, 16> kSymptoms{{{"General discomfort", "NO"},
                                             {"Fatigue", "O"},
                                             {"Headache", "O"},
                                             {"Eyestrain", "O"},
                                             {"Difficulty focusing", "OD"},
                                             {"Increased salivation", "N"},
                                             {"Sweating", "N"},
                                             {"Nausea", "ND"},
                                             {"Difficulty concentrating", "NO"},
                                             {"Fullness of head", "D"},
                                             {"Blurred vision", "OD"},
                                             {"Dizzy with eyes open", "D"},
                                             {"Dizzy with eyes closed", "D"},
                                             {"Vertigo", "D"},
                                             {"Stomach awareness", "N"},
                                             {"Burping", "N"}}};

std::string nameOfSymptom(const Symptom& symptom) {
  std::string name = "ssq-" + lowered(symptom.label);
  std::ranges::replace(name, ' ', '-');
  return name;
}

}  // namespace

std::vector<std::vector<size_t>> williamsSquare(size_t count) {
  std::vector<std::vector<size_t>> rows(count, std::vector<size_t>(count));
  for (size_t row = 0; row < count; ++row) {
    // 0, 1, n - 1, 2, n - 2, ... moved along by the row.
    for (size_t i = 0; i < count; ++i)
      rows[row][i] = (row + (i % 2 == 1 ? (i + 1) / 2 : count - (i / 2))) % count;
  }
  for (size_t row = 0; count % 2 == 1 && row < count; ++row) {
    rows.push_back(rows[row]);
    std::ranges::reverse(rows.back());
  }
  return rows;
}

Staircase::Staircase(const StaircaseRule& rule, Task task)
    : rule_(rule),
      mostLevel_(infoOf(task).mostLevel),
      level_(rule.start.valueOr(2.0 * infoOf(task).usualLevel)) {}

void Staircase::record(bool right) {
  // They converge on 77.85, 80.35, 83.15 and 85.84% right.
  constexpr std::array kRatios{0.2845, 0.5488, 0.7393, 0.8415};
  constexpr double kWidestRange = 1e4;
  ++trials_;
  approaching_ = approaching_ && right;
  if (right && !approaching_ && ++rightInARow_ < rule_.down) return;
  rightInARow_ = 0;
  const int direction = right ? -1 : 1;
  if (std::exchange(direction_, direction) == -direction) reversals_.push_back(level_);
  const double ratio = rule_.ratio.valueOr(kRatios.at(static_cast<size_t>(rule_.down) - 1));
  level_ = std::clamp(level_ * std::pow(rule_.step, right ? -ratio : 1.0),
                      mostLevel_ / kWidestRange, mostLevel_);
}

bool Staircase::finished() const {
  return static_cast<double>(reversals_.size()) >= rule_.reversals ||
         static_cast<double>(trials_) >= rule_.mostTrials;
}

std::optional<double> Staircase::threshold() const {
  if (reversals_.size() < 4) return std::nullopt;
  const auto used = std::span(reversals_).last((reversals_.size() - 2) & ~size_t{1});
  if (std::ranges::count(used, mostLevel_) > 1) return std::nullopt;
  double sum = 0.0;
  for (const double level : used) sum += std::log(level);
  return std::exp(sum / static_cast<double>(used.size()));
}

// The Fast Motion Sickness Scale of Keshavarz and Hecht, 2011.
Question sicknessQuestion() {
  return {.name = "fms",
          .text = "How sick do you feel just now?\n\n0: not at all.   20: about to vomit.",
          .scale = {false, {0.0, 20.0}}};
}

std::vector<Question> questionsOf(const Step& step) {
  std::vector<Question> all;
  if (step.form == Form::Fms) all.push_back(sicknessQuestion());
  for (const Symptom& symptom : kSymptoms) {
    if (step.form != Form::Ssq) break;
    all.push_back({nameOfSymptom(symptom),
                   std::string("How much of this do you feel just now?\n\n") + symptom.label,
                   {"None", "Slight", "Moderate", "Severe"}});
  }
  all.insert(all.end(), step.questions.begin(), step.questions.end());
  return all;
}

std::optional<glm::dvec4> ssqScores(const std::map<std::string, double>& ratings) {
  glm::dvec3 sums(0.0);
  for (const Symptom& symptom : kSymptoms) {
    const auto rating = ratings.find(nameOfSymptom(symptom));
    if (rating == ratings.end()) return std::nullopt;
    for (const char scale : symptom.scales)
      sums[static_cast<int>(std::string_view("NOD").find(scale))] += rating->second;
  }
  return glm::dvec4(sums * glm::dvec3(9.54, 7.58, 13.92), 3.74 * (sums.x + sums.y + sums.z));
}

}  // namespace vergence::study
