#include "tests/support/stage.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <random>

#include "engine/core/text.h"
#include "engine/phantom/coronary.h"
#include "engine/phantom/paint.h"
#include "engine/scene/source.h"

namespace vergence::test {
namespace {

bool isLit(const glm::u8vec3& pixel) {
  return pixel != glm::u8vec3(0);
}

}  // namespace

Stage::Stage(Volume volume, const glm::ivec2& pixels) : size(pixels) {
  renderer.waitForDetail(true);
  add(std::move(volume));
  scene.roomFromRas = placeToFit(scene, Side::Anterior, screenRig(scene, size, {}).halfSizeM);
}

Stage::Stage(const Tree& tree, const glm::ivec2& pixels) : size(pixels) {
  renderer.waitForDetail(true);
  add(tree);
  scene.roomFromRas = placeToFit(scene, Side::Anterior, screenRig(scene, size, {}).halfSizeM);
}

Stage& Stage::add(const Tree& tree) {
  Progress progress;
  Loaded loaded;
  loaded.parts.emplace_back(Origin(), openTree(tree, "test", progress));
  scene.add(toGpu(std::move(loaded)));
  return *this;
}

Stage& Stage::add(Volume volume, ScanKind kind) {
  Progress progress;
  SceneData data;
  if (volume.labels && !scene.scans.empty()) {
    data.labels.emplace(labelsOf(volume, "test", progress), "test");
    data.labelOrigins.emplace_back();
  } else {
    data.scans.push_back({{}, GpuVolume(prepare(std::move(volume), progress), "test"), kind});
    data.scans.back().gpu.uploadAll();
  }
  scene.add(std::move(data));
  return *this;
}

Stage& Stage::set(std::string_view pairs) {
  const std::vector<Setting> settings = declare(scene.settings);
  for (const std::string_view pair : split(pairs, " ")) {
    const auto parts = split(pair, "=");
    assign(findSetting(settings, parts.at(0)), parts.at(1));
  }
  scene.refresh();
  return *this;
}

Stage& Stage::look(const glm::dvec3& eyeRas, const glm::dvec3& targetRas) {
  scene.roomFromRas = placeForCamera({eyeRas, targetRas, {0, 0, 1}});
  return *this;
}

const Volume& Stage::volume() const {
  return scene.scans.at(0).gpu.volume();
}

std::vector<Image> Stage::drawFrom(std::span<const View> from, FrameStats* stats) {
  renderer.render(scene, props, from, size, images, stats);
  std::vector<Image> result;
  for (const gl::Target& target : std::span(images.targets).first(from.size())) {
    result.push_back(gl::readImage(target.region()));
  }
  EXPECT_EQ(gl::drainErrors(), GLenum{GL_NO_ERROR});
  return result;
}

std::vector<glm::dvec3> Stage::pick(std::span<const glm::dvec3> throughRas) {
  std::vector<Similarity> rays;
  rays.reserve(throughRas.size());
  for (const glm::dvec3& point : throughRas)
    rays.push_back({.rotation = rotationBetween({0, 0, -1}, scene.roomFromRas * point)});
  std::vector<float> distances(rays.size());
  const gl::Buffer buffer = gl::makeBuffer(std::as_bytes(std::span(distances)));
  if (const auto cast = castForPicking(scene, {}))
    renderer.rayCaster().pick(*cast, rays, buffer.name());
  glGetNamedBufferSubData(buffer.name(), 0, std::ssize(std::as_bytes(std::span(distances))),
                          distances.data());
  const glm::dvec3 eye = inverse(scene.roomFromRas).translation;
  std::vector<glm::dvec3> points(rays.size(), glm::dvec3(NAN));
  for (size_t i = 0; i < points.size(); ++i) {
    if (distances[i] >= 0.0F)
      points[i] = eye + double{distances[i]} * glm::normalize(throughRas[i] - eye);
  }
  return points;
}

double encoded(double light) {
  return 255 * (light <= 0.0031308 ? 12.92 * light : (1.055 * std::pow(light, 1 / 2.4)) - 0.055);
}

std::vector<std::string> modeNames() {
  std::vector<std::string> names;
  for (const ModeInfo& mode : modes().subspan(1)) names.push_back(mode.option.name);
  for (const char* name : {"lumen", "objects", "skull-peel"}) std::erase(names, name);
  return names;
}

Volume volumeOf(const glm::ivec3& size, const glm::dvec3& spacingMm,
                const std::function<double(const glm::dvec3&)>& valueAt) {
  const Grid grid = blankVolume(size, spacingMm).grid;
  std::vector<float> voxels;
  for (int z = 0; z < size.z; ++z) {
    for (int y = 0; y < size.y; ++y) {
      for (int x = 0; x < size.x; ++x) {
        voxels.push_back(static_cast<float>(valueAt(transformPoint(grid.rasFromIndex, {x, y, z}))));
      }
    }
  }
  return {grid, std::move(voxels)};
}

Tree treeOf(const std::vector<std::pair<glm::dvec4, int>>& nodes) {
  Tree tree;
  for (const auto& [ball, parent] : nodes) {
    tree.positions.emplace_back(ball);
    tree.radii.push_back(static_cast<float>(ball.w));
    tree.parents.push_back(parent);
  }
  return tree;
}

Tree coronaryTree(double segments) {
  Progress progress;
  return coronaryPhantom({.segments = segments}, progress);
}

Volume obliqueNoise(const glm::ivec3& size, unsigned seed) {
  Volume volume = blankVolume(size, {0.8, 1.1, 2.4});
  glm::dmat4 shear(1.0);
  shear[2][1] = 0.3;
  volume.grid.rasFromIndex =
      toMatrix({.rotation = rotationFromDegrees({20, -15, 35})}) * shear * volume.grid.rasFromIndex;
  std::mt19937 random(seed);
  for (int16_t& voxel : std::get<std::vector<int16_t>>(volume.voxels)) {
    voxel = static_cast<int16_t>(static_cast<int>(random() % (random() % 300 == 0 ? 4000 : 1200)) -
                                 1000);
  }
  return volume;
}

int largestDifference(const Image& a, const Image& b) {
  int largest = 0;
  for (size_t i = 0; i < a.pixels.size(); ++i) {
    const glm::ivec3 gap = glm::abs(glm::ivec3(a.pixels[i]) - glm::ivec3(b.pixels.at(i)));
    largest = std::max({largest, gap.r, gap.g, gap.b});
  }
  return largest;
}

size_t litPixels(const Image& image) {
  return static_cast<size_t>(std::ranges::count_if(image.pixels, isLit));
}

glm::dvec2 centroid(const Image& image) {
  glm::dvec2 sum(0.0);
  for (int y = 0; y < image.size.y; ++y) {
    for (int x = 0; x < image.size.x; ++x) {
      if (isLit(image.at(x, y))) sum += glm::dvec2(x, y) + 0.5;
    }
  }
  return sum / static_cast<double>(litPixels(image));
}

}  // namespace vergence::test
