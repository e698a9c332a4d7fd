#include "engine/io/slices/tiff.h"

#include <fmt/format.h>
#include <tiffio.h>

#include <algorithm>
#include <cstring>

#include "engine/core/error.h"
#include "engine/core/text.h"

namespace vergence {
namespace {

using namespace std::string_view_literals;

template <class T>
T fieldOf(TIFF* handle, uint32_t tag, T fallback = {}) {
  TIFFGetFieldDefaulted(handle, tag, &fallback);
  return fallback;
}

TIFF* openQuietly(const std::filesystem::path& path, std::string& complaint) {
  const std::unique_ptr<TIFFOpenOptions, void (*)(TIFFOpenOptions*)> options(TIFFOpenOptionsAlloc(),
                                                                             TIFFOpenOptionsFree);
  const TIFFErrorHandlerExtR keepFirst = [](TIFF*, void* text, const char*, const char* format,
                                            va_list arguments) {
    std::array<char, 256> line{};
    std::vsnprintf(line.data(), line.size(), format, arguments);
    if (text != nullptr && static_cast<std::string*>(text)->empty())
      *static_cast<std::string*>(text) = line.data();
    return 1;
  };
  TIFFOpenOptionsSetErrorHandlerExtR(options.get(), keepFirst, &complaint);
  TIFFOpenOptionsSetWarningHandlerExtR(options.get(), keepFirst, nullptr);
  std::error_code ignored;
  TIFFOpenOptionsSetMaxSingleMemAlloc(
      options.get(),
      static_cast<tmsize_t>((std::filesystem::file_size(path, ignored) >> 1U) + (1U << 27U)) * 2);
  return TIFFOpenExt(path.c_str(), "rm", options.get());
}

}  // namespace

bool isTiff(std::string_view start) {
  return std::ranges::any_of(std::array{"II*\0"sv, "MM\0*"sv, "II+\0"sv, "MM\0+"sv},
                             [&](std::string_view magic) { return start.starts_with(magic); });
}

TiffFile::TiffFile(std::filesystem::path path)
    : path_(std::move(path)), handle_(openQuietly(path_, complaint_), TIFFClose) {
  TIFF* handle = handle_.get();
  if (handle == nullptr) fail("it cannot be opened");
  size_ = {fieldOf<uint32_t>(handle, TIFFTAG_IMAGEWIDTH),
           fieldOf<uint32_t>(handle, TIFFTAG_IMAGELENGTH)};
  description_ = TiffDescription(fieldOf<const char*>(handle, TIFFTAG_IMAGEDESCRIPTION, ""));
  // Dots per inch are what programs write when they know nothing.
  const bool metric = fieldOf<uint16_t>(handle, TIFFTAG_RESOLUTIONUNIT) == RESUNIT_CENTIMETER;
  spacingMm_ = description_.spacingMm(
      {fieldOf<float>(handle, TIFFTAG_XRESOLUTION), fieldOf<float>(handle, TIFFTAG_YRESOLUTION)},
      metric ? 10.0 : 0.0);
  orientation_ = fieldOf<uint16_t>(handle, TIFFTAG_ORIENTATION);
  zeroIsWhite_ = fieldOf<uint16_t>(handle, TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK) ==
                 PHOTOMETRIC_MINISWHITE;
  const bool deep = fieldOf<uint32_t>(handle, TIFFTAG_IMAGEDEPTH, 1) > 1;
  complaint_.clear();
  bool last = false;
  do {
    const bool thumbnail = (fieldOf<uint32_t>(handle, TIFFTAG_SUBFILETYPE) &
                            (FILETYPE_REDUCEDIMAGE | FILETYPE_MASK)) != 0;
    if (!thumbnail || pages_.empty()) pages_.push_back(TIFFCurrentDirOffset(handle));
    last = TIFFLastDirectory(handle) != 0;
  } while (!last && TIFFReadDirectory(handle) != 0);
  if (!last) fail("some of its pages are missing");
  if (deep || description_.number("images", 0.0) > static_cast<double>(pages_.size())) {
    throw Error(path_.string(), "its slices are not all pages of their own",
                "Save it as BigTIFF or OME-TIFF");
  }
}

Volume TiffFile::finish(PictureStack& stack, Reading& reading) const {
  Volume volume = stack.finish(spacingMm_);
  const glm::dvec2 scale = description_.scale(reading);
  volume.slope = scale.x;
  volume.intercept = scale.y;
  if (zeroIsWhite_) reading.warn("it marks 0 as white; its values are kept as they are");
  // Where the first row and column lie. Values above 4 also exchange rows with columns.
  const glm::dvec3 last(volume.grid.size - 1);
  const int corner = (orientation_ - 1) % 4;
  const glm::dvec3 flipped(corner == 1 || corner == 2, corner >= 2, false);
  if (orientation_ > 4)
    reading.warn("its orientation tag asks for a quarter turn, which is not applied");
  if (orientation_ <= 4) {
    volume.grid.rasFromIndex =
        glm::scale(glm::translate(volume.grid.rasFromIndex, flipped * last), 1.0 - 2.0 * flipped);
  }
  return volume;
}

void TiffFile::fail(std::string_view cause) const {
  throw Error(path_.string(),
              fmt::format("this TIFF is truncated or damaged: {}",
                          complaint_.empty() ? std::string(cause) : excerpt(complaint_)),
              "Copy or export it again");
}

Picture TiffFile::page(size_t number) {
  TIFF* handle = handle_.get();
  if (TIFFSetSubDirectory(handle, pages_.at(number)) == 0) fail("a page cannot be read");
  const auto bits = fieldOf<uint16_t>(handle, TIFFTAG_BITSPERSAMPLE);
  const auto format = fieldOf<uint16_t>(handle, TIFFTAG_SAMPLEFORMAT);
  const auto photometric = fieldOf<uint16_t>(handle, TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK);
  const std::array kinds{"uint", "int", "float", "uint"};
  const std::string typeName = fmt::format(
      "{}{}", format >= 1 && format <= 4 ? kinds.at(format - 1U) : "complex", bits == 1 ? 8 : bits);
  const std::optional<VoxelType> type = voxelTypeNamed(typeName);
  const size_t channels = fieldOf<uint16_t>(handle, TIFFTAG_SAMPLESPERPIXEL);
  const bool jpegColour = photometric == PHOTOMETRIC_YCBCR &&
                          fieldOf<uint16_t>(handle, TIFFTAG_COMPRESSION) == COMPRESSION_JPEG;
  if (jpegColour) TIFFSetField(handle, TIFFTAG_JPEGCOLORMODE, JPEGCOLORMODE_RGB);
  if (!type || channels > 4 || (bits == 1 && channels > 1) ||
      (photometric > PHOTOMETRIC_PALETTE && !jpegColour)) {
    throw Error(path_.string(),
                fmt::format("its pixels, {} of {} each, are not of a kind that can be read",
                            channels, typeName),
                "Save it as 8-, 16- or 32-bit grey");
  }

  // No codec packs tighter than this, so a header that claims more is wrong.
  const double greatestRatio =
      fieldOf<uint16_t>(handle, TIFFTAG_COMPRESSION) == COMPRESSION_NONE ? 1.0 : 40000.0;
  const glm::dvec2 size(fieldOf<uint32_t>(handle, TIFFTAG_IMAGEWIDTH),
                        fieldOf<uint32_t>(handle, TIFFTAG_IMAGELENGTH));
  const double samples = size.x * size.y * static_cast<double>(channels);
  const double bytes =
      std::max(samples * bits / 8,
               TIFFIsTiled(handle) != 0 ? static_cast<double>(TIFFTileSize64(handle)) : 0.0);
  std::error_code ignored;
  if (std::max(size.x, size.y) > kMostVoxelsPerAxis || samples < 1.0 ||
      bytes > greatestRatio * static_cast<double>(std::filesystem::file_size(path_, ignored))) {
    fail("its header promises more pixels than it can hold");
  }
  Picture picture{size, channels, makeVoxels(*type, 0)};
  readBlocks(picture, fieldOf<uint16_t>(handle, TIFFTAG_PLANARCONFIG) == PLANARCONFIG_SEPARATE);
  return picture;
}

/// Strips are tiles as wide as the page. The picture grows as they decode, so a lie costs little.
void TiffFile::readBlocks(Picture& picture, bool planar) {
  TIFF* handle = handle_.get();
  const bool tiled = TIFFIsTiled(handle) != 0;
  const bool packed = fieldOf<uint16_t>(handle, TIFFTAG_BITSPERSAMPLE) == 1;
  const auto width = static_cast<uint32_t>(picture.size.x);
  const auto height = static_cast<uint32_t>(picture.size.y);
  const uint32_t across = tiled ? fieldOf<uint32_t>(handle, TIFFTAG_TILEWIDTH) : width;
  const uint32_t down = std::min(
      height, fieldOf<uint32_t>(handle, tiled ? TIFFTAG_TILELENGTH : TIFFTAG_ROWSPERSTRIP));
  const auto rowBytes =
      static_cast<size_t>(tiled ? TIFFTileRowSize(handle) : TIFFScanlineSize(handle));
  const size_t together = planar ? 1 : picture.channels;
  const size_t sampleBytes = bytesPerVoxel(typeOf(picture.samples));
  if (across == 0 || down == 0 || rowBytes * 8 < across * together * (packed ? 1 : 8 * sampleBytes))
    fail("its layout is impossible");
  const std::unique_ptr<void, void (*)(void*)> buffer(
      _TIFFmalloc(static_cast<tmsize_t>(rowBytes * down)), _TIFFfree);
  if (!buffer) throw std::bad_alloc();

  const auto readBlock = [&]<class T>(std::vector<T>& samples, uint32_t left, uint32_t top,
                                      uint16_t plane) {
    const size_t rows = std::min(down, height - top);
    const auto wanted = static_cast<tmsize_t>(rows * rowBytes);
    const tmsize_t got =
        tiled ? TIFFReadEncodedTile(handle, TIFFComputeTile(handle, left, top, 0, plane),
                                    buffer.get(), wanted)
              : TIFFReadEncodedStrip(handle, TIFFComputeStrip(handle, top, plane), buffer.get(),
                                     wanted);
    if (got < wanted) fail("its pixels end too soon");
    samples.resize(std::max(samples.size(), (top + rows) * width * picture.channels));
    const size_t count = std::min(across, width - left) * together;
    for (size_t y = 0; y < rows; ++y) {
      const uint8_t* in = static_cast<const uint8_t*>(buffer.get()) + (y * rowBytes);
      T* out = &samples[((((top + y) * width) + left) * picture.channels) + plane];
      for (size_t i = 0; i < count; ++i, out += picture.channels / together) {
        if (packed) {
          *out = static_cast<T>((in[i / 8] >> (7 - i % 8)) & 1);
        } else {
          std::memcpy(out, in + (i * sizeof(T)), sizeof(T));
        }
      }
    }
  };
  for (uint32_t top = 0; top < height; top += down) {
    for (uint64_t left = 0; left < width; left += across) {
      for (size_t plane = 0; plane < picture.channels / together; ++plane) {
        std::visit(
            [&](auto& samples) {
              readBlock(samples, static_cast<uint32_t>(left), top, static_cast<uint16_t>(plane));
            },
            picture.samples);
      }
    }
  }
}

Volume readTiff(Reading& reading) {
  const auto file = std::make_shared<TiffFile>(reading.path);
  const std::vector<size_t> pages = file->description().pagesOfFrame(file->pageCount(), reading);
  PictureStack stack(reading, file->size(), pages.size());
  stack.addAll([=, path = reading.path](int z) { return std::pair(file->page(pages[z]), path); });
  return file->finish(stack, reading);
}

}  // namespace vergence
