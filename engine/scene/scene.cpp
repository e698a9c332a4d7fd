#include "engine/scene/scene.h"

#include "engine/core/colour.h"
#include "engine/scene/lumen_marks.h"

namespace vergence {

const Origin& SceneData::lumenOrigin() const {
  for (const Model& model : models) {
    if (lumen ? model.origin.source == lumenSource : !volume && !model.mesh.isTree())
      return model.origin;
  }
  return mainOrigin();
}

void Scene::add(SceneData data) {
  // After Okabe and Ito, whose colours stay distinct for colour-blind viewers.
  constexpr std::array kColours{"#e8784a", "#56b4e9", "#2fbf94", "#f0e442", "#d98cb8", "#e6e6e6"};
  for (Model& model : data.models) {
    model.colour = colourFromHex(kColours.at(models.size() % kColours.size()));
    models.push_back(std::move(model));
  }
  if (data.volume || data.lumen) {
    lumen = std::move(data.lumen);
    lumenSource = std::move(data.lumenSource);
    marks = lumen ? gapMarks(lumen->lumen()) : std::vector<Prop>();
  }
  if (!data.volume) return;
  settings.volume.automaticMode = data.volume->volume().labels ? Mode::Labels : Mode::DemipSphere;
  volume = std::move(data.volume);
  volumeOrigin = std::move(data.volumeOrigin);
}

const GpuLumen* Scene::surfaceToDraw() const {
  return lumen && showsLumen() && settings.lumen.drawing == WallDrawing::Surface ? &*lumen
                                                                                 : nullptr;
}

std::pair<const GpuVolume*, VolumeSettings> Scene::volumeToCast() const {
  if (!lumen || !showsLumen()) {
    // Until its lumen is ready, a scan is shown as it would be by itself.
    VolumeSettings shown = settings.volume;
    if (shown.mode == Mode::Lumen) shown.mode = Mode::Automatic;
    return {volume ? &*volume : nullptr, shown};
  }
  VolumeSettings wall;
  wall.mode = Mode::Lumen;
  wall.samplingRate = settings.volume.samplingRate;
  wall.accelerate = settings.volume.accelerate;
  const bool original =
      settings.lumen.drawing == WallDrawing::Original && volume && lumen->lumen().fromCt;
  wall.window = {false, original ? glm::dvec2(-1000.0, 0.0) : glm::dvec2(0.0, kSolid)};
  return {surfaceToDraw() != nullptr ? nullptr : (original ? &*volume : &lumen->field()), wall};
}

Headlight Scene::headlight(const Similarity& roomFromHead) const {
  Headlight light{inverse(roomFromRas) * roomFromHead};
  if (!lumen || !showsLumen()) return light;
  // From outside it must reach all of it, and it grows on the way out so that there is no jump.
  const Lumen& found = lumen->lumen();
  const glm::dvec3 head = light.rasFromHead.translation;
  const PathPoint& near = found.centerline[pointNear(found.centerline, head)];
  const double outsideMm = glm::distance(glm::dvec3(near.ras), head) - (3.0 * found.usualRadiusMm);
  light.reachMm =
      (settings.lumen.lightReach * found.usualRadiusMm) + (4.0 * std::max(outsideMm, 0.0));
  light.vignette = vignette;
  return light;
}

Box Scene::boxRas() const {
  if (lumen && showsLumen()) return lumen->lumen().field.grid.boundsRas();
  if (empty()) return {glm::dvec3(-100.0), glm::dvec3(100.0)};
  Box box = volume ? volume->volume().grid.boundsRas() : kEmptyBox;
  for (const Model& model : models) {
    // With a margin, as a model reaches the very edges of its box.
    const glm::dvec3 margin = 0.02 * (model.boxRas.high - model.boxRas.low);
    box = merged(box, {model.boxRas.low - margin, model.boxRas.high + margin});
  }
  const double least = box.low == box.high ? 1.0 : 1e-3 * glm::distance(box.low, box.high);
  return merged(box, {box.centre() - least, box.centre() + least});
}

}  // namespace vergence
