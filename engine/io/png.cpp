#include "engine/io/png.h"

#include <png.h>

#include "engine/core/error.h"
#include "engine/io/output_file.h"

namespace vergence {

void writePng(const std::filesystem::path& path, const Image& image) {
  png_image header{};
  header.version = PNG_IMAGE_VERSION;
  header.width = static_cast<png_uint_32>(image.size.x);
  header.height = static_cast<png_uint_32>(image.size.y);
  header.format = PNG_FORMAT_RGB;
  std::vector<std::byte> encoded(PNG_IMAGE_PNG_SIZE_MAX(header));
  png_alloc_size_t size = encoded.size();
  if (png_image_write_to_memory(&header, encoded.data(), &size, 0, image.pixels.data(), 0,
                                nullptr) == 0) {
    throw Error(path.string(), header.message, "Try a smaller picture");
  }
  OutputFile file(path);
  file.write(std::span(encoded).first(size));
  file.commit();
}

Image decodePng(std::string_view bytes) {
  png_image header{};
  header.version = PNG_IMAGE_VERSION;
  if (png_image_begin_read_from_memory(&header, bytes.data(), bytes.size()) != 0) {
    header.format = PNG_FORMAT_RGB;
    Image image{{header.width, header.height},
                std::vector<glm::u8vec3>(size_t{header.width} * header.height)};
    if (png_image_finish_read(&header, nullptr, image.pixels.data(), 0, nullptr) != 0) return image;
  }
  throw Error("A built-in picture", header.message, "Build the program again");
}

}  // namespace vergence
