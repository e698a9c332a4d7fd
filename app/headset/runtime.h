#pragma once

#include <string>

#include "app/headset/openxr.h"

namespace vergence::xr {

/// The connection to the OpenXR runtime, and its headset.
class Runtime {
 public:
  /// Throws an Error that says which of the runtime, its OpenGL support and the headset is missing.
  Runtime();

  XrInstance instance() const { return instance_.get(); }
  XrSystemId system() const { return system_; }
  std::string describe() const;
  /// Which of its optional extensions it has, and are in use.
  bool takesDepth() const { return takesDepth_; }
  bool tellsHiddenArea() const { return tellsHiddenArea_; }

 private:
  Owned<XrInstance, xrDestroyInstance> instance_;
  XrSystemId system_ = XR_NULL_SYSTEM_ID;
  bool takesDepth_ = false;
  bool tellsHiddenArea_ = false;
};

}  // namespace vergence::xr
