#include "engine/volume/bricks/brick_settings.h"

namespace vergence {

std::vector<Setting> declare(BrickSettings& s) {
  return {
      {"bricks.voxel_pixels", "Largest voxel",
       NumberField(s.voxelPixels, {0.25, 16.0, "pixels", true}),
       "A brick gives way to finer ones once its voxels look larger than this, as far as "
       "gpu.memory "
       "allows. A volume that fits is shown in full."},
      {"bricks.smooth", "Smooth transitions", &s.smooth,
       "Joins coarse and fine bricks without a step in the values."},
      {"bricks.show_levels", "Colour the levels", &s.showLevels,
       "Tints the original voxels green, and coarser levels yellow, orange, red, violet and blue."},
      {"bricks.ram", "Memory for chunks", NumberField(s.ramMb, {16.0, 100000.0, "MB", true}),
       "How much of each store, and of what was filtered, is kept in main memory."},
      {"bricks.always", "Always use bricks", &s.always,
       "Even for scans that fit the GPU whole, to compare the two ways."}};
}

}  // namespace vergence
