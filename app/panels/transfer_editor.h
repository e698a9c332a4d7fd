#pragma once

#include "engine/data/raster.h"
#include "engine/volume/gpu_volume.h"
#include "engine/volume/transfer_function.h"

namespace vergence {

struct ValuePlot;

/// Edits a transfer function over a scan's histogram: points over that of values, or regions over
/// that of values and gradients. All of it works with one button.
class TransferEditor {
 public:
  /// `shown` is what `choice` comes to just now. Any edit makes it the user's own.
  void draw(const GpuVolume& scan, TransferFunction shown, TransferChoice& choice);

 private:
  /// Each returns whether it has changed the function.
  bool editPoints(const ValuePlot& plot, const GpuVolume& scan, TransferFunction& function);
  bool editRegions(const ValuePlot& plot, TransferFunction& function);
  bool editChosen(const ValuePlot& plot, TransferFunction& function) const;
  void countGradients(const GpuVolume& scan);

  bool twoD_ = false;
  bool own_ = false;
  size_t chosen_ = 0;
  glm::bvec4 draggedSides_{false};    // of a region: left, right, bottom, top
  std::optional<glm::dvec2> anchor_;  // the first corner of a new one
  uint64_t counted_ = 0;
  Raster<float> gradientCounts_;
  double steepest_ = 1.0;
};

}  // namespace vergence
