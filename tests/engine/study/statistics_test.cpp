// The figures are R 4.2's, by the call above each test.
#include "engine/study/analysis/statistics.h"

#include <gtest/gtest.h>

#include "engine/study/analysis/psychometric.h"

namespace vergence::study {
namespace {

Table timesTable() {
  return {{2.31, 2.9, 3.77, 3.1},  {1.85, 2.2, 2.64, 3.9}, {3.02, 2.71, 4.55, 4.4},
          {2.47, 3.35, 3.18, 5.2}, {1.66, 1.9, 2.95, 2.6}, {2.9, 3.8, 3.61, 4.05},
          {2.12, 2.05, 3.4, 4.9}};
}

std::vector<double> firstLessSecond(const Table& table) {
  std::vector<double> differences;
  for (const auto& row : table) differences.push_back(row[0] - row[1]);
  return differences;
}

// anova(lm(y ~ 1), X = ~1, test = "Spherical")
TEST(StudyStatistics, AnovaIsRs) {
  const study::Test anova = repeatedMeasuresAnova(timesTable());
  EXPECT_NEAR(anova.statistic, 13.23100031816, 1e-9);
  EXPECT_NEAR(anova.freedom / 3.0, 0.6007, 5e-5);
  EXPECT_NEAR(anova.p, 0.001492504065376, 1e-12);
}

// t.test, and confint(lm(y ~ 0 + condition))
TEST(StudyStatistics, TTestsAndIntervalsAreRs) {
  const study::Test t = pairedT(firstLessSecond(timesTable()));
  EXPECT_NEAR(t.statistic, -2.125683872877, 1e-10);
  EXPECT_NEAR(t.p, 0.07767108146038, 1e-11);
  const Estimate mean = estimateMean(columnOf(timesTable(), 0));
  EXPECT_NEAR(mean.low, 1.863648999360, 1e-10);
  EXPECT_NEAR(mean.high, 2.802065286354, 1e-10);
  EXPECT_NEAR(pooledEstimates(timesTable()).at(1).low, 2.148959080333, 1e-10);
  EXPECT_NEAR(pooledEstimates(timesTable()).at(3).high, 4.573898062524, 1e-10);
}

// friedman.test and wilcox.test; with ties, SciPy's permutation_test of the signed ranks.
TEST(StudyStatistics, RankTestsAreRsAndSciPys) {
  const study::Test ranks = friedman(
      {{3, 4, 6}, {2, 4, 4}, {3, 3, 5}, {4, 5, 7}, {1, 4, 6}, {3, 2, 5}, {5, 5, 5}, {2, 5, 4}});
  EXPECT_NEAR(ranks.statistic, 9.307692307692, 1e-10);
  EXPECT_NEAR(ranks.p, 0.009524897169829, 1e-12);
  EXPECT_DOUBLE_EQ(wilcoxon(firstLessSecond(timesTable())).p, 0.109375);
  EXPECT_DOUBLE_EQ(wilcoxon(std::array{-1.0, -2.0, -1.0, -3.0, 1.0, 0.0, -3.0, 2.0, -1.0}).p,
                   0.2109375);
  std::vector<double> many(60);
  for (size_t i = 0; i < many.size(); ++i) many[i] = static_cast<double>((i + 1) % 7) - 2.0;
  EXPECT_NEAR(wilcoxon(many).p, 0.0006137953047821, 1e-13);
}

// p.adjust
TEST(StudyStatistics, HolmIsRs) {
  const std::array wanted{0.09, 0.005, 0.09, 0.5, 0.048};
  const std::vector<double> corrected = holm(std::array{0.04, 0.001, 0.03, 0.5, 0.012});
  for (size_t i = 0; i < wanted.size(); ++i) EXPECT_NEAR(corrected.at(i), wanted.at(i), 1e-15);
}

// survey::svyciprop(method = "beta") with participants as clusters, and binom.test
TEST(StudyStatistics, IntervalsOfSharesAreRs) {
  const Estimate group = estimateProportion(
      std::vector<glm::dvec2>{{18, 20}, {11, 20}, {20, 20}, {9, 20}, {15, 20}, {16, 20}});
  EXPECT_NEAR(group.low, 0.4647770443109, 1e-10);
  EXPECT_NEAR(group.high, 0.9237977383989, 1e-10);
  const Estimate one = estimateProportion(std::vector<glm::dvec2>(1, {17, 20}));
  EXPECT_NEAR(one.low, 0.6210731734547, 1e-10);
  EXPECT_NEAR(one.high, 0.9679290628145, 1e-10);
}

// optim, on the binomial likelihood
TEST(StudyStatistics, PsychometricFitIsRs) {
  const Psychometric fit =
      fitPsychometric({{1, {21, 40}}, {2, {24, 40}}, {4, {30, 40}}, {8, {37, 40}}, {16, {39, 40}}})
          .value_or(Psychometric());
  EXPECT_NEAR(fit.threshold, 4.61086838, 1e-3);
  EXPECT_NEAR(fit.spread, 0.67527975, 1e-3);
  EXPECT_FALSE(fitPsychometric({{1, {20, 40}}, {2, {19, 40}}, {4, {20, 40}}}));
}

TEST(StudyStatistics, WhatDoesNotVaryIsNotTested) {
  const Table same(4, {0.1, 0.1, 0.1});
  EXPECT_TRUE(std::isnan(repeatedMeasuresAnova(same).p));
  EXPECT_TRUE(std::isnan(friedman(same).p));
  EXPECT_TRUE(std::isnan(pairedT(firstLessSecond(same)).p));
  EXPECT_TRUE(std::isnan(wilcoxon(firstLessSecond(same)).p));
}

}  // namespace

}  // namespace vergence::study
