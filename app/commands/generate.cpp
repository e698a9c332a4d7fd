#include "app/commands/commands.h"
#include "app/viewer/notices.h"
#include "engine/phantom/phantoms.h"
#include "engine/scene/source.h"

namespace vergence {
namespace {

/// Each part goes beside the case, as NIfTI.
void writeHeadCase(const std::filesystem::path& output) {
  Case head = caseOf(std::array{std::string(kHeadDemo)}, {});
  for (Part& part : head.parts) {
    const Volume volume = generatePhantom(part.source.substr(kPhantomPrefix.size()));
    part.source = std::filesystem::path(output).replace_extension().string() +
                  part.source.substr(kHeadDemo.size()) + ".nii.gz";
    writeContent(part.source, volume);
  }
  writeCase(output, {head, std::nullopt});
}

}  // namespace

void runGenerate(const std::string& name, const std::string& output) {
  const size_t prefix = name.starts_with(kPhantomPrefix) ? kPhantomPrefix.size() : 0;
  const bool head = std::string(kPhantomPrefix) + name.substr(prefix) == kHeadDemo;
  if (head && isCaseName(output)) {
    writeHeadCase(output);
    return;
  }
  writeContent(output, generatePhantom(std::string_view(name).substr(prefix)));
  if (head) {
    printNotice({Severity::Note, output +
                                     ": this is the head's MR. A name that ends in .json gives "
                                     "all five scans, the labels and their case."});
  }
}

}  // namespace vergence
