#include "engine/lumen/flight.h"

#include <gtest/gtest.h>

#include <random>

#include "engine/phantom/phantoms.h"
#include "tests/support/lumens.h"

namespace vergence::test {
namespace {

class PhantomFlight : public testing::Test {
 protected:
  const Lumen lumen = lumenOf(colonPhantom());
  LumenSettings settings;
  Flight flight{lumen};
};

TEST_F(PhantomFlight, EasesInNeverRollsAndStopsAtTheEnd) {
  constexpr double kFrameS = 1.0 / 90.0;
  flight.advance(settings, {}, 0.0);
  flight.setPlaying(true, settings);
  double lastStepMm = 0.0;
  int frames = 0;
  for (; flight.playing(); ++frames) {
    const Similarity before = flight.rasFromSeat();
    flight.advance(settings, {}, kFrameS);
    const Similarity step = inverse(before) * flight.rasFromSeat();
    const glm::dvec3 turn = degreesFromRotation(step.rotation) / kFrameS;
    ASSERT_LT(std::abs(turn.z), 0.5) << "roll, in degrees a second";
    ASSERT_LT(glm::length(turn), 60.0);
    ASSERT_LT(
        glm::length(step.translation) - std::exchange(lastStepMm, glm::length(step.translation)),
        0.06 * lumen.usualRadiusMm * kFrameS);
    ASSERT_LE(step.translation.z, 0.0);
  }
  EXPECT_EQ(settings.positionMm, mainLengthMm(lumen.centerline));
  EXPECT_NEAR(frames * kFrameS, settings.positionMm / lumen.usualRadiusMm, 1.5);

  const Similarity atEnd = flight.rasFromSeat();
  flight.setPlaying(true, settings);
  for (int i = 0; i < 90; ++i) flight.advance(settings, {}, kFrameS);
  EXPECT_TRUE(settings.backwards);
  EXPECT_GT((inverse(atEnd) * flight.rasFromSeat()).translation.z, 5.0);
  EXPECT_GT(((inverse(atEnd) * flight.rasFromSeat()).rotation * glm::dvec3(0, 0, -1)).z, 0.9);
}

TEST_F(PhantomFlight, WhenFreeNeverLeavesTheLumenAndSlidesAlongTheWall) {
  settings.freeFlight = true;
  settings.speedMmPerS = {false, 200.0};
  settings.positionMm = 160.0;
  std::mt19937 random(5);
  double travelledMm = 0.0;
  for (int i = 0; i < 300; ++i) {
    if (i % 6 == 0)
      flight.turn({static_cast<double>(random() % 360), static_cast<double>(random() % 180)});
    const glm::dvec3 before = flight.rasFromSeat().translation;
    flight.advance(settings, {0, 0, -1}, 0.2);
    ASSERT_TRUE(lumen.wall.encloses(flight.rasFromSeat().translation)) << i;
    if (i > 0) travelledMm += glm::distance(before, flight.rasFromSeat().translation);
  }
  EXPECT_GT(travelledMm, 600.0);
  const glm::dvec3 slid = slideInside(lumen.wall, {-62, 8, -24}, {5, 0, 5}, 1.0);
  EXPECT_NEAR(slid.x, -60.0, 0.4);
  EXPECT_NEAR(slid.z, -19.0, 0.4);
}

TEST_F(PhantomFlight, StaysWhereItJumpsUntilItIsMovedOn) {
  const Similarity aside{{80, 8, -10}, rotationFromDegrees({10, 20, 0})};
  flight.jumpTo(aside, settings);
  flight.advance(settings, {}, 0.1);
  EXPECT_EQ(flight.rasFromSeat(), aside);
  flight.nudge(2.0, settings);
  flight.advance(settings, {}, 0.1);
  EXPECT_LT(glm::distance(flight.rasFromSeat().translation, {72, 8, -12}), 2.0);
}

}  // namespace
}  // namespace vergence::test
