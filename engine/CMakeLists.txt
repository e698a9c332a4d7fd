file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(vergence_engine STATIC ${sources})
vergence_compile_by_folder(vergence_engine)
target_include_directories(vergence_engine PUBLIC "${PROJECT_SOURCE_DIR}")
target_link_libraries(vergence_engine
  PUBLIC vergence_kernels glm::glm PkgConfig::Epoxy Threads::Threads
  PRIVATE vergence_warnings vergence_format_libraries vergence_itk fmt::fmt meshoptimizer::meshoptimizer
          Boost::boost nlohmann_json::nlohmann_json TBB::tbb)
target_compile_definitions(vergence_engine PUBLIC VERGENCE_VERSION="${PROJECT_VERSION}")

# A cached lumen is used only by the code that made it, so nobody has to remember to raise a number.
file(GLOB_RECURSE method CONFIGURE_DEPENDS data/* lumen/*)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${method})
set(digest "")
foreach(file IN LISTS method)
  file(SHA1 "${file}" one)
  string(SHA1 digest "${digest}${one}")
endforeach()
set_property(SOURCE lumen/cache.cpp PROPERTY COMPILE_DEFINITIONS LUMEN_METHOD="${digest}")

file(GLOB_RECURSE embedded CONFIGURE_DEPENDS RELATIVE "${PROJECT_SOURCE_DIR}"
  "${PROJECT_SOURCE_DIR}/shaders/*" "${PROJECT_SOURCE_DIR}/assets/*")
list(TRANSFORM embedded REPLACE ".+" "\\0=${PROJECT_SOURCE_DIR}/\\0")
vergence_embed(vergence_engine engineFiles ${embedded})
