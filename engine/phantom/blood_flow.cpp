#include "engine/phantom/blood_flow.h"

#include <glm/gtc/constants.hpp>

namespace vergence {

double resistanceOf(double lengthMm, double fromRadiusMm, double toRadiusMm) {
  constexpr double kPaPerMmHg = 133.322;
  constexpr double kMm3PerSInMlPerMin = 1000.0 / 60.0;
  const double product = fromRadiusMm * toRadiusMm;
  const double meanInverseFourth =
      ((fromRadiusMm * fromRadiusMm) + product + (toRadiusMm * toRadiusMm)) /
      (3.0 * product * product * product);
  return 8.0 * kBloodViscosityPaS * lengthMm * meanInverseFourth / glm::pi<double>() *
         kMm3PerSInMlPerMin / kPaPerMmHg;
}

void addBloodFlow(Tree& tree, const std::function<double(double)>& beyondTip) {
  const size_t nodes = tree.parents.size();
  const auto resistanceTo = [&](size_t node) {
    if (tree.parents[node] == Tree::kNoParent) return 0.0;
    return resistanceOf(glm::distance(glm::dvec3(tree.positions[node]),
                                      glm::dvec3(tree.positions[tree.parents[node]])),
                        tree.startRadius(node), tree.radii[node]);
  };
  std::vector<double> conductances(nodes);  // from each node to the outlet
  for (size_t node = nodes; node-- > 0;) {
    if (conductances[node] == 0.0) conductances[node] = 1.0 / beyondTip(tree.radii[node]);
    if (tree.parents[node] != Tree::kNoParent)
      conductances[tree.parents[node]] += 1.0 / (resistanceTo(node) + (1.0 / conductances[node]));
  }
  TreeColumn flows{"flow", std::vector<float>(nodes), "ml/min"};
  TreeColumn pressures{"pressure", std::vector<float>(nodes), "mmHg"};
  for (size_t node = 0; node < nodes; ++node) {
    const int32_t parent = tree.parents[node];
    const double head =
        (parent == Tree::kNoParent ? kInletMmHg : pressures.values[parent]) - kOutletMmHg;
    const double flow = head / (resistanceTo(node) + (1.0 / conductances[node]));
    flows.values[node] = static_cast<float>(flow);
    pressures.values[node] = static_cast<float>(kOutletMmHg + (flow / conductances[node]));
  }
  tree.columns.push_back(std::move(flows));
  tree.columns.push_back(std::move(pressures));
}

}  // namespace vergence
