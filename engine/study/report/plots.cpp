#include "engine/study/report/plots.h"

#include <fmt/format.h>

#include <algorithm>

#include "engine/core/text.h"
#include "engine/study/report/html.h"

namespace vergence::study {
namespace {

constexpr double kPlotWidth = 470.0;
constexpr double kChartHeight = 250.0;
constexpr double kLineHeight = 18.0;

/// Okabe and Ito's, which colour-blind readers can tell apart.
const char* colourOf(size_t index) {
  constexpr std::array kColours{"#0072b2", "#d55e00", "#009e73", "#cc79a7",
                                "#e69f00", "#56b4e9", "#000000"};
  return kColours.at(index % kColours.size());
}

struct Axis {
  glm::dvec2 ends{HUGE_VAL, -HUGE_VAL};
  glm::dvec2 pixels{0.0};
  bool logarithmic = false;
  bool shares = false;

  void include(double value) {
    if (std::isfinite(value) && (value > 0.0 || !logarithmic))
      ends = {std::min(ends.x, value), std::max(ends.y, value)};
  }

  void pad() {
    const double margin = ends.x == ends.y ? 1.0 : 0.06 * (ends.y - ends.x);
    ends = logarithmic ? ends * glm::dvec2(0.8, 1.25) : ends + glm::dvec2(-margin, margin);
  }

  /// What lies beyond an end is drawn there.
  double at(double value) const {
    const double kept = std::clamp(value, ends.x, ends.y);
    return glm::mix(pixels.x, pixels.y,
                    logarithmic ? std::log(kept / ends.x) / std::log(ends.y / ends.x)
                                : (kept - ends.x) / (ends.y - ends.x));
  }

  /// Round values: 1, 2 and 5 times a power of ten, or multiples of one of those.
  std::vector<double> ticks() const {
    const auto roundValue = [](int index) {
      const double decade = std::floor(index / 3.0);
      return std::array{1.0, 2.0, 5.0}.at(static_cast<size_t>(index - (3.0 * decade))) *
             std::pow(10.0, decade);
    };
    std::vector<double> found;
    const int stride = ends.y > 1e3 * ends.x ? 3 : 1;
    for (int i = -30; logarithmic && i <= 30; i += stride) {
      if (roundValue(i) >= ends.x && roundValue(i) <= ends.y) found.push_back(roundValue(i));
    }
    if (found.size() >= 3) return found;
    found.clear();
    int index = -30;
    while (index < 900 && 6.5 * roundValue(index) < ends.y - ends.x) ++index;
    const double step = roundValue(index);
    const double first = std::ceil((ends.x / step) - 1e-9);
    for (int i = 0; i < 8 && (first + i) * step <= ends.y + (1e-9 * step); ++i)
      found.push_back((first + i) * step);
    return found;
  }

  std::string label(double tick) const {
    return shares ? fmt::format("{:g}%", 100.0 * tick) : fmt::format("{:g}", tick + 0.0);
  }
};

struct Svg {
  void line(const glm::dvec2& from, const glm::dvec2& to, std::string_view style) {
    path({from, to}, style);
  }

  void path(const std::vector<glm::dvec2>& points, std::string_view style) {
    body += "<polyline points=\"";
    for (const glm::dvec2& point : points) body += fmt::format("{:.1f},{:.1f} ", point.x, point.y);
    body += fmt::format(R"(" fill="none" {}/>)", style);
  }

  void dot(const glm::dvec2& at, double radius, std::string_view colour, double opacity) {
    body += fmt::format(R"(<circle cx="{:.1f}" cy="{:.1f}" r="{:.1f}" fill="{}" opacity="{}"/>)",
                        at.x, at.y, radius, colour, opacity);
  }

  void text(const glm::dvec2& at, std::string_view anchor, std::string_view words) {
    body += fmt::format(R"(<text x="{:.1f}" y="{:.1f}" text-anchor="{}">{}</text>)", at.x,
                        at.y + 4.0, anchor, escaped(words));
  }

  void across(const Axis& axis, double top, double bottom) {
    for (const double tick : axis.ticks()) {
      line({axis.at(tick), top}, {axis.at(tick), bottom}, R"(stroke="#e4e6ea")");
      text({axis.at(tick), bottom + 10.0}, "middle", axis.label(tick));
    }
  }

  /// Both axes, their titles and a legend.
  void chart(const Axis& x, const Axis& y, std::string_view xTitle, std::string_view yTitle,
             std::span<const Curve> curves) {
    across(x, y.pixels.y, y.pixels.x);
    for (const double tick : y.ticks()) {
      line({x.pixels.x, y.at(tick)}, {x.pixels.y, y.at(tick)}, R"(stroke="#e4e6ea")");
      text({x.pixels.x - 6.0, y.at(tick)}, "end", y.label(tick));
    }
    text({0.5 * (x.pixels.x + x.pixels.y), y.pixels.x + 28.0}, "middle", xTitle);
    text({x.pixels.x, 8.0}, "start", yTitle);
    for (size_t i = 0; i < curves.size(); ++i) {
      const double row = kChartHeight + (kLineHeight * (static_cast<double>(i) + 0.5));
      dot({x.pixels.x + 5.0, row}, 5.0, colourOf(i), 1.0);
      text({x.pixels.x + 16.0, row}, "start", curves[i].condition);
    }
  }

  std::string finish(double height, std::string_view title) const {
    return fmt::format(
        R"(<svg viewBox="0 0 {0} {1}" width="{0}" role="img" aria-label="{2}">{3}</svg>)"
        "\n",
        kPlotWidth, height, escaped(title), body);
  }

  std::string body;
};

constexpr glm::dvec2 kChartColumns{48.0, kPlotWidth - 16.0};
constexpr glm::dvec2 kChartRows{kChartHeight - 40.0, 22.0};
constexpr const char* kDashed = R"(stroke="#777" stroke-dasharray="4 4")";

Axis levelAxis(std::span<const Curve> curves, const glm::dvec2& pixels) {
  Axis axis{.pixels = pixels, .logarithmic = true};
  for (const Curve& curve : curves) {
    for (const auto& [level, count] : curve.counts) axis.include(level);
  }
  axis.pad();
  return axis;
}

double heightWith(std::span<const Curve> curves) {
  return kChartHeight + (kLineHeight * static_cast<double>(curves.size()));
}

}  // namespace

std::string estimatePlot(const Measure& measure) {
  constexpr double kRowHeight = 30.0;
  constexpr size_t kLongestName = 26;
  size_t longest = 4;
  for (const std::string& name : measure.conditions) longest = std::max(longest, name.size());
  Axis axis{.pixels = {14.0 + (7.0 * static_cast<double>(std::min(longest, kLongestName + 3))),
                       kPlotWidth - 22.0},
            .logarithmic = measure.kind == Measure::Kind::Logarithmic,
            .shares = measure.kind == Measure::Kind::Share};
  for (const std::vector<Measure::Cell>& row : measure.cells) {
    for (const Measure::Cell& cell : row) axis.include(cell.value);
  }
  for (size_t i = 0; i < measure.conditions.size(); ++i) {
    // The interval of two or three people would leave no room for anything else.
    if (measure.participantsIn(i) <= 3) continue;
    axis.include(measure.estimates[i].low);
    axis.include(measure.estimates[i].high);
  }
  axis.include(measure.chance);
  axis.pad();
  if (!std::isnan(measure.scale.x)) axis.ends = measure.scale;

  const double bottom = kRowHeight * static_cast<double>(measure.conditions.size());
  Svg svg;
  svg.across(axis, 0.0, bottom);
  if (!std::isnan(measure.chance))
    svg.line({axis.at(measure.chance), 0.0}, {axis.at(measure.chance), bottom}, kDashed);
  for (size_t i = 0; i < measure.conditions.size(); ++i) {
    const double y = kRowHeight * (static_cast<double>(i) + 0.5);
    svg.text({axis.pixels.x - 10.0, y}, "end", excerpt(measure.conditions[i], kLongestName));
    for (size_t person = 0; person < measure.cells.size(); ++person) {
      const double value = measure.cells[person][i].value;
      const double aside = 18.0 * (glm::fract(0.5 + (0.618 * static_cast<double>(person))) - 0.5);
      if (std::isfinite(value)) svg.dot({axis.at(value), y + aside}, 2.5, colourOf(i), 0.4);
    }
    const Estimate& estimate = measure.estimates[i];
    if (!std::isnan(estimate.low)) {
      svg.line({axis.at(estimate.low), y}, {axis.at(estimate.high), y},
               R"(stroke="#1b1f24" stroke-width="2")");
    }
    if (!std::isnan(estimate.mean)) svg.dot({axis.at(estimate.mean), y}, 4.5, "#1b1f24", 1.0);
  }
  return svg.finish(bottom + 22.0, measure.label);
}

std::string psychometricPlot(std::span<const Curve> curves, std::string_view unit) {
  constexpr int kPieces = 60;
  constexpr size_t kMostDots = 12;
  const Axis x = levelAxis(curves, kChartColumns);
  const Axis y{{0.0, 1.0}, kChartRows, false, true};
  Svg svg;
  svg.chart(x, y, fmt::format("Level ({})", unit), "Right answers", curves);
  svg.line({x.pixels.x, y.at(0.5)}, {x.pixels.y, y.at(0.5)}, kDashed);
  for (size_t i = 0; i < curves.size(); ++i) {
    // A staircase's many levels are pooled by where they are drawn: (x × trials, right, trials).
    std::map<double, glm::dvec3> dots;
    for (const auto& [level, count] : curves[i].counts) {
      const double at = x.at(level);
      const double bin = curves[i].counts.size() > kMostDots ? std::round(at / 34.0) : at;
      dots.try_emplace(bin, 0.0).first->second += glm::dvec3(at * count.y, count);
    }
    for (const auto& [bin, sum] : dots) {
      svg.dot({sum.x / sum.z, y.at(sum.y / sum.z)}, std::min(1.5 + (0.4 * std::sqrt(sum.z)), 6.0),
              colourOf(i), 0.7);
    }
    const std::optional<Psychometric>& fit = curves[i].fit;
    if (!fit) continue;
    std::vector<glm::dvec2> points(kPieces + 1);
    for (int piece = 0; piece <= kPieces; ++piece) {
      const double level = x.ends.x * std::pow(x.ends.y / x.ends.x, 1.0 * piece / kPieces);
      points[piece] = {x.at(level), y.at(fit->at(level))};
    }
    svg.path(points, fmt::format(R"(stroke="{}" stroke-width="2")", colourOf(i)));
  }
  return svg.finish(heightWith(curves), "Psychometric functions");
}

std::string staircasePlot(std::span<const Curve> curves, std::string_view unit) {
  Axis x{{0.0, 6.0}, kChartColumns};
  for (const Curve& curve : curves) {
    for (const auto& levels : curve.staircases) x.include(static_cast<double>(levels.size()));
  }
  const Axis y = levelAxis(curves, kChartRows);
  Svg svg;
  svg.chart(x, y, "Trial", fmt::format("Level ({})", unit), curves);
  for (size_t i = 0; i < curves.size(); ++i) {
    for (const std::vector<double>& levels : curves[i].staircases) {
      std::vector<glm::dvec2> points(levels.size());
      for (size_t trial = 0; trial < levels.size(); ++trial)
        points[trial] = {x.at(static_cast<double>(trial + 1)), y.at(levels[trial])};
      svg.path(points, fmt::format(R"(stroke="{}" opacity="0.55")", colourOf(i)));
    }
  }
  return svg.finish(heightWith(curves), "Staircases");
}

}  // namespace vergence::study
