#pragma once

#include <cstdio>
#include <filesystem>
#include <memory>

#include "engine/data/image.h"
#include "engine/io/output_file.h"

namespace vergence {

/// Pipes frames to ffmpeg, which chooses the container and the codec by the name's extension. As
/// with OutputFile, the target appears only on `commit`. Every failure is an Error that names it.
class VideoFile {
 public:
  VideoFile(std::filesystem::path target, const glm::ivec2& size, int framesPerSecond,
            std::string_view comment);
  VideoFile(const VideoFile&) = delete;
  VideoFile& operator=(const VideoFile&) = delete;
  ~VideoFile();

  void write(const Image& frame);
  void commit();

 private:
  using Stream = std::unique_ptr<std::FILE, int (*)(std::FILE*)>;

  /// Ends its input and waits for it. False if it failed.
  bool finish();
  [[noreturn]] void fail();

  std::filesystem::path target_;
  OutputFile file_;
  Stream frames_{nullptr, std::fclose};
  Stream messages_{std::tmpfile(), std::fclose};
  int process_ = 0;
};

}  // namespace vergence
