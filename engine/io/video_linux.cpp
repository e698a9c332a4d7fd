#include <fcntl.h>
#include <fmt/format.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>

#include "engine/core/error.h"
#include "engine/core/text.h"
#include "engine/io/video.h"

namespace vergence {

VideoFile::VideoFile(std::filesystem::path target, const glm::ivec2& size, int framesPerSecond,
                     std::string_view comment)
    : target_(std::move(target)), file_(target_) {
  // No shell is involved, and "file:" keeps any name from being taken for an option or an address.
  std::vector<std::string> words;
  const std::string options = fmt::format(
      "ffmpeg -loglevel error -y -f rawvideo -pixel_format rgb24 -video_size {}x{} -framerate {} "
      "-i - "
      "-vf pad=ceil(iw/2)*2:ceil(ih/2)*2,scale=out_color_matrix=bt709 -colorspace bt709 -pix_fmt "
      "yuv420p",
      size.x, size.y, framesPerSecond);
  for (const std::string_view word : split(options, " ")) words.emplace_back(word);
  words.insert(words.end(), {"-metadata", fmt::format("comment={}", comment),
                             "file:" + file_.pathToWrite().string()});
  std::vector<char*> arguments(words.size() + 1);
  for (size_t i = 0; i < words.size(); ++i) arguments[i] = words[i].data();

  std::array<int, 2> ends{};
  if (!messages_ || pipe2(ends.data(), O_CLOEXEC) != 0)
    throw Error(target_.string(), "no pipe to ffmpeg can be made", "Check the limit on open files");
  frames_.reset(fdopen(ends[1], "wb"));
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, ends[0], STDIN_FILENO);
  posix_spawn_file_actions_adddup2(&actions, fileno(messages_.get()), STDERR_FILENO);
  const int error = posix_spawnp(&process_, "ffmpeg", &actions, nullptr, arguments.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  close(ends[0]);
  if (error != 0) {
    throw Error(target_.string(),
                "ffmpeg cannot be started: " + std::generic_category().message(error),
                "Install it; on Debian, with `apt install ffmpeg`");
  }
}

VideoFile::~VideoFile() {
  finish();
}

void VideoFile::write(const Image& frame) {
  const size_t count = frame.pixels.size();
  if (std::fwrite(frame.pixels.data(), sizeof(glm::u8vec3), count, frames_.get()) != count) fail();
}

void VideoFile::commit() {
  if (!finish()) fail();
  file_.commit();
}

bool VideoFile::finish() {
  frames_.reset();
  if (process_ == 0) return false;
  int status = -1;
  while (waitpid(process_, &status, 0) < 0 && errno == EINTR) {
  }
  process_ = 0;
  return status == 0;
}

void VideoFile::fail() {
  finish();
  std::array<char, 300> line{};
  const bool said = std::fseek(messages_.get(), 0, SEEK_SET) == 0 &&
                    std::fgets(line.data(), line.size(), messages_.get()) != nullptr;
  throw Error(
      target_.string(),
      fmt::format("ffmpeg could not write it ({})", said ? trimmed(line.data()) : "it stopped"),
      "End the name in .mp4, .mkv or .webm, and check that the disk has room");
}

}  // namespace vergence
