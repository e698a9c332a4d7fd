#include "engine/io/zarr/array.h"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <cerrno>

#include "engine/core/error.h"
#include "engine/core/text.h"
#include "engine/io/byte_order.h"
#include "engine/io/input_stream.h"
#include "engine/io/output_file.h"
#include "engine/io/text/decode.h"

namespace vergence::zarr {
namespace {

namespace fs = std::filesystem;
using nlohmann::json;

constexpr std::array kDtypes{"u1", "i1", "u2", "i2", "u4", "i4", "u8", "i8", "f4", "f8"};
constexpr std::array kCodecs{"blosc", "zstd", "gzip"};
constexpr double kMostChunkBytes = 1U << 30U;

/// Not mapped, since another program may be rewriting it.
std::optional<std::string> contentOf(const fs::path& path, double mostBytes) {
  std::error_code error;
  const uintmax_t size = fs::file_size(path, error);
  if (error == std::errc::no_such_file_or_directory) return std::nullopt;
  if (error) throwUnreadable(path, error.value());
  return InputStream(path).readText(std::min(size, static_cast<uintmax_t>(mostBytes)));
}

/// Python writes NaN and Infinity bare, which JSON does not allow.
std::string withWordsQuoted(std::string_view text) {
  std::string result;
  bool inString = false;
  while (!text.empty()) {
    size_t length = inString && text.front() == '\\' ? 2 : 1;
    std::string_view quote;
    for (const std::string_view word : {"NaN", "Infinity", "-Infinity"}) {
      if (inString || !text.starts_with(word)) continue;
      length = word.size();
      quote = "\"";
    }
    inString = inString != (text.front() == '"');
    result.append(quote).append(text.substr(0, length)).append(quote);
    text.remove_prefix(std::min(length, text.size()));
  }
  return result;
}

void readType(Array& array, const json& dtype, const Reading& reading) {
  std::string text = dtype.is_string() ? dtype.get<std::string>() : "several fields";
  if (text == "|b1") text = "|u1";
  const auto found =
      std::ranges::find(kDtypes, std::string_view(text).substr(text.empty() ? 0 : 1));
  if (found == kDtypes.end()) {
    throw Error(reading.path.string(), "it holds values of the type " + excerpt(text),
                "Save it with integers, or floats of 32 or 64 bits");
  }
  array.type = static_cast<VoxelType>(found - kDtypes.begin());
  array.byteOrder = text.front() == '>' ? std::endian::big : std::endian::little;
}

void readCodec(Array& array, const json& described, const fs::path& path) {
  const auto refuse = [&](const json& codec) {
    throw Error(path.string(),
                fmt::format("its chunks are encoded with {}", excerpt(codec.value("id", "?"))),
                "Save it with blosc, zstd, gzip, zlib or no compressor, and no filters");
  };
  for (const json& filter : described.value("filters", json())) refuse(filter);
  const json codec = described.value("compressor", json());
  if (codec.is_null()) return;
  const std::string id = codec.at("id");
  const auto found = std::ranges::find(kCodecs, id == "zlib" ? "gzip" : id);
  if (found == kCodecs.end()) refuse(codec);
  array.compressor = static_cast<Compressor>(found - kCodecs.begin());
}

double fillOf(const json& value) {
  if (value.is_boolean()) return value.get<bool>() ? 1.0 : 0.0;
  if (value == "NaN") return NAN;
  if (value == "Infinity" || value == "-Infinity")
    return value == "Infinity" ? HUGE_VAL : -HUGE_VAL;
  return value.is_null() ? 0.0 : value.get<double>();
}

std::vector<int64_t> lengthsOf(const json& list, const Reading& reading) {
  std::vector<int64_t> lengths;
  for (const double length : list.get<std::vector<double>>()) {
    if (length < 1.0 || length > 1e9 || length != std::floor(length))
      reading.malformed(fmt::format("it gives the impossible length {}", length));
    lengths.push_back(static_cast<int64_t>(length));
  }
  return lengths;
}

size_t valuesInChunk(const Array& array) {
  size_t count = 1;
  for (const int64_t length : array.chunks) count *= length;
  return count;
}

fs::path pathOfChunk(const Array& array, const Selection& selection, const glm::ivec3& index) {
  std::vector<int64_t> numbers = selection.others;
  for (size_t axis = 0; axis < numbers.size(); ++axis) numbers[axis] /= array.chunks[axis];
  for (int i = 0; i < 3; ++i) numbers[selection.axes.at(i)] = index[i];
  return array.folder / fmt::to_string(fmt::join(numbers, std::string_view(&array.separator, 1)));
}

/// The selected volume's part of a chunk, with x running fastest.
Voxels selected(Voxels chunk, const Array& array, const Selection& selection) {
  const size_t rank = array.chunks.size();
  std::vector<int64_t> strides(rank);
  int64_t stride = 1;
  int64_t first = 0;
  for (size_t i = 0; i < rank; ++i) {
    const size_t axis = array.firstAxisFastest ? i : rank - 1 - i;
    first += stride * (selection.others[axis] % array.chunks[axis]);
    strides[axis] = std::exchange(stride, stride * array.chunks[axis]);
  }
  const Grid grid{selection.of(array.chunks)};
  const glm::i64vec3 step(selection.of(strides));
  if (step == glm::i64vec3(1, grid.size.x, grid.size.x * grid.size.y) &&
      valuesInChunk(array) == grid.count())
    return chunk;
  return std::visit(
      [&]<class T>(const std::vector<T>& in) {
        std::vector<T> out;
        out.reserve(grid.count());
        forEachIndex(glm::ivec3(0), grid.size - 1, [&](const glm::ivec3& at) {
          out.push_back(in[first + (at.x * step.x) + (at.y * step.y) + (at.z * step.z)]);
        });
        return Voxels(std::move(out));
      },
      chunk);
}

std::optional<Voxels> readChunk(const Array& array, const Selection& selection,
                                const glm::ivec3& index) {
  const fs::path path = pathOfChunk(array, selection, index);
  const std::optional<std::string> bytes = contentOf(path, 2.0 * kMostChunkBytes);
  if (!bytes) {
    // When a disk is unplugged, its chunks must not pass for ones that were never written.
    if (std::error_code ignored; !fs::exists(array.folder, ignored))
      throwUnreadable(array.folder, ENOENT);
    return std::nullopt;
  }
  Voxels chunk = makeVoxels(array.type, valuesInChunk(array));
  const std::span<std::byte> out =
      std::visit([](auto& all) { return std::as_writable_bytes(std::span(all)); }, chunk);
  if (!decompress(array.compressor, *bytes, out)) {
    throw Error(path.string(), "this chunk is truncated or damaged",
                "Copy it again, or delete it to leave that part of the volume blank");
  }
  toNativeOrder(out, bytesPerVoxel(array.type), array.byteOrder);
  return selected(std::move(chunk), array, selection);
}

}  // namespace

json readObject(const fs::path& path) {
  const std::optional<std::string> bytes = contentOf(path, 64e6);
  if (!bytes) return {};
  const auto shallow = [](int depth, auto, json&) { return depth < 32; };
  const json object = json::parse(withWordsQuoted(decodeText(*bytes)), shallow, false, true);
  if (!object.is_object()) {
    throw Error(path.string(), "this is not the JSON object that a Zarr store has here",
                "Export the store again");
  }
  return object;
}

void writeFile(const fs::path& path, std::string_view bytes) {
  std::error_code ignored;
  fs::create_directories(path.parent_path(), ignored);
  OutputFile file(path);
  file.write(bytes);
  file.commit();
}

Array readArray(const fs::path& folder) {
  const ReadOptions options;
  Progress progress;
  const Reading reading{folder / ".zarray", options, progress};
  const json described = readObject(reading.path);
  if (described.is_null()) reading.malformed("it is missing");
  Array array{folder, {}, {}};
  try {
    array.shape = lengthsOf(described.at("shape"), reading);
    array.chunks = lengthsOf(described.at("chunks"), reading);
    readType(array, described.at("dtype"), reading);
    readCodec(array, described, reading.path);
    array.fill = fillOf(described.value("fill_value", json()));
    array.firstAxisFastest = described.value("order", "C") == "F";
    array.separator = described.value("dimension_separator", json()) == "/" ? '/' : '.';
  } catch (const json::exception& error) {
    reading.malformed(
        fmt::format("it does not describe an array ({})", excerpt(error.what(), 160)));
  }
  if (array.shape.size() != array.chunks.size())
    reading.malformed("its shape and chunks differ in length");
  auto bytes = static_cast<double>(bytesPerVoxel(array.type));
  for (const int64_t length : array.chunks) bytes *= static_cast<double>(length);
  if (bytes > kMostChunkBytes) {
    throw Error(reading.path.string(), "its chunks are above 1 GiB each",
                "Save it with smaller ones");
  }
  return array;
}

void createArray(const Array& array) {
  const std::array<json, 4> codecs{
      json{{"id", "blosc"}, {"cname", "zstd"}, {"clevel", 1}, {"shuffle", 1}, {"blocksize", 0}},
      json{{"id", "zstd"}, {"level", 1}}, json{{"id", "gzip"}, {"level", 1}}, json()};
  const char* order = std::endian::native == std::endian::big ? ">" : "<";
  const json described{{"zarr_format", 2},
                       {"shape", array.shape},
                       {"chunks", array.chunks},
                       {"dtype", std::string(bytesPerVoxel(array.type) == 1 ? "|" : order) +
                                     kDtypes.at(static_cast<size_t>(array.type))},
                       {"compressor", codecs.at(static_cast<size_t>(array.compressor))},
                       {"fill_value", 0},
                       {"order", "C"},
                       {"filters", nullptr},
                       {"dimension_separator", "/"}};
  writeFile(array.folder / ".zarray", described.dump(2) + "\n");
}

void writeChunk(const Array& array, const glm::ivec3& index, const Voxels& voxels) {
  const std::span<const std::byte> bytes = bytesOf(voxels);
  if (std::ranges::all_of(bytes, [](std::byte byte) { return byte == std::byte{0}; })) return;
  writeFile(pathOfChunk(array, {}, index),
            compress(array.compressor, bytes, bytesPerVoxel(array.type)));
}

VoxelSource sourceOf(const Array& array, const Selection& selection,
                     std::shared_ptr<ChunkCache> cache, std::shared_ptr<DamageLog> damage) {
  const auto chunk = [=, damage = std::move(damage)](const VoxelBox& box, Progress&) {
    try {
      if (auto voxels = readChunk(array, selection, box.low / box.size)) return std::move(*voxels);
    } catch (const Error& error) {
      if (!damage) throw;
      damage->add(error.what());
    }
    return uniformVoxels(array.type, box.count(), array.fill);
  };
  return sourceOfChunks(selection.of(array.shape), array.type, selection.of(array.chunks), chunk,
                        std::move(cache));
}

}  // namespace vergence::zarr
