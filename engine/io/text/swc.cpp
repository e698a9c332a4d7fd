#include "engine/io/text/swc.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "engine/core/text.h"
#include "engine/io/output_file.h"
#include "engine/io/text/table.h"

namespace vergence {
namespace {

constexpr size_t kSwcColumns = 7;
constexpr std::string_view kDescriptionMark = "# description: ";
constexpr std::string_view kMendRow = "Each row needs id, type, x, y, z, radius and parent";

struct SwcRow {
  int64_t id;
  int64_t parent;
  size_t line;
  glm::vec3 position;
  float radius;
  float type;
};

bool startsLikeNumber(std::string_view field) {
  const size_t first = field.find_first_not_of("+-.");
  return first < field.size() && field[first] >= '0' && field[first] <= '9';
}

/// The rows from the first that holds a node, so that a title or a header above it does no harm.
Rows swcRows(const Reading& reading, std::string_view text) {
  size_t line = 1;
  for (std::string_view rest = text; !rest.empty(); ++line) {
    const std::string_view row = rest.substr(0, rest.find('\n'));
    for (const char separator : {';', ' ', ',', '|'}) {
      Rows one(row, separator);
      if (!one.next() || one.fields().size() < kSwcColumns) continue;
      const auto usable = [](std::string_view field) {
        return startsLikeNumber(field) && !field.ends_with(',');
      };
      if (std::ranges::all_of(std::span(one.fields()).first(2), usable))
        return {rest, separator, line};
    }
    // A row of numbers that is too short is a damaged node, not a title.
    const auto words = split(row, " \t,;");
    if (words.size() > 2 && std::ranges::all_of(words, startsLikeNumber)) {
      throwAtLine(reading, line, fmt::format("it has only {} numbers", words.size()), kMendRow);
    }
    rest.remove_prefix(std::min(row.size() + 1, rest.size()));
  }
  reading.malformed("it has no row of seven numbers, as a node in SWC is");
}

SwcRow parseSwcRow(const Rows& rows, const NumberStyle& style, const Reading& reading) {
  const std::vector<std::string_view>& fields = rows.fields();
  if (fields.size() < kSwcColumns) {
    throwAtLine(reading, rows.line(), fmt::format("it has only {} columns", fields.size()),
                kMendRow);
  }
  const auto checked = [&](auto value, size_t column, bool fits = true) {
    if (value && fits) return *value;
    throwAtLine(
        reading, rows.line(),
        fmt::format("\"{}\" cannot stand in column {}", excerpt(fields[column]), column + 1),
        kMendRow);
  };
  const auto number = [&](size_t column, double least = -1e15) {
    const std::optional<double> value = style.parse(fields[column]);
    return static_cast<float>(checked(value, column, value >= least && value <= 1e15));
  };
  // Tools that know no radius write NaN, NA or -1.
  const std::string radius = lowered(fields[5]);
  const bool unknown = radius == "nan" || radius == "na" || style.parse(radius) == -1.0;
  return {
      checked(style.parseWhole(fields[0]), 0), checked(style.parseWhole(fields[6]), 6), rows.line(),
      {number(2), number(3), number(4)},       unknown ? 0.0F : number(5, 0.0),         number(1)};
}

/// For each row, the row of its parent.
std::vector<int32_t> findParents(const std::vector<SwcRow>& rows, const Reading& reading) {
  std::vector<std::pair<int64_t, int32_t>> byId(rows.size());
  for (size_t i = 0; i < rows.size(); ++i) byId[i] = {rows[i].id, static_cast<int32_t>(i)};
  std::ranges::sort(byId);
  const auto idOf = &std::pair<int64_t, int32_t>::first;
  if (const auto twice = std::ranges::adjacent_find(byId, {}, idOf); twice != byId.end()) {
    throwAtLine(
        reading, rows[twice[1].second].line,
        fmt::format("id {} is already that of line {}", twice->first, rows[twice->second].line),
        "Give each node its own id");
  }
  std::vector<int32_t> parents(rows.size(), Tree::kNoParent);
  for (size_t i = 0; i < rows.size(); ++i) {
    const auto found = std::ranges::lower_bound(byId, rows[i].parent, {}, idOf);
    const bool exists = found != byId.end() && found->first == rows[i].parent;
    if (rows[i].parent < 0 || (rows[i].parent == 0 && (!exists || rows[i].id == 0))) continue;
    if (!exists) {
      throwAtLine(reading, rows[i].line,
                  fmt::format("its parent, {}, is not in the file", rows[i].parent),
                  "Add that node, or make this one a root with parent -1");
    }
    parents[i] = found->second;
  }
  return parents;
}

/// Keeps the file's order, except that a parent is moved before a child that precedes it.
/// Where ids are not the places in that order, they are kept as a column.
Tree inParentOrder(const std::vector<SwcRow>& rows, const std::vector<int32_t>& parents,
                   const Reading& reading) {
  constexpr int32_t kUnseen = -2;
  constexpr int32_t kWaiting = -3;
  Tree tree;
  tree.columns.push_back({"type", {}});
  std::vector<int32_t> nodeOf(rows.size(), kUnseen);
  std::vector<int32_t> waiting;
  TreeColumn ids{"id", {}};
  bool renumbered = false;
  bool exact = true;
  for (int32_t start = 0; start < std::ssize(rows); ++start) {
    for (int32_t row = start; row != Tree::kNoParent && nodeOf[row] < 0; row = parents[row]) {
      if (std::exchange(nodeOf[row], kWaiting) == kWaiting) {
        throwAtLine(reading, rows[row].line,
                    fmt::format("node {} is its own ancestor, in a cycle", rows[row].id),
                    "Make one node of the cycle a root, with parent -1");
      }
      waiting.push_back(row);
    }
    for (; !waiting.empty(); waiting.pop_back()) {
      const int32_t row = waiting.back();
      nodeOf[row] = static_cast<int32_t>(tree.parents.size());
      tree.parents.push_back(parents[row] == Tree::kNoParent ? Tree::kNoParent
                                                             : nodeOf[parents[row]]);
      tree.positions.push_back(rows[row].position);
      tree.radii.push_back(rows[row].radius);
      tree.columns.front().values.push_back(rows[row].type);
      ids.values.push_back(static_cast<float>(rows[row].id));
      renumbered = renumbered || rows[row].id != std::ssize(tree.parents);
      exact = exact && std::abs(ids.values.back()) < 0x1p24F;
    }
  }
  if (renumbered && exact) tree.columns.push_back(std::move(ids));
  return tree;
}

}  // namespace

Tree readSwc(Reading& reading, std::string_view text) {
  Rows rows = swcRows(reading, text);
  const NumberStyle style(rows, reading);
  std::vector<SwcRow> parsed;
  while (rows.next()) {
    reading.progress.report(
        1.0 - (static_cast<double>(rows.rest().size()) / static_cast<double>(text.size())));
    if (parsed.size() == kMostPoints) reading.malformed("its number of nodes is above the limit");
    parsed.push_back(parseSwcRow(rows, style, reading));
  }
  Tree tree = inParentOrder(parsed, findParents(parsed, reading), reading);
  if (text.starts_with(kDescriptionMark)) {
    tree.description =
        excerpt(trimmed(text.substr(0, text.find('\n')).substr(kDescriptionMark.size())), 1000);
  }
  return tree;
}

void writeSwc(const std::filesystem::path& path, const Tree& tree) {
  const auto types = std::ranges::find(tree.columns, "type", &TreeColumn::name);
  OutputFile file(path);
  if (!tree.description.empty())
    file.write(fmt::format("{}{}\n", kDescriptionMark, tree.description));
  file.write("# id type x y z radius parent\n");
  for (size_t node = 0; node < tree.parents.size(); ++node) {
    const glm::vec3& at = tree.positions[node];
    const float type = types != tree.columns.end() && std::isfinite(types->values[node])
                           ? types->values[node]
                           : 0.0F;
    file.write(fmt::format("{} {:.0f} {} {} {} {} {}\n", node + 1, type, at.x, at.y, at.z,
                           tree.radii[node],
                           tree.parents[node] == Tree::kNoParent ? -1 : tree.parents[node] + 1));
  }
  file.commit();
}

}  // namespace vergence
