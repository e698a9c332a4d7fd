#include "engine/volume/itk/watershed.h"

// It must precede ITK's own.
#include "engine/volume/itk/itk_image.h"
// clang-format off
#include <itkMorphologicalWatershedFromMarkersImageFilter.h>
// clang-format on

namespace vergence {

Raster<uint8_t> floodFromMarkers(const Raster<uint8_t>& heights, Raster<uint8_t> markers) {
  using Bytes = itk::Image<uint8_t, 3>;
  const auto flood = itk::MorphologicalWatershedFromMarkersImageFilter<Bytes, Bytes>::New();
  flood->SetInput(toItk(heights));
  flood->SetMarkerImage(toItk(markers));
  flood->MarkWatershedLineOff();
  flood->Update();
  std::copy_n(flood->GetOutput()->GetBufferPointer(), markers.values.size(),
              markers.values.begin());
  return markers;
}

}  // namespace vergence
