#include <unistd.h>

#include <cerrno>

#include "engine/io/output_file.h"

namespace vergence {

void OutputFile::sync() {
  if (std::fflush(file_) != 0 || (!partial_.empty() && fsync(fileno(file_)) != 0)) fail(errno);
}

}  // namespace vergence
