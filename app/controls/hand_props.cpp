#include "app/controls/hand_props.h"

namespace vergence {
namespace {

constexpr glm::vec3 kIdleHand(0.62F, 0.66F, 0.72F);
constexpr glm::vec3 kActiveHand(0.3F, 0.85F, 0.6F);

}  // namespace

void addHand(std::vector<Prop>& props, const Hand& hand, bool active) {
  if (!hand.tracked) return;
  const glm::vec3 colour = active ? kActiveHand : kIdleHand;
  const glm::dvec3 tip = hand.position();
  const glm::dvec3 knuckle = hand.roomFromAim * glm::dvec3(0.0, 0.0, 0.035);
  const glm::dvec3 heel = hand.roomFromAim * glm::dvec3(0.0, -0.055, 0.11);
  props.insert(props.end(),
               {ballProp({tip, 0.006}, colour), rodProp(tip, knuckle, 0.006, colour),
                ballProp({knuckle, 0.019}, colour), rodProp(knuckle, heel, 0.014, colour),
                ballProp({heel, 0.014}, colour)});
}

void addRay(std::vector<Prop>& props, const Hand& hand, std::optional<double> reachM) {
  constexpr double kFreeRayM = 0.2;
  if (!hand.tracked || reachM.value_or(kFreeRayM) < 0.01) return;
  const glm::dvec3 end = hand.position() + reachM.value_or(kFreeRayM) * hand.direction();
  const glm::vec3 colour = reachM ? kActiveHand : 0.6F * kIdleHand;
  for (Prop part : {rodProp(hand.position(), end, 0.001, colour, Finish::Flat),
                    ballProp({end, reachM ? 0.0035 : 0.001}, colour, Finish::Flat)}) {
    part.uncovered = true;
    props.push_back(part);
  }
}

}  // namespace vergence
