#include "engine/phantom/phantoms.h"

#include <algorithm>

#include "engine/core/error.h"
#include "engine/phantom/bones.h"
#include "engine/phantom/coronary.h"
#include "engine/phantom/head.h"
#include "engine/phantom/neuropil.h"
#include "engine/phantom/paint.h"

namespace vergence {

std::span<const Phantom> phantoms() {
  static constexpr std::array<Phantom, 17> kAll{
      {{"vessels", "Synthetic arteries with an aneurysm", vesselPhantom},
       {"bars", "Equal bars at known depths", barPhantom},
       {"colon", "A synthetic CT colonography with polyps", colonPhantom, kColonPolyps},
       {"head", "A synthetic head in five scans, with labels", headMr},
       {"coronary", "A synthetic coronary tree", nullptr},
       {"em", "A synthetic electron micrograph of axons", neuropilPhantom},
       {"head-ct", "", headCt},
       {"head-mr", "", headMr},
       {"head-angio", "", headAngiogram},
       {"head-pet", "", headPet},
       {"head-fmri", "", headFmri},
       {"head-labels", "", headLabels},
       {"head-brain", "", headMrOfBrain},
       {"body", "", bodyPhantom},
       {"skull", "", skullPhantom},
       {"jaw-left", "", [] { return jawPhantom(kLeftGap); }, {&kLeftGap, 1}},
       {"jaw-right", "", [] { return jawPhantom(kRightGap); }, {&kRightGap, 1}}}};
  return kAll;
}

Content generatePhantom(std::string_view name, const ReadOptions& options, Progress& progress) {
  const auto found = std::ranges::find(phantoms(), name, &Phantom::name);
  if (name == "coronary") return coronaryPhantom(options.coronary, progress);
  if (found != phantoms().end()) return found->generate();
  throw Error(std::string(kPhantomPrefix).append(name), "there is no such phantom",
              "Choose one of " + phantomNames());
}

std::string phantomNames() {
  std::string names;
  for (const Phantom& phantom : phantoms())
    names.append(names.empty() ? "" : ", ").append(phantom.name);
  return names;
}

Volume barPhantom() {
  Volume volume = blankVolume(glm::ivec3(121), glm::dvec3(1.0));
  const auto paintBar = [&](const glm::dvec3& centre, const glm::dvec3& half) {
    paintTube(volume, {centre - half, kBarRadiusMm}, {centre + half, kBarRadiusMm}, kBarValue, 2.0);
  };
  for (const glm::dvec2& position : kBarPositionsMm) paintBar({position, 0.0}, {0, 0, 40});
  paintBar(glm::dvec3(0.0), {50, 0, 0});
  return volume;
}

}  // namespace vergence
