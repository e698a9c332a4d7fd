// Where the user's files go. On Linux that follows the XDG Base Directory Specification.
#pragma once

#include <cstdint>
#include <filesystem>
#include <string_view>

namespace vergence {

enum class UserFolder : uint8_t {
  Home,
  Cache,  ///< Ours, for what can be made again.
  Data    ///< Ours, for what cannot.
};

std::filesystem::path userFolder(UserFolder which);

/// A path as it was typed, with a leading "~" for the home.
std::filesystem::path withHome(std::string_view typed);

/// Makes it, and any above it. Only its owner may enter, as what is kept there comes from patients.
/// Throws Error.
void makePrivateFolder(const std::filesystem::path& folder);

/// A dated name that is not taken, in a folder of the home if that exists, or else the working one.
std::filesystem::path freshPath(std::string_view folderInHome, std::string_view extension);

}  // namespace vergence
