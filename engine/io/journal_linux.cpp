#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <cerrno>

#include "engine/core/error.h"
#include "engine/io/journal.h"

namespace vergence {

Journal::Journal(std::filesystem::path path)
    : path_(std::move(path)),
      descriptor_(open(path_.c_str(), O_WRONLY | O_APPEND | O_CREAT | O_CLOEXEC, 0666)) {
  if (descriptor_ < 0) fail(errno);
  // A file's name is its folder's to keep, as is any that has just been renamed there.
  const int folder = open(std::filesystem::absolute(path_).parent_path().c_str(), O_RDONLY);
  if (folder < 0) return;
  fsync(folder);
  close(folder);
}

Journal::~Journal() {
  close(descriptor_);
}

// NOLINTNEXTLINE(readability-make-member-function-const): it changes the file's state.
bool Journal::lock(bool wait) {
  // Some network folders have no locks at all, which must not keep anyone from working.
  return flock(descriptor_, LOCK_EX | (wait ? 0 : LOCK_NB)) == 0 || errno != EWOULDBLOCK;
}

void Journal::append(std::string_view bytes, bool sync) {
  const off_t before = lseek(descriptor_, 0, SEEK_END);
  int problem = 0;
  while (!bytes.empty() && problem == 0) {
    const ssize_t count = write(descriptor_, bytes.data(), bytes.size());
    if (count >= 0) bytes.remove_prefix(static_cast<size_t>(count));
    if (count < 0 && errno != EINTR) problem = errno;
  }
  if (problem == 0 && sync && fdatasync(descriptor_) != 0) problem = errno;
  if (problem == 0) return;
  // If this fails too, what is left is as after a crash.
  [[maybe_unused]] const int undone = ftruncate(descriptor_, before);
  fail(problem);
}

void Journal::fail(int errorNumber) const {
  throw Error(path_.string(),
              "it cannot be written: " + std::generic_category().message(errorNumber),
              "What it held is safe; make room or allow writing, and start again");
}

}  // namespace vergence
