// Names for data by its content, as hexadecimal digits. Bookmarks are filed under them, so the
// method must never change. They guard against accidents, not against forgery.
#pragma once

#include <string>

#include "engine/data/mesh.h"
#include "engine/data/volume.h"

namespace vergence {

inline constexpr size_t kFingerprintLength = 16;

std::string fingerprint(std::string_view bytes);
/// Of the stored voxels, their scale and their place.
std::string fingerprint(const Volume& volume);
std::string fingerprint(const Mesh& mesh);

}  // namespace vergence
