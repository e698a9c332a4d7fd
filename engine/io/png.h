#pragma once

#include <filesystem>

#include "engine/data/image.h"

namespace vergence {

/// Writes 8-bit RGB, marked as sRGB.
void writePng(const std::filesystem::path& path, const Image& image);

/// Of one of our own assets.
Image decodePng(std::string_view bytes);

}  // namespace vergence
