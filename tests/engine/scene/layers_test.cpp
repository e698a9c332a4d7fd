#include <gtest/gtest.h>

#include <deque>

#include "engine/phantom/phantoms.h"
#include "engine/scene/layers/layered_eyes.h"
#include "tests/support/stage.h"

namespace vergence::test {
namespace {

struct Layers {
  explicit Layers(Volume volume) : stage(std::move(volume), {120, 90}) {
    const std::vector<View> pair = stage.set("stereo=side-by-side").views();
    views = {pair.at(0), pair.at(1)};
  }

  Image draw(const Economy& economy = {}, bool foveated = false) {
    eyes.drawScene(stage.renderer, stage.scene, {}, views, stage.size, economy, foveated);
    return merged();
  }

  Image merged() {
    eyes.merge(stage.renderer, stage.scene, sharp, images);
    EXPECT_EQ(gl::drainErrors(), GLenum{GL_NO_ERROR});
    return gl::readImage(images.right().region());
  }

  double distanceInTheMiddleM() const {
    float depth = 0.0F;
    glGetTextureSubImage(images.right().depth(), 0, stage.size.x / 2, stage.size.y / 2, 0, 1, 1, 1,
                         GL_DEPTH_COMPONENT, GL_FLOAT, sizeof(depth), &depth);
    return kNearPlaneM / depth;
  }

  Stage stage;
  LayeredEyes eyes;
  LayeredEyes::Views views;
  std::vector<Prop> sharp;
  EyeImages images;
};

/// From y = 10 to 14 mm, and so nearer than the middle to one who looks from the front.
Volume brightSheet() {
  return volumeOf({41, 41, 41}, glm::dvec3(1.0),
                  [](const glm::dvec3& at) { return at.y >= 10.0 && at.y <= 14.0 ? 100.0 : 0.0; });
}

TEST(LayeredEyes, AreThePlainPictureAtFullQualityAndOnceRefined) {
  Layers layers(vesselPhantom());
  const Image plain = layers.stage.drawFrom(layers.views).back();
  EXPECT_EQ(largestDifference(layers.draw(), plain), 0);
  const Image coarse = layers.draw({0.3, 2.0}, true);
  EXPECT_GT(largestDifference(coarse, plain), 50);
  EXPECT_LT(glm::distance(centroid(coarse), centroid(plain)), 4.0);
  for (int strip = 0; strip < 7; ++strip) {
    EXPECT_EQ(largestDifference(layers.merged(), coarse), 0);
    layers.eyes.refine(layers.stage.renderer, layers.stage.scene, {}, 7);
  }
  EXPECT_LE(largestDifference(layers.merged(), plain), 1);
}

TEST(LayeredEyes, FoveationKeepsTheMiddleAndLeavesNoGap) {
  Layers layers(obliqueNoise({40, 40, 20}, 4));
  layers.stage.set("mode=mip window=-2000,1000").look({0, 45, 0});
  const Image whole = layers.draw();
  const Image foveated = layers.draw({}, true);
  EXPECT_GT(largestDifference(whole, foveated), 5);
  for (size_t i = 0; i < whole.pixels.size(); ++i) {
    const glm::ivec2 off = glm::abs(glm::ivec2(i % 120, i / 120) - glm::ivec2(60, 45));
    ASSERT_GT(foveated.pixels[i].g, 100) << i;
    if (off.x >= 18 || off.y >= 16) continue;
    ASSERT_NEAR(foveated.pixels[i].g, whole.pixels[i].g, 1) << i;
  }
}

TEST(LayeredEyes, DepthIsThatOfWhatIsSeenInEveryMode) {
  Layers layers(brightSheet());
  const double mPerMm = layers.stage.set("window=0,100").scene.roomFromRas.scale;
  for (const std::string& mode : modeNames()) {
    layers.stage.set("mode=" + mode);
    layers.draw();
    EXPECT_NEAR((kFocusDistanceM - layers.distanceInTheMiddleM()) / mPerMm, 13.0, 2.1) << mode;
  }
}

TEST(LayeredEyes, PropsStaySharpAndAreHiddenOnlyFromBehind) {
  Layers layers(brightSheet());
  layers.stage.set("mode=mip window=200,300");
  Prop& ball =
      layers.sharp.emplace_back(ballProp({kFocusRoom, 0.01}, {1.0F, 0.0F, 0.0F}, Finish::Flat));
  const Image alone = layers.draw();
  EXPECT_GT(litPixels(alone), 4U);
  EXPECT_EQ(largestDifference(layers.draw({0.25, 2.0}, true), alone), 0);
  const auto middle = [&] { return layers.draw().pixels.at((45 * 120) + 60); };
  layers.stage.set("window=0,250");
  EXPECT_EQ(middle(), glm::u8vec3(255, 102, 102));
  ball.uncovered = true;
  EXPECT_EQ(middle(), glm::u8vec3(255, 0, 0));
  EXPECT_NEAR(layers.distanceInTheMiddleM(), kFocusDistanceM - 0.01, 1e-3);
}

TEST(LayeredEyes, VesselsThinnerThanAPixelHaveDepthToo) {
  Layers layers(brightSheet());
  layers.stage.scene.closeScan(1);
  std::vector<std::pair<glm::dvec4, int>> comb;
  for (int tooth = 0; tooth < 200; ++tooth) {
    comb.push_back({{(0.1 * tooth) - 10.0, 12.0, -10.0, 0.02}, -1});
    comb.push_back({{(0.1 * tooth) - 10.0, 12.0, 10.0, 0.02}, 2 * tooth});
  }
  const Similarity placement = layers.stage.scene.roomFromRas;
  layers.stage.add(treeOf(comb)).scene.roomFromRas = placement;
  const Image plain = layers.stage.drawFrom(layers.views).back();
  EXPECT_EQ(largestDifference(layers.draw(), plain), 0);
  EXPECT_NEAR((kFocusDistanceM - layers.distanceInTheMiddleM()) / placement.scale, 12.0, 0.5);
}

/// A GPU whose times arrive three frames late, and vary by a tenth.
TEST(Governor, SettlesWithinThePeriodAndRecovers) {
  constexpr double kPeriodS = 1.0 / 90.0;
  Governor governor;
  std::deque<gl::LapTimes> underWay;
  const auto run = [&](double load, int frames) {
    glm::dvec2 range(HUGE_VAL, 0.0);
    for (int frame = 0; frame < frames; ++frame) {
      const auto [resolution, stepScale] = governor.economy();
      const double raysS =
          load * kPeriodS * resolution * resolution / stepScale * (1.0 + (0.05 * std::sin(frame)));
      underWay.push_back({{0.001, 0.0, raysS}, governor.share()});
      range = {std::min(range.x, underWay.back().total()),
               std::max(range.y, underWay.back().total())};
      if (underWay.size() <= 3) continue;
      governor.note(underWay.front(), kPeriodS);
      underWay.pop_front();
    }
    return range / kPeriodS;
  };
  for (const double load : {2.0, 6.0, 15.0}) {
    run(load, 30);
    const double settled = governor.share();
    const glm::dvec2 range = run(load, 300);
    EXPECT_GT(range.x, 0.6) << load;
    EXPECT_LT(range.y, 0.85) << load;
    EXPECT_NEAR(governor.share() / settled, 1.0, 0.1) << load;
  }
  run(0.5, 60);
  EXPECT_EQ(governor.share(), 1.0);
}

}  // namespace
}  // namespace vergence::test
