#include <gtest/gtest.h>

#include <algorithm>

#include "engine/core/error.h"
#include "engine/lumen/route.h"
#include "tests/support/files.h"
#include "tests/support/lumens.h"

namespace vergence::test {
namespace {

/// The share of the wall that lies within `radii` of the path: little, if a loop was cut off.
double shareOfWallNearPath(const Lumen& lumen, double radii) {
  glm::dvec2 counts(0.0);
  for (size_t i = 0; i < lumen.wall.mesh.positions.size(); i += 499) {
    const glm::vec3 point = lumen.wall.mesh.positions[i];
    const PathPoint& beside = lumen.centerline[pointBeside(lumen, point)];
    counts += glm::dvec2(glm::distance(point, beside.ras) < radii * lumen.usualRadiusMm, 1);
  }
  return counts.x / counts.y;
}

/// Drawing all of a real colon is slow, so the full count is for when it is asked for.
int posesInAColon() {
  return std::getenv("VERGENCE_THOROUGH") != nullptr ? 200 : 16;
}

double shareDrawnInFlight(LumenStage& stage) {
  FrameStats stats;
  stage.set("stereo=mono view.fov=90 antialias=off").size = {256, 256};
  for (const Similarity& pose : tourOf(stage.lumen().centerline, 60.0).out)
    stage.lookFrom(pose).drawFrom(stage.views(), &stats);
  return static_cast<double>(stats.triangles.x) / static_cast<double>(stats.triangles.y);
}

TEST_F(RealScans, TheAtlasPathFollowsThePublishedMidline) {
  LumenStage stage(lumenOf(volumeNamed("colon/atlas_mask.nii.gz")));
  const Lumen& lumen = stage.lumen();
  expectSound(lumen);
  Progress progress;
  const std::vector<glm::vec3> midline =
      std::get<Tree>(readDataset(pathOf("colon/atlas_centerline.csv"), {}, progress).content)
          .positions;
  std::vector<float> distances;
  for (const PathPoint& point : lumen.centerline) {
    const auto away = [&](const glm::vec3& other) { return glm::distance(point.ras, other); };
    distances.push_back(away(std::ranges::min(midline, {}, away)));
  }
  std::ranges::sort(distances);
  EXPECT_LE(distances[distances.size() / 2], 3.0F);
  const auto passed = std::ranges::count_if(
      midline, [&](const glm::vec3& point) { return distanceToPath(lumen, point) <= 15.0; });
  EXPECT_GE(10 * passed, 9 * std::ssize(midline));
  EXPECT_LT(glm::distance(lumen.centerline.front().ras, midline.front()), 40.0F);
  expectExactCulling(stage, posesInAColon());
  EXPECT_LE(shareDrawnInFlight(stage), 0.1);
}

TEST_F(RealScans, TheProneCtIsFlownFromRectumToCaecumThroughItsFluid) {
  LumenStage stage(lumenOf(volumeNamed("colon/prone_ct.nii.gz")));
  const Lumen& lumen = stage.lumen();
  expectSound(lumen);
  EXPECT_TRUE(gapsOf(lumen.centerline).empty());
  EXPECT_LT(glm::distance(lumen.centerline.front().ras, {-200, -205, 45}), 25.0F);
  EXPECT_LT(glm::distance(lumen.centerline.back().ras, {-90, -145, 175}), 30.0F);
  EXPECT_TRUE(lumen.wall.encloses({-344, -94, 250})) << "the pool in the descending colon";
  EXPECT_FALSE(lumen.wall.encloses({-120, -304, 410})) << "the right lung";
  EXPECT_FALSE(lumen.wall.encloses({-320, -304, 410})) << "the left lung";
  EXPECT_GT(shareOfWallNearPath(lumen, 3.0), 0.97);
  expectExactCulling(stage, posesInAColon());
  EXPECT_LE(shareDrawnInFlight(stage), 0.1);
}

TEST_F(RealScans, TheTortuousColonIsFlownWithoutAShortCut) {
  LumenStage stage(lumenOf(volumeNamed("colon/tortuous_mask.nii.gz")));
  const Lumen& lumen = stage.lumen();
  expectSound(lumen);
  EXPECT_LT(lumen.centerline.front().ras.z, boundsOf(lumen.wall.mesh).low.z + 50.0);
  EXPECT_GT(shareOfWallNearPath(lumen, 3.0), 0.97);
  EXPECT_GT(distanceToPath(lumen, {-84, 92, -220}), 7.0)
      << "where the sigmoid has fused with the transverse colon";
  expectExactCulling(stage, posesInAColon());
  EXPECT_LE(shareDrawnInFlight(stage), 0.1);
}

TEST_F(RealScans, TheChestIsFlownFromTheTracheaIntoTheLobesOfBothLungs) {
  LumenStage stage(lumenOf(volumeNamed("chest/chest_ct.nii.gz")));
  const Lumen& lumen = stage.lumen();
  expectSound(lumen);
  EXPECT_EQ(lumen.anatomy, Anatomy::Airways);
  EXPECT_GT(lumen.centerline.front().ras.z, -425.0F);
  const glm::vec3 carina =
      Route(lumen.centerline)
          .pointAt(Route(lumen.centerline).forkAfter(0.0).value_or(Route::Fork()).distanceMm)
          .ras;
  for (const float side : {1.0F, -1.0F}) {
    Box reach = kEmptyBox;
    for (const PathPoint& point : lumen.centerline) {
      if (side * (point.ras.x - carina.x) > 22.0F) reach = merged(reach, {point.ras, point.ras});
    }
    EXPECT_GT(reach.high.z, carina.z - 20.0) << "the upper lobe";
    EXPECT_LT(reach.low.z, carina.z - 55.0) << "the lower lobe";
  }
  EXPECT_LT(lumen.pieces.front().volumeMl, 60.0) << "no leak into the lung";
  expectExactCulling(stage, 200);
}

TEST_F(RealScans, AHeadHasNoLumen) {
  for (const char* name :
       {"head/cranium_ct.nii.gz", "head/pat002_ct.nii.gz", "head/t1.nii.gz", "head/t1_brain.nrrd"})
    EXPECT_THROW(lumenOf(volumeNamed(name)), Error) << name;
}

}  // namespace
}  // namespace vergence::test
