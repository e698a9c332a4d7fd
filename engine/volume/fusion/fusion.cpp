#include "engine/volume/fusion/fusion.h"

#include <algorithm>

namespace vergence {

bool Fusion::isPlain() const {
  const Layer& layer = layers.front();
  const TransferFunction& transfer = layer.transfer;
  return layers.size() == 1 && labels == nullptr && !peel && !layer.surface &&
         !layer.volume->filter().weighsOpacity() && layer.blending == Blending::Weighted &&
         transfer.regions.empty() && transfer.points.size() > 1 &&
         transfer.points.front().opacity == 0.0;
}

double Fusion::finestSpacingMm() const {
  double finest = labels != nullptr ? labelGrid.finestSpacingMm() : HUGE_VAL;
  for (const Layer& layer : layers) finest = std::min(finest, layer.grid.finestSpacingMm());
  return finest;
}

double Fusion::shownSpacingMm() const {
  double finest =
      labels != nullptr ? shownGrid(labelGrid, labels->bricks()).finestSpacingMm() : HUGE_VAL;
  for (const Layer& layer : layers)
    finest = std::min(finest, shownGrid(layer.grid, layer.volume->bricks()).finestSpacingMm());
  return finest;
}

Grid Fusion::frame() const {
  constexpr double kMostCells = 448.0;
  const glm::dvec3 extent = boxRas.high - boxRas.low;
  const double cellMm =
      std::max(std::max({extent.x, extent.y, extent.z}) / kMostCells, 0.5 * finestSpacingMm());
  const glm::dvec3 cells = glm::max(glm::round(extent / cellMm), 1.0);
  return {glm::ivec3(cells) + 1,
          glm::scale(glm::translate(glm::dmat4(1.0), boxRas.low), extent / cells)};
}

}  // namespace vergence
