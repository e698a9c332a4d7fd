#include "app/headset/runtime.h"

#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>

#include "app/headset/graphics_binding.h"
#include "engine/core/error.h"

namespace vergence::xr {
namespace {

[[noreturn]] void throwNoRuntime() {
  throw Error("Headset", "no OpenXR runtime is running",
              "To use one, start SteamVR, Monado or WiVRn, then choose Enter VR");
}

std::vector<XrExtensionProperties> offeredExtensions() {
  return enumerate("xrEnumerateInstanceExtensionProperties",
                   blank<XrExtensionProperties>(XR_TYPE_EXTENSION_PROPERTIES),
                   [](uint32_t capacity, uint32_t* count, XrExtensionProperties* out) {
                     const XrResult result =
                         xrEnumerateInstanceExtensionProperties(nullptr, capacity, count, out);
                     if (XR_FAILED(result)) throwNoRuntime();
                     return result;
                   });
}

}  // namespace

Runtime::Runtime() {
  // The loader would print several lines of its own for a missing runtime. A user's choice stands.
  setenv("XR_LOADER_DEBUG", "none", 0);
  std::vector<const char*> enabled;
  const auto enable = [&, offered = offeredExtensions()](const char* name) {
    const bool there = std::ranges::any_of(offered, [&](const XrExtensionProperties& one) {
      return std::string_view(one.extensionName) == name;
    });
    if (there) enabled.push_back(name);
    return there;
  };
  if (!enable(GraphicsBinding::kExtension)) {
    throw Error("Headset", fmt::format("the OpenXR runtime lacks {}", GraphicsBinding::kExtension),
                "Make SteamVR, Monado or WiVRn the active runtime");
  }
  takesDepth_ = enable(XR_KHR_COMPOSITION_LAYER_DEPTH_EXTENSION_NAME);
  tellsHiddenArea_ = enable(XR_KHR_VISIBILITY_MASK_EXTENSION_NAME);

  auto request = blank<XrInstanceCreateInfo>(XR_TYPE_INSTANCE_CREATE_INFO);
  std::ranges::copy("Vergence", request.applicationInfo.applicationName);
  request.applicationInfo.apiVersion = XR_MAKE_VERSION(1, 0, 0);
  request.enabledExtensionCount = static_cast<uint32_t>(enabled.size());
  request.enabledExtensionNames = enabled.data();
  XrInstance instance = XR_NULL_HANDLE;
  const XrResult created = xrCreateInstance(&request, &instance);
  if (created == XR_ERROR_RUNTIME_UNAVAILABLE || created == XR_ERROR_RUNTIME_FAILURE ||
      created == XR_ERROR_INSTANCE_LOST || created == XR_ERROR_INITIALIZATION_FAILED) {
    throwNoRuntime();
  }
  check(created, "xrCreateInstance");
  instance_.reset(instance);

  auto wanted = blank<XrSystemGetInfo>(XR_TYPE_SYSTEM_GET_INFO);
  wanted.formFactor = XR_FORM_FACTOR_HEAD_MOUNTED_DISPLAY;
  const XrResult found = xrGetSystem(instance, &wanted, &system_);
  if (found == XR_ERROR_FORM_FACTOR_UNAVAILABLE || found == XR_ERROR_FORM_FACTOR_UNSUPPORTED) {
    throw Error("Headset", "the OpenXR runtime finds no headset",
                "Connect it and switch it on, then choose Enter VR");
  }
  check(found, "xrGetSystem");
}

std::string Runtime::describe() const {
  auto runtime = blank<XrInstanceProperties>(XR_TYPE_INSTANCE_PROPERTIES);
  check(xrGetInstanceProperties(instance(), &runtime), "xrGetInstanceProperties");
  auto headset = blank<XrSystemProperties>(XR_TYPE_SYSTEM_PROPERTIES);
  check(xrGetSystemProperties(instance(), system_, &headset), "xrGetSystemProperties");
  return fmt::format("{} {}.{}.{}, with {}", runtime.runtimeName,
                     XR_VERSION_MAJOR(runtime.runtimeVersion),
                     XR_VERSION_MINOR(runtime.runtimeVersion),
                     XR_VERSION_PATCH(runtime.runtimeVersion), headset.systemName);
}

}  // namespace vergence::xr
