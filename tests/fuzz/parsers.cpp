#include "tests/fuzz/parsers.h"

#include <unistd.h>

#include <algorithm>
#include <cassert>
#include <cstring>
#include <fstream>

#include "engine/core/error.h"
#include "engine/data/statistics.h"
#include "engine/io/dataset.h"
#include "engine/io/dicom/dicom.h"
#include "engine/io/mesh_checks.h"
#include "engine/io/mesh_file.h"
#include "engine/io/metaimage.h"
#include "engine/io/nifti.h"
#include "engine/io/nrrd.h"
#include "engine/io/slices/png_slice.h"
#include "engine/io/slices/tiff.h"
#include "engine/io/text/decode.h"
#include "engine/io/text/swc.h"
#include "engine/io/text/tree_csv.h"
#include "engine/io/vtk/vtk.h"
#include "engine/io/vtree/file.h"
#include "engine/io/zarr/array.h"
#include "engine/io/zarr/store.h"

namespace vergence::test {
namespace {

/// A fuzzer would never get past the checksums, so it has them mended, block by block.
std::string resealed(std::string bytes) {
  vtree::Header header;
  const auto seal = [&](const vtree::Block& block) {
    if (block.end() > bytes.size()) return false;
    const uint32_t sum =
        vtree::checksumOf(bytes.substr(block.offset, block.bytes), block.offset, header.identity);
    std::memcpy(&bytes[block.offset + block.bytes], &sum, sizeof(sum));
    return true;
  };
  bytes.copy(reinterpret_cast<char*>(&header), sizeof(header));
  if (!seal(directoryBlock(header))) return bytes;
  size_t offset = directoryBlock(header).end();
  for (size_t i = 0; i < header.pages; ++i) {
    vtree::Page page;
    bytes.copy(reinterpret_cast<char*>(&page), sizeof(page),
               directoryBlock(header).bytes - ((header.pages - i) * sizeof(page)));
    seal(shapeBlock(header, page, offset));
    for (size_t column = 0; column < header.columns; ++column)
      seal(columnBlock(header, page, offset, column));
    offset = endOfPage(header, page, offset);
  }
  return bytes;
}

/// A store's .zattrs, its .zarray and its one chunk, with a zero byte after each of the first two.
Volume readPackedStore(Reading& reading, std::string_view bytes) {
  std::filesystem::remove(reading.path);
  for (const std::string_view name : {".zattrs", "0/.zarray", "0/0.0.0"}) {
    const std::string_view part =
        bytes.substr(0, name == "0/0.0.0" ? bytes.size() : bytes.find('\0'));
    zarr::writeFile(reading.path / name, part);
    bytes.remove_prefix(std::min(part.size() + 1, bytes.size()));
  }
  reading.deferral.whole = true;
  const Pyramid store = zarr::openStore(reading);
  if (store.finest().bytes() > 1e6) reading.malformed("it is too large for a test");
  return store.volumeOf(store.levels.front(), reading.progress);
}

Content runParser(std::string_view parser, Reading& reading, std::string_view bytes) {
  if (parser == "nifti") return readNifti(reading);
  if (parser == "nrrd") return readNrrd(reading);
  if (parser == "metaimage") return readMetaImage(reading);
  if (parser == "tiff") return readTiff(reading);
  if (parser == "zarr") return readPackedStore(reading, bytes);
  if (parser == "vtk") return vtk::read(reading, bytes);
  if (parser == "swc") return readSwc(reading, decodeText(bytes));
  if (parser == "csv") return readTreeCsv(reading, decodeText(bytes));
  if (parser == "vtree")
    return vtree::File(reading.path, resealed(std::string(bytes))).whole(reading.progress);
#ifdef VERGENCE_FUZZ
  // Assimp is not ours to fuzz, and each run of it would cost a process and often a long wait.
  if (parser == "ply") reading.malformed(checkedPly(bytes, reading).substr(0, 1));
  if (parser == "stl") reading.malformed(checkedStl(bytes, reading).substr(0, 1));
#endif
  if (parser == "ply" || parser == "stl") return readMesh(reading);
  if (parser == "png") {
    Picture picture = readPng(reading.path);
    return Volume{{{picture.size, picture.channels}}, std::move(picture.samples)};
  }
  assert(parser == "dicom");
  if (auto volume = dicom::readSeries(reading, {reading.path})) return std::move(*volume);
  reading.malformed("it is not DICOM");
}

size_t digestOf(std::span<const std::byte> bytes) {
  return std::hash<std::string_view>()({reinterpret_cast<const char*>(bytes.data()), bytes.size()});
}

size_t checked(const Volume& volume) {
  assert(bytesOf(volume.voxels).size() ==
         volume.grid.count() * bytesPerVoxel(typeOf(volume.voxels)));
  assert(volume.grid.count() > 0 && volume.grid.finestSpacingMm() > 0.0);
  if (volume.grid.count() < 100000) measure(volume);
  return digestOf(bytesOf(volume.voxels));
}

size_t checked(const Mesh& mesh) {
  assert(!mesh.triangles.empty() && mesh.normals.size() == mesh.positions.size());
  for (const glm::uvec3& triangle : mesh.triangles) {
    assert(std::max({triangle.x, triangle.y, triangle.z}) < mesh.positions.size());
  }
  return digestOf(std::as_bytes(std::span(mesh.triangles)));
}

size_t checked(const Tree& tree) {
  const size_t nodes = tree.parents.size();
  assert(nodes > 0 && tree.positions.size() == nodes && tree.radii.size() == nodes);
  for (size_t node = 0; node < nodes; ++node) {
    assert(tree.parents[node] >= Tree::kNoParent &&
           tree.parents[node] < static_cast<int64_t>(node));
    assert(tree.radii[node] >= 0.0F);
  }
  for (const TreeColumn& column : tree.columns) assert(column.values.size() == nodes);
  assert(std::isfinite(totalLength(tree)));
  return digestOf(std::as_bytes(std::span(tree.positions)));
}

/// Empty but for the one file, so that a header which names another finds nothing.
struct InputFolder {
  InputFolder() { std::filesystem::create_directory(path); }
  InputFolder(const InputFolder&) = delete;
  InputFolder& operator=(const InputFolder&) = delete;
  ~InputFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(path, ignored);
  }

  std::filesystem::path path =
      std::filesystem::temp_directory_path() / ("vergence-fuzz-" + std::to_string(getpid()));
};

}  // namespace

std::optional<size_t> parseAs(std::string_view parser, std::string_view bytes) {
  static const InputFolder folder;
  const ReadOptions options;
  Progress progress;
  Reading reading{folder.path / ("input." + std::string(parser)), options, progress};
  std::filesystem::remove_all(reading.path);
  std::ofstream(reading.path, std::ios::binary) << bytes;
  try {
    return std::visit([](const auto& content) { return checked(content); },
                      runParser(parser, reading, bytes));
  } catch (const Error& error) {
    // Unless the "patient" is named like part of the path, or a header names another file.
    assert(std::string_view(error.what()).starts_with('/') || parser == "dicom");
  } catch (const std::bad_alloc&) {
    return std::nullopt;  // readDataset turns this into an Error.
  }
  return std::nullopt;
}

}  // namespace vergence::test
