// What lets a kernel be written once. Its `Lanes` are a float in a CUDA thread, and eight
// neighbours along x on the CPU.
#pragma once

#include <cstring>

#include "kernels/filter.h"

#ifdef __CUDACC__
#define VERGENCE_KERNEL __host__ __device__ inline
#else
#define VERGENCE_KERNEL inline __attribute__((always_inline))
#endif

namespace vergence::kernels {

/// Distances between neighbours in a block, along y and z.
struct Strides {
  ptrdiff_t y = 0;
  ptrdiff_t z = 0;

  VERGENCE_KERNEL ptrdiff_t to(int dx, int dy, int dz) const { return dx + (dy * y) + (dz * z); }
};

inline Strides stridesOf(const Extent& size) {
  return {size.x, static_cast<ptrdiff_t>(size.x) * size.y};
}

template <class Lanes>
VERGENCE_KERNEL Lanes load(const float* from) {
  Lanes lanes;
  memcpy(&lanes, from, sizeof(lanes));
  return lanes;
}

template <class Lanes>
VERGENCE_KERNEL Lanes spread(float value) {
  return Lanes{} + value;
}

template <class Lanes>
VERGENCE_KERNEL Lanes lesser(Lanes a, Lanes b) {
  return a < b ? a : b;
}

template <class Lanes>
VERGENCE_KERNEL Lanes greater(Lanes a, Lanes b) {
  return a > b ? a : b;
}

VERGENCE_KERNEL bool anyLane(bool truth) {
  return truth;
}

template <class Truths>
VERGENCE_KERNEL bool anyLane(Truths truths) {
  bool any = false;
  for (size_t lane = 0; lane < sizeof(truths) / sizeof(truths[0]); ++lane) any |= truths[lane] != 0;
  return any;
}

/// e to the -x, for x from 0 up, within 2e-6. No library's has both forms, or the same result in
/// both.
template <class Lanes>
VERGENCE_KERNEL Lanes decay(Lanes x) {
  const Lanes y = lesser(x, spread<Lanes>(64.0F)) * 0.125F;
  const Lanes tail =
      (1.0F / 24) + (y * ((1.0F / 120) + (y * ((1.0F / 720) + (y * (1.0F / 5040))))));
  Lanes root = 1.0F / (1.0F + (y * (1.0F + (y * (0.5F + (y * ((1.0F / 6) + (y * tail))))))));
  root *= root;
  root *= root;
  return root * root;
}

}  // namespace vergence::kernels
