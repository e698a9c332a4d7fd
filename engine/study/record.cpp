#include "engine/study/record.h"

#include <fmt/format.h>

#include <algorithm>
#include <variant>

#include "engine/core/error.h"
#include "engine/core/text.h"
#include "engine/io/text/decode.h"
#include "engine/io/text/table.h"

namespace vergence::study {
namespace {

constexpr size_t kPoseNumbers = 8;
constexpr size_t kViewNumbers = kPoseNumbers + 4;

/// Older logs lack it.
constexpr std::string_view kLaterColumn = "perspective";

struct Column {
  std::string_view name;
  std::variant<std::string*, double*, Numbers*> cell;
};

/// The status comes last, as it shows that a line is whole.
std::vector<Column> columnsOf(Record& r) {
  // clang-format off
  return {{"participant", &r.participant}, {"simulated", &r.simulated}, {"run", &r.run},
          {"row", &r.row}, {"step", &r.step}, {"task", &r.task}, {"practice", &r.practice},
          {"stimulus", &r.stimulus}, {"condition", &r.condition}, {"first", &r.first},
          {"stereo", &r.stereo}, {"parallax", &r.parallax}, {"level", &r.level},
          {"staircase", &r.staircase}, {"question", &r.question}, {"truth", &r.truth},
          {"answer", &r.answer}, {"value", &r.value}, {"correct", &r.correct},
          {"response_ms", &r.responseMs}, {"confidence", &r.confidence}, {"device", &r.device},
          {"error_mm", &r.errorMm}, {"error_depth_mm", &r.errorDepthMm}, {"targets", &r.targets},
          {"hits", &r.hits}, {"false_alarms", &r.falseAlarms}, {"marks", &r.marks},
          {"depth_mm", &r.depthMm}, {"disparity_arcsec", &r.disparityArcsec},
          {"disparity_px", &r.disparityPx}, {"balanced", &r.balanced},
          {"left_thickness_arcmin", &r.thicknessArcmin.x},
          {"right_thickness_arcmin", &r.thicknessArcmin.y},
          {"left_brightness", &r.brightness.x}, {"right_brightness", &r.brightness.y},
          {"left_height_degrees", &r.heightDegrees.x}, {"right_height_degrees", &r.heightDegrees.y},
          {"variant", &r.variant}, {"seed", &r.seed}, {"placement", &r.placement},
          {"points", &r.points}, {"rings", &r.rings}, {"display", &r.display},
          {"eye_pixels", &r.eyePixels}, {"views", &r.views}, {"first_views", &r.firstViews},
          {"frames", &r.frames},
          {"dropped_frames", &r.droppedFrames}, {"data_hash", &r.dataHash},
          {"version", &r.version}, {"time", &r.time}, {kLaterColumn, &r.perspective},
          {"status", &r.status}};
  // clang-format on
}

std::string written(const std::string* text) {
  return csvText(*text);
}

std::string written(const double* number) {
  return cellOf(*number);
}

std::string written(const Numbers* numbers) {
  return numbers->empty() ? "" : fmt::format("[{}]", fmt::join(*numbers, " "));
}

bool readCell(std::string_view field, std::string* text) {
  if (field.starts_with('\'') && field.find_first_of("=+-@") == 1) field.remove_prefix(1);
  for (size_t i = 0; i < field.size(); ++i) {
    *text += field[i];
    if (field.substr(i).starts_with("\"\"")) ++i;
  }
  return true;
}

bool readCell(std::string_view field, double* number) {
  std::string plain(field);
  std::ranges::replace(plain, ',', '.');
  *number = parseNumber(plain).value_or(NAN);
  return field.empty() || field == "NA" || !std::isnan(*number);
}

bool readCell(std::string_view field, Numbers* numbers) {
  const std::optional<Numbers> parsed = parseNumbers(field, "[] ");
  *numbers = parsed.value_or(Numbers());
  return parsed.has_value() || field == "NA";
}

Similarity similarityFrom(std::span<const double> n) {
  return {{n[0], n[1], n[2]}, {n[6], n[3], n[4], n[5]}, n[7]};
}

/// The column that is wrong, if any.
std::optional<std::string_view> readLine(std::span<const std::string> header,
                                         std::span<const std::string_view> fields, Record& record) {
  for (const Column& column : columnsOf(record)) {
    const auto index = static_cast<size_t>(std::ranges::find(header, column.name) - header.begin());
    const std::string_view field =
        index < std::min(fields.size(), header.size()) ? fields[index] : "";
    if (!std::visit([&](auto* cell) { return readCell(field, cell); }, column.cell))
      return column.name;
  }
  if (record.status != kAnswered && record.status != kTimedOut && record.status != kVoid)
    return "status";
  if (!record.placement.empty() && record.placement.size() != kPoseNumbers) return "placement";
  if (record.correct != 0.0 && record.correct != 1.0 && !std::isnan(record.correct))
    return "correct";
  if (record.hits < 0.0 || record.hits > record.targets ||
      std::isnan(record.hits) != std::isnan(record.targets))
    return "hits";
  return record.row >= 1.0 && record.run >= 1.0 ? std::nullopt
                                                : std::optional<std::string_view>("row");
}

}  // namespace

Numbers numbersOf(const Similarity& map) {
  const glm::dvec3& t = map.translation;
  const glm::dquat& q = map.rotation;
  return {t.x, t.y, t.z, q.x, q.y, q.z, q.w, map.scale};
}

Similarity placementOf(const Record& record) {
  return record.placement.empty() ? Similarity() : similarityFrom(record.placement);
}

Numbers numbersOf(std::span<const View> views) {
  Numbers numbers;
  for (const View& view : views) {
    std::ranges::copy(numbersOf(view.roomFromEye), std::back_inserter(numbers));
    numbers.insert(numbers.end(), {view.fov.left, view.fov.right, view.fov.down, view.fov.up});
  }
  return numbers;
}

std::vector<View> viewsIn(const Numbers& numbers) {
  std::vector<View> views;
  for (std::span n(numbers); n.size() >= kViewNumbers && views.size() < 2;
       n = n.subspan(kViewNumbers))
    views.push_back({similarityFrom(n), {n[8], n[9], n[10], n[11]}});
  return views;
}

void append(Numbers& numbers, const glm::dvec3& point) {
  numbers.insert(numbers.end(), {point.x, point.y, point.z});
}

std::vector<glm::dvec3> pointsIn(const Numbers& numbers) {
  std::vector<glm::dvec3> points;
  for (size_t i = 0; i + 2 < numbers.size(); i += 3)
    points.emplace_back(numbers[i], numbers[i + 1], numbers[i + 2]);
  return points;
}

std::string cellOf(double number) {
  return std::isfinite(number) ? fmt::to_string(number + 0.0) : "";
}

std::string csvHeader() {
  Record any;
  std::string line;
  for (const Column& column : columnsOf(any)) line.append(column.name).push_back(',');
  line.back() = '\n';
  return line;
}

std::string csvLine(const Record& record) {
  Record copy = record;
  std::string line;
  for (const Column& column : columnsOf(copy))
    line += std::visit([](const auto* cell) { return written(cell); }, column.cell) + ',';
  line.back() = '\n';
  return line;
}

std::vector<Record> parseLog(std::string_view bytes, const std::string& name) {
  // A crash may end the file within a character, or in zeros, which must not change its encoding.
  const std::string ours = csvHeader();
  if (bytes.starts_with(ours.substr(0, ours.find(kLaterColumn))) && !bytes.ends_with("\"") &&
      !bytes.ends_with("ok") && bytes.find('\r') == std::string_view::npos)
    bytes = bytes.substr(0, bytes.rfind('\n') + 1);
  const std::string text = decodeText(bytes);
  const size_t start = text.starts_with("sep=") ? std::min(text.find('\n'), text.size()) : 0;
  const size_t mark = text.find_first_of(",;\t", start);
  Rows rows(std::string_view(text).substr(start), mark == std::string::npos ? ',' : text[mark]);
  std::vector<Record> records;
  if (!rows.next()) return records;
  std::vector<std::string> header(rows.fields().size());
  std::ranges::transform(rows.fields(), header.begin(), lowered);
  for (Record any; const Column& column : columnsOf(any)) {
    if (std::ranges::count(header, column.name) > 0 || column.name == kLaterColumn) continue;
    throw Error(name, fmt::format("its first line names no column {}", column.name),
                "Put back the log as it was written");
  }
  while (rows.next()) {
    const auto wrong = readLine(header, rows.fields(), records.emplace_back());
    if (!wrong) continue;
    if (!rows.rest().empty() || text.ends_with('\n')) {
      throw Error(name, fmt::format("line {}: its {} is missing or damaged", rows.line(), *wrong),
                  "Mend it, or put back a copy of the log");
    }
    records.pop_back();
  }
  // A spreadsheet may have sorted them.
  std::ranges::stable_sort(records, {}, &Record::row);
  if (const auto twice = std::ranges::adjacent_find(records, {}, &Record::row);
      twice != records.end())
    throw Error(name, fmt::format("row {} stands twice", twice->row), "Take the copy out");
  return records;
}

}  // namespace vergence::study
