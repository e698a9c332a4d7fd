#include "kernels/runner.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace vergence::kernels {

bool agree(const Block& a, const Block& b) {
  float largest = 0.0F;
  for (const float value : a.values) largest = std::max(largest, std::abs(value));
  return std::ranges::equal(a.values, b.values,
                            [&](float x, float y) { return std::abs(x - y) <= 1e-5F * largest; });
}

Runner& Runner::shared() {
  static Runner runner(hasCudaDevice() ? Device(filterWithCuda) : Device());
  return runner;
}

Block Runner::run(const Filter& filter, Block block) {
  if (!usesDevice()) return filterOnCpu(filter, std::move(block));
  Block result;
  try {
    result = device_(filter, block);
  } catch (const std::runtime_error& error) {
    giveUp(std::string("it failed (") + error.what() + ")");
    return filterOnCpu(filter, std::move(block));
  }
  if (isChecked(filter)) return result;
  // A block of one value, as of air, would pass almost any faulty kernel.
  const auto [least, most] = std::ranges::minmax_element(block.values);
  const bool telling = *least < *most;
  Block expected = filterOnCpu(filter, std::move(block));
  if (!agree(expected, result)) {
    giveUp("its result differs from the CPU's");
  } else if (telling) {
    const std::lock_guard lock(mutex_);
    checked_.emplace(filter.operation, filter.flat);
  }
  return expected;
}

bool Runner::usesDevice() const {
  const std::lock_guard lock(mutex_);
  return trusted_;
}

std::optional<std::string> Runner::takeWarning() {
  const std::lock_guard lock(mutex_);
  return std::exchange(warning_, std::nullopt);
}

bool Runner::isChecked(const Filter& filter) const {
  const std::lock_guard lock(mutex_);
  return checked_.contains({filter.operation, filter.flat});
}

void Runner::giveUp(const std::string& cause) {
  const std::lock_guard lock(mutex_);
  if (std::exchange(trusted_, false))
    warning_ = "CUDA: " + cause + ", so filters run on the CPU. Update the NVIDIA driver.";
}

}  // namespace vergence::kernels
