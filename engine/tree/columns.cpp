#include "engine/tree/columns.h"

#include <set>

#include "engine/core/text.h"

namespace vergence {

vtree::Column describeColumn(const TreeColumn& column) {
  constexpr float kRangeForLogarithms = 100.0F;
  const std::string name = lowered(column.name);
  bool categories = name == "type" || name == "branch" || !column.labels.empty();
  std::set<float> lowest;
  glm::vec2 range(HUGE_VALF, -HUGE_VALF);
  for (const float value : column.values) {
    if (!std::isfinite(value)) continue;
    range = {std::min(range.x, value), std::max(range.y, value)};
    categories = categories && value == std::round(value) && std::abs(value) < 1e7F;
    if (!categories) continue;
    lowest.insert(value);
    if (lowest.size() > vtree::kMostCategories) lowest.erase(std::prev(lowest.end()));
  }
  if (range.x > range.y) range = glm::vec2(0.0F);

  vtree::Column described{.low = range.x, .high = range.y};
  vtree::store(described.name, column.name);
  vtree::store(described.unit, column.unit);
  if (range.x > 0.0F && range.y > kRangeForLogarithms * range.x)
    described.scale = vtree::Scale::Logarithmic;
  if (!categories) return described;
  described.scale = vtree::Scale::Categories;
  for (const float value : lowest) {
    vtree::Category& category = described.categories.at(described.categoryCount++);
    category.value = value;
    if (column.labels.contains(value)) vtree::store(category.label, column.labels.at(value));
  }
  return described;
}

std::vector<float> mergeValues(std::span<const float> values, vtree::Scale scale,
                               std::span<const TreePiece> members, const Simplified& merged) {
  const bool logarithmic = scale == vtree::Scale::Logarithmic;
  std::vector<glm::dvec2> sums(merged.pieces.size(), glm::dvec2(0.0));  // y is the weight
  for (size_t i = 0; i < values.size(); ++i) {
    if (!std::isfinite(values[i])) continue;
    const double weight = members[i].weight();
    const glm::dvec2 own(weight * (logarithmic ? std::log(values[i]) : values[i]), weight);
    glm::dvec2& sum = sums[merged.groupOf[i]];
    if (scale != vtree::Scale::Categories) {
      sum += own;
    } else if (weight > sum.y) {
      sum = own;
    }
  }
  std::vector<float> means;
  means.reserve(sums.size());
  for (const glm::dvec2& sum : sums) {
    const double mean = sum.y > 0.0 ? sum.x / sum.y : NAN;
    means.push_back(static_cast<float>(logarithmic ? std::exp(mean) : mean));
  }
  return means;
}

}  // namespace vergence
