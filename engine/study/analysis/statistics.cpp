#include "engine/study/analysis/statistics.h"

#include <boost/math/distributions/beta.hpp>
#include <boost/math/distributions/chi_squared.hpp>
#include <boost/math/distributions/fisher_f.hpp>
#include <boost/math/distributions/students_t.hpp>

#include <algorithm>
#include <numbers>
#include <numeric>

namespace vergence::study {
namespace {

namespace math = boost::math;

constexpr double kTail = 0.025;
/// Means of equal answers may differ by rounding, which must neither break a tie nor be a variance.
constexpr double kNoise = 1e-9;

double countOf(const auto& values) {
  return static_cast<double>(values.size());
}

double squaresAboutMean(std::span<const double> values) {
  const double mean = meanOf(values);
  double sum = 0.0;
  for (const double value : values) sum += (value - mean) * (value - mean);
  return sum < kNoise * kNoise ? 0.0 : sum;
}

double criticalT(double freedom) {
  return math::quantile(math::students_t(freedom), 1.0 - kTail);
}

/// From 1. Ties share their mean.
std::vector<double> ranksOf(std::span<const double> values) {
  std::vector<double> ranks(values.size(), 0.5);
  for (size_t i = 0; i < values.size(); ++i) {
    for (const double other : values) {
      const bool tied = std::abs(other - values[i]) < kNoise;
      ranks[i] += tied ? 0.5 : static_cast<double>(other < values[i]);
    }
  }
  return ranks;
}

/// Squares between the conditions, and the residuals once both kinds of mean are taken out.
std::pair<double, Table> partition(Table table) {
  for (std::vector<double>& row : table) {
    const double mean = meanOf(row);
    for (double& value : row) value -= mean;
  }
  double between = 0.0;
  for (size_t condition = 0; condition < table.front().size(); ++condition) {
    const double mean = meanOf(columnOf(table, condition));
    between += countOf(table) * mean * mean;
    for (std::vector<double>& row : table) row[condition] -= mean;
  }
  return {between, table};
}

double squaresWithinColumns(const Table& table) {
  double sum = 0.0;
  for (size_t i = 0; i < table.front().size(); ++i) sum += squaresAboutMean(columnOf(table, i));
  return sum;
}

/// The share of all ways to sign the ranks whose positive ones sum to at most `most`.
double signedRankShare(std::span<const double> ranks, double most) {
  std::vector<double> shares(static_cast<size_t>(std::lround(2.0 * most)) + 1);
  shares.front() = 1.0;
  for (const double rank : ranks) {
    const auto halves = static_cast<size_t>(std::lround(2.0 * rank));
    for (size_t sum = shares.size(); sum-- > 0;)
      shares[sum] = 0.5 * (shares[sum] + (sum >= halves ? shares[sum - halves] : 0.0));
  }
  return std::accumulate(shares.begin(), shares.end(), 0.0);
}

}  // namespace

double meanOf(std::span<const double> values) {
  return std::accumulate(values.begin(), values.end(), 0.0) / countOf(values);
}

double medianOf(std::vector<double> values) {
  std::ranges::sort(values);
  return 0.5 * (values.at(values.size() / 2) + values.at((values.size() - 1) / 2));
}

Estimate estimateMean(std::span<const double> values) {
  const double mean = meanOf(values);
  if (values.size() < 2) return {mean};
  const double n = countOf(values);
  const double half = criticalT(n - 1.0) * std::sqrt(squaresAboutMean(values) / (n * (n - 1.0)));
  return {mean, mean - half, mean + half};
}

Estimate estimateProportion(std::span<const glm::dvec2> counts) {
  std::vector<double> shares(counts.size());
  std::ranges::transform(counts, shares.begin(),
                         [](const glm::dvec2& one) { return one.x / one.y; });
  const double mean = meanOf(shares);
  if (counts.empty()) return {};
  const double people = countOf(counts);
  // Each person counts equally, so few trials of one of them count against all.
  double trials = 0.0;
  for (const glm::dvec2& one : counts) trials += 1.0 / one.y;
  trials = people * people / trials;
  double effective = trials;
  if (counts.size() > 1) {
    const double variance = squaresAboutMean(shares) / (people * (people - 1.0));
    if (variance > 0.0) effective = std::min(trials, mean * (1.0 - mean) / variance);
    effective *= std::pow(criticalT(trials - 1.0) / criticalT(people - 1.0), 2.0);
  }
  const double right = mean * effective;
  const double wrong = effective - right;
  return {mean, right > kNoise ? math::ibeta_inv(right, wrong + 1.0, kTail) : 0.0,
          wrong > kNoise ? math::ibeta_inv(right + 1.0, wrong, 1.0 - kTail) : 1.0};
}

std::vector<double> columnOf(const Table& table, size_t condition) {
  std::vector<double> column(table.size());
  std::ranges::transform(table, column.begin(), [&](const auto& row) { return row[condition]; });
  return column;
}

std::vector<Estimate> pooledEstimates(const Table& table) {
  const double freedom = countOf(table.front()) * (countOf(table) - 1.0);
  const double half =
      criticalT(freedom) * std::sqrt(squaresWithinColumns(table) / (freedom * countOf(table)));
  std::vector<Estimate> estimates(table.front().size());
  for (size_t i = 0; i < estimates.size(); ++i) {
    const double mean = meanOf(columnOf(table, i));
    estimates[i] = {mean, mean - half, mean + half};
  }
  return estimates;
}

Test repeatedMeasuresAnova(const Table& table) {
  const auto [between, residuals] = partition(table);
  const double error = squaresWithinColumns(residuals);
  Test test{"ANOVA"};
  if (error == 0.0) return test;
  const size_t conditions = table.front().size();
  double squaredProducts = 0.0;
  for (size_t i = 0; i < conditions * conditions; ++i) {
    double product = 0.0;
    for (const std::vector<double>& row : residuals)
      product += row[i / conditions] * row[i % conditions];
    squaredProducts += product * product;
  }
  // This is epsilon × (conditions - 1).
  test.freedom = error * error / squaredProducts;
  test.errorFreedom = test.freedom * (countOf(table) - 1.0);
  test.statistic = between * (countOf(table) - 1.0) / error;
  test.p =
      math::cdf(math::complement(math::fisher_f(test.freedom, test.errorFreedom), test.statistic));
  test.effect = between / (between + error);
  return test;
}

Test friedman(const Table& table) {
  Table ranks(table.size());
  std::ranges::transform(table, ranks.begin(), ranksOf);
  const auto [between, residuals] = partition(ranks);
  const double total = between + squaresWithinColumns(residuals);
  Test test{"Friedman"};
  if (total < kNoise) return test;
  test.freedom = countOf(table.front()) - 1.0;
  test.effect = between / total;
  test.statistic = countOf(table) * test.freedom * test.effect;
  test.p = math::cdf(math::complement(math::chi_squared(test.freedom), test.statistic));
  return test;
}

Test pairedT(std::span<const double> differences) {
  Test test{"paired t"};
  const double freedom = countOf(differences) - 1.0;
  const double deviation = std::sqrt(squaresAboutMean(differences) / freedom);
  if (deviation == 0.0) return test;
  test.freedom = freedom;
  test.effect = meanOf(differences) / deviation;
  test.statistic = test.effect * std::sqrt(freedom + 1.0);
  test.p = 2.0 * math::cdf(math::students_t(freedom), -std::abs(test.statistic));
  return test;
}

Test wilcoxon(std::span<const double> differences) {
  constexpr size_t kMostExact = 50;
  std::vector<double> sizes;
  std::vector<bool> positive;
  for (const double difference : differences) {
    if (std::abs(difference) < kNoise) continue;
    sizes.push_back(std::abs(difference));
    positive.push_back(difference > 0.0);
  }
  Test test{"Wilcoxon"};
  if (sizes.empty()) return test;
  const std::vector<double> ranks = ranksOf(sizes);
  const double all = 0.5 * countOf(ranks) * (countOf(ranks) + 1.0);
  double above = 0.0;
  double variance = 0.0;
  for (size_t i = 0; i < ranks.size(); ++i) {
    above += positive[i] ? ranks[i] : 0.0;
    variance += 0.25 * ranks[i] * ranks[i];
  }
  test.statistic = std::min(above, all - above);
  test.effect = (2.0 * above / all) - 1.0;
  test.p = std::min(
      1.0, 2.0 * (ranks.size() <= kMostExact
                      ? signedRankShare(ranks, test.statistic)
                      : normalBelow((test.statistic - (0.5 * all)) / std::sqrt(variance))));
  return test;
}

std::vector<double> holm(std::span<const double> pValues) {
  std::vector<double> corrected(pValues.size(), NAN);
  std::vector<size_t> order;
  for (size_t i = 0; i < pValues.size(); ++i) {
    if (!std::isnan(pValues[i])) order.push_back(i);
  }
  std::ranges::sort(order, {}, [&](size_t i) { return pValues[i]; });
  // A pair that could not be tested was planned all the same.
  double left = countOf(pValues);
  double largest = 0.0;
  for (const size_t i : order) {
    corrected[i] = largest = std::clamp(pValues[i] * left, largest, 1.0);
    left -= 1.0;
  }
  return corrected;
}

double normalBelow(double z) {
  return 0.5 * std::erfc(-z / std::numbers::sqrt2);
}

double normalQuantile(double share) {
  return -std::numbers::sqrt2 * math::erfc_inv(2.0 * share);
}

}  // namespace vergence::study
