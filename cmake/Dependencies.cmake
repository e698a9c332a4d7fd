# Everything comes from the system; scripts/install-packages names Debian's packages.
find_package(Boost REQUIRED)  # Only headers: the distributions of Boost.Math.
find_package(BZip2 REQUIRED)
find_package(LibLZMA REQUIRED)
find_package(pugixml REQUIRED)
find_package(TIFF 4.5 REQUIRED)
find_package(CLI11 REQUIRED)
find_package(fmt REQUIRED)
find_package(glfw3 3.3 REQUIRED)
find_package(glm REQUIRED)
find_package(meshoptimizer REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(PkgConfig REQUIRED)
find_package(PNG REQUIRED)
find_package(TBB REQUIRED)
find_package(Threads REQUIRED)
find_package(X11 REQUIRED)
find_package(ZLIB REQUIRED)
pkg_check_modules(Assimp REQUIRED IMPORTED_TARGET assimp)
pkg_check_modules(Blosc REQUIRED IMPORTED_TARGET blosc)
pkg_check_modules(Zstd REQUIRED IMPORTED_TARGET libzstd)
pkg_check_modules(Lz4 REQUIRED IMPORTED_TARGET liblz4)
pkg_check_modules(Epoxy REQUIRED IMPORTED_TARGET epoxy)
pkg_check_modules(ImGui REQUIRED IMPORTED_TARGET imgui)
pkg_check_modules(OpenXR REQUIRED IMPORTED_TARGET openxr)

function(vergence_import_library target header folders libraries)
  find_path(${target}_INCLUDE_DIR ${header} PATH_SUFFIXES ${folders} REQUIRED)
  find_library(${target}_LIBRARY NAMES ${libraries} REQUIRED)
  add_library(${target} UNKNOWN IMPORTED)
  set_target_properties(${target} PROPERTIES
    IMPORTED_LOCATION "${${target}_LIBRARY}"
    INTERFACE_INCLUDE_DIRECTORIES "${${target}_INCLUDE_DIR}")
endfunction()

vergence_import_library(Nifti nifti2_io.h nifti nifti2)
# GDCM's package file complains about every optional tool that is not installed.
foreach(part Common DSED MSFF)
  vergence_import_library(gdcm${part} gdcmBitmap.h gdcm-3.0 gdcm${part})
endforeach()
# ITK's own package file would bring in HDF5 and DCMTK for the sake of a few libraries.
function(vergence_import_itk library header)
  set(versions 5.2 5.3 5.4)
  list(TRANSFORM versions PREPEND ITK- OUTPUT_VARIABLE folders)
  list(TRANSFORM versions PREPEND ${library}- OUTPUT_VARIABLE names)
  vergence_import_library(${library} ${header} "${folders}" "${names}")
endfunction()
vergence_import_itk(ITKNrrdIO NrrdIO.h)
add_library(vergence_itk INTERFACE)
foreach(part ITKOptimizersv4 ITKSmoothing ITKTransform ITKStatistics ITKSpatialObjects ITKCommon itkvnl_algo itkvnl itkv3p_netlib itksys)
  vergence_import_itk(${part} itkImage.h)
  target_link_libraries(vergence_itk INTERFACE ${part})
endforeach()

add_library(vergence_format_libraries INTERFACE)
target_link_libraries(vergence_format_libraries INTERFACE
  BZip2::BZip2 gdcmMSFF gdcmDSED gdcmCommon LibLZMA::LibLZMA Nifti ITKNrrdIO PkgConfig::Assimp
  PkgConfig::Blosc PkgConfig::Lz4 PkgConfig::Zstd PNG::PNG pugixml::pugixml TIFF::TIFF ZLIB::ZLIB
  nlohmann_json::nlohmann_json)

# Debian ships ImGui's backends as sources.
find_path(IMGUI_BACKENDS_DIR imgui_impl_glfw.cpp
  PATHS /usr/share/doc/libimgui-dev/examples/backends REQUIRED)
find_path(IMGUI_BACKEND_HEADERS_DIR imgui_impl_glfw.h
  HINTS ${ImGui_INCLUDE_DIRS} PATH_SUFFIXES backends REQUIRED)
add_library(imgui_backends STATIC
  "${IMGUI_BACKENDS_DIR}/imgui_impl_glfw.cpp" "${IMGUI_BACKENDS_DIR}/imgui_impl_opengl3.cpp")
target_include_directories(imgui_backends SYSTEM PUBLIC "${IMGUI_BACKEND_HEADERS_DIR}")
target_compile_definitions(imgui_backends PUBLIC GLFW_INCLUDE_NONE
  PRIVATE IMGUI_IMPL_OPENGL_LOADER_CUSTOM)
target_compile_options(imgui_backends PRIVATE -include epoxy/gl.h)
target_link_libraries(imgui_backends PUBLIC PkgConfig::ImGui PkgConfig::Epoxy glfw)

find_path(ROBOTO_DIR Roboto-Regular.ttf
  PATHS /usr/share/fonts/truetype/roboto/unhinted/RobotoTTF REQUIRED)
