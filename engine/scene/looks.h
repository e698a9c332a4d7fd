// What "automatic" comes to, for each scan and object of a scene.
#pragma once

#include "engine/scene/scene.h"

namespace vergence {

/// What its preset spans, and black and white in its slices.
glm::dvec2 windowOf(const Scene& scene, const Scan& scan);
/// The setting that windows the shown scan in the present mode, and what that is while automatic.
Automatic<glm::dvec2>& windowInUse(Scene& scene, const Scan& shown);
glm::dvec2 automaticWindow(const Scene& scene, const Scan& shown);

TransferFunction transferOf(const Scene& scene, const Scan& scan);
/// `choice` in place of the scan's own, unless it is automatic.
TransferFunction transferOf(const Scene& scene, const Scan& scan, const TransferChoice& choice);
/// Whether it is a micrograph in its usual solid grey, which light would only obscure.
bool showsAsBlock(const Scene& scene, const Scan& scan);
Blending blendingOf(const Scene& scene, const Scan& scan);

/// Makes it the shown scan. `window` and `dvr.preset` go with the one that was, as its own.
void showScan(Scene& scene, int number);

/// Where the function's opacity first reaches half of its greatest.
double halfOpaqueValue(const TransferFunction& function);

Rgb colourOfObject(const Scene& scene, int number);
double opacityOfObject(const Scene& scene, size_t id);
std::string nameOfObject(const Scene& scene, int number);
/// The scan that the object with this id is drawn from. The scene must have a scan.
const Scan& scanOfObject(const Scene& scene, size_t id);

}  // namespace vergence
