#include <gtest/gtest.h>

#include <algorithm>

#include "tests/support/stage.h"

namespace vergence::test {
namespace {

/// Sheets across y, each given as its centre and value, seen along y through the middle pixel.
struct Sheets : Stage {
  explicit Sheets(const std::vector<glm::dvec2>& sheets)
      : Stage(volumeOf({3, 101, 3}, glm::dvec3(1.0),
                       [&](const glm::dvec3& at) {
                         for (const glm::dvec2& sheet : sheets) {
                           if (std::abs(at.y - sheet.x) < 2.5) return sheet.y;
                         }
                         return 0.0;
                       }),
              {9, 9}) {
    set("window=0,255").look({0, 200, 0});
  }

  int grey(std::string_view settings) { return set(settings).draw().at(4, 4).g; }
};

TEST(Lmip, ShowsTheFirstPeakAboveTheThreshold) {
  // The sheets at 10 and 5 touch, so the first of them is a shelf on the way up.
  Sheets sheets({{30, 60}, {10, 120}, {5, 150}, {-30, 220}});
  EXPECT_EQ(sheets.grey("mode=lmip lmip.threshold=0.1"), 60);
  EXPECT_EQ(sheets.grey("lmip.threshold=0.4"), 150);
  EXPECT_EQ(sheets.grey("lmip.threshold=0.7"), 220);
  EXPECT_EQ(sheets.grey("lmip.threshold=0.95"), 220) << "the maximum, if nothing is above it";
}

TEST(DepthMip, LetsANearDimSheetBeatAFarBrightOne) {
  Sheets sheets({{30, 150}, {-30, 220}});
  EXPECT_EQ(sheets.grey("mode=depth-mip depth_mip.strength=0"), 220);
  EXPECT_NEAR(sheets.grey("depth_mip.strength=0.2"), 220 * (1 - 0.2 * 0.78), 1.0);
  EXPECT_NEAR(sheets.grey("depth_mip.strength=1"), 150 * (1 - 0.18), 1.0);
}

TEST(Mida, LetsAHiddenMaximumThroughInProportionToItsRise) {
  // Opaque tissue whose level m rises from 0.4 to 0.8. Each rise replaces that share of the colour,
  // so dC/dm = m - C, and C ends at exp(-0.4) - 0.2.
  Stage stage(
      volumeOf({3, 101, 3}, glm::dvec3(1.0),
               [](const glm::dvec3& at) { return glm::clamp(0.6 - (at.y / 150), 0.4, 0.8); }),
      {9, 9});
  stage.set("mode=mida window=0,1 dvr.shading=off dvr.density=10").look({0, 200, 0});
  EXPECT_NEAR(stage.set("mida.gamma=-1").draw().at(4, 4).g, encoded(0.4), 1.0);
  EXPECT_NEAR(stage.set("mida.gamma=0").draw().at(4, 4).g, encoded(std::exp(-0.4) - 0.2), 1.0);
  EXPECT_EQ(stage.set("mida.gamma=1").draw().at(4, 4).g, 204);
}

TEST(Dvr, EqualsTheClosedFormOnAUniformSlabAtAnyStep) {
  Stage stage(volumeOf({9, 24, 9}, glm::dvec3(1.0), [](const glm::dvec3&) { return 0.04; }),
              {9, 9});
  stage.set("mode=dvr dvr.preset=white dvr.shading=off window=0,1").look({0, 200, 0});
  for (const std::string rate : {"0.25", "0.7", "1", "16"}) {
    for (const double density : {0.3, 2.0}) {
      stage.scene.settings.volume.dvr.density = density;
      EXPECT_NEAR(stage.set("sampling.rate=" + rate).draw().at(4, 4).g,
                  encoded(1 - std::pow(1 - 0.02, 23 * density)), 0.6)
          << rate;
    }
  }
}

TEST(Dvr, ShadesABallAsRoundOnThickSlices) {
  Stage stage(volumeOf({81, 81, 27}, {1, 1, 3},
                       [](const glm::dvec3& at) { return 0.5 + ((30 - glm::length(at)) / 12); }),
              {101, 101});
  const Image image =
      stage.set("mode=dvr dvr.preset=white window=0.5,0.6").look({0, 200, 0}).draw();
  EXPECT_GT(image.at(50, 50).g, image.at(72, 50).g + 40);
  EXPECT_NEAR(image.at(72, 50).g, image.at(50, 72).g, 4);
}

TEST(Dvr, EveryPresetStartsTransparentAndAscends) {
  for (const TransferPreset& preset : transferPresets()) {
    EXPECT_EQ(preset.points.front().opacity, 0.0F) << preset.option.name;
    EXPECT_EQ(std::ranges::adjacent_find(preset.points, std::greater_equal<>(), &TransferPoint::at),
              preset.points.end());
    EXPECT_EQ(tabulate({preset.points}, {16, 1}).back().a,
              static_cast<float>(preset.points.back().opacity));
  }
}

}  // namespace
}  // namespace vergence::test
