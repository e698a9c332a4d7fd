// nifticlib supplies the header layouts and the quaternion arithmetic. Its reader, which ITK wraps,
// is not used: it takes a truncated file for a whole one, and cannot report progress or stop.
#include "engine/io/nifti.h"

#include <fmt/format.h>
#include <nifti2_io.h>

#include <algorithm>
#include <cmath>

#include "engine/core/error.h"
#include "engine/core/text.h"
#include "engine/data/resample.h"
#include "engine/io/output_file.h"

namespace vergence {
namespace {

/// In the order of VoxelType.
constexpr std::array<int, 10> kDatatypes{DT_UINT8, DT_INT8,   DT_UINT16, DT_INT16,   DT_UINT32,
                                         DT_INT32, DT_UINT64, DT_INT64,  DT_FLOAT32, DT_FLOAT64};

/// A header starts with its own size, which tells its version and byte order.
template <class Header>
std::optional<std::endian> orderOf(std::string_view start) {
  const std::string little{static_cast<char>(sizeof(Header) & 0xFFU),
                           static_cast<char>(sizeof(Header) >> 8U), '\0', '\0'};
  if (start.starts_with(little)) return std::endian::little;
  if (start.starts_with(std::string(little.rbegin(), little.rend()))) return std::endian::big;
  return std::nullopt;
}

template <class Header>
glm::dvec3 spacingOf(const Header& header, Reading& reading) {
  const glm::dvec3 stated =
      glm::abs(glm::dvec3(header.pixdim[1], header.pixdim[2], header.pixdim[3]));
  const glm::bvec3 given(std::isnormal(stated.x), std::isnormal(stated.y), std::isnormal(stated.z));
  const glm::dvec3 spacing = glm::mix(glm::dvec3(1.0), stated, given);
  if (!glm::all(given)) reading.assumeSpacing(spacing);
  return spacing;
}

template <class Header>
glm::dmat4 qformOf(const Header& header, const glm::dvec3& spacing) {
  const nifti_dmat44 rows = nifti_quatern_to_dmat44(
      header.quatern_b, header.quatern_c, header.quatern_d, header.qoffset_x, header.qoffset_y,
      header.qoffset_z, spacing.x, spacing.y, spacing.z, header.pixdim[0] < 0 ? -1.0 : 1.0);
  glm::dmat4 matrix(1.0);
  for (int column = 0; column < 4; ++column) {
    matrix[column] = {rows.m[0][column], rows.m[1][column], rows.m[2][column], rows.m[3][column]};
  }
  return matrix;
}

template <class Header>
glm::dmat4 sformOf(const Header& header) {
  glm::dmat4 matrix(1.0);
  for (int column = 0; column < 4; ++column) {
    matrix[column] = {header.srow_x[column], header.srow_y[column], header.srow_z[column],
                      column == 3 ? 1.0 : 0.0};
  }
  return matrix;
}

/// Whether two maps put any corner of the grid more than a tenth of a voxel apart.
bool disagree(const glm::dmat4& a, const glm::dmat4& b, const glm::dvec3& size) {
  const glm::dmat4 there = glm::inverse(a) * b;
  return std::ranges::any_of(Box{glm::dvec3(0.0), size}.corners(), [&](const glm::dvec3& corner) {
    return glm::distance(transformPoint(there, corner), corner) > 0.1;
  });
}

template <class Header>
glm::dmat4 rasFromIndexOf(const Header& header, bool analyze, const glm::dvec3& size,
                          Reading& reading) {
  glm::dmat4 map(1.0);
  if (!analyze && header.sform_code > 0) {
    map = sformOf(header);
    const glm::dvec3 spacing(header.pixdim[1], header.pixdim[2], header.pixdim[3]);
    if (header.qform_code > 0 && disagree(map, qformOf(header, spacing), size)) {
      reading.warn("its qform and sform disagree; the sform is used");
    }
  } else if (!analyze && header.qform_code > 0) {
    map = qformOf(header, spacingOf(header, reading));
  } else {
    // Analyze's default runs from right to left; NIfTI's "method 1" does not.
    map = glm::scale(map, spacingOf(header, reading) * glm::dvec3(analyze ? -1 : 1, 1, 1));
    reading.warn(
        fmt::format("it gives no orientation; {} is assumed, so left and right may be exchanged",
                    analyze ? "LAS" : "RAS"));
  }
  const int unit = analyze ? NIFTI_UNITS_MM : XYZT_TO_SPACE(header.xyzt_units);
  double mmPerUnit = 1.0;
  if (unit == NIFTI_UNITS_METER) mmPerUnit = 1e3;
  if (unit == NIFTI_UNITS_MICRON) mmPerUnit = 1e-3;
  return glm::scale(glm::dmat4(1.0), glm::dvec3(mmPerUnit)) * map;
}

template <class Header>
Volume readAs(Reading& reading, std::string_view start, std::endian order) {
  if (start.size() < sizeof(Header)) throwTruncated(reading.path, "its header is incomplete");
  Header header{};
  start.copy(reinterpret_cast<char*>(&header), sizeof(Header));
  if (order != std::endian::native) {
    swap_nifti_header(&header, std::is_same_v<Header, nifti_1_header> ? 1 : 2);
  }
  const bool analyze = NIFTI_VERSION(header) == 0;

  const auto rank = header.dim[0];
  if (rank < 1 || rank > 7) reading.malformed(fmt::format("its header gives {} dimensions", rank));
  if (rank < 3) reading.unsupported(fmt::format("a {}D image", rank));
  const auto type = std::ranges::find(kDatatypes, header.datatype);
  if (type == kDatatypes.end()) {
    reading.unsupported(fmt::format("voxels of type {}", nifti_datatype_string(header.datatype)));
  }
  double frames = 1.0;
  for (int axis = 4; axis <= rank; ++axis) {
    frames *= std::max(1.0, static_cast<double>(header.dim[axis]));
  }
  const size_t frame = reading.chooseFrame(frames);

  const glm::dvec3 size(header.dim[1], header.dim[2], header.dim[3]);
  Volume volume{checkedGrid(reading, size, rasFromIndexOf(header, analyze, size, reading)), {}};
  // Analyze has no scale field, and what programs leave in its place cannot be trusted.
  if (!analyze && std::isnormal(header.scl_slope)) {
    volume.slope = header.scl_slope;
    volume.intercept = std::isfinite(header.scl_inter) ? header.scl_inter : 0.0;
  }

  if (analyze && std::isnormal(header.scl_slope) && header.scl_slope != 1) {
    reading.warn(fmt::format("the scale of {:g} that SPM may have left in it is not applied",
                             header.scl_slope));
  }
  volume.labels = !analyze && (header.intent_code == NIFTI_INTENT_LABEL ||
                               header.intent_code == NIFTI_INTENT_NEURONAME);

  const auto offset = static_cast<double>(header.vox_offset);
  if (!std::isfinite(offset) || offset < 0.0 || offset > 1e15) {
    reading.malformed("its header puts the voxels at an impossible place in the file");
  }
  VoxelLocation location{.path = reading.path,
                         .type = static_cast<VoxelType>(type - kDatatypes.begin()),
                         .order = order,
                         .decodedOffset = static_cast<uint64_t>(offset),
                         .frame = frame};
  if (!analyze && NIFTI_ONEFILE(header)) {
    location.decodedOffset = std::max(location.decodedOffset, sizeof(Header) + 4);
  } else {
    location.path = niftiPartner(reading.path, ".img");
    if (location.path == reading.path) reading.malformed("its header lacks NIfTI's signature");
  }
  location.compression =
      location.path == reading.path || lowered(location.path.string()).ends_with(".gz")
          ? detectGzip(location.path)
          : Compression::None;
  volume.voxels = readVoxels(reading, location, volume.grid);
  return volume;
}

/// For programs that read nothing else. It cannot hold a shear.
void addQform(const Grid& grid, nifti_1_header& header) {
  nifti_dmat44 rows{};
  for (int i = 0; i < 16; ++i) rows.m[i / 4][i % 4] = grid.rasFromIndex[i % 4][i / 4];
  glm::dvec3 turn(0.0);
  double handedness = 1.0;
  nifti_dmat44_to_quatern(rows, &turn.x, &turn.y, &turn.z, nullptr, nullptr, nullptr, nullptr,
                          nullptr, nullptr, &handedness);
  header.qform_code = NIFTI_XFORM_SCANNER_ANAT;
  header.pixdim[0] = static_cast<float>(handedness);
  header.quatern_b = static_cast<float>(turn.x);
  header.quatern_c = static_cast<float>(turn.y);
  header.quatern_d = static_cast<float>(turn.z);
  header.qoffset_x = header.srow_x[3];
  header.qoffset_y = header.srow_y[3];
  header.qoffset_z = header.srow_z[3];
}

}  // namespace

bool isNifti(std::string_view start) {
  return orderOf<nifti_1_header>(start) || orderOf<nifti_2_header>(start);
}

bool isNiftiName(const std::filesystem::path& path) {
  const std::string name = lowered(path.string());
  return name.ends_with(".nii") || name.ends_with(".nii.gz");
}

Volume readNifti(Reading& reading) {
  const std::string start =
      InputStream(reading.path, detectGzip(reading.path)).readText(sizeof(nifti_2_header));
  if (const auto order = orderOf<nifti_1_header>(start)) {
    return readAs<nifti_1_header>(reading, start, *order);
  }
  return readAs<nifti_2_header>(reading, start,
                                orderOf<nifti_2_header>(start).value_or(std::endian::native));
}

void writeNifti(const std::filesystem::path& path, const Volume& volume) {
  const Grid& grid = volume.grid;
  if (std::max({grid.size.x, grid.size.y, grid.size.z}) > std::numeric_limits<short>::max()) {
    throw Error(path.string(), "NIfTI-1 holds at most 32767 voxels a side", "Write .nrrd instead");
  }
  const VoxelType type = typeOf(volume.voxels);
  constexpr std::array<std::byte, 4> kNoExtensions{};
  nifti_1_header header{};
  header.sizeof_hdr = sizeof(header);
  std::ranges::copy(std::string_view("n+1"), header.magic);
  std::ranges::fill(header.dim, 1);
  std::ranges::fill(header.pixdim, 1.0F);
  header.dim[0] = 3;
  header.datatype = static_cast<short>(kDatatypes.at(static_cast<size_t>(type)));
  header.bitpix = static_cast<short>(8 * bytesPerVoxel(type));
  header.vox_offset = sizeof(header) + kNoExtensions.size();
  header.scl_slope = static_cast<float>(volume.slope);
  header.scl_inter = static_cast<float>(volume.intercept);
  header.xyzt_units = NIFTI_UNITS_MM;
  header.sform_code = NIFTI_XFORM_SCANNER_ANAT;
  for (int axis = 0; axis < 3; ++axis) {
    header.dim[axis + 1] = static_cast<short>(grid.size[axis]);
    header.pixdim[axis + 1] = static_cast<float>(grid.spacingMm()[axis]);
  }
  const glm::mat4 map(grid.rasFromIndex);
  for (int column = 0; column < 4; ++column) {
    header.srow_x[column] = map[column].x;
    header.srow_y[column] = map[column].y;
    header.srow_z[column] = map[column].z;
  }
  if (volume.labels) header.intent_code = NIFTI_INTENT_LABEL;
  if (isRectangular(grid)) addQform(grid, header);

  const std::initializer_list<std::span<const std::byte>> parts{
      std::as_bytes(std::span(&header, 1)), kNoExtensions, bytesOf(volume.voxels)};
  OutputFile file(path);
  if (lowered(path.string()).ends_with(".gz")) {
    file.writeGzip(parts);
  } else {
    for (const auto part : parts) file.write(part);
  }
  file.commit();
}

std::filesystem::path niftiPartner(const std::filesystem::path& path, std::string_view extension) {
  std::filesystem::path plain = path;
  if (lowered(plain.extension().string()) == ".gz") plain.replace_extension();
  const std::string own = lowered(plain.extension().string());
  if ((own != ".hdr" && own != ".img") || own == extension) return path;
  for (const char* candidate : extension == ".img"
                                   ? std::array{".img", ".IMG", ".img.gz", ".IMG.GZ"}
                                   : std::array{".hdr", ".HDR", ".hdr.gz", ".HDR.GZ"}) {
    std::filesystem::path partner = std::filesystem::path(plain).replace_extension(candidate);
    std::error_code ignored;
    if (std::filesystem::exists(partner, ignored)) return partner;
  }
  throw Error(path.string(), fmt::format("the {} file that belongs to it is missing", extension),
              "Keep both files in one folder, under one name");
}

Compression detectGzip(const std::filesystem::path& path) {
  return InputStream(path).readText(2) == "\x1f\x8b" ? Compression::Deflate : Compression::None;
}

}  // namespace vergence
