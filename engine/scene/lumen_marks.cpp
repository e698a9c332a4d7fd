#include "engine/scene/lumen_marks.h"

namespace vergence {
namespace {

glm::dvec3 normalNear(const Wall& wall, const glm::dvec3& pointRas) {
  return wall.mesh.normals[wall.vertexAt(wall.nearest(pointRas))];
}

}  // namespace

std::vector<Prop> gapMarks(const Lumen& lumen) {
  constexpr glm::vec3 kAmber(1.0F, 0.7F, 0.15F);
  const double unitMm = lumen.usualRadiusMm;
  std::vector<Prop> marks;
  for (const Gap& gap : gapsOf(lumen.centerline)) {
    const glm::dvec3 along = glm::normalize(gap.toRas - gap.fromRas);
    // A little to one side, as the eye flies along the very line.
    const glm::dvec3 aside = rotationBetween({0, 0, 1}, along) * glm::dvec3(0.0, 0.4 * unitMm, 0.0);
    const glm::dvec3 start = gap.fromRas + aside - 0.5 * unitMm * along;
    const double lengthMm = gap.lengthMm() + unitMm;
    const int dashes = static_cast<int>(std::min(std::ceil(lengthMm / (0.3 * unitMm)), 60.0));
    const glm::dvec3 step = along * (lengthMm / dashes);
    for (int i = 0; i < dashes; ++i) {
      marks.push_back(rodProp(start + step * (i + 0.2), start + step * (i + 0.8), 0.03 * unitMm,
                              kAmber, Finish::Flat));
    }
  }
  return marks;
}

void addPin(std::vector<Prop>& marks, const Lumen& lumen, const glm::dvec3& pointRas,
            const glm::vec3& colour) {
  const double unitMm = lumen.usualRadiusMm;
  const glm::dvec3 head = pointRas + 0.16 * unitMm * normalNear(lumen.wall, pointRas);
  marks.push_back(rodProp(pointRas, head, 0.005 * unitMm, colour, Finish::Flat));
  marks.push_back(ballProp({head, 0.025 * unitMm}, colour));
}

// A bracket over the polyp, since the line that is measured runs through it.
void addCalliper(std::vector<Prop>& marks, const Lumen& lumen, const Calliper& calliper,
                 const glm::vec3& colour) {
  const auto& [a, b] = calliper;
  if (a == b) return;
  const double radiusMm = 0.006 * lumen.usualRadiusMm;
  const glm::dvec3 along = glm::normalize(b - a);
  const glm::dvec3 inwards = glm::dvec3(lumen.centerline[pointBeside(lumen, a)].ras) - a;
  const glm::dvec3 across = inwards - along * glm::dot(inwards, along);
  const glm::dvec3 lift = across * (std::min(0.6 * lengthMm(calliper), 0.5 * lumen.usualRadiusMm) /
                                    std::max(glm::length(across), 1e-9));
  for (const glm::dvec3& end : calliper) {
    marks.push_back(ballProp({end, 2.5 * radiusMm}, colour, Finish::Flat));
    if (lift != glm::dvec3(0.0))
      marks.push_back(rodProp(end, end + lift, radiusMm, colour, Finish::Flat));
  }
  marks.push_back(rodProp(a + lift, b + lift, radiusMm, colour, Finish::Flat));
}

}  // namespace vergence
