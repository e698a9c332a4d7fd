#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "engine/core/job.h"
#include "engine/data/large/voxel_source.h"
#include "engine/io/read_options.h"

namespace vergence {

// Far above anything real, and low enough that sizes derived from them cannot overflow.
inline constexpr double kMostVoxelsPerAxis = 1 << 20;
inline constexpr double kMostVoxels = 1LL << 36;
inline constexpr size_t kMostPoints = size_t{1} << 30U;  ///< Also nodes, segments and triangles.
inline constexpr int kMostNesting = 64;                  ///< Of folders and of DICOM sequences.

/// One stack of DICOM slices.
struct Series {
  std::string modality;
  std::string description;
  std::string number;  ///< The scanner's own, which several stacks may share.
  glm::ivec3 size{0};  ///< As stored, before any resampling.
};

/// What there is to say about a file, beside its content.
struct Provenance {
  std::string name;   ///< The path, as messages should give it.
  std::string title;  ///< A short name to show.
  /// What was assumed, changed or left out. Each reads on from the file's name and a colon.
  std::vector<std::string> warnings;
  size_t frames = 1;
  std::vector<Series> series;
  size_t chosenSeries = 0;            ///< An index into `series`, if there are any.
  std::vector<std::string> damage{};  ///< Whole messages about parts that could not be read.
};

/// When voxels are to stay on the disk until they are needed.
struct Deferral {
  double filesAboveBytes = HUGE_VAL;  ///< These can then be read only in sequence.
  bool stores = false;
  double cacheBytes = 256e6;
  bool whole = false;  ///< A damaged chunk is an Error, as the result is to be kept.
};

/// One attempt to read one file or folder.
struct Reading {
  std::filesystem::path path;
  const ReadOptions& options;
  Progress& progress;
  Provenance provenance{};
  Deferral deferral{};
  bool statesLabels = false;  ///< The file says whether it is a label map.
  /// Where a reader puts the voxels that it has deferred. It then returns a volume with none.
  std::optional<VoxelSource> unread{};

  /// Throws the Error for content that makes no sense.
  [[noreturn]] void malformed(std::string_view cause) const;
  /// Throws the Error for a valid file that holds something that we do not show.
  [[noreturn]] void unsupported(std::string_view what) const;

  /// Each text is kept once.
  void warn(std::string text);
  /// Warns of the spacing that is assumed, unless the options give one.
  void assumeSpacing(const glm::dvec3& spacingMm);
  /// The index of the wanted one among `count` volumes.
  size_t chooseFrame(double count);
  /// For coordinates whose frame the file does not state.
  glm::dmat4 rasFromUnstated() const;
  /// A point of a mesh or a tree. Throws unless it is finite and fits a float.
  glm::vec3 checkedPoint(const glm::dvec3& point) const;
};

/// Millimetres in a named unit of length; nothing if the name is not one.
std::optional<double> mmPerUnit(std::string_view unit);

}  // namespace vergence
