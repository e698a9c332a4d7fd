#include <cuda_runtime.h>

#include <memory>
#include <stdexcept>
#include <utility>

#include "kernels/passes.h"

namespace vergence::kernels {
namespace {

constexpr unsigned kThreads = 128;

void check(cudaError_t status) {
  if (status != cudaSuccess) throw std::runtime_error(cudaGetErrorString(status));
}

struct Release {
  void operator()(float* memory) const { cudaFree(memory); }
};
using DeviceFloats = std::unique_ptr<float, Release>;

DeviceFloats allocate(size_t count) {
  float* memory = nullptr;
  check(cudaMalloc(&memory, count * sizeof(float)));
  return DeviceFloats(memory);
}

/// Kept by each thread, as allocating waits for the whole device.
struct Buffers {
  DeviceFloats held;
  DeviceFloats spare;
  size_t capacity = 0;
};

template <class Kernel>
__global__ void launchVoxels(Kernel kernel, const float* first, Strides strides, Extent size,
                             float* out) {
  const int i = static_cast<int>((blockIdx.x * blockDim.x) + threadIdx.x);
  const int row = i / size.x;
  if (row >= size.y * size.z) return;
  out[i] = kernel.template at<float>(first + strides.to(i % size.x, row % size.y, row / size.y),
                                     strides);
}

template <class Kernel>
__global__ void launchRows(Kernel kernel, const float* first, Strides strides, Extent size,
                           float* out) {
  const int row = static_cast<int>((blockIdx.x * blockDim.x) + threadIdx.x);
  if (row >= size.y * size.z) return;
  kernel.row(first + strides.to(0, row % size.y, row / size.y), strides, size.x,
             out + (row * size.x));
}

/// Each calling thread has a stream of its own, so their blocks overlap on the device.
struct Gpu {
  Buffers& buffers;
  Extent size;

  template <class Kernel>
  void eachVoxel(const Kernel& kernel) {
    launch(launchVoxels<Kernel>, kernel, lessBorder(size, kernel.reach).count());
  }

  template <class Kernel>
  void eachRow(const Kernel& kernel) {
    const Extent result = lessBorder(size, kernel.reach);
    launch(launchRows<Kernel>, kernel, result.count() / result.x);
  }

  template <class Entry, class Kernel>
  void launch(Entry entry, const Kernel& kernel, size_t threads) {
    const Strides strides = stridesOf(size);
    const Extent& reach = kernel.reach;
    size = lessBorder(size, reach);
    const auto groups = static_cast<unsigned>((threads + kThreads - 1) / kThreads);
    entry<<<groups, kThreads, 0, cudaStreamPerThread>>>(
        kernel, buffers.held.get() + strides.to(reach.x, reach.y, reach.z), strides, size,
        buffers.spare.get());
    check(cudaGetLastError());
    std::swap(buffers.held, buffers.spare);
  }
};

}  // namespace

bool builtWithCuda() {
  return true;
}

bool hasCudaDevice() {
  int devices = 0;
  return cudaGetDeviceCount(&devices) == cudaSuccess && devices > 0;
}

Block filterWithCuda(const Filter& filter, const Block& block) {
  thread_local Buffers buffers;
  const size_t count = block.values.size();
  if (buffers.capacity < count) buffers = {allocate(count), allocate(count), count};
  check(cudaMemcpyAsync(buffers.held.get(), block.values.data(), count * sizeof(float),
                        cudaMemcpyHostToDevice, cudaStreamPerThread));
  Gpu gpu{buffers, block.size};
  runPasses(filter, gpu);
  Block result{gpu.size, std::vector<float>(gpu.size.count())};
  check(cudaMemcpyAsync(result.values.data(), buffers.held.get(),
                        result.values.size() * sizeof(float), cudaMemcpyDeviceToHost,
                        cudaStreamPerThread));
  check(cudaStreamSynchronize(cudaStreamPerThread));
  return result;
}

}  // namespace vergence::kernels
