#pragma once

#include <filesystem>
#include <string_view>

namespace vergence {

/// A file that only grows, by pieces that are each on the disk whole or not at all. Every failure
/// is an Error that names it.
class Journal {
 public:
  /// Makes it if it is not there.
  explicit Journal(std::filesystem::path path);
  Journal(const Journal&) = delete;
  Journal& operator=(const Journal&) = delete;
  ~Journal();

  /// Keeps other processes from locking it, until this is destroyed or its process ends. Without
  /// `wait`, returns false if one has.
  bool lock(bool wait);
  /// With `sync`, it returns once the bytes would survive a power cut.
  void append(std::string_view bytes, bool sync = true);

 private:
  [[noreturn]] void fail(int errorNumber) const;

  std::filesystem::path path_;
  int descriptor_;
};

}  // namespace vergence
