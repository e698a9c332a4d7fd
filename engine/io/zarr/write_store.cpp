#include <fmt/format.h>
#include <nlohmann/json.hpp>
#include <tbb/parallel_for_each.h>

#include <random>

#include "engine/core/error.h"
#include "engine/data/resample.h"
#include "engine/io/zarr/array.h"
#include "engine/io/zarr/store.h"

namespace vergence::zarr {
namespace {

namespace fs = std::filesystem;
using nlohmann::json;

constexpr int kChunkSide = 64;
constexpr double kPieceBytes = 140e6;

/// Removes itself, with whatever it then holds.
struct ScratchFolder {
  explicit ScratchFolder(const fs::path& beside)
      : path(beside.parent_path() / fmt::format(".vergence-{:08x}.part", std::random_device()())) {}
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder() {
    std::error_code ignored;
    fs::remove_all(path, ignored);
  }

  fs::path path;
};

template <class Vector>
std::vector<typename Vector::value_type> reversed(const Vector& xyz) {
  return {xyz.z, xyz.y, xyz.x};
}

/// Cubes, unless a slab that deep of a sequential source is too large.
glm::ivec3 chunkSideFor(const VoxelSource& source) {
  glm::ivec3 side(kChunkSide);
  for (int axis = 0;
       source.sequential && side.z > 1 && source.bytes() / source.size.z * side.z > kPieceBytes;
       axis = 1 - axis) {
    side.z /= 2;
    side[axis] *= 2;
  }
  return glm::min(side, source.size);
}

Array writeArray(const fs::path& folder, const VoxelSource& source, const glm::ivec3& side,
                 Compressor compressor, Progress& progress,
                 const std::function<void(const Voxels&, const VoxelBox&)>& watch) {
  Array array{folder, reversed(glm::i64vec3(source.size)), reversed(glm::i64vec3(side)),
              source.type, compressor};
  createArray(array);
  const glm::ivec3 piece = source.sequential ? glm::ivec3(source.size.x, source.size.y, side.z)
                                             : side * glm::ivec3(8, 8, 1);
  for (const VoxelBox& box : tilesOf(source.whole(), piece)) {
    const Voxels voxels = readInParallel(source, box, progress);
    tbb::parallel_for_each(tilesOf(box, side), [&](const VoxelBox& tile) {
      Voxels chunk = makeVoxels(source.type, Grid{side}.count());
      copyOverlap(voxels, box, chunk, {tile.low, side});
      writeChunk(array, tile.low / side, chunk);
    });
    if (watch) watch(voxels, box);
  }
  return array;
}

json datasetOf(size_t number, const Grid& finest, const glm::ivec3& factors) {
  const glm::dvec3 spacing = finest.spacingMm();
  const glm::dvec3 shift =
      glm::dvec3(finest.rasFromIndex[3]) + 0.5 * glm::dvec3(factors - 1) * spacing;
  return {{"path", std::to_string(number)},
          {"coordinateTransformations",
           {{{"type", "scale"}, {"scale", reversed(spacing * glm::dvec3(factors))}},
            {{"type", "translation"}, {"translation", reversed(shift)}}}}};
}

json attributesOf(const Volume& header, const Summary& summary, const json& datasets) {
  json axes = json::array();
  for (const char* name : {"z", "y", "x"})
    axes.push_back({{"name", name}, {"type", "space"}, {"unit", "millimeter"}});
  json own{
      {"version", kStoreVersion}, {"shape", reversed(header.grid.size)}, {"labels", header.labels}};
  for (int i = 0; i < 16; ++i)
    own["ras_from_index"][i / 4][i % 4] = header.grid.rasFromIndex[i % 4][i / 4];
  if (header.padding) own["padding"] = *header.padding;
  if (summary.range) own["range"] = {summary.range->x, summary.range->y};
  const json image{{"version", "0.4"},
                   {"name", "image"},
                   {"axes", axes},
                   {"datasets", datasets},
                   {"type", header.labels ? "nearest" : "mean"}};
  return {{"multiscales", json::array({image})}, {"vergence", own}};
}

void writeSummary(const fs::path& folder, const Summary& summary, const Volume& header,
                  Progress& progress) {
  const auto write = [&](const char* name, Volume volume) {
    const VoxelSource source =
        vergence::sourceOf(std::make_shared<const Volume>(std::move(volume)));
    writeArray(folder / name, source, source.size, Compressor::Gzip, progress, nullptr);
  };
  write("peaks", {summary.peaks.grid, summary.peaks.values});
  write("sample", volumeOfSample(summary.sample, header));
}

void writeImage(const fs::path& folder, VoxelSource source, const Volume& header,
                Compressor compressor, Progress& progress) {
  constexpr double kShareOfFinest = 0.7;
  Summariser summariser(header);
  json datasets = json::array();
  for (glm::ivec3 factors(1);;) {
    const Array array =
        writeArray(folder / std::to_string(datasets.size()), source, chunkSideFor(source),
                   compressor, progress, [&](const Voxels& voxels, const VoxelBox& box) {
                     const double share = static_cast<double>(box.end().z) / source.size.z;
                     if (datasets.empty()) summariser.add(voxels, box, progress);
                     if (datasets.size() < 2) {
                       progress.report(datasets.empty() ? kShareOfFinest * share
                                                        : glm::mix(kShareOfFinest, 1.0, share));
                     }
                   });
    datasets.push_back(datasetOf(datasets.size(), header.grid, factors));
    const glm::ivec3 next = nextFactors(coarserGrid(header.grid, factors));
    if (next == glm::ivec3(1)) break;
    // Each level is made from the last, as it lies on the disk.
    source = coarserSource(sourceOf(array, {}, std::make_shared<ChunkCache>(kPieceBytes), nullptr),
                           header, next);
    factors *= next;
  }
  writeSummary(folder / "summary", summariser.summary(), header, progress);
  for (const fs::path& group : {folder, folder / "summary"})
    writeFile(group / ".zgroup", "{\"zarr_format\": 2}\n");
  writeFile(folder / ".zattrs",
            attributesOf(header, summariser.summary(), datasets).dump(2) + "\n");
}

}  // namespace

void checkReplaceable(const fs::path& path) {
  std::error_code ignored;
  if (!fs::exists(path, ignored)) return;
  const json attributes = fs::is_directory(path, ignored) ? readObject(path / ".zattrs") : json();
  const json::json_pointer listed("/multiscales/0/datasets");
  std::set<std::string> own;
  if (attributes.size() == 2 && attributes.contains("vergence") && attributes.contains(listed)) {
    own = {".zattrs", ".zgroup", "summary"};
    for (size_t level = 0; level < attributes[listed].size(); ++level)
      own.insert(std::to_string(level));
  }
  bool ours = fs::is_directory(path, ignored);
  for (const fs::directory_entry& entry : fs::directory_iterator(path, ignored))
    ours = ours && own.contains(entry.path().filename().string());
  if (!ours) {
    throw Error(path.string(), "it exists, and holds something that Vergence did not write",
                "Give the result another name, or delete that first");
  }
}

void writeStore(const fs::path& path, const VoxelSource& source, const Volume& header,
                Compressor compressor, Progress& progress) {
  checkReplaceable(path);
  std::error_code error;
  const fs::path target =
      fs::weakly_canonical(fs::absolute(path.has_filename() ? path : path.parent_path()), error);
  const auto check = [&] {
    if (error) {
      throw Error(path.string(), "it cannot be written: " + error.message(),
                  "Name a place in a folder that exists, is writable and has room");
    }
  };
  check();
  const ScratchFolder scratch(target);
  fs::create_directory(scratch.path, error);
  check();
  writeImage(scratch.path / "new", source, header, compressor, progress);
  checkReplaceable(path);
  if (fs::exists(target, error)) fs::rename(target, scratch.path / "old", error);
  check();
  fs::rename(scratch.path / "new", target, error);
  if (std::error_code ignored; error) fs::rename(scratch.path / "old", target, ignored);
  check();
}

}  // namespace vergence::zarr
