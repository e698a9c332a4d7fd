#include <fmt/format.h>

#include <numeric>

#include "engine/gl/headless_context.h"
#include "engine/scene/presenter.h"
#include "engine/scene/screen_rig.h"
#include "engine/study/trial/relief.h"
#include "engine/study/trial/stimuli.h"
#include "engine/study/trial/trial_painter.h"
#include "tests/support/studies.h"

namespace vergence::study {
namespace {

constexpr int kPicturePixels = 360;
/// The middle of the picture, where the points are, with pixels of half a millimetre.
constexpr ScreenRig kSquareRig{{0.09, 0.09}};
using Cues = std::vector<double>;

/// The trials of one block on one stimulus.
struct Trials {
  Trials(const std::string& source, const std::string& block, const SettingValues& settings = {})
      : protocol(protocolOf(fmt::format(
            R"("stimuli": [{{"name": "s", "source": "{}"}}], "steps": [{{"kind": "block", "name": "b", {}}}])",
            source, block))),
        stimuli(protocol, settings) {
    stimuli.open(true);
    records = dealt(3);
  }

  std::vector<Record> dealt(uint64_t seed) {
    std::vector<Record> all;
    for (Schedule schedule(protocol, 1, seed); schedule.current() != nullptr; schedule.advance())
      all.push_back(layOut(*schedule.current(), subject(), kUsualHalfSizeM));
    return all;
  }

  const Subject& subject() { return stimuli.of(protocol.stimuli.data()).subject; }

  Image picture(Record record, Mode mode) {
    Scene& scene = stimuli.of(protocol.stimuli.data()).scene;
    scene.settings.volume.mode = mode;
    scene.settings.volume.depthMipStrength = 1.0;
    scene.roomFromRas = placementOf(record);
    record.rings.clear();
    painter.draw(renderer, scene, record, {}, kSquareRig.views(), glm::ivec2(kPicturePixels),
                 images);
    return gl::readImage(images.left().region());
  }

  gl::HeadlessContext context;
  Protocol protocol;
  Stimuli stimuli;
  std::vector<Record> records;
  Renderer renderer;
  TrialPainter painter;
  EyeImages images;
};

/// What the picture shows round one point, which the observer is trusted to find within its ring.
Cues cuesAt(const Image& image, const Record& record, size_t side) {
  const glm::dvec3 room = seenPoints(record).at(side);
  const double pixelsPerTangent = 0.5 * kPicturePixels / kSquareRig.halfSizeM.x * kFocusDistanceM;
  const glm::dvec2 at =
      0.5 * kPicturePixels + pixelsPerTangent * glm::dvec2(room.x, -room.y) / -room.z;
  const double radius = pixelsPerTangent * record.rings.at(3) / -record.rings.at(2);
  double peak = 0.0;
  glm::dvec3 light(0.0);  // in the middle, in the ring, and round it
  glm::dvec3 moment(0.0);
  for (int i = 0; i < kPicturePixels * kPicturePixels; ++i) {
    const glm::dvec2 pixel = glm::dvec2(glm::ivec2(i % kPicturePixels, i / kPicturePixels)) + 0.5;
    const double grey = image.pixels[i].g;
    if (grey == 0.0) continue;
    const double away = glm::distance(pixel, at) / radius;
    if (away < 0.25) peak = std::max(peak, grey);
    light += grey * glm::dvec3(away < 0.5, away < 1.0, away < 3.0);
    moment += grey * glm::dvec3(pixel, 1.0);
  }
  return {peak,
          light.x,
          light.x / (peak + 1.0),
          light.y,
          light.z,
          at.y,
          glm::distance(at, glm::dvec2(moment) / moment.z)};
}

/// Of each trial, the left point's less the right's, and last whether the left is nearer, as ±1.
std::vector<Cues> cuesOf(Trials& trials, Mode mode, size_t count) {
  std::vector<Cues> all;
  for (const Record& record : std::span(trials.records).first(count)) {
    const Image image = trials.picture(record, mode);
    Cues& cues = all.emplace_back(cuesAt(image, record, 0));
    std::ranges::transform(cues, cuesAt(image, record, 1), cues.begin(), std::minus());
    cues.push_back(record.truth == "left" ? 1.0 : -1.0);
  }
  return all;
}

/// Logistic regression, which learns from one half of the trials and is scored on the other, and
/// back.
double learnerScore(std::vector<Cues> trials) {
  const size_t count = trials.front().size() - 1;
  for (size_t cue = 0; cue < count; ++cue) {
    double size = 1e-9;
    for (const Cues& trial : trials)
      size += std::abs(trial[cue]) / static_cast<double>(trials.size());
    for (Cues& trial : trials) trial[cue] /= size;
  }
  double right = 0.0;
  for (const size_t half : {0, 1}) {
    Cues weights(count);
    const auto margin = [&](const Cues& trial) {
      return trial.back() * std::inner_product(weights.begin(), weights.end(), trial.begin(), 0.0);
    };
    for (size_t step = half; step < 200 * trials.size(); step += 2) {
      const Cues& trial = trials[step % trials.size()];
      const double pull = 0.002 * trial.back() / (1.0 + std::exp(margin(trial)));
      for (size_t cue = 0; cue < count; ++cue) weights[cue] += pull * trial[cue];
    }
    for (size_t i = 1 - half; i < trials.size(); i += 2)
      right += margin(trials[i]) > 0.0 ? 1.0 : 0.0;
  }
  return right / static_cast<double>(trials.size());
}

/// Returns the learner's distance from chance, in standard errors.
double expectNoSingleCueTells(const std::string& source, size_t count,
                              const SettingValues& settings = {}, double turnDegrees = 15.0) {
  Trials trials(source,
                fmt::format(R"("task": "nearer", "levels": [5, 20], "repeats": {}, "turn": {})",
                            count / 4, turnDegrees),
                settings);
  // The learner's halves are two participants'. Halves of one balanced set would mirror each other.
  const std::vector<Record> first = std::exchange(trials.records, {});
  for (size_t i = 0; const Record& second : trials.dealt(4))
    trials.records.insert(trials.records.end(), {first.at(i++), second});
  const double threeErrors = 1.5 / std::sqrt(count);
  const std::vector<Cues> flat = cuesOf(trials, Mode::Mip, count);
  for (size_t cue = 0; cue + 1 < flat.front().size(); ++cue) {
    double score = 0.5;
    for (const Cues& trial : flat)
      score += 0.5 * glm::sign(trial[cue] * trial.back()) / static_cast<double>(count);
    EXPECT_NEAR(score, 0.5, threeErrors) << "cue " << cue;
    testing::Test::RecordProperty(fmt::format("cue_{}", cue), fmt::to_string(score));
  }
  const double learnt = learnerScore(flat);
  std::erase_if(trials.records, [](const Record& record) { return record.level < 20.0; });
  const double shaded = learnerScore(cuesOf(trials, Mode::DepthMip, trials.records.size() / 2));
  EXPECT_GT(shaded, 0.7) << "the observer must be able to find a cue that is there";
  testing::Test::RecordProperty("learner", fmt::format("{} flat, {} shaded", learnt, shaded));
  return 3.0 * std::abs(learnt - 0.5) / threeErrors;
}

TEST(StudyPoints, AnObserverOfFlatPicturesIsAtChanceWhereThinVesselsAreDim) {
  EXPECT_LT(expectNoSingleCueTells("demo:vessels", 640), 3.0);
}

TEST(StudyPoints, AnObserverOfFlatPicturesIsAtChanceInVesselDepth) {
  const Protocol shipped = readProtocol("vessel-depth");
  const Step& block = *std::ranges::find(shipped.steps, "Nearer point", &Step::name);
  const Stimulus& stimulus = *shipped.stimuliOf(block).at(0);
  EXPECT_LT(
      expectNoSingleCueTells(stimulus.sources.at(0), 480, stimulus.settings, block.turnDegrees),
      3.0);
}

using RealStudyPoints = test::RealScans;

TEST_F(RealStudyPoints, AnObserverOfFlatPicturesIsAtChance) {
  EXPECT_LT(expectNoSingleCueTells(pathOf("angio/aneurism.nii.gz"), 320), 3.0);
}

TEST(StudyPoints, OneEyeCannotTellFromWhichWayVesselsAreOffTheirRings) {
  const Trials trials("demo:vessels", R"("task": "nearer", "levels": [12], "repeats": 100)");
  for (const double eyeX : {-0.0315, 0.0315}) {
    int agreeing = 0;
    for (const Record& record : trials.records) {
      const glm::dvec3 left = seenPoints(record).at(0);
      const double off =
          ((left.x - eyeX) / -left.z) - ((record.rings[0] - eyeX) / -record.rings[2]);
      EXPECT_LT(std::abs(off) * -record.rings[2], 0.7 * record.rings[3]);
      agreeing += (off > 0.0) == (record.truth == "left") ? 1 : 0;
    }
    EXPECT_NEAR(agreeing, 50, 15);
  }
}

TEST(StudyPoints, DepthIsTheLevelAndRingsHaveNone) {
  for (const char* source : {"demo:vessels", "demo:coronary"}) {
    Trials trials(source, R"("task": "nearer", "levels": [0.2, 25], "repeats": 4)");
    for (const Record& record : trials.records) {
      const Similarity placement = placementOf(record);
      const glm::dvec3 left = placement * pointsIn(record.points).at(0);
      const glm::dvec3 right = placement * pointsIn(record.points).at(1);
      const double sign = record.truth == "left" ? 1.0 : -1.0;
      EXPECT_LT(left.x, right.x);
      EXPECT_NEAR(sign * (left.z - right.z) / placement.scale,
                  0.01 * record.level * trials.subject().sizeMm(), 1e-6);
      const std::vector<glm::dvec3> seen = seenPoints(record);
      EXPECT_GT(sign * (glm::length(seen[1]) - glm::length(seen[0])), 0.0);
      const Numbers& rings = record.rings;
      EXPECT_LT(glm::distance(glm::dvec4(-rings[0], -rings[1], rings[2], rings[3]),
                              glm::dvec4(rings[4], rings[5], rings[6], rings[7])),
                1e-9);
    }
  }
}

TEST(StudyPoints, WithoutPerspectiveSizesStayAndSoDoesDisparity) {
  Record record;
  record.perspective = kTraceOfPerspective;
  const auto pictured = [](const View& view, const glm::dvec4& room) {
    const glm::dvec4 clip = clipFromEye(view.fov) * toMatrix(inverse(view.roomFromEye)) * room;
    return glm::dvec2(clip) / clip.w;
  };
  const Similarity head{{0.05, -0.02, 0.03}, rotationFromDegrees({12, -7, 20})};
  const Relief relief(record, head);
  const glm::dvec4 point(kFocusRoom + glm::dvec3(0.04, 0.02, 0.07), 1.0);
  for (const double x : {-0.03, 0.03}) {
    const View eye{head * Similarity{{x, 0, 0}}, {-0.9, 0.7, -0.8, 0.8}};
    const View distant = relief.distant(eye);
    EXPECT_LT(
        glm::distance(pictured(distant, relief.drawnFromSeen() * point), pictured(eye, point)),
        1e-12);
    EXPECT_LT(glm::distance(pictured(distant, point), pictured(eye, {relief.seenAt(point), 1.0})),
              1e-12);
  }
  const auto widthAt = [&](double nearerM) {
    const glm::dvec3 seen = Relief(record).seenAt(kFocusRoom + glm::dvec3(0.01, 0.0, nearerM));
    return seen.x / -seen.z;
  };
  EXPECT_NEAR(widthAt(0.05) / widthAt(-0.05), 1.0, 0.012);
  EXPECT_NEAR(Relief(record).seenAt(kFocusRoom + glm::dvec3(0, 0, 0.01)).z - kFocusRoom.z, 0.01,
              3e-4);

  const Trials kept("demo:vessels", R"("task": "nearer", "perspective": true)");
  EXPECT_EQ(kept.records.front().perspective, 1.0);
}

/// Separate forks, each flat and at a y of its own.
TEST(StudyPoints, VesselsThatJoinAreOfOneTreeAndThoseThatCrossOfTwo) {
  std::string swc;
  Dice dice(2);
  for (int tree = 0; tree < 12; ++tree) {
    const glm::dvec3 fork(dice.between(-25, 25), 8.0 * tree, dice.between(-25, 25));
    swc += fmt::format("{} 3 {} {} {} 0.4 -1\n", (4 * tree) + 1, fork.x, fork.y, fork.z);
    for (int arm = 1; arm <= 3; ++arm) {
      const double angle = tree + (2.1 * arm);
      swc += fmt::format("{} 3 {} {} {} 0.4 {}\n", (4 * tree) + 1 + arm,
                         fork.x + (22 * std::cos(angle)), fork.y, fork.z + (22 * std::sin(angle)),
                         (4 * tree) + 1);
    }
  }
  const test::ScratchFolder folder;
  std::string path;
  for (const char c : folder.write("forks.swc", swc).string())
    path.append(c == '"' || c == '\\' ? "\\" : "") += c;
  const Trials trials(path, R"("task": "connected", "repeats": 24)");
  int joined = 0;
  for (const Record& record : trials.records) {
    const std::vector<glm::dvec3> points = pointsIn(record.points);
    EXPECT_EQ(std::abs(points.at(0).y - points.at(1).y) < 1.0, record.truth == "join");
    joined += record.truth == "join" ? 1 : 0;
  }
  EXPECT_EQ(joined, 12);
}

TEST(StudyPoints, FacingAndSideAreThePatients) {
  for (const Record& record :
       Trials("demo:skull", R"("task": "facing", "repeats": 8, "turn": 60)").records) {
    EXPECT_EQ((placementOf(record).rotation * glm::dvec3(0, 1, 0)).z > 0.0,
              record.truth == "towards");
  }
  std::map<std::string, int> seen;
  for (const Record& record : Trials("demo:vessels", R"("task": "side", "repeats": 8)").records) {
    const glm::dvec3 point = pointsIn(record.points).at(0);
    EXPECT_EQ(point.x < 0.0, record.truth == "left");
    ++seen[record.truth +
           ((placementOf(record).rotation * glm::dvec3(1, 0, 0)).x > 0.0 ? " back" : " front")];
  }
  EXPECT_EQ(seen, (std::map<std::string, int>{
                      {"left back", 2}, {"left front", 2}, {"right back", 2}, {"right front", 2}}));
  Trials jaw("demo:jaw-left", R"("task": "side")");
  const Volume& bones =
      jaw.stimuli.of(jaw.protocol.stimuli.data()).scene.scans.front().gpu.volume();
  const glm::dvec3 gap = pointsIn(jaw.records.front().points).at(0);
  EXPECT_EQ(jaw.records.front().truth, "left");
  const auto valueAt = [&](double x) {
    return bones.valueBetween(
        transformPoint(glm::inverse(bones.grid.rasFromIndex), {x, gap.y, gap.z}));
  };
  EXPECT_EQ(valueAt(-std::abs(gap.x)), 0.0);
  EXPECT_GT(valueAt(std::abs(gap.x)), 1000.0);
}

TEST(StudyPoints, WithoutStereoBothEyesSeeOnePictureInTheFocusPlane) {
  const Fov fov{-0.9, 0.7, -0.8, 0.8};
  const std::vector<View> real{{{{-0.03, 0, 0}}, fov}, {{{0.03, 0, 0}}, fov}};
  std::vector<View> flat = real;
  flatten(flat);
  const auto seenAt = [](const View& view, const glm::dvec3& room) {
    const glm::dvec4 clip =
        clipFromEye(view.fov) * glm::dvec4(inverse(view.roomFromEye) * room, 1.0);
    return glm::dvec2(clip) / clip.w;
  };
  const glm::dvec3 onPlane = kFocusRoom + glm::dvec3(0.1, 0.05, 0.0);
  for (size_t eye = 0; eye < 2; ++eye) {
    for (const double along : {0.5, 1.0, 3.0}) {
      EXPECT_LT(glm::distance(seenAt(flat[eye], along * onPlane), seenAt(real[eye], onPlane)),
                1e-12);
    }
  }
}

}  // namespace

}  // namespace vergence::study
