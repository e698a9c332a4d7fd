#include <gmock/gmock.h>

#include <numbers>
#include <random>

#include "engine/core/error.h"
#include "engine/phantom/blood_flow.h"
#include "engine/tree/cone.h"
#include "engine/tree/paging.h"
#include "tests/support/files.h"
#include "tests/support/stage.h"

namespace vergence::test {
namespace {

/// Each node hangs from one of the `reach` before it, or with the chance `roots` from none.
Tree randomTree(int nodes, int reach, double roots) {
  std::mt19937 random(5);
  std::uniform_real_distribution<float> unit(0.0F, 1.0F);
  Tree tree;
  for (int node = 0; node < nodes; ++node) {
    const bool root = node == 0 || unit(random) < roots;
    const int parent = root ? -1 : node - 1 - static_cast<int>(random() % std::min(node, reach));
    const glm::vec3 step = glm::vec3{unit(random), unit(random), unit(random)} - 0.5F;
    tree.positions.push_back(root ? 50.0F * step : tree.positions[parent] + step);
    tree.radii.push_back(0.1F * unit(random));
    tree.parents.push_back(parent);
  }
  return tree;
}

EditedTree paged(const Tree& tree) {
  Progress progress;
  return EditedTree(openTree(tree, "test", progress));
}

TEST(Vtree, GivesBackAnyShapeOfTreeExactlyAndWithin40BytesANode) {
  Tree star = randomTree(20000, 1, 0.0);
  std::fill(star.parents.begin() + 1, star.parents.end(), 0);
  for (const Tree& tree : {randomTree(300000, 1, 0.0), randomTree(20000, 20000, 0.0),
                           randomTree(20000, 9, 0.01), randomTree(5000, 1, 1.0), star}) {
    Progress progress;
    const vtree::File file("test", pagedImage(tree, progress));
    EXPECT_LE(file.size(), 40 * tree.parents.size());
    const Tree back = file.whole(progress);
    EXPECT_TRUE(back.positions == tree.positions && back.radii == tree.radii &&
                back.parents == tree.parents);
  }
}

TEST(Vtree, AChangeToAnyByteIsFound) {
  Progress progress;
  Tree tree = randomTree(1500, 3, 0.0);
  tree.columns.push_back({"flow", tree.radii});
  const std::string good = pagedImage(tree, progress);
  for (size_t at = 0; at < good.size(); at += at < 1200 ? 1 : 97) {
    std::string bad = good;
    bad[at] ^= 4;
    EXPECT_THAT(
        [&] { vtree::File("a.vtree", bad).verify(progress); },
        testing::ThrowsMessage<Error>(testing::ContainsRegex("^a.vtree: .*(damaged|truncated)")))
        << at;
  }
}

TEST(Vtree, AFileThatChangesWhileItIsOpenGetsAnError) {
  Progress progress;
  const ScratchFolder folder;
  Tree tree = randomTree(3000, 3, 0.0);
  const vtree::File file(folder.write("a.vtree", pagedImage(tree, progress)));
  tree.radii.back() *= 0.99F;
  for (const std::string& bytes : {pagedImage(tree, progress), std::string("short")}) {
    folder.write("a.vtree", bytes);
    EXPECT_THROW(file.segments(file.firstLeaf()), Error);
  }
}

TEST(Vtree, EveryLevelKeepsTheAreaAndEveryPageBoundsItsNodes) {
  const EditedTree tree = paged(coronaryTree(60000));
  const vtree::File& file = tree.file();
  std::vector<double> areas(file.pages().front().level + 1);
  for (uint32_t index = 0; index < file.pages().size(); ++index) {
    const vtree::PlacedPage& page = file.pages()[index];
    for (const vtree::Strand& one : file.strands(index)) {
      areas[page.level] +=
          one.isTuft() ? 2.0 * one.end.w * one.length
                       : (one.start.w + one.end.w) * glm::length(glm::vec3(one.end - one.start));
      ASSERT_TRUE(!one.isTuft() || one.largestDiameter() <= 1.02 * page.error);
    }
    for (uint32_t leaf = file.leafOf(page.firstNode); leaf <= file.leafOf(page.endNode - 1);
         ++leaf) {
      for (const vtree::Segment& one : file.segments(leaf))
        ASSERT_EQ(distanceTo(page.box(), one.start) + distanceTo(page.box(), one.end), 0.0);
    }
  }
  ASSERT_GE(areas.size(), 3U);
  for (const double area : areas) EXPECT_NEAR(area / areas.front(), 1.0, 0.08);
}

TEST(TreeMeasuring, MatchesClosedForms) {
  using std::numbers::pi;
  const EditedTree tree = paged(treeOf({{{0, 0, 0, 4}, -1},
                                        {{0, 0, 10, 4}, 0},
                                        {{0, 0, 14, 1}, 1},
                                        {{3, 4, 10, 0}, 1},
                                        {{0, 0, 20, 1}, 2},
                                        {{0, 2, 14, 0.5}, 2}}));
  Progress progress;
  const auto facts = [&](uint32_t row) {
    return measureSegment(tree, row, progress).value_or(SegmentFacts());
  };
  EXPECT_DOUBLE_EQ(facts(1).volume, pi * 16 * 10);
  EXPECT_DOUBLE_EQ(facts(1).surfaceArea, 2 * pi * 4 * 10);
  EXPECT_DOUBLE_EQ(facts(2).volume, pi * 4 * (16 + 4 + 1) / 3);
  EXPECT_DOUBLE_EQ(facts(2).surfaceArea, pi * (4 + 1) * 5);
  EXPECT_DOUBLE_EQ(facts(3).length, 5.0);
  EXPECT_DOUBLE_EQ(facts(3).volume, pi * 16 * 5 / 3);
  EXPECT_DOUBLE_EQ(facts(5).pathLength, 16.0);
  EXPECT_EQ(facts(5).pathSegments, 3U);
  EXPECT_EQ(facts(5).parentRow, 2U);
  EXPECT_EQ(facts(1).segmentsBelow, 4U);
  EXPECT_EQ(facts(2).thinnestRowBelow, 5U);
  for (const auto& [row, order] : std::map<uint32_t, int>{{1, 2}, {2, 2}, {3, 1}, {4, 1}})
    EXPECT_EQ(facts(row).segment.order, order);
  EXPECT_FALSE(measureSegment(tree, 6, progress));
}

TEST(TreeMeasuring, PathsAndSubtreesCrossPages) {
  const Tree tree = randomTree(30000, 6, 0.0);
  std::vector<double> paths(30000);
  std::vector<uint32_t> below(30000);
  for (size_t i = 1; i < 30000; ++i) {
    paths[i] =
        paths[tree.parents[i]] + glm::distance(tree.positions[i], tree.positions[tree.parents[i]]);
    below[tree.parents[30000 - i]] += below[30000 - i] + 1;
  }
  const EditedTree open = paged(tree);
  Progress progress;
  for (uint32_t row = 0; row < 30000; row += 499) {
    const SegmentFacts facts = measureSegment(open, row, progress).value_or(SegmentFacts());
    EXPECT_NEAR(facts.pathLength, paths[row], 1e-3);
    EXPECT_EQ(facts.segmentsBelow, below[row]);
  }
}

TEST(TreeMeasuring, ARayEntersAConeWhereItFirstMeetsOneOfItsBalls) {
  std::mt19937 random(2);
  std::uniform_real_distribution<double> any(-1.0, 1.0);
  const auto ball = [&] {
    return glm::dvec4{any(random), any(random), any(random), 0.5 + (0.5 * any(random))};
  };
  int met = 0;
  for (int trial = 0; trial < 500; ++trial) {
    const Cone cone{ball(), ball()};
    const glm::dvec3 origin = 5.0 * glm::normalize(glm::dvec3(ball()));
    const glm::dvec3 way = glm::normalize(glm::dvec3(ball()) - origin);
    double first = 1e9;
    for (int step = 0; step <= 4000; ++step) {
      const glm::dvec4 one = glm::mix(cone.start, cone.end, step / 4000.0);
      const double along = glm::dot(glm::dvec3(one) - origin, way);
      const double off = glm::distance(origin + along * way, glm::dvec3(one));
      if (off < one.w) first = std::min(first, along - std::sqrt((one.w * one.w) - (off * off)));
    }
    const Passage passage = passageOf(cone, origin, way);
    ASSERT_EQ(passage.gap < 0.0, first < 1e9);
    if (first == 1e9) continue;
    EXPECT_NEAR(passage.entry, first, 1e-3);
    ++met;
  }
  EXPECT_GT(met, 100);
}

TEST(TreeMeasuring, APickIsTheNearestSegmentThatIsShown) {
  const EditedTree tree = paged(
      treeOf({{{-5, 0, 0, 1}, -1}, {{5, 0, 0, 1}, 0}, {{-5, 9, 0, 0.5}, -1}, {{5, 9, 0, 0.5}, 2}}));
  const TreeRay ray{{0, 50, 0}, {0, -1, 0}};
  const auto pick = [&](const TreeFilter& filter) {
    return pickSegment(tree, ray, filter).value_or(TreeHit());
  };
  EXPECT_EQ(pick({}).row, 3U);
  EXPECT_NEAR(pick({}).distanceMm, 40.5, 1e-2);
  EXPECT_EQ(pick({.diameters = {1.5, 9}}).row, 1U);
  EXPECT_EQ(pick({.planes = {{0, 1, 0, -5}}}).row, 1U);
  EXPECT_FALSE(pickSegment(tree, {{0, 50, 3}, {0, -1, 0}}, {}));
}

TEST(Coronary, HasTheSegmentsAskedForFromThreeMillimetresToEightMicrons) {
  for (const double segments : {1000.0, 2345.0, 50000.0}) {
    const Tree tree = coronaryTree(segments);
    EXPECT_EQ(static_cast<double>(tree.parents.size() - rootCount(tree)), segments);
    EXPECT_NEAR(2.0 * std::ranges::max(tree.radii), 3.0, 0.5);
    EXPECT_NEAR(2.0 * std::ranges::min(tree.radii), 0.008, 0.001);
    EXPECT_TRUE(tree.positions == coronaryTree(segments).positions);
  }
}

TEST(Coronary, FlowIsConservedAndObeysPoiseuille) {
  const Tree tree = coronaryTree(20000);
  const std::vector<float>& flows = tree.columns.at(1).values;
  const std::vector<float>& pressures = tree.columns.at(2).values;
  std::vector<double> outflows(flows.size());
  for (size_t node = 0; node < flows.size(); ++node) {
    const int32_t parent = tree.parents[node];
    if (parent < 0) continue;
    outflows[parent] += flows[node];
    // As a hundred cylinders in a row, in SI units.
    const double lengthM =
        1e-3 * glm::distance(glm::dvec3(tree.positions[node]), glm::dvec3(tree.positions[parent]));
    double dropPa = 0.0;
    for (int step = 0; step < 100; ++step) {
      const double radiusM =
          1e-3 * glm::mix<double>(tree.radii[parent], tree.radii[node], (step + 0.5) / 100);
      dropPa += 8 * kBloodViscosityPaS * (lengthM / 100) * (flows[node] / 6e7) /
                (std::numbers::pi * std::pow(radiusM, 4));
    }
    if (tree.radii[node] < 0.2 * tree.radii[parent]) continue;
    ASSERT_NEAR(133.322 * (pressures[parent] - pressures[node]), dropPa, (0.002 * dropPa) + 0.003);
  }
  for (size_t node = 0; node < flows.size(); ++node)
    ASSERT_TRUE(outflows[node] == 0.0 || std::abs((outflows[node] / flows[node]) - 1.0) < 1e-5);
}

}  // namespace
}  // namespace vergence::test
