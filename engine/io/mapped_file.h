#pragma once

#include <filesystem>
#include <string_view>

namespace vergence {

/// A whole file as read-only memory. Only the pages that are touched are read.
class MappedFile {
 public:
  /// Throws an Error that names the file.
  explicit MappedFile(const std::filesystem::path& path);
  MappedFile(const MappedFile&) = delete;
  MappedFile& operator=(const MappedFile&) = delete;
  ~MappedFile();

  std::string_view bytes() const { return bytes_; }
  /// Reads these bytes in. False if that fails, as when the file has shrunk or its disk has gone:
  /// touching them would then end the process. Before Linux 5.14 it cannot tell.
  bool fetch(size_t from, size_t to) const;
  /// Stops counting these bytes, and some round them, as this process's memory. They stay readable.
  void release(size_t from, size_t to) const;

 private:
  std::string_view bytes_;
};

}  // namespace vergence
