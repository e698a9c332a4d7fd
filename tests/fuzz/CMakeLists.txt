# The readers once more, under AddressSanitizer and UBSan. With VERGENCE_FUZZ, which needs Clang,
# they are linked to libFuzzer; otherwise to a driver that CTest runs.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS
  "${PROJECT_SOURCE_DIR}/engine/core/*.cpp" "${PROJECT_SOURCE_DIR}/engine/data/*.cpp"
  "${PROJECT_SOURCE_DIR}/engine/io/*.cpp")
list(FILTER sources EXCLUDE REGEX "/(colour|dice|journal_linux|embedded|setting|view|dataset|raw|read_options|slice_folder|png|distances|isosurface|raster|regions|shells|section|fingerprint|user_folders_linux|video_linux|write_store)\\.cpp$")
add_library(checked_readers STATIC ${sources} parsers.cpp)
set(sanitize -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all)
target_include_directories(checked_readers PUBLIC "${PROJECT_SOURCE_DIR}")
target_compile_definitions(checked_readers PRIVATE _GLIBCXX_ASSERTIONS)
target_link_options(checked_readers PUBLIC ${sanitize})
target_link_libraries(checked_readers PRIVATE vergence_format_libraries fmt::fmt glm::glm TBB::tbb)
# Unoptimised and in a few large units, as this build's time counts for more than its speed.
set_target_properties(checked_readers PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 16)

if(VERGENCE_FUZZ)
  target_compile_options(checked_readers PRIVATE ${sanitize} -fsanitize=fuzzer-no-link -O1 -gline-tables-only -w)
  target_compile_definitions(checked_readers PRIVATE VERGENCE_FUZZ)
  add_executable(fuzz parser_fuzz.cpp)
  target_link_options(fuzz PRIVATE -fsanitize=fuzzer)
  target_link_libraries(fuzz PRIVATE checked_readers)
else()
  target_compile_options(checked_readers PRIVATE ${sanitize} -O0 -g1)
  add_executable(damage damage.cpp)
  target_link_libraries(damage PRIVATE checked_readers vergence_warnings)
endif()
