#include "engine/io/text/tree_csv.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "engine/core/error.h"
#include "engine/core/text.h"
#include "engine/data/mesh.h"
#include "engine/io/text/table.h"

namespace vergence {
namespace {

constexpr std::string_view kSegmentColumns = "x0 y0 z0 r0 x1 y1 z1 r1";
constexpr float kNoValue = std::numeric_limits<float>::quiet_NaN();

struct CsvHeader {
  Rows rows;
  std::vector<std::string_view> required;
  std::vector<size_t> places{};  ///< Of those, among the fields.
  bool marked = false;           ///< It starts with a lone "#", which is no column.
};

/// Without NumPy's "#" before it, or a unit of millimetres after it.
std::string plainName(std::string_view field) {
  std::string name = lowered(trimmed(field.substr(field.starts_with('#') ? 1 : 0, 32)));
  for (const std::string_view unit : {"(mm)", "[mm]", "_mm"}) {
    if (name.ends_with(unit)) name.resize(name.size() - unit.size());
  }
  return std::string(trimmed(name));
}

/// Finds the required columns in the current row, and returns those that it lacks.
std::vector<std::string_view> locateColumns(CsvHeader& header, const Reading& reading) {
  const std::vector<std::string_view>& fields = header.rows.fields();
  std::vector<std::string_view> missing;
  header.places.clear();
  for (const std::string_view name : header.required) {
    const auto named = [&](std::string_view field) { return plainName(field) == name; };
    header.places.push_back(
        static_cast<size_t>(std::ranges::find_if(fields, named) - fields.begin()));
    if (header.places.back() == fields.size()) missing.push_back(name);
    if (std::ranges::count_if(fields, named) > 1) {
      throwAtLine(reading, header.rows.line(), fmt::format("two columns are named {}", name),
                  "Rename one");
    }
  }
  return missing;
}

/// The first row that names all the columns of either kind of table, with any separator.
CsvHeader findHeader(const Reading& reading, std::string_view text) {
  constexpr size_t kMostTitleLines = 1000;
  std::vector<std::string_view> fewestMissing = split(kSegmentColumns, " ");
  for (const std::string_view columns : {kSegmentColumns, std::string_view("x y z")}) {
    for (const char separator : {',', ';', '\t', '|', ' '}) {
      CsvHeader header{{text, separator}, split(columns, " ")};
      while (header.rows.next(true) && header.rows.line() < kMostTitleLines) {
        const std::vector<std::string_view> missing = locateColumns(header, reading);
        header.marked = separator == ' ' && header.rows.fields().front() == "#";
        for (size_t& place : header.places) place -= header.marked ? 1 : 0;
        if (missing.empty()) return header;
        if (missing.size() < std::min(fewestMissing.size(), header.required.size()))
          fewestMissing = missing;
      }
    }
  }
  throw Error(reading.path.string(),
              fmt::format("it has no column named {}", fmt::join(fewestMissing, ", ")),
              "Segments need the header x0,y0,z0,r0,x1,y1,z1,r1, and a path x,y,z");
}

/// A path has one end in each row, and no radii here. Segment i runs from end 2i to end 2i + 1.
struct Segments {
  std::vector<glm::vec3> ends;
  std::vector<float> radii;
  std::vector<TreeColumn> columns;
};

bool meansNoValue(std::string_view field) {
  const std::string word = lowered(field);
  return word.empty() || word == "nan" || word == "na" || word == "n/a" || word == "#n/a" ||
         word == "null" || word == "-";
}

std::string_view fieldAt(const Rows& rows, size_t place) {
  return place < rows.fields().size() ? rows.fields()[place] : std::string_view();
}

void readEnds(const CsvHeader& header, const NumberStyle& style, const Reading& reading,
              Segments& segments) {
  for (size_t i = 0; i < header.places.size(); ++i) {
    const std::string_view field = fieldAt(header.rows, header.places[i]);
    const double number = style.parse(field).value_or(HUGE_VAL);
    const auto axis = static_cast<int>(i % 4);
    if (std::abs(number) > 1e15 || (axis == 3 && number < 0.0)) {
      throwAtLine(reading, header.rows.line(),
                  fmt::format("{} cannot be \"{}\"", header.required[i], excerpt(field)),
                  "Give every position as a number, and every radius as one that is not negative");
    }
    if (axis == 0) segments.ends.emplace_back();
    (axis == 3 ? segments.radii.emplace_back() : segments.ends.back()[axis]) =
        static_cast<float>(number);
  }
}

Segments readRows(CsvHeader header, Reading& reading) {
  Rows& rows = header.rows;
  std::vector<std::string_view> names = rows.fields();
  if (header.marked) names.erase(names.begin());
  const NumberStyle style(rows, reading);
  const auto total = static_cast<double>(rows.rest().size());
  Segments segments;
  std::vector<size_t> extras;
  for (size_t place = 0; place < names.size(); ++place) {
    if (names[place].empty() || std::ranges::count(header.places, place) > 0) continue;
    extras.push_back(place);
    segments.columns.push_back({excerpt(names[place]), {}});
  }

  while (rows.next()) {
    reading.progress.report(1.0 - (static_cast<double>(rows.rest().size()) / total));
    if (segments.ends.size() >= kMostPoints)
      reading.malformed("its number of rows is above the limit");
    if (rows.fields().size() > names.size()) {
      throwAtLine(
          reading, rows.line(),
          fmt::format("it has {} fields, and the header {}", rows.fields().size(), names.size()),
          "If numbers have decimal commas, separate the fields with semicolons");
    }
    readEnds(header, style, reading, segments);
    for (size_t i = extras.size(); i-- > 0;) {
      const std::string_view field = fieldAt(rows, extras[i]);
      const std::optional<double> value = style.parse(field);
      segments.columns[i].values.push_back(
          value && std::abs(*value) < 1e38 ? static_cast<float>(*value) : kNoValue);
      if (value || meansNoValue(field)) continue;
      reading.warn(fmt::format(
          R"(its column "{}" was left out, as line {} has "{}" in it, which is not a number)",
          segments.columns[i].name, rows.line(), excerpt(field)));
      extras.erase(extras.begin() + static_cast<std::ptrdiff_t>(i));
      segments.columns.erase(segments.columns.begin() + static_cast<std::ptrdiff_t>(i));
    }
  }
  if (segments.ends.empty()) reading.malformed("it has a header but no rows");
  return segments;
}

/// Each point follows the one before, unless it starts another branch. That forks from an earlier
/// point at the same place, if there is one.
Tree chained(Segments points, Reading& reading) {
  const auto column = [&](std::string_view name) {
    const auto found = std::ranges::find_if(points.columns, [&](const TreeColumn& one) {
      return plainName(one.name) == name || (name == "radius" && plainName(one.name) == "r");
    });
    std::vector<float> values =
        found != points.columns.end() ? found->values : std::vector<float>(points.ends.size());
    for (float& value : values) {
      if (!std::isnan(value)) continue;
      reading.warn(fmt::format("some of its points have no {}, which is taken as 0", name));
      value = 0.0F;
    }
    return values;
  };
  Tree tree;
  tree.radii = column("radius");
  const std::vector<float> branches = column("branch");
  const std::vector<uint32_t> placeOf = firstAtSamePlace(points.ends);
  for (size_t i = 0; i < branches.size(); ++i) {
    tree.radii[i] = std::max(tree.radii[i], 0.0F);
    const size_t parent = i > 0 && branches[i] == branches[i - 1] ? i - 1 : placeOf[i];
    tree.parents.push_back(parent < i ? static_cast<int32_t>(parent) : Tree::kNoParent);
  }
  tree.positions = std::move(points.ends);
  tree.columns = std::move(points.columns);
  return tree;
}

/// Grows a tree outwards from each place where segments only start, then from whatever is left.
/// A segment that closes a loop ends in a node of its own.
Tree joined(const Segments& segments, Reading& reading) {
  const std::vector<uint32_t> placeOf = firstAtSamePlace(segments.ends);
  std::vector<uint32_t> byPlace(placeOf.size());
  std::iota(byPlace.begin(), byPlace.end(), 0U);
  const auto place = [&](uint32_t end) { return placeOf[end]; };
  std::ranges::stable_sort(byPlace, {}, place);
  std::vector<bool> arrivedAt(placeOf.size());
  for (size_t end = 1; end < placeOf.size(); end += 2) arrivedAt[placeOf[end]] = true;

  Tree tree;
  for (const TreeColumn& column : segments.columns) tree.columns.push_back({column.name, {}});
  std::vector<uint32_t> endOf;
  const auto addNode = [&](uint32_t end, int32_t parent) {
    const bool root = parent == Tree::kNoParent;
    endOf.push_back(end);
    tree.positions.push_back(segments.ends[end]);
    tree.radii.push_back(segments.radii[end]);
    tree.startRadii.push_back(segments.radii[root ? end : end ^ 1U]);
    tree.parents.push_back(parent);
    for (size_t i = 0; i < tree.columns.size(); ++i) {
      tree.columns[i].values.push_back(root ? kNoValue : segments.columns[i].values[end / 2]);
    }
  };

  std::vector<bool> used(placeOf.size() / 2);
  std::vector<bool> left(placeOf.size());
  size_t loops = 0;
  for (const bool onlySources : {true, false}) {
    for (uint32_t start = 0; start < placeOf.size(); start += 2) {
      if (used[start / 2] || (onlySources && arrivedAt[placeOf[start]])) continue;
      addNode(start, Tree::kNoParent);
      for (size_t node = endOf.size() - 1; node < endOf.size(); ++node) {
        const uint32_t here = placeOf[endOf[node]];
        loops += left[here] ? 1 : 0;
        if (left[here]) continue;
        left[here] = true;
        for (const uint32_t end : std::ranges::equal_range(byPlace, here, {}, place)) {
          if (!used[end / 2]) addNode(end ^ 1U, static_cast<int32_t>(node));
          used[end / 2] = true;
        }
      }
    }
  }
  if (loops > 0) {
    reading.warn(
        fmt::format("{} of its segments close loops, and each got an end node of its own", loops));
  }
  return tree;
}

}  // namespace

Tree readTreeCsv(Reading& reading, std::string_view text) {
  Segments rows = readRows(findHeader(reading, text), reading);
  return rows.radii.empty() ? chained(std::move(rows), reading) : joined(rows, reading);
}

}  // namespace vergence
