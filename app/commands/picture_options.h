// Turns typed options into values. Whatever cannot be taken is a UsageError.
#pragma once

#include <optional>

#include "app/commands/commands.h"
#include "app/viewer/viewer_settings.h"
#include "engine/scene/case_file.h"

namespace vergence {

void applySettings(const PictureOptions& options, std::span<const Setting> settings);

/// Applies the settings of any case among the sources, and then those of the options.
Case applyCaseAndSettings(const PictureOptions& options, SceneSettings& scene,
                          ViewerSettings& viewer);

/// Checks every setting, and returns those that concern reading.
ReadOptions readOptionsOf(const PictureOptions& options);

std::optional<glm::ivec2> sizeOf(const PictureOptions& options);

/// Nothing if the text is empty.
std::optional<glm::dvec3> pointOf(std::string_view flag, const std::string& text);

/// Keeps a slip of the hand from putting a result in a scan's place: the name must not be a source
/// or a case, and must have `extension` or none. Either may be empty.
void checkOutput(const PictureOptions& options, const std::string& output,
                 std::string_view extension);

/// The parts of a camera that were given.
struct CameraOptions {
  explicit CameraOptions(const PictureOptions& options);

  bool any() const { return eyeRas || targetRas || upRas; }
  /// Takes the other parts from `usual`, whose eye follows a target that was given alone.
  Camera completedFrom(const Camera& usual) const;

  std::optional<glm::dvec3> eyeRas;
  std::optional<glm::dvec3> targetRas;
  std::optional<glm::dvec3> upRas;
};

}  // namespace vergence
