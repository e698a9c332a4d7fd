#include "engine/scene/legends.h"

#include <algorithm>

#include "engine/volume/ray_caster.h"

namespace vergence {
namespace {

/// Maps the unit ball to a legend's place.
glm::dmat4 roomFromLegend(const Ball& place, bool onScreen) {
  glm::dmat4 map = toMatrix({place.centre, kNoRotation, place.radius});
  if (onScreen) map[2] = glm::dvec4(place.radius * place.centre / place.centre.z, 0.0);
  return map;
}

void addSphere(std::vector<Prop>& props, const Scene& scene, const LegendLayout& layout) {
  const glm::dquat sphereFromRoom =
      glm::conjugate(roomFromSphere(scene.settings.volume.sphere, scene.roomFromRas));
  const Ball& front = layout.sphereRoom;
  const Ball back{front.centre + front.radius * glm::dvec3(0.0, 1.65, 0.0), 0.45 * front.radius};
  for (const auto& [place, yaw] : {std::pair(front, 0.0), std::pair(back, 180.0)}) {
    props.push_back({.roomFromLocal = roomFromLegend(place, layout.onScreen),
                     .finish = Finish::SphereMap,
                     .uncovered = true,
                     .sphereFromLocal = sphereFromRoom * rotationFromDegrees({yaw, 0.0, 0.0})});
  }
}

void addLabels(std::vector<Prop>& props, const Scene& scene, const LegendLayout& layout,
               const Similarity& roomFromHead) {
  constexpr std::array<glm::vec3, 3> kAxisColours{
      {{1.0F, 0.62F, 0.55F}, {0.6F, 0.9F, 0.6F}, {0.6F, 0.76F, 1.0F}}};
  // In a room they turn towards the seat instead, and so look from there as the scan does.
  const glm::dquat turn =
      layout.onScreen ? kNoRotation : rotationBetween(kFocusRoom, layout.labelsRoom.centre);
  const glm::dmat4 place =
      roomFromLegend(layout.labelsRoom, layout.onScreen) * glm::mat4_cast(turn);
  const glm::dvec3 toViewer =
      glm::normalize(transformPoint(glm::inverse(place), roomFromHead.translation));
  const glm::dquat facing =
      layout.onScreen ? kNoRotation : glm::conjugate(turn) * roomFromHead.rotation;
  const auto add = [&](Prop prop) {
    prop.roomFromLocal = place * prop.roomFromLocal;
    prop.uncovered = true;
    props.push_back(prop);
  };
  for (size_t i = 0; i < 6; ++i) {
    glm::dvec3 directionRas(0.0);
    directionRas[static_cast<int>(i / 2)] = i % 2 == 0 ? 1.0 : -1.0;
    const glm::dvec3 direction = scene.roomFromRas.rotation * directionRas;
    const double nearness = glm::dot(direction, toViewer);
    // A letter that points straight away would show through its opposite.
    if (nearness < -0.9) continue;
    const glm::vec3 colour =
        kAxisColours.at(i / 2) * static_cast<float>(std::min(1.0, 1.0 + (0.55 * nearness)));
    add(rodProp(0.28 * direction, 0.56 * direction, 0.018, 0.7F * colour, Finish::Flat));
    add({static_cast<Shape>(static_cast<size_t>(Shape::LetterR) + i),
         toMatrix({0.84 * direction, facing, 0.27}), colour, Finish::Flat});
  }
}

}  // namespace

LegendLayout legendsOnScreen(const ScreenRig& rig) {
  const double unit = std::min(rig.halfSizeM.x, rig.halfSizeM.y);
  const glm::dvec2 corner = rig.halfSizeM - 0.18 * unit;
  return {{kFocusRoom + glm::dvec3(corner.x, -corner.y, 0.0), 0.12 * unit},
          {kFocusRoom + glm::dvec3(corner, 0.0), 0.14 * unit},
          true};
}

bool showsSphere(const Scene& scene) {
  return !scene.scans.empty() && scene.settings.showSphere &&
         scene.settings.volume.effectiveMode() == Mode::DemipSphere;
}

void addLegends(std::vector<Prop>& props, const Scene& scene, const LegendLayout& layout,
                const Similarity& roomFromHead) {
  if (showsSphere(scene)) addSphere(props, scene, layout);
  const bool underSlices = layout.onScreen && !scene.scans.empty() && !scene.showsLumen() &&
                           scene.settings.slices.layout > SliceLayout::Beside;
  if (!scene.empty() && !underSlices && scene.settings.showLabels)
    addLabels(props, scene, layout, roomFromHead);
}

}  // namespace vergence
