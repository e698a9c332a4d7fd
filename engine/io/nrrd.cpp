// ITK's NrrdIO parses the header. Raw and compressed voxels in one file are read by us, which adds
// bzip2, progress and cancelling; the library reads the rest.
#include "engine/io/nrrd.h"

#include <NrrdIO.h>
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <mutex>

#include "engine/core/error.h"
#include "engine/core/text.h"
#include "engine/data/statistics.h"
#include "engine/io/folders.h"
#include "engine/io/mapped_file.h"
#include "engine/io/nifti.h"
#include "engine/io/output_file.h"
#include "engine/io/text/decode.h"

namespace vergence {
namespace {

/// In the order of VoxelType.
constexpr std::array<int, 10> kTypes{nrrdTypeUChar, nrrdTypeChar,  nrrdTypeUShort, nrrdTypeShort,
                                     nrrdTypeUInt,  nrrdTypeInt,   nrrdTypeULLong, nrrdTypeLLong,
                                     nrrdTypeFloat, nrrdTypeDouble};

struct Release {
  void operator()(Nrrd* nrrd) const { nrrdNuke(nrrd); }
  void operator()(NrrdIoState* state) const {
    airFclose(state->dataFile);
    nrrdIoStateNix(state);
  }
  void operator()(char* text) const { airFree(text); }
};

struct Loaded {
  std::unique_ptr<Nrrd, Release> nrrd{nrrdNew()};
  std::unique_ptr<NrrdIoState, Release> state{nrrdIoStateNew()};
};

/// Detached headers are often written by hand, and the library forgives an editor nothing.
std::string tidiedHeader(const std::filesystem::path& path) {
  const std::string text = decodeText(MappedFile(path).bytes());
  std::string header;
  for (const std::string_view line : split(text, "\n")) {
    if (!trimmed(line).empty()) header.append(trimmed(line)).append("\n");
  }
  return header;
}

Loaded load(const Reading& reading, bool withVoxels) {
  static std::mutex errorList;  // The library keeps its errors in a global.
  const std::scoped_lock lock(errorList);
  nrrdStateVerboseIO = 0;
  Loaded loaded;
  loaded.state->skipData = withVoxels ? 0 : 1;
  loaded.state->keepNrrdDataFileOpen = loaded.state->skipData;
  const std::filesystem::path path = std::filesystem::absolute(reading.path);
  if (lowered(path.extension().string()) == ".nhdr") {
    const std::string header = tidiedHeader(path);
    loaded.state->path = airStrdup(path.parent_path().c_str());
    if (nrrdStringRead(loaded.nrrd.get(), header.c_str(), loaded.state.get()) == 0) return loaded;
  } else if (nrrdLoad(loaded.nrrd.get(), path.c_str(), loaded.state.get()) == 0) {
    return loaded;
  }

  // The last line is the root cause, after "[nrrd] function: ".
  const std::unique_ptr<char, Release> lines(biffGetDone(NRRD));
  std::string_view cause = split(lines.get(), "\n").back();
  cause.remove_prefix(std::min(cause.find(": ") + 2, cause.size()));
  if (cause.starts_with("couldn't open") && loaded.state->dataFNArr->len > 0) {
    throw Error(
        reading.path.string(),
        fmt::format("its data file \"{}\" cannot be opened", excerpt(loaded.state->dataFN[0])),
        "Keep both files together");
  }
  reading.malformed(fmt::format("this NRRD is truncated or damaged ({})", excerpt(cause)));
}

struct NrrdAxes {
  std::vector<unsigned> spatial;
  double before = 1.0;  ///< The product of the lengths of the axes that precede those,
  double after = 1.0;   ///< and of the ones that follow.
};

NrrdAxes axesOf(const Nrrd& nrrd, const Reading& reading) {
  NrrdAxes axes;
  for (unsigned i = 0; i < nrrd.dim; ++i) {
    const NrrdAxisInfo& axis = nrrd.axis[i];
    const bool spatial = nrrd.spaceDim > 0
                             ? std::isfinite(axis.spaceDirection[0])
                             : axis.kind == nrrdKindUnknown || axis.kind == nrrdKindDomain ||
                                   axis.kind == nrrdKindSpace;
    if (spatial && axes.spatial.size() < 3) {
      axes.spatial.push_back(i);
    } else if (axes.spatial.empty() || axes.spatial.size() == 3) {
      (axes.spatial.empty() ? axes.before : axes.after) *= static_cast<double>(axis.size);
    } else if (axis.size > 1) {
      reading.unsupported("a list of values between its spatial axes");
    }
  }
  if (axes.spatial.size() < 3) reading.unsupported(fmt::format("a {}D image", axes.spatial.size()));
  return axes;
}

double mmPerNrrdUnit(const char* unit, Reading& reading) {
  if (unit == nullptr || *unit == '\0') return 1.0;
  const std::optional<double> known = mmPerUnit(unit);
  if (!known) reading.warn(fmt::format("its unit \"{}\" is taken as mm", excerpt(unit)));
  return known.value_or(1.0);
}

glm::dmat4 rasFromSpace(int space, Reading& reading) {
  switch (space) {
    case nrrdSpaceRightAnteriorSuperior:
    case nrrdSpaceRightAnteriorSuperiorTime:
      return glm::dmat4(1.0);
    case nrrdSpaceLeftAnteriorSuperior:
    case nrrdSpaceLeftAnteriorSuperiorTime:
      return glm::scale(glm::dmat4(1.0), {-1, 1, 1});
    case nrrdSpaceLeftPosteriorSuperior:
    case nrrdSpaceLeftPosteriorSuperiorTime:
      return rasFromLps();
    default:
      if (!reading.options.lps)
        reading.warn("it gives no patient orientation, so its axes are taken as RAS");
      return reading.rasFromUnstated();
  }
}

Grid gridOf(const Nrrd& nrrd, const NrrdAxes& axes, Reading& reading) {
  glm::dvec3 scale(1.0);
  glm::dvec3 size(0.0);
  glm::dmat4 map(1.0);
  bool spaced = true;
  for (int i = 0; i < 3; ++i) {
    const NrrdAxisInfo& axis = nrrd.axis[axes.spatial.at(static_cast<size_t>(i))];
    size[i] = static_cast<double>(axis.size);
    scale[i] = mmPerNrrdUnit(nrrd.spaceDim > 0 ? nrrd.spaceUnits[i] : axis.units, reading);
    if (nrrd.spaceDim > 0) {
      map[i] = {axis.spaceDirection[0], axis.spaceDirection[1], axis.spaceDirection[2], 0.0};
      if (std::isfinite(nrrd.spaceOrigin[i])) map[3][i] = nrrd.spaceOrigin[i];
    } else {
      map[i][i] = std::isnormal(axis.spacing) ? axis.spacing : 1.0;
      spaced = spaced && std::isnormal(axis.spacing);
    }
  }
  const Grid grid =
      checkedGrid(reading, size, glm::scale(rasFromSpace(nrrd.space, reading), scale) * map);
  if (!spaced) reading.assumeSpacing(grid.spacingMm());
  return grid;
}

/// The scan's own values, in the narrowest type that holds them.
Voxels unscaled(const Volume& volume) {
  const glm::dvec2 range(volume.valueOf(backgroundOf(volume)), valueRange(volume).y);
  return valuesAs(typeForValues(volume, range), volume.voxels, volume);
}

/// Nothing, if the voxels are text or lie in several files.
std::optional<VoxelLocation> locate(const Loaded& header, VoxelType type, Reading& reading) {
  const NrrdIoState& state = *header.state;
  VoxelLocation location{reading.path, type,
                         state.endian == airEndianBig ? std::endian::big : std::endian::little};
  if (state.encoding == nrrdEncodingGzip) {
    location.compression = Compression::Deflate;
  } else if (state.encoding == nrrdEncodingBzip2) {
    location.compression = Compression::Bzip2;
  } else if (state.encoding != nrrdEncodingRaw) {
    return std::nullopt;
  }
  if (state.dataFile == nullptr || state.dataFNFormat != nullptr) return std::nullopt;
  if (state.dataFNArr->len == 1) location.path = reading.path.parent_path() / state.dataFN[0];
  // The library has passed over skipped lines, and over skipped bytes unless they are compressed.
  location.fileOffset = static_cast<uint64_t>(std::ftell(state.dataFile));
  long skip = location.compression == Compression::None ? 0 : state.byteSkip;
  if (state.byteSkip == 0 && isNiftiName(location.path)) {
    reading.warn(
        "its data file is NIfTI, whose own header was skipped although \"byte skip\" is not set");
    skip = -1;
  }
  if (skip >= 0) {
    location.decodedOffset = static_cast<uint64_t>(skip);
  } else {
    location.bytesFromEnd = nrrdElementNumber(header.nrrd.get()) * bytesPerVoxel(type) +
                            static_cast<uint64_t>(-(skip + 1));
  }
  return location;
}

/// The library allocates all that the header claims before it reads any of it.
void checkRoomForVoxels(const Loaded& header, const Reading& reading) {
  const NrrdIoState& state = *header.state;
  std::error_code ignored;
  const auto sizeOf = [&](const std::filesystem::path& path) {
    const uintmax_t bytes = std::filesystem::file_size(path, ignored);
    return ignored ? 0.0 : static_cast<double>(bytes);
  };
  double bytes = state.dataFNArr->len == 0 ? sizeOf(reading.path) : 0.0;
  for (const char* name : std::span(state.dataFN, state.dataFNArr->len))
    bytes += sizeOf(reading.path.parent_path() / name);
  if (state.dataFNFormat != nullptr) {
    for (const auto& file : filesIn((reading.path.parent_path() / state.dataFNFormat).parent_path(),
                                    0, reading.progress))
      bytes += sizeOf(file);
  }
  if (bytes * (state.encoding->isCompression != 0 ? 1032 : 1) <
      static_cast<double>(nrrdElementNumber(header.nrrd.get()))) {
    throwTruncated(reading.path, "its data is too short for the voxels that the header promises");
  }
}

}  // namespace

bool isNrrd(std::string_view start) {
  return decodeText(start.substr(0, 16)).starts_with("NRRD");
}

Volume readNrrd(Reading& reading) {
  const Loaded header = load(reading, false);
  const auto found = std::ranges::find(kTypes, header.nrrd->type);
  if (found == kTypes.end()) reading.unsupported("blocks of bytes");
  const auto type = static_cast<VoxelType>(found - kTypes.begin());
  const NrrdAxes axes = axesOf(*header.nrrd, reading);
  Volume volume{gridOf(*header.nrrd, axes, reading), {}};
  const std::unique_ptr<char, Release> segment(nrrdKeyValueGet(header.nrrd.get(), "Segment0_ID"));
  volume.labels = segment != nullptr;  // 3D Slicer's segmentations
  const size_t frame = reading.chooseFrame(axes.before * axes.after);
  const auto interleaved = static_cast<size_t>(axes.before);
  if (auto location = locate(header, type, reading)) {
    location->interleaved = interleaved;
    location->frame = frame;
    volume.voxels = readVoxels(reading, *location, volume.grid);
    return volume;
  }
  checkRoomForVoxels(header, reading);
  const Loaded whole = load(reading, true);
  const size_t count = volume.grid.count() * interleaved;
  volume.voxels = makeVoxels(type, count);
  std::visit(
      [&]<class T>(std::vector<T>& all) {
        std::copy_n(static_cast<const T*>(whole.nrrd->data) + (frame / interleaved * count), count,
                    all.begin());
      },
      volume.voxels);
  keepInterleaved(volume.voxels, interleaved, frame % interleaved);
  return volume;
}

void writeNrrd(const std::filesystem::path& path, const Volume& volume, Durability durability) {
  const bool scaled = volume.slope != 1.0 || volume.intercept != 0.0;
  const Voxels values = scaled ? unscaled(volume) : Voxels();
  const Voxels& written = scaled ? values : volume.voxels;
  const VoxelType type = typeOf(written);
  const glm::dmat4 lpsFromIndex = rasFromLps() * volume.grid.rasFromIndex;
  const auto column = [&](int i) {
    return fmt::format("({},{},{})", lpsFromIndex[i].x, lpsFromIndex[i].y, lpsFromIndex[i].z);
  };
  const glm::ivec3 size = volume.grid.size;
  OutputFile file(path);
  file.write(fmt::format(
      "NRRD0004\ntype: {}\ndimension: 3\nspace: left-posterior-superior\nsizes: {} {} {}\n"
      "space directions: {} {} {}\nkinds: domain domain domain\nendian: {}\nencoding: gzip\n"
      "space origin: {}\n\n",
      airEnumStr(nrrdType, kTypes.at(static_cast<size_t>(type))), size.x, size.y, size.z, column(0),
      column(1), column(2), std::endian::native == std::endian::big ? "big" : "little", column(3)));
  file.writeGzip({bytesOf(written)});
  if (durability == Durability::Synced) file.sync();
  file.commit();
}

}  // namespace vergence
