#include "app/lumen/slices.h"

#include "engine/data/section.h"
#include "engine/gl/target.h"
#include "engine/scene/placement.h"

namespace vergence {

void Slices::update(const Scene& scene, const GpuLumen& lumen, const glm::dvec3& centreRas) {
  constexpr int kPixels = 128;
  constexpr std::array kSeenFrom{Side::Inferior, Side::Anterior, Side::Left};
  // Wide enough for gas, wall and tagged fluid all to differ.
  constexpr glm::dvec2 kColonWindowHu(-1000.0, 900.0);
  const Scan* scan = scene.scanNumbered(scene.lumenOrigin().number);
  const bool ofScan = scan != nullptr;
  const GpuVolume& source = ofScan ? scan->gpu : lumen.field();
  glm::dvec2 window = lumen.lumen().fromCt ? kColonWindowHu : source.statistics().range;
  if (ofScan) window = scene.settings.volume.window.valueOr(window);
  if (std::exchange(shown_, {{centreRas, window}}) == shown_) return;
  for (size_t i = 0; i < textures_.size(); ++i) {
    const Similarity rasFromPicture{
        centreRas, glm::conjugate(orientationShowing(kSeenFrom.at(i))),
        std::max(2.5 * lumen.lumen().usualRadiusMm, 24.0 * source.volume().grid.finestSpacingMm())};
    gl::upload(textures_.at(i), sectionOf(source.volume(), rasFromPicture, kPixels, window));
  }
}

}  // namespace vergence
