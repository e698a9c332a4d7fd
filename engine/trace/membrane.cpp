#include "engine/trace/membrane.h"

#include <glm/gtc/constants.hpp>

#include <algorithm>

namespace vergence {
namespace {

constexpr size_t kRays = Contour::kRays;

double crossOf(const glm::dvec2& a, const glm::dvec2& b) {
  return (a.x * b.y) - (a.y * b.x);
}

double valueIn(const Raster<float>& picture, const glm::dvec2& point) {
  return trilinear(picture, {point, 0.0});
}

float quantileOf(std::vector<float> values, double share) {
  const auto at =
      values.begin() + static_cast<std::ptrdiff_t>(share * static_cast<double>(values.size() - 1));
  std::ranges::nth_element(values, at);
  return *at;
}

/// For each ray, a cost at each whole distance.
using RayCosts = std::array<std::vector<double>, kRays>;

/// Twice round, keeping the middle: by then the path has forgotten its start, and so it closes.
std::array<double, kRays> cheapestLoop(const RayCosts& costs, const Contour& expected,
                                       double bending) {
  const int count = static_cast<int>(costs.front().size());
  const int reach = std::max(3, count / 5);
  std::vector<std::vector<int>> from(2 * kRays, std::vector<int>(count));
  std::vector<double> total(count);
  for (size_t step = 0; step < 2 * kRays; ++step) {
    const size_t ray = step % kRays;
    const double usual = expected.radii.at(ray) - expected.radii.at((ray + kRays - 1) % kRays);
    std::vector<double> next(count, HUGE_VAL);
    for (int r = 0; r < count; ++r) {
      for (int before = std::max(r - reach, 0); before <= std::min(r + reach, count - 1);
           ++before) {
        const double turn = r - before - (0.5 * usual);
        const double cost = total[before] + costs.at(ray)[r] + (bending * turn * turn);
        if (cost < next[r]) from[step][r] = before;
        next[r] = std::min(next[r], cost);
      }
    }
    total = std::move(next);
  }
  std::array<double, kRays> radii{};
  auto r = static_cast<int>(std::ranges::min_element(total) - total.begin());
  for (size_t step = 2 * kRays; step-- > kRays / 2; r = from[step][r]) radii.at(step % kRays) = r;
  return radii;
}

/// To where its rim is darkest and its inside is clearest. Thicker sections shift more.
Contour shiftedOntoMembrane(const Raster<float>& membranes, Contour contour, double thickness) {
  const double reach = std::max({0.45 * contour.radius(), thickness, 3.0});
  const std::vector<glm::dvec2> rim = contour.points();
  glm::dvec2 best(0.0);
  double bestScore = -HUGE_VAL;
  forEachIndex({-8, -8, 0}, {8, 8, 0}, [&](const glm::ivec3& step) {
    const glm::dvec2 share = glm::dvec2(step) / 8.0;
    double score = -0.12 * glm::dot(share, share) * kRays;
    for (const glm::dvec2& point : rim) {
      const auto at = [&](double part) {
        return valueIn(membranes, glm::mix(contour.centre, point, part) + reach * share);
      };
      score += std::max({at(0.92), at(1.0), at(1.08)}) - (0.4 * (at(0.75) + at(0.55) + at(0.3)));
    }
    if (score > bestScore) best = reach * share;
    bestScore = std::max(bestScore, score);
  });
  contour.centre += best;
  return contour;
}

/// Points that lie evenly over a contour, each with the area that it stands for.
template <class Visit>
void forEachWithin(const Contour& contour, Visit visit) {
  constexpr int kRings = 8;
  for (size_t ray = 0; ray < kRays; ++ray) {
    for (int ring = 0; ring < kRings; ++ring) {
      const double share = std::sqrt((ring + 0.5) / kRings);
      visit(glm::mix(contour.centre, contour.point(ray), share), share,
            std::pow(contour.radii.at(ray), 2) / (kRays * kRings));
    }
  }
}

/// The area that they share, over that which they cover.
double overlapOf(const Contour& a, const Contour& b) {
  double shared = 0.0;
  forEachWithin(a, [&](const glm::dvec2& point, double /*share*/, double area) {
    const glm::dvec2 way = point - b.centre;
    const auto ray = static_cast<size_t>(
        std::lround(kRays * (1.0 + (std::atan2(way.y, way.x) / glm::two_pi<double>()))));
    shared += glm::length(way) < b.radii.at(ray % kRays) ? area : 0.0;
  });
  return shared / (std::pow(a.radius(), 2) + std::pow(b.radius(), 2) - shared);
}

double darknessWithin(const Raster<float>& membranes, const Contour& contour) {
  double sum = 0.0;
  forEachWithin(contour, [&](const glm::dvec2& point, double share, double area) {
    sum += share < 0.9 ? area * valueIn(membranes, point) : 0.0;
  });
  return sum / std::pow(contour.radius(), 2);
}

}  // namespace

glm::dvec2 Contour::direction(size_t ray) {
  const double angle = glm::two_pi<double>() * static_cast<double>(ray) / kRays;
  return {std::cos(angle), std::sin(angle)};
}

std::vector<glm::dvec2> Contour::points() const {
  std::vector<glm::dvec2> all(kRays);
  for (size_t ray = 0; ray < kRays; ++ray) all[ray] = point(ray);
  return all;
}

double Contour::radius() const {
  double squares = 0.0;
  for (const double one : radii) squares += one * one;
  return std::sqrt(squares / kRays);
}

std::optional<PlaneEllipse> ellipseOf(std::span<const glm::dvec2> polygon) {
  double area = 0.0;
  double extent = 0.0;
  glm::dvec2 mean(0.0);
  glm::dmat2 spread(0.0);
  for (size_t i = 0; i < polygon.size(); ++i) {
    const glm::dvec2 a = polygon[i] - polygon.front();
    const glm::dvec2 b = polygon[(i + 1) % polygon.size()] - polygon.front();
    const double triangle = 0.5 * crossOf(a, b);
    area += triangle;
    extent = std::max(extent, glm::dot(a, a));
    mean += triangle * (a + b) / 3.0;
    spread += triangle / 12.0 *
              (glm::outerProduct(a, a) + glm::outerProduct(b, b) + glm::outerProduct(a + b, a + b));
  }
  if (std::abs(area) <= 0.01 * extent) return std::nullopt;
  mean /= area;
  spread = spread / area - glm::outerProduct(mean, mean);
  const double middle = 0.5 * (spread[0][0] + spread[1][1]);
  const double apart = std::hypot(0.5 * (spread[0][0] - spread[1][1]), spread[0][1]);
  if (middle <= apart) return std::nullopt;
  const double angle = 0.5 * std::atan2(2.0 * spread[0][1], spread[0][0] - spread[1][1]);
  const double radius = std::sqrt(std::abs(area) / glm::pi<double>());
  const double stretch = std::pow((middle + apart) / (middle - apart), 0.25);
  return PlaneEllipse{polygon.front() + mean,
                      radius * stretch * glm::dvec2(std::cos(angle), std::sin(angle)),
                      radius / stretch * glm::dvec2(-std::sin(angle), std::cos(angle))};
}

std::optional<Contour> contourOf(std::span<const glm::dvec2> polygon) {
  const std::optional<PlaneEllipse> ellipse = ellipseOf(polygon);
  if (!ellipse) return std::nullopt;
  Contour contour{ellipse->centre};
  for (size_t ray = 0; ray < kRays; ++ray) {
    const glm::dvec2 direction = Contour::direction(ray);
    double nearest = HUGE_VAL;
    for (size_t i = 0; i < polygon.size(); ++i) {
      const glm::dvec2 a = polygon[i] - contour.centre;
      const glm::dvec2 b = polygon[(i + 1) % polygon.size()] - contour.centre;
      if ((crossOf(direction, a) > 0.0) == (crossOf(direction, b) > 0.0)) continue;
      const double distance = crossOf(a, b) / crossOf(direction, b - a);
      if (distance > 0.0) nearest = std::min(nearest, distance);
    }
    contour.radii.at(ray) = nearest < HUGE_VAL ? nearest : glm::length(ellipse->minor);
  }
  return contour;
}

Contour contourOf(const PlaneEllipse& ellipse) {
  const glm::dmat2 toCircle = glm::inverse(glm::dmat2(ellipse.major, ellipse.minor));
  Contour contour{ellipse.centre};
  for (size_t ray = 0; ray < kRays; ++ray)
    contour.radii.at(ray) = 1.0 / glm::length(toCircle * Contour::direction(ray));
  return contour;
}

Raster<float> membraneness(const Raster<float>& section, const Contour& near, bool isRim) {
  constexpr float kOutside = 0.6F;
  std::vector<float> inside;
  std::vector<float> around;
  std::vector<float> steps;
  for (size_t ray = 0; ray < kRays; ++ray) {
    for (int step = 1; step <= 45; ++step) {
      const glm::dvec2 point = glm::mix(near.centre, near.point(ray), std::sqrt(step / 20.0));
      const auto value = static_cast<float>(valueIn(section, point));
      const auto beside = static_cast<float>(valueIn(section, point + glm::dvec2(3.0, 2.0)));
      if (std::isnan(value + beside)) continue;
      (step <= 16 ? inside : around).push_back(value);
      if (step <= 16) steps.push_back(std::abs(value - beside));
    }
  }
  if (!isRim) around.insert(around.end(), inside.begin(), inside.end());
  Raster<float> result(section.grid);
  if (inside.empty() || around.empty()) return result;
  const float clear = quantileOf(inside, 0.7);
  // Where there is no membrane, noise must not be stretched into one.
  const float noise = quantileOf(steps, 0.5);
  const float span = std::max(clear - quantileOf(around, 0.04), 4.0F * noise);
  std::ranges::transform(section.values, result.values.begin(), [&](float value) {
    return std::isnan(value)
               ? kOutside
               : (span > 0.0F ? std::clamp((clear - value) / span, 0.0F, 1.0F) : 0.0F);
  });
  return result;
}

Contour findMembrane(const Raster<float>& membranes, const Contour& expected, double trust) {
  constexpr int kHalfMembrane = 3;
  const double size = expected.radius();
  const int count = static_cast<int>(std::ranges::max(expected.radii) + (0.6 * size)) + 4;
  RayCosts costs;
  for (size_t ray = 0; ray < kRays; ++ray) {
    std::vector<double> darkness(count);
    double crossed = 0.0;
    for (int r = 0; r < count; ++r) {
      darkness[r] =
          valueIn(membranes, expected.centre + Contour::direction(ray) * static_cast<double>(r));
      // What lies well within the last outline is an organelle, and counts for less.
      const double weight = trust > 0.0 && r < 0.7 * expected.radii.at(ray) ? 0.25 : 1.0;
      if (r >= kHalfMembrane) crossed += weight * std::max(darkness[r - kHalfMembrane] - 0.45, 0.0);
      const double away = (r - expected.radii.at(ray)) / ((0.35 * size) + 1.0);
      costs.at(ray).push_back((r < 2 ? 10.0 : 0.0) - darkness[r] + (0.4 * crossed) +
                              (trust * 0.25 * std::log1p(away * away)));
    }
  }
  return {expected.centre, cheapestLoop(costs, expected, 18.0 / ((size * size) + 100.0))};
}

double strengthOf(const Raster<float>& section, const Raster<float>& membranes,
                  const Contour& contour) {
  double sum = 0.0;
  double within = 0.0;
  for (const glm::dvec2& point : contour.points()) {
    if (std::isnan(valueIn(section, point))) continue;
    sum += valueIn(membranes, point);
    ++within;
  }
  return within >= 0.3 * kRays ? sum / within : 0.0;
}

double meritOf(const Raster<float>& section, const Raster<float>& membranes,
               const Contour& contour) {
  return strengthOf(section, membranes, contour) - (0.5 * darknessWithin(membranes, contour));
}

Contour followMembrane(const Raster<float>& section, const Raster<float>& membranes,
                       const Contour& last, double thickness) {
  const Contour shifted = shiftedOntoMembrane(membranes, last, thickness);
  const auto merit = [&](const Contour& contour) {
    return meritOf(section, membranes, contour) + (0.4 * overlapOf(contour, shifted));
  };
  Contour best = findMembrane(membranes, shifted, 1.0);
  double bestMerit = merit(best);
  // It may have split, or shrunk to one side. So it is also sought afresh from points within.
  constexpr size_t kStarts = 7;
  for (size_t start = 0; start < kStarts; ++start) {
    Contour fresh{start == 0
                      ? shifted.centre
                      : glm::mix(shifted.centre, shifted.point(start * kRays / kStarts), 0.55)};
    fresh.radii.fill(0.8 * shifted.radius());
    const std::optional<Contour> recentred =
        contourOf(findMembrane(membranes, fresh, 0.0).points());
    if (!recentred) continue;
    fresh = findMembrane(membranes, *recentred, 1.0);
    if (merit(fresh) > bestMerit) best = fresh;
    bestMerit = merit(best);
  }
  return best;
}

}  // namespace vergence
