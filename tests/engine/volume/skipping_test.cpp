#include <random>

#include "engine/phantom/phantoms.h"
#include "engine/volume/block_maxima.h"
#include "tests/support/files.h"
#include "tests/support/reference.h"

namespace vergence::test {
namespace {

/// Returns the largest share of the slow path's fetches that any mode needed.
double expectSamePictures(Stage& stage) {
  std::vector<std::string> variants{"mode=demip demip.analytic=on"};
  for (const std::string& mode : modeNames()) variants.push_back("demip.analytic=off mode=" + mode);
  double largestShare = 0.0;
  for (const std::string& variant : variants) {
    FrameStats fast;
    FrameStats slow;
    const Image skipped =
        stage.set(variant).set("accelerate=true").drawFrom(stage.views(), &fast).front();
    const Image whole = stage.set("accelerate=false").drawFrom(stage.views(), &slow).front();
    EXPECT_GT(litPixels(whole), whole.pixels.size() / 50) << variant;
    // DVR and MIDA stop behind opaque tissue, where what is left can still tip a rounding.
    const bool stopsEarly = variant.ends_with("dvr") || variant.ends_with("mida");
    EXPECT_LE(largestDifference(skipped, whole), stopsEarly ? 1 : 0) << variant;
    largestShare = std::max(largestShare, static_cast<double>(fast.rays.fetches) /
                                              static_cast<double>(slow.rays.fetches));
  }
  return largestShare;
}

TEST(Skipping, KeepsThePictureOfScatteredVoxels) {
  Stage stage(obliqueNoise({50, 41, 26}, 6));
  expectSamePictures(stage.set("window=210,2000").look({70, 80, 30}));
  expectSamePictures(stage.set("sampling.rate=9 view.fov=120").look({3, -2, 5}));
  expectSamePictures(
      stage.set("sampling.rate=0.3 window=-200,900 clip.x=0.2,0.7 slab.thickness=30"));
}

TEST(Skipping, KeepsThePictureOfVesselsAndHalvesTheFetches) {
  Stage stage(vesselPhantom());
  EXPECT_LT(expectSamePictures(stage), 0.5);
}

TEST_F(RealScans, SkippingKeepsThePictureOfACt) {
  Stage stage(volumeNamed("head/cranium_ct.nii.gz"));
  EXPECT_LT(expectSamePictures(stage), 1.0);
}

/// Beams of every width, through single bright voxels, which a bound that is too tight would lose.
TEST(Skipping, KeepsSpecksAtEveryScaleAndFromWithin) {
  std::mt19937 random(9);
  Volume specks = volumeOf({61, 47, 33}, {0.7, 1.0, 1.9}, [&](const glm::dvec3&) {
    return random() % 200 == 0 ? static_cast<double>(500 + (random() % 1000)) : 0.0;
  });
  Stage stage(std::move(specks), {131, 77});
  for (const char* view : {"view.fov=4", "view.fov=30", "view.fov=150"}) {
    for (const glm::dvec3 eye : {glm::dvec3(0, 90, 0), {50, -60, 70}, {4, 3, -2}}) {
      stage.set(view).set("mode=mip window=0,1500").look(eye);
      const Image skipped = stage.set("accelerate=true").draw();
      EXPECT_EQ(largestDifference(skipped, stage.set("accelerate=false").draw()), 0) << view;
      EXPECT_GT(litPixels(skipped), 0U);
    }
  }
}

TEST(Skipping, StoredSlopesShadeAsSixSamplesDo) {
  Stage stage(vesselPhantom());
  const auto fetches = [&](const char* settings, Image& image) {
    FrameStats stats;
    image = stage.set(settings).drawFrom(stage.views(), &stats).front();
    return stats.rays.fetches;
  };
  Image stored;
  Image sampled;
  const uint64_t unshaded = fetches("mode=dvr dvr.shading=off", stored);
  EXPECT_EQ(fetches("dvr.shading=on", stored), unshaded);
  fetches("accelerate=false", sampled);
  EXPECT_LE(largestDifference(stored, sampled), 1);
}

TEST(BlockMaxima, AreTheGreatestValueOfTheFieldInEachBlock) {
  for (const double slope : {2.0, -2.0}) {
    Volume volume = obliqueNoise({17, 26, 10}, 7);
    volume.slope = slope;
    Progress progress;
    const Volume maxima = blockMaxima(volume, progress);
    ASSERT_EQ(maxima.grid.size, glm::ivec3(2, 4, 2));
    std::vector<double> found(maxima.grid.count(), -HUGE_VAL);
    // Half steps, a hair to either side, visit every voxel from every block that it bounds.
    const glm::ivec3 steps = 2 * (volume.grid.size - 1);
    for (int i = 0; i < steps.x * steps.y * steps.z; ++i) {
      const glm::ivec3 step(i % steps.x, i / steps.x % steps.y, i / steps.x / steps.y);
      const glm::dvec3 index = glm::dvec3((step + 1) / 2) + 1e-9 * glm::dvec3(1 - 2 * (step % 2));
      double& most = found[maxima.grid.offset(glm::ivec3(index) / kBlockCells)];
      most = std::max(most, trilinear(volume, transformPoint(volume.grid.rasFromIndex, index)));
    }
    for (int i = 0; i < 16; ++i) {
      const glm::ivec3 block(i % 2, i / 2 % 4, i / 8);
      EXPECT_NEAR(maxima.valueAt(block), found[maxima.grid.offset(block)], 1e-3);
    }
  }
}

}  // namespace
}  // namespace vergence::test
