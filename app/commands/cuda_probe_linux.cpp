#include <dlfcn.h>
#include <fmt/format.h>

#include "app/commands/cuda_probe.h"
#include "engine/core/error.h"
#include "kernels/filter.h"

namespace vergence {
namespace {

/// Calls a function of the driver API, and says whether it exists and succeeded.
template <class... Arguments>
bool call(void* driver, const char* name, Arguments... arguments) {
  const auto function = reinterpret_cast<int (*)(Arguments...)>(dlsym(driver, name));
  return function != nullptr && function(arguments...) == 0;
}

}  // namespace

std::string describeCuda() {
  // Never closed: the driver starts threads of its own.
  void* driver = dlopen("libcuda.so.1", RTLD_NOW);
  int devices = 0;
  int version = 0;
  if (driver == nullptr || !call(driver, "cuInit", 0U) ||
      !call(driver, "cuDeviceGetCount", &devices) ||
      !call(driver, "cuDriverGetVersion", &version) || devices == 0) {
    throw Error("CUDA", "there is no NVIDIA driver with a device",
                kernels::builtWithCuda()
                    ? "Filters run on the CPU"
                    : "Filters run on the CPU, as they always do in this build");
  }
  const std::string found =
      fmt::format("{} device(s), CUDA {}.{}", devices, version / 1000, version % 1000 / 10);
  if (!kernels::builtWithCuda()) {
    throw Error("CUDA", found + ", but this build has no kernels for it",
                "Install the CUDA Toolkit and build again");
  }
  if (!kernels::hasCudaDevice())
    throw Error("CUDA", found + ", which is too old for this build", "Update the NVIDIA driver");
  return found;
}

}  // namespace vergence
