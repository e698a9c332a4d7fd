#pragma once

#include <functional>
#include <mutex>
#include <optional>
#include <set>
#include <string>

#include "kernels/filter.h"

namespace vergence::kernels {

/// Runs filters on a device for as long as that deserves trust, and otherwise on the CPU. The first
/// block of each kind of filter is done on both and compared. Any thread may call it.
class Runner {
 public:
  using Device = std::function<Block(const Filter&, const Block&)>;

  /// An empty device is none.
  explicit Runner(Device device) : device_(std::move(device)), trusted_(device_) {}
  /// With CUDA, if there is a device.
  static Runner& shared();

  Block run(const Filter& filter, Block block);
  bool usesDevice() const;
  /// Once, after it has given the device up: a sentence that says why.
  std::optional<std::string> takeWarning();

 private:
  bool isChecked(const Filter& filter) const;
  void giveUp(const std::string& cause);

  Device device_;
  mutable std::mutex mutex_;
  bool trusted_;
  std::set<std::pair<Operation, bool>> checked_;
  std::optional<std::string> warning_;
};

/// Whether two results of a filter differ by no more than rounding.
bool agree(const Block& a, const Block& b);

}  // namespace vergence::kernels
