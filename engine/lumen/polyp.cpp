// A polyp bulges in every direction, a fold in one and the wall in none (Yoshida and Näppi, 2001).
// So a dome is a connected region whose lesser principal curvature is well above zero.
#include "engine/lumen/polyp.h"

#include <algorithm>
#include <unordered_map>

namespace vergence {
namespace {

constexpr double kWidestDomeMm = 30.0;

struct DomeVertex {
  glm::dvec3 ras{0.0};
  glm::dvec3 normal{0.0};
  std::vector<uint32_t> neighbours;
  double curvature = NAN;  // until it is asked for
};

using Neighbourhood = std::unordered_map<uint32_t, DomeVertex>;

Neighbourhood wallWithin(const Wall& wall, const glm::vec3& pointRas, double reachMm) {
  Neighbourhood near;
  for (const Cluster& cluster : wall.clusters) {
    if (glm::distance(glm::clamp(pointRas, cluster.lowRas, cluster.highRas), pointRas) > reachMm)
      continue;
    for (const glm::uvec3& t :
         std::span(wall.mesh.triangles).subspan(cluster.firstTriangle, cluster.triangles)) {
      for (int i = 0; i < 3; ++i) {
        DomeVertex& vertex = near[t[i]];
        vertex.ras = wall.mesh.positions[t[i]];
        vertex.normal = wall.mesh.normals[t[i]];
        vertex.neighbours.push_back(t[(i + 1) % 3]);
      }
    }
  }
  return near;
}

/// Fits the change of the normal across two rings of neighbours, by least squares.
double lesserCurvature(const Neighbourhood& near, const DomeVertex& at) {
  const glm::dmat3 frame = glm::mat3_cast(rotationBetween({0, 0, 1}, at.normal));
  glm::dmat2 steps(0.0);
  glm::dmat2 turns(0.0);
  for (const uint32_t neighbour : at.neighbours) {
    for (const uint32_t further : near.at(neighbour).neighbours) {
      const glm::dvec2 step((near.at(further).ras - at.ras) * frame);
      steps += glm::outerProduct(step, step);
      turns += glm::outerProduct(glm::dvec2(near.at(further).normal * frame), step);
    }
  }
  if (glm::determinant(steps) <= 0.0) return 0.0;
  const glm::dmat2 shape = turns * glm::inverse(steps);
  return 0.5 * (shape[0][0] + shape[1][1] -
                std::hypot(shape[0][0] - shape[1][1], shape[0][1] + shape[1][0]));
}

/// The vertices that can be reached from `seed` by steps that `passes` allows.
std::vector<uint32_t> grownFrom(const Neighbourhood& near, uint32_t seed,
                                const std::function<bool(uint32_t)>& passes) {
  std::vector<uint32_t> region{seed};
  std::set<uint32_t> met{seed};
  for (size_t i = 0; i < region.size(); ++i) {
    for (const uint32_t next : near.at(region[i]).neighbours) {
      if (met.insert(next).second && passes(next)) region.push_back(next);
    }
  }
  return region;
}

}  // namespace

std::optional<Calliper> measureDome(const Wall& wall, const glm::dvec3& pointRas) {
  constexpr double kAimMm = 2.0;
  const uint32_t picked = wall.vertexAt(wall.nearest(pointRas));
  Neighbourhood near = wallWithin(wall, wall.mesh.positions[picked], kWidestDomeMm);
  const auto curvatureOf = [&](uint32_t number) {
    DomeVertex& vertex = near.at(number);
    if (std::isnan(vertex.curvature)) vertex.curvature = lesserCurvature(near, vertex);
    return vertex.curvature;
  };

  const glm::dvec3 centre = near.at(picked).ras;
  std::vector<uint32_t> dome = grownFrom(
      near, picked, [&](uint32_t one) { return glm::distance(near.at(one).ras, centre) < kAimMm; });
  const uint32_t seed = std::ranges::max(dome, {}, curvatureOf);
  // A first guess at its curvature gives a region, whose median is a better one.
  double curvature = curvatureOf(seed);
  for (int pass = 0; pass < 3; ++pass) {
    if (curvature < 2.0 / kWidestDomeMm) return std::nullopt;
    dome = grownFrom(near, seed, [&](uint32_t one) { return curvatureOf(one) > 0.3 * curvature; });
    std::ranges::nth_element(dome, dome.begin() + (std::ssize(dome) / 2), {}, curvatureOf);
    curvature = curvatureOf(dome[dome.size() / 2]);
  }

  // The fit feels the foot of the dome from a ring away, so that ring belongs to it.
  std::set<uint32_t> whole(dome.begin(), dome.end());
  for (const uint32_t number : dome)
    whole.insert(near.at(number).neighbours.begin(), near.at(number).neighbours.end());
  Calliper longest{centre, centre};
  double leastAgreement = 1.0;
  std::vector<const DomeVertex*> vertices(whole.size());
  std::ranges::transform(whole, vertices.begin(),
                         [&](uint32_t number) { return &near.at(number); });
  for (size_t a = 0; a < vertices.size(); ++a) {
    const DomeVertex& one = *vertices[a];
    for (size_t b = 0; b < a; ++b) {
      const DomeVertex& other = *vertices[b];
      leastAgreement = std::min(leastAgreement, glm::dot(one.normal, other.normal));
      if (glm::distance(one.ras, other.ras) > lengthMm(longest)) longest = {one.ras, other.ras};
    }
  }
  // A ripple of noise is convex too, but its sides hardly turn away from each other.
  return leastAgreement < 0.5 ? std::optional(longest) : std::nullopt;
}

std::string_view sizeClassOf(double diameterMm) {
  if (diameterMm < 5.5) return "up to 5 mm";
  return diameterMm < 9.5 ? "6 to 9 mm" : "10 mm and more";
}

}  // namespace vergence
