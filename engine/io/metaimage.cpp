// ITK's MetaIO is not used: given a truncated file, it prints to the terminal and reports success.
#include "engine/io/metaimage.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "engine/core/error.h"
#include "engine/core/text.h"
#include "engine/io/text/decode.h"

namespace vergence {
namespace {

using Keys = std::initializer_list<std::string_view>;

/// The "Key = value" lines up to ElementDataFile, which is always the last.
class MetaHeader {
 public:
  explicit MetaHeader(const Reading& reading) : reading_(reading) {
    constexpr size_t kMostBytes = size_t{1} << 20U;
    constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";
    std::string text = InputStream(reading.path).readText(kMostBytes);
    // A header alone may have been through any editor. With voxels after it, offsets must hold.
    if (lowered(reading.path.extension().string()) == ".mhd" &&
        lowered(text).find("local") == std::string::npos)
      text = decodeText(text);
    bytes_ = text.starts_with(kByteOrderMark) ? kByteOrderMark.size() : 0;
    while (!fields_.contains("elementdatafile")) {
      if (bytes_ >= text.size()) throwTruncated(reading.path, "it has no ElementDataFile line");
      const size_t end = std::min(text.find('\n', bytes_), text.size());
      const std::string_view line = std::string_view(text).substr(bytes_, end - bytes_);
      if (const size_t equals = line.find('='); equals != std::string_view::npos) {
        fields_[lowered(trimmed(line.substr(0, equals)))] = trimmed(line.substr(equals + 1));
      }
      bytes_ = end + 1;
    }
  }

  size_t bytes() const { return bytes_; }

  /// The value of the first of these synonyms that is present, or "".
  std::string text(Keys keys) const {
    for (const std::string_view key : keys) {
      if (const auto found = fields_.find(lowered(key)); found != fields_.end()) {
        return found->second;
      }
    }
    return {};
  }

  bool flag(Keys keys, bool fallback = false) const {
    const std::string value = lowered(text(keys));
    return value.empty() ? fallback : value.starts_with('t') || value == "1";
  }

  /// Exactly `count` numbers, or none if the field is absent.
  std::vector<double> numbers(Keys keys, size_t count) const {
    const std::string value = text(keys);
    const auto parsed = parseNumbers(value, " \t");
    if (!parsed || (!parsed->empty() && parsed->size() != count)) {
      reading_.malformed(fmt::format("its {} is \"{}\", where {} numbers like 1 or 0.5 belong",
                                     *keys.begin(), excerpt(value), count));
    }
    return *parsed;
  }

  double number(Keys keys, double fallback) const {
    const std::vector<double> one = numbers(keys, 1);
    return one.empty() ? fallback : one.front();
  }

 private:
  const Reading& reading_;
  std::map<std::string, std::string> fields_;
  size_t bytes_ = 0;
};

VoxelType elementTypeOf(const MetaHeader& header, const Reading& reading) {
  // MetaIO's "long" has 32 bits on every platform.
  static const std::map<std::string, VoxelType> types{
      {"met_uchar", VoxelType::Uint8},       {"met_char", VoxelType::Int8},
      {"met_ushort", VoxelType::Uint16},     {"met_short", VoxelType::Int16},
      {"met_uint", VoxelType::Uint32},       {"met_int", VoxelType::Int32},
      {"met_ulong", VoxelType::Uint32},      {"met_long", VoxelType::Int32},
      {"met_ulong_long", VoxelType::Uint64}, {"met_long_long", VoxelType::Int64},
      {"met_float", VoxelType::Float32},     {"met_double", VoxelType::Float64}};
  const std::string name = header.text({"ElementType"});
  const auto found = types.find(lowered(name));
  if (found == types.end())
    reading.unsupported(fmt::format("voxels of type \"{}\"", excerpt(name)));
  return found->second;
}

glm::dvec3 firstThree(std::span<const double> numbers, double fallback) {
  return numbers.empty() ? glm::dvec3(fallback) : glm::dvec3(numbers[0], numbers[1], numbers[2]);
}

/// As in ITK, space is LPS and the matrix alone orients the scan; AnatomicalOrientation is ignored.
glm::dmat4 rasFromIndexOf(const MetaHeader& header, size_t rank, Reading& reading) {
  const std::vector<double> spacing = header.numbers({"ElementSpacing", "ElementSize"}, rank);
  if (spacing.empty()) reading.assumeSpacing(glm::dvec3(1.0));
  const std::vector<double> axes =
      header.numbers({"TransformMatrix", "Orientation", "Rotation"}, rank * rank);
  glm::dmat4 lpsFromAxes(1.0);
  for (size_t axis = 0; axis < 3 && !axes.empty(); ++axis) {
    lpsFromAxes[static_cast<int>(axis)] = {firstThree(std::span(axes).subspan(axis * rank), 0), 0};
  }
  lpsFromAxes[3] = {firstThree(header.numbers({"Offset", "Position", "Origin"}, rank), 0.0), 1.0};
  return rasFromLps() * glm::scale(lpsFromAxes, firstThree(spacing, 1.0));
}

VoxelLocation locate(const MetaHeader& header, const Reading& reading, double voxels) {
  const std::string name = header.text({"ElementDataFile"});
  const std::string keyword = lowered(name.substr(0, name.find(' ')));
  if (keyword == "list" || (name.find('%') != std::string::npos && split(name, " ").size() > 3) ||
      !header.flag({"BinaryData"}, true)) {
    throw Error(reading.path.string(), "its voxels are text, or spread over several files",
                "Save it as a binary .mha");
  }
  VoxelLocation location{reading.path, elementTypeOf(header, reading)};
  if (header.flag({"BinaryDataByteOrderMSB", "ElementByteOrderMSB"})) {
    location.order = std::endian::big;
  }
  if (header.flag({"CompressedData"})) location.compression = Compression::Deflate;
  if (lowered(name) == "local") {
    location.fileOffset = header.bytes();
  } else {
    location.path = reading.path.parent_path() / name;
    if (std::error_code ignored; !std::filesystem::is_regular_file(location.path, ignored)) {
      throw Error(reading.path.string(),
                  fmt::format("its data file \"{}\" is missing", excerpt(name)),
                  "Keep both files together");
    }
  }
  constexpr double kBeyondAnyFile = 1e17;
  const double skipped = header.number({"HeaderSize"}, 0.0);
  if (skipped > 0.0) location.fileOffset = static_cast<uint64_t>(std::min(skipped, kBeyondAnyFile));
  if (skipped < 0.0) {
    location.bytesFromEnd = static_cast<uint64_t>(std::clamp(voxels, 1.0, kBeyondAnyFile)) *
                            bytesPerVoxel(location.type);
  }
  return location;
}

}  // namespace

bool isMetaImage(std::string_view start) {
  const std::string text = lowered(decodeText(start));
  return text.find('=') != std::string::npos &&
         (text.find("ndims") != std::string::npos || text.find("objecttype") != std::string::npos);
}

Volume readMetaImage(Reading& reading) {
  const MetaHeader header(reading);
  const double dimensions = header.number({"NDims"}, 0.0);
  if (dimensions < 1 || dimensions > 10) reading.malformed("its NDims is missing or impossible");
  if (dimensions < 3) reading.unsupported(fmt::format("a {}D image", dimensions));
  const auto rank = static_cast<size_t>(dimensions);
  const std::vector<double> size = header.numbers({"DimSize"}, rank);
  if (size.empty()) reading.malformed("its header has no DimSize");
  const double channels = header.number({"ElementNumberOfChannels"}, 1.0);
  double frames = channels;
  for (const double length : std::span(size).subspan(3))
    frames *= std::max(std::floor(length), 1.0);
  if (channels != std::floor(channels)) reading.malformed("its number of channels is impossible");
  const size_t frame = reading.chooseFrame(frames);

  const Grid grid =
      checkedGrid(reading, firstThree(size, 0), rasFromIndexOf(header, rank, reading));
  VoxelLocation location = locate(header, reading, frames * static_cast<double>(grid.count()));
  location.interleaved = static_cast<size_t>(channels);
  location.frame = frame;
  return {grid, readVoxels(reading, location, grid)};
}

}  // namespace vergence
