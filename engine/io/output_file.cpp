#include "engine/io/output_file.h"

#include <fmt/format.h>
#include <zlib.h>

#include <algorithm>
#include <cerrno>
#include <random>
#include <utility>
#include <vector>

#include "engine/core/error.h"

namespace vergence {
namespace {

bool isInDeviceFolder(const std::filesystem::path& path) {
  std::error_code ignored;
  const std::filesystem::path folder = std::filesystem::absolute(path, ignored).parent_path();
  const std::string real = std::filesystem::canonical(folder, ignored).string();
  return real == "/dev" || real.starts_with("/proc/");
}

}  // namespace

OutputFile::OutputFile(std::filesystem::path target) : target_(std::move(target)) {
  std::error_code ignored;
  if (std::filesystem::is_directory(target_, ignored)) fail(EISDIR);
  // Renaming onto a link would replace the link, so what it leads to is replaced instead.
  // /dev/stdout is a link too, and may lead to a plain file that others are writing.
  const bool device = std::filesystem::is_other(target_, ignored) ||
                      (std::filesystem::is_symlink(target_, ignored) && isInDeviceFolder(target_));
  if (device) {
    file_ = std::fopen(target_.c_str(), "ab");
  } else {
    resolved_ = std::filesystem::weakly_canonical(target_, ignored);
    if (resolved_.empty()) resolved_ = target_;
    partial_ =
        resolved_.parent_path() / fmt::format(".vergence-{:08x}.part{}", std::random_device()(),
                                              target_.extension().string().substr(0, 16));
    file_ = std::fopen(partial_.c_str(), "wbx");
  }
  if (file_ == nullptr) fail(errno);
}

OutputFile::~OutputFile() {
  if (file_ != nullptr) std::fclose(file_);
  std::error_code ignored;
  if (!partial_.empty()) std::filesystem::remove(partial_, ignored);
}

void OutputFile::write(std::span<const std::byte> bytes) {
  if (bytes.empty()) return;
  if (std::fwrite(bytes.data(), 1, bytes.size(), file_) != bytes.size()) fail(errno);
}

void OutputFile::writeGzip(std::initializer_list<std::span<const std::byte>> parts) {
  constexpr int kGzipWrapper = 16;
  constexpr size_t kChunkBytes = size_t{1} << 20U;
  z_stream stream{};
  if (deflateInit2(&stream, Z_BEST_SPEED, Z_DEFLATED, MAX_WBITS + kGzipWrapper, MAX_MEM_LEVEL,
                   Z_DEFAULT_STRATEGY) != Z_OK) {
    throw std::bad_alloc();
  }
  const std::unique_ptr<z_stream, int (*)(z_stream*)> release(&stream, deflateEnd);
  std::vector<std::byte> buffer(kChunkBytes);
  const auto compress = [&](std::span<const std::byte> chunk, int flush) {
    stream.next_in = reinterpret_cast<Bytef*>(const_cast<std::byte*>(chunk.data()));
    stream.avail_in = static_cast<uInt>(chunk.size());
    do {
      stream.next_out = reinterpret_cast<Bytef*>(buffer.data());
      stream.avail_out = kChunkBytes;
      deflate(&stream, flush);
      write(std::span(buffer).first(kChunkBytes - stream.avail_out));
    } while (stream.avail_out == 0);
  };
  for (const std::span<const std::byte> part : parts) {
    for (size_t done = 0; done < part.size(); done += kChunkBytes) {
      compress(part.subspan(done, std::min(kChunkBytes, part.size() - done)), Z_NO_FLUSH);
    }
  }
  compress({}, Z_FINISH);
}

void OutputFile::commit() {
  if (std::fclose(std::exchange(file_, nullptr)) != 0) fail(errno);
  if (partial_.empty()) return;
  std::error_code error;
  std::filesystem::rename(partial_, resolved_, error);
  if (error) fail(error.value());
  partial_.clear();
}

void OutputFile::fail(int errorNumber) const {
  throw Error(target_.string(),
              "it cannot be written: " + std::generic_category().message(errorNumber),
              "Name a file in a folder that exists, is writable and has room");
}

}  // namespace vergence
