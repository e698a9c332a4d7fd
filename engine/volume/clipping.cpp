#include "engine/volume/clipping.h"

namespace vergence {

ClipPlanes clipPlanesOf(const VolumeSettings& settings, const Box& bounds,
                        const glm::dvec3& focusRas, const glm::dvec3& forwardRas) {
  ClipPlanes result;
  const auto cutBeyond = [&](const glm::dvec3& point, const glm::dvec3& normal, double offsetMm) {
    result.planes.at(result.count++) = glm::dvec4(normal, -glm::dot(normal, point) - offsetMm);
  };
  const glm::dmat3 axes(1.0);

  const VolumeSettings::Clip& clip = settings.clip;
  const glm::dmat3x2 kept(clip.x, clip.y, clip.z);
  for (int i = 0; i < 3; ++i) {
    if (kept[i].x > 0.0) cutBeyond(glm::mix(bounds.low, bounds.high, kept[i].x), -axes[i], 0.0);
    if (kept[i].y < 1.0) cutBeyond(glm::mix(bounds.low, bounds.high, kept[i].y), axes[i], 0.0);
  }
  if (clip.plane && glm::length(clip.normalRas) > 0.0) {
    cutBeyond(bounds.centre(), glm::normalize(clip.normalRas), clip.offsetMm);
  }

  const VolumeSettings::Slab& slab = settings.slab;
  if (slab.thicknessMm > 0.0) {
    const bool facing = slab.axis == SlabAxis::View;
    const glm::dvec3 centre = facing ? focusRas : bounds.centre();
    const glm::dvec3 normal = facing ? forwardRas : axes[static_cast<int>(slab.axis) - 1];
    cutBeyond(centre, normal, (0.5 * slab.thicknessMm) + slab.offsetMm);
    cutBeyond(centre, -normal, (0.5 * slab.thicknessMm) - slab.offsetMm);
  }
  return result;
}

}  // namespace vergence
