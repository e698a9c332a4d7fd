#include <fmt/format.h>
#include <gtest/gtest.h>

#include <algorithm>

#include "engine/phantom/head.h"
#include "tests/support/stage.h"

namespace vergence::test {
namespace {

/// Scan 1 is the CT, 2 the MR, and 3 the MR of the brain alone.
struct Head : Stage {
  Head() : Stage(headCt(), {120, 120}) {
    add(headMr(), ScanKind::Mr).add(headMrOfBrain(), ScanKind::Mr);
    set("scan.1.kind=ct scan.2.window=0,1000 scan.3.window=0,1000");
  }

  Stage& peeled() {
    return set("mode=skull-peel scan.1.visible=on scan.2.visible=on scan.3.visible=off");
  }
  /// The MR stays in, with no weight, so that the same shader takes the same samples.
  Image brainAlone() {
    const FusionSettings before = scene.settings.fusion;
    const Image image =
        set("mode=dvr scan.1.visible=off scan.2.weight=0 scan.3.visible=on peel.from=auto").draw();
    scene.settings.fusion = before;
    return image;
  }
};

/// Among the pixels from column `left` to `right` that are more than `margin` inside the brain's
/// outline: the largest difference, and how many there are.
glm::ivec2 differenceWithin(const Image& brain, const Image& other, int margin, int left = 0,
                            int right = 1000) {
  glm::ivec2 result(0);
  forEachIndex({std::max(left, margin), margin, 0},
               {std::min(right, brain.size.x - 1 - margin), brain.size.y - 1 - margin, 0},
               [&](const glm::ivec3& at) {
                 bool inside = true;
                 forEachIndex(
                     {-margin, -margin, 0}, {margin, margin, 0}, [&](const glm::ivec3& step) {
                       const bool near = (step.x * step.x) + (step.y * step.y) <= margin * margin;
                       inside = inside && (!near || brain.at(at.x + step.x, at.y + step.y).r > 0);
                     });
                 const glm::ivec3 gap =
                     glm::abs(glm::ivec3(brain.at(at.x, at.y)) - glm::ivec3(other.at(at.x, at.y)));
                 if (inside) result = {std::max({result.x, gap.r, gap.g, gap.b}), result.y + 1};
               });
  return result;
}

TEST(SkullPeel, ShowsTheBrainAloneWithAndWithoutAPlaneThroughTheSkull) {
  Head head;
  for (const glm::dvec3& eye : {glm::dvec3(-330, 150, 230), glm::dvec3(-60, -300, 300)}) {
    for (const std::string_view cut : {"clip.x=0,1", "clip.x=0.33,1", "clip.x=0,1 clip.z=0,0.7"}) {
      head.set("clip.z=0,1").set(cut).look(eye, {0, 0, 8});
      const Image brain = head.brainAlone();
      const glm::ivec2 gap = differenceWithin(brain, head.peeled().draw(), 5);
      fmt::print("{}: at most {} of 255, in {} pixels\n", cut, gap.x, gap.y);
      EXPECT_GT(gap.y, 2000) << cut;
      EXPECT_LE(gap.x, 2) << cut;
      EXPECT_GT(differenceWithin(brain, head.set("mode=dvr").draw(), 5).x, 60) << "unpeeled";
    }
  }
}

TEST(SkullPeel, FrozenItHoldsAfterATurnOfSixtyDegrees) {
  Head head;
  const auto eyeAt = [](double degrees) {
    return glm::dvec3(0, 0, 8) +
           glm::angleAxis(glm::radians(degrees), glm::dvec3(0, 0, 1)) * glm::dvec3(-430, 0, 0);
  };
  const glm::dvec3 from = eyeAt(0);
  head.look(eyeAt(60), {0, 0, 8});
  const Image brain = head.brainAlone();
  const Image skin = head.peeled().set("mode=dvr").draw();
  const Image frozen =
      head.peeled().set(fmt::format("peel.from={},{},{}", from.x, from.y, from.z)).draw();
  // The side that faced the first viewpoint is now on the left, and the far side on the right.
  const glm::ivec2 opened = differenceWithin(brain, frozen, 12, 0, 56);
  EXPECT_GT(opened.y, 400);
  EXPECT_LE(opened.x, 2);
  const glm::ivec2 closed = differenceWithin(skin, frozen, 3, 96, 119);
  EXPECT_GT(closed.y, 100);
  EXPECT_LE(closed.x, 2);

  const std::array aims{glm::dvec3(-50, 20, 20), glm::dvec3(40, -40, 20)};
  const std::vector<glm::dvec3> before = head.pick(aims);
  const PeelMap& map = head.renderer.rayCaster().peelMapOf(
      castOf(head.scene, {}, Sight::Viewer).value_or(RayCast()));
  Raster<uint8_t> mask(head.volume().grid);
  applyEdit(mask, map.peeledVoxels(mask.grid, 1), [](uint8_t) { return true; });
  const auto masked = [&](const glm::dvec3& ras) {
    return mask[glm::round(transformPoint(glm::inverse(mask.grid.rasFromIndex), ras))];
  };
  EXPECT_EQ(masked({-69, 0, 8}), 1) << "the near skull";
  EXPECT_EQ(masked({69, 0, 8}), 0);
  EXPECT_EQ(masked(before[0]), 0);
  EXPECT_EQ(masked(before[1]), 0);
}

TEST(SkullPeel, BothEyesSeeTheCutThatIsMadeFromBetweenThem) {
  Head head;
  head.peeled().set("stereo=side-by-side stereo.eye_separation=120").look({-430, 0, 8}, {0, 0, 8});
  const std::vector<Image> following = head.drawFrom(head.views());
  const Image ownCut = head.drawFrom(std::array{head.views().front()}).front();
  const std::vector<Image> frozen = head.set("peel.from=-430,0,8").drawFrom(head.views());
  for (size_t eye = 0; eye < 2; ++eye) EXPECT_LE(largestDifference(following[eye], frozen[eye]), 1);
  EXPECT_GT(largestDifference(following[0], ownCut), 40);
}

TEST(SkullPeel, AnIncisionAndAWindowShowSkinSkullAndBrainFromAnySide) {
  Head head;
  head.peeled().set(
      "peel.incision=-64,-40,-22;-64,40,-22;-64,40,38;-64,-40,38 "
      "peel.window=-70,-15,-7;-70,15,-7;-70,15,23;-70,-15,23");
  // Along the x axis the brain ends at 62, the skull at 72 and the skin at 78.
  for (const glm::dvec3& eye : {glm::dvec3(-430, 0, 8), glm::dvec3(-380, 150, 100)}) {
    const std::vector<glm::dvec3> seen =
        head.look(eye, {0, 0, 8})
            .pick(std::array<glm::dvec3, 3>{{{-62, 0, 8}, {-68, 28, 8}, {-63, 54, 8}}});
    const auto beyondBrainMm = [](const glm::dvec3& point) {
      const glm::dvec3 offset = point - glm::dvec3(0, 0, 8);
      return glm::length(offset) * (1.0 - (1.0 / glm::length(offset / glm::dvec3(62, 80, 56))));
    };
    EXPECT_LT(beyondBrainMm(seen[0]), 0.5);
    EXPECT_NEAR(beyondBrainMm(seen[1]), 10.0, 1.5);
    EXPECT_NEAR(beyondBrainMm(seen[2]), 16.0, 1.5);
  }
  head.set("scan.2.weight=0").look({430, 0, 8}, {0, 0, 8});
  EXPECT_LT(head.pick(std::array{glm::dvec3(0, 28, 8)}).front().x, -50.0)
      << "the far skull is not bared";
}

/// Flat layers along y, seen from the front. Each is a front, a CT value and an MR value.
struct Strata : Stage {
  static Volume of(const std::vector<glm::dvec3>& layers, int which) {
    return volumeOf({9, 241, 9}, {2.0, 0.5, 2.0}, [&](const glm::dvec3& at) {
      double value = which == 1 ? -1000.0 : 0.0;
      for (const glm::dvec3& layer : layers) value = at.y <= layer.x ? layer[which] : value;
      return value;
    });
  }

  explicit Strata(const std::vector<glm::dvec3>& layers) : Stage(of(layers, 2), {9, 9}) {
    add(of(layers, 1), ScanKind::Ct);
    set("mode=skull-peel scan.1.kind=mr scan.1.transfer=40:#ffffff:0;60:#ffffff:0.5 peel.margin=0 "
        "peel.bone=1000");
    look({0, 400, 0});
  }

  double seenAt(std::string_view settings) {
    return set(settings).pick(std::array{glm::dvec3(0.0)}).front().y;
  }
};

TEST(SkullPeel, TheTwoThresholdsDecideWhatIsBrain) {
  // Skin, bone, 10 mm of tissue, more bone, and then brain.
  Strata strata(
      {{50, 40, 100}, {30, 1500, 0}, {25, 40, 100}, {15, 1500, 0}, {10, 10, 0}, {7, 40, 100}});
  EXPECT_NEAR(strata.seenAt("peel.skin_to_bone=22 peel.between_bones=12"), 7.0, 0.7);
  EXPECT_NEAR(strata.seenAt("peel.between_bones=8"), 25.0, 0.7);
  EXPECT_NEAR(strata.seenAt("peel.skin_to_bone=18"), 50.0, 0.7);
  EXPECT_NEAR(strata.seenAt("peel.skin_to_bone=22 peel.bone=1600"), 50.0, 0.7);

  EXPECT_NEAR(strata.seenAt("peel.guide=0"), 25.0, 0.7) << "by opacity";
  EXPECT_NEAR(strata.seenAt("peel.layers=2"), 7.0, 0.7);
}

TEST(SkullPeel, AnElectrodeShowsThroughTissueUnlessThatIsOpaque) {
  Strata strata(
      {{50, 40, 100}, {44, 1500, 0}, {38, 10, 0}, {34, 40, 100}, {31, 3000, 0}, {29, 40, 100}});
  const auto isSteel = [&](std::string_view settings) {
    const glm::u8vec3 pixel = strata.set(settings).draw().at(4, 4);
    return pixel.b > pixel.r + 30;
  };
  EXPECT_TRUE(isSteel("peel.electrodes=on"));
  EXPECT_FALSE(isSteel("dvr.density=3"));
  EXPECT_FALSE(isSteel("dvr.density=1 peel.electrodes=off"));
}

}  // namespace
}  // namespace vergence::test
