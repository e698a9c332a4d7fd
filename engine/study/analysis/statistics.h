#pragma once

#include <glm/glm.hpp>

#include <cmath>
#include <span>
#include <string>
#include <vector>

namespace vergence::study {

/// A mean with its 95% interval, whose ends are NaN if there are too few values.
struct Estimate {
  double mean = NAN;
  double low = NAN;
  double high = NAN;
};

double meanOf(std::span<const double> values);
double medianOf(std::vector<double> values);

/// From Student's t.
Estimate estimateMean(std::span<const double> values);
/// Of each participant's (successes, trials). The interval is Clopper and Pearson's, for as many
/// independent trials as the spread between participants allows (Korn and Graubard, 1998).
Estimate estimateProportion(std::span<const glm::dvec2> counts);

/// A row for each participant and a column for each condition, with no gaps and at least two of
/// both.
using Table = std::vector<std::vector<double>>;

std::vector<double> columnOf(const Table& table, size_t condition);

/// From the error term of a one-way ANOVA, so that all are equally wide.
std::vector<Estimate> pooledEstimates(const Table& table);

struct Test {
  std::string name;
  double statistic = NAN;
  double freedom = NAN;
  double errorFreedom = NAN;
  double p = NAN;  ///< Two-sided. NaN if the data do not vary.
  double effect = NAN;
};

/// With Greenhouse and Geisser's correction. The effect is partial eta squared.
Test repeatedMeasuresAnova(const Table& table);
/// Corrected for ties. The effect is Kendall's W.
Test friedman(const Table& table);
/// The effect is Cohen's d of the differences.
Test pairedT(std::span<const double> differences);
/// Without the zeros; exact up to 50 others, even with ties. The effect is the rank-biserial r.
Test wilcoxon(std::span<const double> differences);
/// Holm's correction.
std::vector<double> holm(std::span<const double> pValues);

double normalBelow(double z);
double normalQuantile(double share);

}  // namespace vergence::study
