#include "app/commands/picture_options.h"

#include <fmt/format.h>

#include <algorithm>

#include "engine/core/error.h"
#include "engine/core/text.h"

namespace vergence {
namespace {

bool parallel(const glm::dvec3& a, const glm::dvec3& b) {
  return glm::length(glm::cross(a, b)) <= 1e-9 * glm::length(a) * glm::length(b);
}

}  // namespace

void applySettings(const PictureOptions& options, std::span<const Setting> settings) {
  for (const std::string_view pair : options.settings) {
    const size_t equals = pair.find('=');
    if (equals == std::string_view::npos) {
      throw UsageError("--set", fmt::format("\"{}\" has no value", excerpt(pair)),
                       "Write KEY=VALUE");
    }
    assign(findSetting(settings, trimmed(pair.substr(0, equals))), pair.substr(equals + 1));
  }
}

Case applyCaseAndSettings(const PictureOptions& options, SceneSettings& scene,
                          ViewerSettings& viewer) {
  Case content = caseOf(options.sources, readOptionsOf(options), options.lookIn);
  applySettings(content, scene);
  applySettings(options, declare(scene, viewer));
  // One who is the instrument has no other camera.
  if (const CameraOptions camera(options); camera.any() && scene.scope.view == ScopeView::Through) {
    const glm::dvec3 keyhole = scene.scope.keyholeRas.chosen;
    const Camera given =
        camera.completedFrom({keyhole, keyhole + scene.scope.directionRas, {0, 0, 1}});
    const glm::dquat roll =
        glm::angleAxis(glm::radians(scene.scope.rollDegrees), glm::dvec3(0, 0, -1));
    setPose(scene.scope,
            {given.eyeRas, lookingAlong(given.targetRas - given.eyeRas, given.upRas) * roll});
  }
  return content;
}

ReadOptions readOptionsOf(const PictureOptions& options) {
  SceneSettings scene;
  ViewerSettings viewer;
  applySettings(options, declare(scene, viewer));
  return viewer.reading;
}

std::optional<glm::ivec2> sizeOf(const PictureOptions& options) {
  if (options.size.empty()) return std::nullopt;
  constexpr double kMostPixels = 16384.0;
  const std::vector<double> sides =
      parseNumbers(options.size, "xX").value_or(std::vector<double>());
  const auto fits = [](double side) {
    return side >= 1 && side <= kMostPixels && side == std::floor(side);
  };
  if (sides.empty() || sides.size() > 2 || !std::ranges::all_of(sides, fits)) {
    throw UsageError("--size", fmt::format("it cannot be \"{}\"", excerpt(options.size)),
                     fmt::format("Give WIDTHxHEIGHT, each 1 to {} pixels", kMostPixels));
  }
  return glm::ivec2(sides.front(), sides.back());
}

std::optional<glm::dvec3> pointOf(std::string_view flag, const std::string& text) {
  if (text.empty()) return std::nullopt;
  glm::dvec3 point(0.0);
  assign({flag, "", NumberField(point, {-1e9, 1e9}), ""}, text);
  return point;
}

void checkOutput(const PictureOptions& options, const std::string& output,
                 std::string_view extension) {
  const std::string given = lowered(std::filesystem::path(output).extension().string());
  if (!given.empty() && !extension.empty() && given != extension) {
    throw UsageError(output, fmt::format("this is written as a {} file", extension),
                     fmt::format("End the name in {}", extension));
  }
  if (holdsCase(output)) {
    throw UsageError(output, "it is a case, which this would replace",
                     "Give the result another name");
  }
  std::vector<std::string> sources = options.sources;
  for (const std::string& source : options.sources) {
    for (const Part& part : caseOf(std::span(&source, 1), {}, options.lookIn).parts)
      sources.push_back(part.source);
  }
  for (const std::string& source : sources) {
    // One level of a store lies within that store.
    std::error_code ignored;
    for (auto path = std::filesystem::weakly_canonical(source, ignored); path.has_relative_path();
         path = path.parent_path()) {
      if (std::filesystem::equivalent(path, output, ignored))
        throw UsageError(output, "it is the file to be read", "Give the result another name");
    }
  }
}

CameraOptions::CameraOptions(const PictureOptions& options)
    : eyeRas(pointOf("--eye", options.eye)),
      targetRas(pointOf("--target", options.target)),
      upRas(pointOf("--up", options.up)) {}

Camera CameraOptions::completedFrom(const Camera& usual) const {
  const glm::dvec3 target = targetRas.value_or(usual.targetRas);
  Camera camera{eyeRas.value_or(target + usual.eyeRas - usual.targetRas), target,
                upRas.value_or(eyeRas && targetRas ? glm::dvec3(0, 0, 1) : usual.upRas)};
  const glm::dvec3 forward = camera.targetRas - camera.eyeRas;
  if (glm::length(forward) < 1e-9) {
    throw UsageError("--eye", "it is at the point looked at", "Give a --target somewhere else");
  }
  if (parallel(forward, camera.upRas)) {
    if (upRas)
      throw UsageError("--up", "it lies along the line of sight", "Give a direction across it");
    camera.upRas = {0, 1, 0};
  }
  return camera;
}

}  // namespace vergence
