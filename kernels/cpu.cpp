#include <algorithm>
#include <utility>

#include "kernels/passes.h"

namespace vergence::kernels {
namespace {

constexpr int kLanes = 8;
using Floats = float __attribute__((vector_size(kLanes * sizeof(float))));

template <class Kernel>
struct VoxelsOfRow {
  Extent reach;
  Kernel kernel;

  VERGENCE_KERNEL void row(const float* centre, Strides strides, int width, float* out) const {
    if (width < kLanes) {
      for (int x = 0; x < width; ++x) out[x] = kernel.template at<float>(centre + x, strides);
      return;
    }
    for (int next = 0; next < width; next += kLanes) {
      const int x = std::min(next, width - kLanes);  // The last overlap the ones before.
      const auto result = kernel.template at<Floats>(centre + x, strides);
      std::memcpy(out + x, &result, sizeof(result));
    }
  }
};

template <class Kernel>
VERGENCE_KERNEL void fillRows(const Kernel kernel, const Block& in, Block& out) {
  const Strides strides = stridesOf(in.size);
  const float* first =
      in.values.data() + strides.to(kernel.reach.x, kernel.reach.y, kernel.reach.z);
  float* row = out.values.data();
  for (int z = 0; z < out.size.z; ++z) {
    for (int y = 0; y < out.size.y; ++y, row += out.size.x)
      kernel.row(first + strides.to(0, y, z), strides, out.size.x, row);
  }
}

#ifdef __x86_64__
// Without fused multiply-adds, so every processor gives the same bits.
template <class Kernel>
__attribute__((target("avx2"))) void fillRowsWithAvx2(const Kernel& kernel, const Block& in,
                                                      Block& out) {
  fillRows(kernel, in, out);
}
#endif

struct Processor {
  Block block;
  Block spare;

  template <class Kernel>
  void eachVoxel(const Kernel& kernel) {
    eachRow(VoxelsOfRow<Kernel>{kernel.reach, kernel});
  }

  template <class Kernel>
  void eachRow(const Kernel& kernel) {
    std::swap(block, spare);
    block.size = lessBorder(spare.size, kernel.reach);
    block.values.resize(block.size.count());
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2")) {
      fillRowsWithAvx2(kernel, spare, block);
      return;
    }
#endif
    fillRows(kernel, spare, block);
  }
};

}  // namespace

Block filterOnCpu(const Filter& filter, Block block) {
  Processor processor{std::move(block), {}};
  runPasses(filter, processor);
  return std::move(processor.block);
}

}  // namespace vergence::kernels
