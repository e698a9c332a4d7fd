#pragma once

#include "engine/core/setting.h"

namespace vergence {

/// After None, in the order of kernels::Operation.
enum class Denoising : uint8_t { None, Gaussian, Mean, Median, Bilateral, Diffusion };
enum class FilterReach : uint8_t { Volume, Sections };
enum class EdgeMetric : uint8_t { ChiSquared, Means };
enum class FilterView : uint8_t { Raw, Denoised, Edges };
/// Shaders know these numbers; see raycast/field.glsl.
enum class EdgeWeighting : uint8_t { Off, Min, Max, Blend };

/// `declare` explains each field.
// NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): this order reads best.
struct FilterSettings {
  Denoising denoise = Denoising::None;
  FilterReach reach = FilterReach::Volume;
  double radius = 1.0;
  Automatic<double> sigma{true, 1.0};
  Automatic<double> contrast{true, 20.0};
  double iterations = 5.0;

  bool edges = false;
  double edgeRadius = 4.0;
  EdgeMetric metric = EdgeMetric::ChiSquared;
  Automatic<glm::dvec2> range{true, {0.0, 255.0}};

  FilterView view = FilterView::Denoised;
  Automatic<glm::dvec2> edgeWindow{true, {0.3, 0.7}};
  EdgeWeighting weighting = EdgeWeighting::Min;
  double blend = 0.5;

  bool measuresEdges() const { return edges || view == FilterView::Edges; }
  bool weighsOpacity() const {
    return edges && view != FilterView::Edges && weighting != EdgeWeighting::Off;
  }
  /// Whether it depends on the scan's range of values.
  bool needsRange() const;
  glm::dvec2 edgeWindowInUse() const;
  bool operator==(const FilterSettings&) const = default;
};

std::vector<Setting> declare(FilterSettings& settings);

}  // namespace vergence
