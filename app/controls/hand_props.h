// How a controller looks. One that is not tracked adds nothing.
#pragma once

#include <optional>

#include "app/controls/hand.h"
#include "engine/scene/props.h"

namespace vergence {

void addHand(std::vector<Prop>& props, const Hand& hand, bool active);
/// Short and dim, unless it reaches something.
void addRay(std::vector<Prop>& props, const Hand& hand, std::optional<double> reachM);

}  // namespace vergence
