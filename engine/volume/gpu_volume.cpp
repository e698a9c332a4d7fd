#include "engine/volume/gpu_volume.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "engine/core/error.h"
#include "engine/volume/block_maxima.h"

namespace vergence {
namespace {

constexpr double kShortSteps = 65535.0;
constexpr size_t kVoxelsPerUpload = size_t{1} << 21U;

/// Keeps values inside `range`, with NaN at its low end.
void toFloats(const Volume& source, size_t first, const glm::dvec2& range,
              std::span<float> texels) {
  std::visit(
      [&](const auto& voxels) {
        for (size_t i = 0; i < texels.size(); ++i) {
          const double value = source.valueOf(static_cast<double>(voxels[first + i]));
          texels[i] = static_cast<float>(value > range.x ? std::min(value, range.y) : range.x);
        }
      },
      source.voxels);
}

/// Steps above the least value, times `spread`. All is in the voxels' own type, which vectorises.
void toShorts(const Volume& source, size_t first, const glm::dvec2& storedRange, uint16_t spread,
              std::span<uint16_t> texels) {
  std::visit(
      [&]<class T>(const std::vector<T>& voxels) {
        if constexpr (std::is_integral_v<T>) {
          const auto darkest = static_cast<T>(storedRange.x);
          const auto brightest = static_cast<T>(storedRange.y);
          const T least = std::min(darkest, brightest);
          const T most = std::max(darkest, brightest);
          const auto factor = static_cast<uint16_t>(source.slope > 0.0 ? spread : -spread);
          std::ranges::transform(
              std::span(voxels).subspan(first, texels.size()), texels.begin(), [=](T voxel) {
                const auto steps =
                    static_cast<uint16_t>(static_cast<uint16_t>(std::clamp(voxel, least, most)) -
                                          static_cast<uint16_t>(darkest));
                return static_cast<uint16_t>(unsigned{steps} * factor);
              });
        }
      },
      source.voxels);
}

}  // namespace

bool fitsShortTexels(const Volume& volume, const glm::dvec2& range) {
  return typeOf(volume.voxels) < VoxelType::Uint64 &&
         std::round((range.y - range.x) / std::abs(volume.slope)) <= kShortSteps;
}

PreparedVolume prepare(Volume volume, Progress& progress) {
  const Statistics statistics = measure(volume);
  Volume maxima = blockMaxima(volume, progress);
  return {std::move(volume), statistics, std::move(maxima)};
}

GpuVolume::GpuVolume(PreparedVolume prepared, std::string_view name)
    : prepared_(std::make_shared<PreparedVolume>(std::move(prepared))) {
  const glm::dvec2 range = statistics().range;
  const double step = std::abs(volume().slope);
  // Bytes become shorts too: some drivers filter 8-bit textures with only 8 bits of precision.
  shorts_ = fitsShortTexels(volume(), range);
  if (shorts_) {
    // Others round what they filter to 16 bits, so the values are spread over all of those.
    const double spread =
        std::floor(kShortSteps / std::max(std::round((range.y - range.x) / step), 1.0));
    valuePerTexel_ = kShortSteps * step / spread;
    valueAtZero_ = range.x;
  }

  const glm::ivec3 size = volume().grid.size;
  gl::drainErrors();
  voxels_ = allocate(volume().grid, GL_LINEAR);
  blocks_ = allocate(prepared_->blockMaxima.grid, GL_NEAREST);
  if (gl::drainErrors() != GL_NO_ERROR) {
    throw Error(name,
                fmt::format("the GPU has no room for its {}×{}×{} voxels", size.x, size.y, size.z),
                "Lower gpu.memory, and it will be downsampled");
  }
  upload(prepared_->blockMaxima, blocks_.name(), 0, prepared_->blockMaxima.grid.size.z);
}

double GpuVolume::uploadSome() {
  const Grid& grid = volume().grid;
  const auto affordable = static_cast<int>(kVoxelsPerUpload / grid.offset({0, 0, 1}));
  const int slices = std::min(std::max(affordable, 1), grid.size.z - slicesUploaded_);
  if (slices > 0) upload(volume(), voxels_.name(), slicesUploaded_, slices);
  slicesUploaded_ += slices;
  return static_cast<double>(slicesUploaded_) / grid.size.z;
}

void GpuVolume::uploadAll() {
  while (uploadSome() < 1.0) {
  }
}

glm::dvec2 GpuVolume::levelFromTexel(const glm::dvec2& window) const {
  return glm::dvec2(valuePerTexel_, valueAtZero_ - window.x) / (window.y - window.x);
}

gl::Texture GpuVolume::allocate(const Grid& grid, GLenum filter) const {
  gl::Texture texture = gl::makeTexture(GL_TEXTURE_3D, filter);
  glTextureStorage3D(texture.name(), 1, shorts_ ? GL_R16 : GL_R32F, grid.size.x, grid.size.y,
                     grid.size.z);
  return texture;
}

void GpuVolume::upload(const Volume& source, GLuint texture, int firstSlice, int slices) {
  const Grid& grid = source.grid;
  const size_t first = grid.offset({0, 0, firstSlice});
  const size_t count = grid.offset({0, 0, slices});
  const glm::dvec2 range = statistics().range;
  if (shorts_) {
    const auto spread =
        static_cast<uint16_t>(std::lround(kShortSteps * std::abs(source.slope) / valuePerTexel_));
    shortTexels_.resize(count);
    toShorts(source, first, glm::round((range - source.intercept) / source.slope), spread,
             shortTexels_);
  } else {
    floatTexels_.resize(count);
    toFloats(source, first, range, floatTexels_);
  }
  glPixelStorei(GL_UNPACK_ALIGNMENT, 1);
  glTextureSubImage3D(texture, 0, 0, 0, firstSlice, grid.size.x, grid.size.y, slices, GL_RED,
                      shorts_ ? GL_UNSIGNED_SHORT : GL_FLOAT,
                      shorts_ ? static_cast<void*>(shortTexels_.data()) : floatTexels_.data());
}

}  // namespace vergence
