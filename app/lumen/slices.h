#pragma once

#include "engine/scene/scene.h"

namespace vergence {

/// Axial, coronal and sagittal pictures round one point of a lumen, for the panels. They show the
/// scan as it is, with any fluid that cleansing has removed from the flight.
class Slices {
 public:
  static constexpr std::array kNames{"Axial", "Coronal", "Sagittal"};

  /// Does nothing if they are of this point already.
  void update(const Scene& scene, const GpuLumen& lumen, const glm::dvec3& centreRas);
  GLuint texture(size_t index) const { return textures_.at(index).name(); }

 private:
  std::array<gl::Texture, 3> textures_;
  std::optional<std::pair<glm::dvec3, glm::dvec2>> shown_;
};

}  // namespace vergence
