#include "engine/volume/filter/filter_settings.h"

#include "kernels/filter.h"

namespace vergence {
namespace {

constexpr NumberRange kFilterRadii{
    .least = 1.0, .most = kernels::kMostRadius, .unit = "voxels", .whole = true};

std::vector<Setting> declareDenoising(FilterSettings& s) {
  using enum Denoising;
  return {
      {"filter.denoise", "Denoise",
       ChoiceField(
           s.denoise,
           {{"none", "None", "The voxels as they are."},
            {"gaussian", "Gaussian", "A weighted mean."},
            {"mean", "Mean", "The plain mean."},
            {"median", "Median", "The middle value, which keeps edges."},
            {"bilateral", "Bilateral", "A Gaussian that leaves out unlike values."},
            {"diffusion", "Diffusion", "Anisotropic: it smooths along edges, not across."}}),
       "The filter for the shown scan, and for the `filter` command."},
      {"filter.dimensions", "Across",
       ChoiceField(s.reach, {{"3d", "The volume", "A cube round each voxel."},
                             {"2d", "Each section", "A square, for sections that are far apart."}}),
       "The neighbourhood of denoising and of the edge measure.",
       [&s] { return s.denoise != None || s.measuresEdges(); }},
      {"filter.radius", "Radius", NumberField(s.radius, kFilterRadii),
       "The neighbourhood is twice this and one voxel wide.",
       [&s] { return s.denoise != None && s.denoise != Diffusion; }},
      {"filter.sigma", "Sigma", NumberField(s.sigma, {0.1, 16.0, "voxels", true}),
       "The width of the Gaussian, in the bilateral filter too. Automatic is half the radius.",
       [&s] { return s.denoise == Gaussian || s.denoise == Bilateral; }},
      {"filter.contrast", "Edge contrast", NumberField(s.contrast, {1e-6, 1e6, "", true}),
       "The difference, in the scan's values, at which the bilateral filter and diffusion begin to "
       "stop. Automatic is a tenth of filter.range.",
       [&s] { return s.denoise >= Bilateral; }},
      {"filter.iterations", "Steps",
       NumberField(s.iterations, {.least = 1.0, .most = 20.0, .whole = true}),
       "How long diffusion goes on. Each step reaches one voxel further.",
       [&s] { return s.denoise == Diffusion; }}};
}

std::vector<Setting> declareEdges(FilterSettings& s) {
  const auto measured = [&s] { return s.measuresEdges(); };
  return {
      {"filter.edges", "Weigh opacity by edges", &s.edges,
       "Compares the histograms of the halves of each voxel's neighbourhood, after any denoising. "
       "The `filter` command then writes this measure, from 0 to 1.",
       [&s] { return s.view != FilterView::Edges; }},
      {"filter.edge_radius", "Edge radius", NumberField(s.edgeRadius, kFilterRadii),
       "That neighbourhood's radius. About a membrane's thickness works best.", measured},
      {"filter.edge_metric", "Compare by",
       ChoiceField(s.metric,
                   {{"chi-squared", "Chi-squared", "The whole histograms, so textures differ too."},
                    {"means", "Means", "Their means alone, which is faster."}}),
       "How the two histograms are compared.", measured},
      {"filter.range", "Bins span",
       NumberField(s.range, {.least = -1e30, .most = 1e30, .ascending = true, .scanValue = true}),
       "What the histograms' 64 bins span. Automatic is the scan's range.", measured},
      {"filter.show", "Show",
       ChoiceField(s.view, {{"raw", "Raw", "The voxels as they are."},
                            {"denoised", "Denoised", "After the filter, if there is one."},
                            {"edges", "Edges",
                             "The edge measure, from 0 to 1 across filter.edge_window."}}),
       "Which values are drawn."},
      {"filter.edge_window", "Edge window", NumberField(s.edgeWindow, {.ascending = true}),
       "The edge measures that count as none and as full. Automatic starts above what noise gives.",
       measured},
      {"filter.edge_opacity", "Opacity",
       ChoiceField(s.weighting, {{"off", "Unchanged", "The transfer function's."},
                                 {"min", "The lesser", "Only edges can be opaque."},
                                 {"max", "The greater", "Edges are opaque as well."},
                                 {"blend", "Blended", "Between the two, by filter.edge_blend."}}),
       "How DVR combines the windowed edge measure with the transfer function's opacity.",
       [&s] { return s.edges && s.view != FilterView::Edges; }},
      {"filter.edge_blend", "Edges' share", NumberField(s.blend, {}),
       "0 is the transfer function's opacity, and 1 the edge measure.",
       [&s] { return s.weighsOpacity() && s.weighting == EdgeWeighting::Blend; }}};
}

}  // namespace

bool FilterSettings::needsRange() const {
  return range.automatic &&
         (measuresEdges() || (denoise >= Denoising::Bilateral && contrast.automatic));
}

glm::dvec2 FilterSettings::edgeWindowInUse() const {
  if (metric == EdgeMetric::Means) return edgeWindow.valueOr({0.1, 0.3});
  // Two samples of the same noise differ the more, the fewer voxels they have.
  const double half =
      edgeRadius * std::pow((2.0 * edgeRadius) + 1.0, reach == FilterReach::Volume ? 2 : 1);
  const double low = std::min(0.18 + (14.0 / half), 0.85);
  return edgeWindow.valueOr({low, std::min(low + 0.35, 1.0)});
}

std::vector<Setting> declare(FilterSettings& settings) {
  std::vector<Setting> all = declareDenoising(settings);
  for (Setting& setting : declareEdges(settings)) all.push_back(std::move(setting));
  return all;
}

}  // namespace vergence
