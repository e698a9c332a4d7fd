#include "tests/support/lumens.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <random>

#include "engine/core/text.h"
#include "engine/lumen/flight.h"
#include "engine/phantom/paint.h"

namespace vergence::test {

Volume maskOf(const glm::ivec3& size, const std::vector<Tube>& tubes) {
  Volume mask = blankVolume(size, glm::dvec3(1.0));
  mask.labels = true;
  for (const Tube& tube : tubes) {
    for (size_t i = 1; i < tube.size(); ++i) paintTube(mask, tube[i - 1], tube[i], 1.0, 1e-3);
  }
  return mask;
}

void setVoxel(Volume& mask, const glm::dvec3& pointRas, int16_t value) {
  const glm::ivec3 index(transformPoint(glm::inverse(mask.grid.rasFromIndex), pointRas) + 0.5);
  std::get<std::vector<int16_t>>(mask.voxels).at(mask.grid.offset(index)) = value;
}

Lumen lumenOf(const Content& content, std::string_view settings) {
  LumenOptions options;
  for (const std::string_view pair : split(settings, " "))
    assign(findSetting(declare(options), split(pair, "=").at(0)), split(pair, "=").at(1));
  Progress progress;
  return prepareLumen(content, options, false, "test", progress);
}

LumenStage::LumenStage(Lumen found, const glm::ivec2& pixels)
    : Stage(blankVolume({2, 2, 2}, glm::dvec3(1.0)), pixels) {
  Progress progress;
  SceneData data;
  data.lumen.emplace(prepare(std::move(found), glm::ivec3(1), progress), "test")
      .field()
      .uploadAll();
  scene.add(std::move(data));
  set("mode=lumen");
}

const GpuLumen& LumenStage::gpu() const {
  assert(scene.lumen);
  return *scene.lumen;
}

LumenStage& LumenStage::lookFrom(const Similarity& rasFromSeat) {
  scene.roomFromRas = placeForPose(rasFromSeat, lumen(), scene.settings.lumen);
  return *this;
}

size_t unmatchedEdges(const Mesh& mesh) {
  std::vector<uint64_t> edges;
  std::vector<uint64_t> reversed;
  for (const glm::uvec3& t : mesh.triangles) {
    for (const glm::uvec2 edge :
         {glm::uvec2(t.x, t.y), glm::uvec2(t.y, t.z), glm::uvec2(t.z, t.x)}) {
      edges.push_back((uint64_t{edge.x} << 32U) | edge.y);
      reversed.push_back((uint64_t{edge.y} << 32U) | edge.x);
    }
  }
  std::ranges::sort(edges);
  std::ranges::sort(reversed);
  size_t unmatched = 0;
  for (size_t i = 0; i < edges.size(); ++i)
    unmatched += edges[i] != reversed[i] || (i > 0 && edges[i] == edges[i - 1]) ? 1 : 0;
  return unmatched;
}

double distanceToPath(const Lumen& lumen, const glm::dvec3& pointRas) {
  double least = HUGE_VAL;
  for (const PathPoint& point : lumen.centerline)
    least = std::min(least, glm::distance(glm::dvec3(point.ras), pointRas));
  return least;
}

void expectSound(const Lumen& lumen) {
  EXPECT_EQ(unmatchedEdges(lumen.wall.mesh), 0U);
  EXPECT_EQ(std::ranges::count_if(lumen.centerline,
                                  [&](const PathPoint& point) {
                                    return !point.inGap() && !lumen.wall.encloses(point.ras);
                                  }),
            0);
}

double expectExactCulling(LumenStage& stage, int poses) {
  std::mt19937 random(7);
  const auto share = [&] { return static_cast<double>(random()) / 4294967296.0; };
  const auto direction = [&] {
    return glm::normalize(glm::dvec3{share(), share(), share()} - 0.5);
  };
  const Lumen& lumen = stage.lumen();
  FrameStats stats;
  for (int i = 0; i < poses;) {
    const size_t index = random() % lumen.centerline.size();
    const PathPoint& point = lumen.centerline[index];
    if (point.inGap()) continue;
    Similarity pose = Route(lumen.centerline, index).poseAt(point.distanceMm, i % 8 == 4);
    if (i % 4 != 0) {
      const glm::dvec3 aside = direction();
      const double roomMm = lumen.wall.hit(point.ras, aside).value_or(WallPoint()).distanceMm;
      pose = {glm::dvec3(point.ras) + aside * roomMm * (i % 4 == 3 ? 0.999 : share()),
              i % 4 == 1 ? pose.rotation : lookingAlong(direction(), direction())};
    }
    stage.set(i % 5 == 0 ? "flight.scale=1 stereo.eye_separation=0.3"
                         : "flight.scale=auto stereo.eye_separation=auto");
    stage.lookFrom(pose).set(i % 3 == 0 ? "antialias=off view.fov=130"
                                        : "antialias=on view.fov=90");
    const std::vector<View> views = stage.set("stereo=side-by-side").views();
    const std::vector<Image> all = stage.set("accelerate=off").drawFrom(views);
    const std::vector<Image> culled =
        stage.set("accelerate=on").drawFrom(views, i % 4 == 0 ? &stats : nullptr);
    for (size_t eye = 0; eye < views.size(); ++eye) {
      EXPECT_EQ(largestDifference(all[eye], culled[eye]), 0) << "pose " << i << ", eye " << eye;
      const glm::dvec3 eyeRas =
          inverse(stage.scene.roomFromRas) * views[eye].roomFromEye.translation;
      if (!lumen.wall.encloses(eyeRas)) continue;
      EXPECT_EQ(litPixels(culled[eye]), culled[eye].pixels.size()) << "a hole at pose " << i;
    }
    ++i;
  }
  return static_cast<double>(stats.triangles.x) / static_cast<double>(stats.triangles.y);
}

}  // namespace vergence::test
