# All but main(), so that tests can link it.
file(GLOB sources CONFIGURE_DEPENDS */*.cpp)
add_library(vergence_app STATIC ${sources})
vergence_compile_by_folder(vergence_app)
target_link_libraries(vergence_app
  PUBLIC vergence_engine fmt::fmt
  PRIVATE vergence_warnings imgui_backends nlohmann_json::nlohmann_json PkgConfig::OpenXR X11::X11
          ${CMAKE_DL_LIBS})
vergence_embed(vergence_app fontFiles
  "regular=${ROBOTO_DIR}/Roboto-Regular.ttf" "medium=${ROBOTO_DIR}/Roboto-Medium.ttf")

add_library(vergence_main OBJECT help_formats.cpp main.cpp study_arguments.cpp)
vergence_compile_by_folder(vergence_main)
target_link_libraries(vergence_main PUBLIC vergence_app PRIVATE vergence_warnings CLI11::CLI11)

add_executable(vergence)
target_link_libraries(vergence PRIVATE vergence_main vergence_device)

# All heavy work is the engine's, so here the compiler's time counts for more than the code's speed.
foreach(target vergence_app vergence_main)
  target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-O1>)
endforeach()
