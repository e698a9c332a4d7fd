// Finds the closed membrane round a profile in one section. Everything is in that picture's pixels.
#pragma once

#include "engine/data/raster.h"

namespace vergence {

/// An outline that can be seen whole from its centre: its distance along rays at even angles.
struct Contour {
  static constexpr size_t kRays = 64;

  glm::dvec2 centre{0.0};
  std::array<double, kRays> radii{};

  static glm::dvec2 direction(size_t ray);
  glm::dvec2 point(size_t ray) const { return centre + radii.at(ray) * direction(ray); }
  std::vector<glm::dvec2> points() const;
  /// That of the circle with its area.
  double radius() const;
};

/// The centre and the semi-axes of the ellipse with a polygon's area and second moments. Nothing if
/// it has no area.
struct PlaneEllipse {
  glm::dvec2 centre{0.0};
  glm::dvec2 major{0.0};
  glm::dvec2 minor{0.0};  ///< A quarter turn on from that, anticlockwise.
};
std::optional<PlaneEllipse> ellipseOf(std::span<const glm::dvec2> polygon);

/// Seen from its centroid. Nothing if it has no area.
std::optional<Contour> contourOf(std::span<const glm::dvec2> polygon);

Contour contourOf(const PlaneEllipse& ellipse);

/// From 0 in cytoplasm to 1 on a membrane, judged by the values in and round `near`. Membranes must
/// be dark. What is NaN lies outside the volume, and counts as a faint one. Unless `isRim`, the
/// membrane may be anywhere within.
Raster<float> membraneness(const Raster<float>& section, const Contour& near, bool isRim);

/// The smooth closed path that is darkest, crosses least, and keeps near `expected`. With a `trust`
/// of 0 that says only how far to look.
Contour findMembrane(const Raster<float>& membranes, const Contour& expected, double trust);

/// The mean membraneness along it, as far as it is within the volume; 0 if little of it is.
double strengthOf(const Raster<float>& section, const Raster<float>& membranes,
                  const Contour& contour);

/// That, less for what is dark within.
double meritOf(const Raster<float>& section, const Raster<float>& membranes,
               const Contour& contour);

/// What has become of the contour of the last section, which is `thickness` away.
Contour followMembrane(const Raster<float>& section, const Raster<float>& membranes,
                       const Contour& last, double thickness);

}  // namespace vergence
