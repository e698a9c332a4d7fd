#include <fmt/chrono.h>

#include <atomic>
#include <cstdlib>

#include "engine/core/error.h"
#include "engine/io/user_folders.h"

namespace vergence {

std::filesystem::path userFolder(UserFolder which) {
  const auto named = [](const char* variable, const std::filesystem::path& otherwise) {
    const char* value = std::getenv(variable);
    return value != nullptr && value[0] == '/' ? value : otherwise;
  };
  std::filesystem::path home = named("HOME", "/");
  if (which == UserFolder::Home) return home;
  return (which == UserFolder::Cache ? named("XDG_CACHE_HOME", home / ".cache")
                                     : named("XDG_DATA_HOME", home / ".local/share")) /
         "vergence";
}

std::filesystem::path withHome(std::string_view typed) {
  if (typed != "~" && !typed.starts_with("~/")) return typed;
  return userFolder(UserFolder::Home).concat(typed.substr(1));
}

void makePrivateFolder(const std::filesystem::path& folder) {
  std::error_code error;
  if (std::filesystem::create_directories(folder, error))
    std::filesystem::permissions(folder, std::filesystem::perms::owner_all, error);
  if (error) {
    throw Error(folder.string(), "it cannot be made: " + error.message(),
                "Check the permissions of the folders above it");
  }
}

std::filesystem::path freshPath(std::string_view folderInHome, std::string_view extension) {
  static std::atomic<int> count = 0;
  std::error_code ignored;
  std::filesystem::path folder = userFolder(UserFolder::Home) / folderInHome;
  if (!std::filesystem::is_directory(folder, ignored))
    folder = std::filesystem::current_path(ignored);
  std::filesystem::path path;
  do {
    path = folder / fmt::format("vergence-{:%Y%m%d-%H%M%S}-{}{}",
                                fmt::localtime(std::time(nullptr)), ++count, extension);
  } while (std::filesystem::exists(path, ignored));
  return path;
}

}  // namespace vergence
