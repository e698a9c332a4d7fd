#include "engine/io/slices/picture.h"

#include <fmt/format.h>

#include "engine/core/error.h"
#include "engine/io/voxel_data.h"

namespace vergence {
namespace {

/// Returns whether any pixel had a colour, rather than a grey saved as RGB.
template <class T>
bool reduceToGrey(std::vector<T>& samples, size_t channels) {
  bool coloured = false;
  for (size_t i = 0; i < samples.size() / channels; ++i) {
    const T* pixel = &samples[i * channels];
    const bool grey = channels < 3 || (pixel[0] == pixel[1] && pixel[1] == pixel[2]);
    coloured = coloured || !grey;
    // Rec. 601's weights, made a hair smaller so that the sum stays within the type.
    samples[i] = grey ? pixel[0]
                      : static_cast<T>(glm::dot(glm::dvec3(pixel[0], pixel[1], pixel[2]),
                                                {0.299, 0.587, 0.113999}));
  }
  samples.resize(samples.size() / channels);
  return coloured;
}

}  // namespace

PictureStack::PictureStack(Reading& reading, const glm::dvec2& size, size_t count)
    : reading_(reading),
      volume_{checkedGrid(reading, {size, count}, reading.rasFromUnstated()), {}} {
  if (count == 1) throwSinglePicture(reading);
}

void throwSinglePicture(const Reading& reading) {
  throw Error(reading.path.string(), "it holds a single 2D picture",
              "To open a stack of slices, give the folder that holds them");
}

void PictureStack::addAll(Reader read) {
  const Grid& grid = volume_.grid;
  auto first = read(0);
  const VoxelType type = typeOf(first.first.samples);
  const auto greyOf = [type, size = grid.size](std::pair<Picture, std::filesystem::path> given,
                                               int z, bool& coloured) {
    Picture& picture = given.first;
    if (picture.size != glm::ivec2(size) || typeOf(picture.samples) != type) {
      throw Error(given.second.string(),
                  fmt::format("slice {} is {}×{} of {}, where the first is {}×{} of {}", z + 1,
                              picture.size.x, picture.size.y, nameOf(typeOf(picture.samples)),
                              size.x, size.y, nameOf(type)),
                  "Keep only the slices of one stack together");
    }
    if (picture.channels > 1) {
      coloured |= std::visit([&](auto& all) { return reduceToGrey(all, picture.channels); },
                             picture.samples);
    }
    return std::move(picture.samples);
  };
  bool coloured = false;
  volume_.voxels = greyOf(std::move(first), 0, coloured);
  if (static_cast<double>(grid.count() * bytesPerVoxel(type)) > reading_.deferral.filesAboveBytes) {
    volume_.voxels = makeVoxels(type, 0);
    reading_.unread = sourceOfSlices(grid.size, type, [greyOf, read = std::move(read)](int z) {
      bool ignored = false;
      return greyOf(read(z), z, ignored);
    });
  } else {
    std::visit(
        [&]<class T>(std::vector<T>& voxels) {
          for (int z = 1; z < grid.size.z; ++z) {
            reading_.progress.report(static_cast<double>(z) / grid.size.z);
            const auto slice = std::get<std::vector<T>>(greyOf(read(z), z, coloured));
            voxels.reserve(grid.count());
            voxels.insert(voxels.end(), slice.begin(), slice.end());
          }
        },
        volume_.voxels);
  }
  if (coloured) reading_.warn("its pictures are in colour, and their brightness is used");
}

Volume PictureStack::finish(const glm::dvec3& spacingMm) {
  const glm::bvec3 given = glm::greaterThan(spacingMm, glm::dvec3(0.0));
  const glm::dvec3 spacing = glm::mix(glm::dvec3(given.x ? spacingMm.x : 1.0), spacingMm, given);
  if (!glm::all(given)) reading_.assumeSpacing(spacing);
  volume_.grid =
      checkedGrid(reading_, volume_.grid.size, glm::scale(volume_.grid.rasFromIndex, spacing));
  return std::move(volume_);
}

}  // namespace vergence
