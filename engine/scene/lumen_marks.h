// What is drawn in a lumen beside its wall, as props whose room is RAS.
#pragma once

#include "engine/lumen/bookmarks.h"
#include "engine/scene/props.h"

namespace vergence {

/// A dashed amber line across each gap, which starts inside the lumen so that it is seen coming.
std::vector<Prop> gapMarks(const Lumen& lumen);

/// A pin that stands in the wall, and leaves what it points at in view.
void addPin(std::vector<Prop>& marks, const Lumen& lumen, const glm::dvec3& pointRas,
            const glm::vec3& colour);

void addCalliper(std::vector<Prop>& marks, const Lumen& lumen, const Calliper& calliper,
                 const glm::vec3& colour);

}  // namespace vergence
