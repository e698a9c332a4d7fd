#include "app/study/proctor.h"

#include "engine/gl/headless_context.h"
#include "engine/phantom/phantoms.h"
#include "engine/scene/screen_rig.h"
#include "tests/support/studies.h"

namespace vergence::study {
namespace {

/// A proctor on a clock that the test winds.
struct Desk {
  explicit Desk(const std::string& steps, const std::string& source = "demo:bars")
      : protocol(protocolOf(R"("stimuli": [{"name": "s", "source": ")" + source + R"("}],
            "conditions": [{"name": "a"}, {"name": "b"}], "steps": [)" +
                            steps + "]")),
        stimuli(protocol, {}),
        opened(stimuli.open(true)),
        proctor({protocol, 1, 1}, stimuli, "",
                [this](Record& record, auto) { rows.push_back(record); }) {}

  void display() { proctor.displayed(now, ScreenRig{kUsualHalfSizeM}.views(), {100, 100}, false); }

  void wait(double seconds, bool attending = true) {
    proctor.update(now += seconds, attending, kUsualHalfSizeM);
  }

  /// Until a trial has been drawn, but not displayed.
  void reachTrial() {
    while (!proctor.inTrial()) {
      if (proctor.awaitsDisplay()) display();
      wait(0.001);
    }
  }

  void make(Gesture::Kind kind, double amount = 0.0) { proctor.follow({kind, "key", amount}, now); }

  gl::HeadlessContext context;
  Protocol protocol;
  Stimuli stimuli;
  bool opened;
  std::vector<Record> rows;
  Proctor proctor;
  double now = 0.0;
};

using Did = Gesture::Kind;

TEST(StudyProctor, TimeRunsFromTheFirstFrameDisplayed) {
  Desk desk(
      R"({"kind": "block", "name": "x", "task": "facing", "time_limit": 2, "exposure": 0.5, "confidence": true})");
  desk.reachTrial();
  desk.wait(5.0);
  desk.make(Did::Step, 1.0);
  desk.display();
  desk.wait(0.4);
  EXPECT_NE(desk.proctor.showing().condition, nullptr);
  desk.wait(0.35);
  EXPECT_EQ(desk.proctor.showing().condition, nullptr);
  desk.make(Did::Step, -1.0);
  desk.display();
  desk.wait(9.0);
  desk.make(Did::Digit, 4.0);
  ASSERT_EQ(desk.rows.size(), 1U);
  EXPECT_EQ(desk.rows[0].answer, "towards");
  EXPECT_EQ(desk.rows[0].responseMs, 750.0);
  EXPECT_EQ(desk.rows[0].confidence, 4.0);

  desk.reachTrial();
  desk.display();
  desk.wait(2.01);
  ASSERT_EQ(desk.rows.size(), 2U);
  EXPECT_EQ(desk.rows[1].status, kTimedOut);
  EXPECT_EQ(desk.rows[1].correct, 0.0);
  EXPECT_TRUE(std::isnan(desk.rows[1].responseMs));
}

TEST(StudyProctor, OnlyPracticeTellsTheAnswer) {
  Desk desk(
      R"({"kind": "block", "name": "p", "task": "facing", "practice": true, "conditions": "a"},
               {"kind": "block", "name": "x", "task": "facing"})");
  for (int trial = 0; trial < 4; ++trial) {
    desk.reachTrial();
    desk.display();
    desk.make(Did::Step, -1.0);
    const char* verdict = desk.rows.back().truth == "towards" ? "Correct" : "Wrong";
    EXPECT_EQ(desk.proctor.showing().card.text, trial < 2 ? verdict : "");
  }
}

TEST(StudyProctor, ARatingShowsItsReferenceFirstFromTheSamePlace) {
  Desk desk(R"({"kind": "block", "name": "x", "task": "rating", "reference": "a"})");
  desk.reachTrial();
  const Proctor::Showing first = desk.proctor.showing();
  desk.display();
  desk.make(Did::Confirm);
  EXPECT_EQ(first.condition->name + desk.proctor.showing().condition->name, "ab");
  EXPECT_EQ(first.roomFromRas, desk.proctor.showing().roomFromRas);
  desk.display();
  desk.make(Did::Confirm);  // Nothing is chosen yet.
  desk.make(Did::Step, -1.0);
  desk.make(Did::Step, -1.0);
  desk.make(Did::Confirm);
  ASSERT_EQ(desk.rows.size(), 1U);
  EXPECT_EQ(desk.rows[0].value, 6.0);
}

TEST(StudyProctor, BreaksLastAndQuestionsTakeWordsAndTwoDigits) {
  Desk desk(R"({"kind": "break", "seconds": 30},
      {"kind": "questionnaire", "name": "q", "form": "fms", "questions": [{"name": "n", "text": "?"}]})");
  desk.display();
  desk.wait(29.0);
  desk.make(Did::Confirm);
  EXPECT_EQ(desk.proctor.doing(), "break");
  desk.wait(2.0);
  desk.display();
  desk.make(Did::Confirm);
  desk.display();
  desk.make(Did::Digit, 1.0);
  desk.make(Did::Digit, 7.0);
  desk.make(Did::Confirm);
  desk.display();
  for (const char32_t character : {U'ü', U'日', U'\0', U'本'}) desk.make(Did::Type, character);
  desk.make(Did::Confirm);
  ASSERT_EQ(desk.rows.size(), 2U);
  EXPECT_EQ(desk.rows[0].value, 17.0);
  EXPECT_EQ(desk.rows[1].answer, "ü本");
}

TEST(StudyProctor, AReachIsScoredInTheScansMillimetres) {
  Desk desk(R"({"kind": "block", "name": "x", "task": "reach"})", "demo:vessels");
  for (const double beyondMm : {1.0, -20.0}) {
    desk.reachTrial();
    desk.display();
    const Similarity placement = desk.proctor.showing().roomFromRas;
    const glm::dvec3 target = placement * pointsIn(desk.proctor.record().points).at(0);
    const glm::dvec3 along = glm::normalize(target);
    desk.proctor.follow({Did::Press,
                         "controller",
                         0.0,
                         {target + along * ((beyondMm * placement.scale) - 0.3), along}},
                        desk.now);
    EXPECT_NEAR(desk.rows.back().errorDepthMm, beyondMm, 1e-9);
    EXPECT_NEAR(desk.rows.back().errorMm, std::abs(beyondMm), 1e-9);
    EXPECT_EQ(desk.rows.back().correct, beyondMm == 1.0 ? 1.0 : 0.0);
  }
}

TEST(StudyProctor, PolypsThatArePointedAtAreFoundOnce) {
  Desk desk(R"({"kind": "block", "name": "x", "task": "polyps", "repeats": 1, "conditions": "a"})",
            "demo:colon");
  desk.reachTrial();
  desk.display();
  const auto press = [&](const glm::dvec3& room) {
    desk.proctor.follow({Did::Press, "mouse", 0.0, {glm::dvec3(0.0), glm::normalize(room)}},
                        desk.now);
  };
  press({1, 0, 0});
  press({1, 0.01, 0});
  while (desk.rows.empty()) {
    const Similarity placement = desk.proctor.showing().roomFromRas;
    for (const size_t polyp : {1, 3}) {
      const glm::dvec3 room = placement * kColonPolyps.at(polyp).centre;
      if (glm::length(room) < 18.0 * placement.scale) press(room);
    }
    desk.wait(0.05);
  }
  EXPECT_GT(desk.rows[0].marks.size(), 3U * 6U);
  EXPECT_EQ(desk.rows[0].answer, "2 of 5, 1 false");
}

}  // namespace

}  // namespace vergence::study
