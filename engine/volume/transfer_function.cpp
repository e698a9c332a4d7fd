#include "engine/volume/transfer_function.h"

#include <fmt/format.h>

#include <algorithm>
#include <cassert>

#include "engine/core/text.h"

namespace vergence {
namespace {

glm::vec4 lightOf(const Rgb& colour, double opacity) {
  return {linearFromSrgb(encodedOf(colour)), opacity};
}

glm::vec4 alongPoints(std::span<const TransferPoint> points, double value) {
  if (points.empty()) return glm::vec4(0.0F);
  const auto next = std::ranges::upper_bound(points, value, {}, &TransferPoint::at);
  const TransferPoint& a = next == points.begin() ? *next : *(next - 1);
  const TransferPoint& b = next == points.end() ? a : *next;
  const double share = b.at > a.at ? (value - a.at) / (b.at - a.at) : 0.0;
  return glm::mix(lightOf(a.colour, a.opacity), lightOf(b.colour, b.opacity),
                  static_cast<float>(share));
}

double fadeWithin(const glm::dvec2& ends, double x, bool hardLowEnd) {
  const double edge = 0.2 * (ends.y - ends.x);
  return std::clamp(std::min(hardLowEnd ? edge : x - ends.x, ends.y - x) / edge, 0.0, 1.0);
}

glm::vec4 underRegions(glm::vec4 under, std::span<const TransferRegion> regions, double value,
                       double gradient) {
  for (const TransferRegion& region : regions) {
    const auto share =
        static_cast<float>(fadeWithin(region.values, value, false) *
                           fadeWithin(region.gradients, gradient, region.gradients.x <= 0.0));
    const glm::vec4 own = lightOf(region.colour, region.opacity);
    const float opacity = glm::mix(under.a, own.a, share);
    // Where all is clear the region's colour stands, so that its rim does not blend with black.
    under = {glm::vec3(glm::mix(under, own, opacity > 0.0F ? share * own.a / opacity : 1.0F)),
             opacity};
  }
  return under;
}

std::optional<TransferFunction> parseTransfer(std::string_view text) {
  TransferFunction function;
  for (const std::string_view entry : split(text, ";")) {
    const std::vector<std::string_view> parts = split(entry, ":");
    if (parts.size() != 3) return std::nullopt;
    const std::vector<double> at = parseNumbers(parts[0], ",").value_or(std::vector<double>());
    const std::optional<Rgb> colour = parseRgb(trimmed(parts[1]));
    const double opacity = parseNumber(trimmed(parts[2])).value_or(-1.0);
    const bool huge = std::ranges::any_of(at, [](double x) { return std::abs(x) > 1e30; });
    if (!colour || opacity < 0.0 || opacity > 1.0 || huge) return std::nullopt;
    if (at.size() == 1) {
      function.points.push_back({at[0], *colour, opacity});
    } else if (at.size() == 4 && at[0] < at[1] && 0.0 <= at[2] && at[2] < at[3]) {
      function.regions.push_back({{at[0], at[1]}, {at[2], at[3]}, *colour, opacity});
    } else {
      return std::nullopt;
    }
  }
  const bool ascends = std::ranges::is_sorted(function.points, {}, &TransferPoint::at);
  return ascends && !function.empty() ? std::optional(function) : std::nullopt;
}

std::string textOfTransfer(const TransferChoice& choice) {
  if (choice.automatic()) return "auto";
  if (choice.own.empty()) return transferPresets()[choice.preset - 1].option.name;
  std::string text;
  for (const TransferPoint& point : choice.own.points)
    text += fmt::format("{}:{}:{};", point.at, hexOf(point.colour), point.opacity);
  for (const auto& [values, gradients, colour, opacity] : choice.own.regions) {
    text += fmt::format("{},{},{},{}:{}:{};", values.x, values.y, gradients.x, gradients.y,
                        hexOf(colour), opacity);
  }
  text.pop_back();
  return text;
}

/// Counted from 1; 0 if there is none.
size_t presetNumber(std::string_view name) {
  const std::span<const TransferPreset> all = transferPresets();
  const auto found =
      std::ranges::find_if(all, [&](const TransferPreset& one) { return one.option.name == name; });
  return found == all.end() ? 0 : static_cast<size_t>(found - all.begin()) + 1;
}

}  // namespace

glm::vec4 TransferFunction::at(double value, double gradient) const {
  return underRegions(alongPoints(points, value), regions, value, gradient);
}

glm::dvec2 TransferFunction::valueRange() const {
  if (empty()) return {0.0, 1.0};
  glm::dvec2 range =
      points.empty() ? regions.front().values : glm::dvec2(points.front().at, points.back().at);
  for (const TransferRegion& region : regions)
    range = {std::min(range.x, region.values.x), std::max(range.y, region.values.y)};
  if (range.x == range.y) range += glm::dvec2(-1e-3, 1e-3) * std::max(std::abs(range.x), 1.0);
  return range;
}

double TransferFunction::clearUpTo() const {
  const auto seen =
      std::ranges::find_if(points, [](const TransferPoint& point) { return point.opacity > 0.0; });
  double clear = HUGE_VAL;
  if (seen != points.end()) clear = seen == points.begin() ? -HUGE_VAL : (seen - 1)->at;
  for (const TransferRegion& region : regions) clear = std::min(clear, region.values.x);
  return clear;
}

double TransferFunction::steepest() const {
  double most = regions.empty() ? 1.0 : 0.0;
  for (const TransferRegion& region : regions) most = std::max(most, region.gradients.y);
  return most;
}

std::vector<glm::vec4> tabulate(const TransferFunction& function, const glm::ivec2& size) {
  const glm::dvec2 range = function.valueRange();
  const double gradientPerRow = function.steepest() / std::max(size.y - 1, 1);
  std::vector<glm::vec4> table(static_cast<size_t>(size.x) * size.y);
  for (int x = 0; x < size.x; ++x) {
    const double value = glm::mix(range.x, range.y, static_cast<double>(x) / (size.x - 1));
    const glm::vec4 under = alongPoints(function.points, value);
    for (int y = 0; y < size.y; ++y)
      table[x + (y * size.x)] = underRegions(under, function.regions, value, y * gradientPerRow);
  }
  return table;
}

const TransferPreset& presetNamed(std::string_view name) {
  assert(presetNumber(name) > 0);
  return transferPresets()[presetNumber(name) - 1];
}

TransferFunction fittedTo(const TransferPreset& preset, const glm::dvec2& window) {
  TransferFunction function{preset.points};
  if (preset.hounsfield) return function;
  for (TransferPoint& point : function.points) point.at = glm::mix(window.x, window.y, point.at);
  return function;
}

TextField transferField(TransferChoice& choice) {
  const auto set = [&choice](std::string_view given) {
    const std::string text = lowered(given);
    const TransferChoice parsed{presetNumber(text),
                                parseTransfer(text).value_or(TransferFunction())};
    if (parsed.automatic() && text != "auto") return false;
    choice = parsed;
    return true;
  };
  return {[&choice] { return textOfTransfer(choice); }, set,
          "auto, a preset of dvr.preset, or ascending points VALUE:#RRGGBB:OPACITY and regions "
          "LOW,HIGH,LEAST_GRADIENT,MOST_GRADIENT:#RRGGBB:OPACITY with semicolons between them"};
}

}  // namespace vergence
