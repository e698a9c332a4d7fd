include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

# Shared, with one class exported, so that its users need none of the engine's dependencies to build.
add_library(vergence_library SHARED studio.cpp)
target_link_libraries(vergence_library PRIVATE vergence_engine vergence_device vergence_warnings)
target_include_directories(vergence_library INTERFACE "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>")
target_compile_features(vergence_library INTERFACE cxx_std_17)
target_link_options(vergence_library PRIVATE LINKER:--exclude-libs,ALL LINKER:--no-undefined)
set_target_properties(vergence_library PROPERTIES
  OUTPUT_NAME vergence EXPORT_NAME engine VERSION ${PROJECT_VERSION} SOVERSION 0)

# The program writes both from its own options, so they cannot fall behind.
foreach(format man bash)
  add_custom_command(OUTPUT help.${format} COMMAND vergence help --format ${format} > help.${format}
    DEPENDS vergence)
endforeach()
add_custom_command(OUTPUT vergence.1.gz COMMAND gzip -9n < help.man > vergence.1.gz DEPENDS help.man)
add_custom_target(vergence_help ALL DEPENDS vergence.1.gz help.bash)

set(config "${CMAKE_INSTALL_LIBDIR}/cmake/Vergence")
write_basic_package_version_file(VergenceConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(TARGETS vergence)
install(TARGETS vergence_library EXPORT Vergence)
install(EXPORT Vergence NAMESPACE Vergence:: FILE VergenceConfig.cmake DESTINATION "${config}")
install(FILES "${CMAKE_CURRENT_BINARY_DIR}/VergenceConfigVersion.cmake" DESTINATION "${config}")
install(DIRECTORY include/ TYPE INCLUDE)
install(FILES vergence.desktop DESTINATION "${CMAKE_INSTALL_DATADIR}/applications")
install(FILES vergence.svg DESTINATION "${CMAKE_INSTALL_DATADIR}/icons/hicolor/scalable/apps")
install(FILES "${CMAKE_CURRENT_BINARY_DIR}/vergence.1.gz" DESTINATION "${CMAKE_INSTALL_MANDIR}/man1")
install(FILES "${CMAKE_CURRENT_BINARY_DIR}/help.bash"
  DESTINATION "${CMAKE_INSTALL_DATADIR}/bash-completion/completions" RENAME vergence)
set(manual "${CMAKE_INSTALL_DATADIR}/doc/vergence")
install(FILES ../README.md DESTINATION "${manual}")
install(DIRECTORY ../docs example DESTINATION "${manual}")

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME vergence)
set(CPACK_PACKAGE_CONTACT "The Vergence project")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "medical scans in stereo, in a headset or at a desk")
set(CPACK_PACKAGE_DESCRIPTION
  "Shows volumes, lumens and vessel trees, and runs studies of depth perception.\nResearch software; not a medical device.")
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
# These are loaded at run time, so no link names them.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "libegl1, libgl1, libopengl0")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "fonts-droid-fallback")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "ffmpeg")
include(CPack)
