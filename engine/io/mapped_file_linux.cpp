#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>

#include "engine/io/input_stream.h"
#include "engine/io/mapped_file.h"

namespace vergence {

MappedFile::MappedFile(const std::filesystem::path& path) {
  const int file = open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK);
  if (file < 0) throwUnreadable(path, errno);
  struct stat status{};
  const size_t size = fstat(file, &status) == 0 ? static_cast<size_t>(status.st_size) : 0;
  void* start = size > 0 ? mmap(nullptr, size, PROT_READ, MAP_PRIVATE, file, 0) : nullptr;
  const int error = errno;
  close(file);
  if (start == MAP_FAILED) throwUnreadable(path, error);
  bytes_ = {static_cast<const char*>(start), size};
}

bool MappedFile::fetch(size_t from, size_t to) const {
  from -= from % static_cast<size_t>(sysconf(_SC_PAGESIZE));
  return madvise(const_cast<char*>(bytes_.data()) + from, to - from, MADV_POPULATE_READ) == 0 ||
         (errno != EFAULT && errno != EHWPOISON);
}

void MappedFile::release(size_t from, size_t to) const {
  // Touching one page maps its neighbours too, up to a whole huge page.
  constexpr size_t kMappedAround = size_t{2} << 20U;
  from -= std::min(from, kMappedAround);
  from -= from % kMappedAround;
  madvise(const_cast<char*>(bytes_.data()) + from,
          std::min(to + kMappedAround, bytes_.size()) - from, MADV_DONTNEED);
}

MappedFile::~MappedFile() {
  if (!bytes_.empty()) munmap(const_cast<char*>(bytes_.data()), bytes_.size());
}

}  // namespace vergence
