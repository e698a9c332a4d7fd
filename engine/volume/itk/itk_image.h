// ITK's headers are slow to compile, so only this folder's sources include them, through this.
#pragma once

// clang-format off
#include "engine/volume/itk/itk_compiler.h"
// clang-format on

#include <itkImage.h>

#include <algorithm>

#include "engine/data/raster.h"

namespace vergence {

/// Its physical space is RAS, which no algorithm here can tell from ITK's usual LPS.
template <class T>
typename itk::Image<T, 3>::Pointer toItk(const Raster<T>& raster) {
  using ItkImage = itk::Image<T, 3>;
  const Grid& grid = raster.grid;
  typename ItkImage::SizeType size;
  typename ItkImage::SpacingType spacing;
  typename ItkImage::PointType origin;
  typename ItkImage::DirectionType direction;
  for (int axis = 0; axis < 3; ++axis) {
    size[axis] = grid.size[axis];
    spacing[axis] = grid.spacingMm()[axis];
    origin[axis] = grid.rasFromIndex[3][axis];
    for (int row = 0; row < 3; ++row)
      direction(row, axis) = grid.rasFromIndex[axis][row] / spacing[axis];
  }
  typename ItkImage::Pointer image = ItkImage::New();
  image->SetRegions(size);
  image->SetSpacing(spacing);
  image->SetOrigin(origin);
  image->SetDirection(direction);
  image->Allocate();
  std::ranges::copy(raster.values, image->GetBufferPointer());
  return image;
}

}  // namespace vergence
