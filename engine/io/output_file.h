#pragma once

#include <cstdio>
#include <filesystem>
#include <memory>
#include <span>
#include <string_view>

namespace vergence {

/// Writes beside `target` and renames on `commit`, so a failure never leaves half a file and never
/// harms an old one. Every failure is an Error that names the target.
class OutputFile {
 public:
  explicit OutputFile(std::filesystem::path target);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  void write(std::span<const std::byte> bytes);
  void write(std::string_view text) { write(std::as_bytes(std::span(text))); }
  /// Writes the parts as one gzip member.
  void writeGzip(std::initializer_list<std::span<const std::byte>> parts);
  /// Waits until what was written is on the disk, for what could not be made again.
  void sync();
  void commit();

  /// Where the bytes go until then, for another program to write. It has the target's extension.
  const std::filesystem::path& pathToWrite() const { return partial_.empty() ? target_ : partial_; }

 private:
  [[noreturn]] void fail(int errorNumber) const;

  std::filesystem::path target_;
  std::filesystem::path resolved_;
  std::filesystem::path partial_;  ///< Empty when a device or pipe is written directly.
  std::FILE* file_ = nullptr;
};

}  // namespace vergence
