#pragma once

#include <optional>
#include <string>

#include "engine/io/dataset.h"
#include "engine/lumen/draw/gpu_lumen.h"
#include "engine/scene/gpu_mesh.h"
#include "engine/scene/props.h"
#include "engine/scene/scene_settings.h"
#include "engine/volume/headlight.h"

namespace vergence {

/// The viewer sits at the room's origin and looks along -z at a point this far away. A screen lies
/// there, and navigation moves the scan rather than the viewer, at a desk as in a headset.
inline constexpr double kFocusDistanceM = 0.7;
inline constexpr glm::dvec3 kFocusRoom{0.0, 0.0, -kFocusDistanceM};

/// Where something in the scene came from, and how to read it again.
struct Origin {
  std::string source;
  ReadOptions options;
  Provenance provenance;
};

/// A mesh or a tree.
struct Model {
  Origin origin;
  GpuMesh mesh;
  Box boxRas;
  glm::vec3 colour{1.0F};  ///< sRGB
  bool visible = true;
};

/// It owns OpenGL objects, so it belongs to the thread of their context.
struct SceneData {
  std::optional<GpuVolume> volume;
  Origin volumeOrigin;
  std::vector<Model> models;
  std::optional<GpuLumen> lumen;
  std::string lumenSource;  ///< That of the volume or the model that it was found in.

  bool empty() const { return !volume && models.empty(); }
  /// The volume's origin, or else the first model's. Blank if there is neither.
  const Origin& mainOrigin() const {
    return volume || models.empty() ? volumeOrigin : models.front().origin;
  }
  /// Where its lumen was found, or else is to be sought.
  const Origin& lumenOrigin() const;
};

/// What is shown, and how.
struct Scene : SceneData {
  Similarity roomFromRas;
  SceneSettings settings;
  /// Shown with a lumen: gaps, callipers and the like. Their room is RAS.
  std::vector<Prop> marks;
  double vignette = 0.0;  ///< As in Headlight.

  bool showsLumen() const { return lumen && settings.volume.mode == Mode::Lumen; }
  bool showsUnfolded() const { return showsLumen() && settings.lumen.unfolded; }
  /// The lumen, if it is shown as triangles.
  const GpuLumen* surfaceToDraw() const;
  /// What the ray caster is to draw, which may be nothing, and how.
  std::pair<const GpuVolume*, VolumeSettings> volumeToCast() const;
  bool shows(const Model& model) const {
    return model.visible &&
           !(showsLumen() && (model.origin.source == lumenSource || model.mesh.isTree()));
  }
  Headlight headlight(const Similarity& roomFromHead) const;

  /// Takes the models beside those that it has, and a volume or a lumen in place of its own.
  void add(SceneData data);

  /// Around everything, or of the size of a head while there is nothing. Never a mere point.
  /// While a lumen is shown, it is around that alone.
  Box boxRas() const;
  double diagonalMm() const { return glm::distance(boxRas().low, boxRas().high); }
};

}  // namespace vergence
