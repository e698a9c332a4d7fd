// Takes the place of cuda.cu in a build without the toolkit.
#include <stdexcept>

#include "kernels/filter.h"

namespace vergence::kernels {

bool builtWithCuda() {
  return false;
}

bool hasCudaDevice() {
  return false;
}

Block filterWithCuda(const Filter& /*filter*/, const Block& /*block*/) {
  throw std::runtime_error("this build has no CUDA");
}

}  // namespace vergence::kernels
