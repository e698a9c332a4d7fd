# clang-tidy spends most of its time in system headers, so it is given a few large units that include
# the sources. Names in anonymous namespaces must therefore differ within each. The static analyser
# follows such includes only from a file named "UnifiedSource...".
file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE "${PROJECT_SOURCE_DIR}"
  app/*.cpp engine/*.cpp kernels/*.cpp package/*.cpp tests/*.cpp)
set(units "")
foreach(source IN LISTS sources)
  if(source MATCHES "_(egl|glx)\\.cpp$|^tests/.*(probe|itk_reader|itk_filter)\\.cpp$")
    set(unit "${source}")  # Its headers define macros, or it defines functions, that would clash.
  elseif(source MATCHES "^tests/(fuzz|xr)/|^engine/volume/itk/")
    cmake_path(GET source PARENT_PATH unit)
  elseif(source MATCHES "^engine/(core|data|io)/")
    set(unit engine_data)
  elseif(source MATCHES "^(app|engine)/study/")
    set(unit study)
  else()
    string(REGEX MATCH "^[a-z]+" unit "${source}")
  endif()
  string(MAKE_C_IDENTIFIER "${unit}" unit)
  list(APPEND units ${unit})
  string(APPEND text_${unit} "#include \"${source}\"  // NOLINT(bugprone-suspicious-include)\n")
endforeach()
list(REMOVE_DUPLICATES units)

set(files "")
foreach(unit IN LISTS units)
  list(APPEND files "${PROJECT_BINARY_DIR}/lint/UnifiedSource_${unit}.cpp")
  file(CONFIGURE OUTPUT "${PROJECT_BINARY_DIR}/lint/UnifiedSource_${unit}.cpp" CONTENT "${text_${unit}}")
endforeach()
list(JOIN files "\n" listing)
file(WRITE "${PROJECT_BINARY_DIR}/lint/units.txt" "${listing}\n")

# Never built: it only puts the units, with every include path, into compile_commands.json.
add_library(lint_units OBJECT EXCLUDE_FROM_ALL ${files})
foreach(target vergence_engine vergence_app vergence_main vergence_tests)
  target_include_directories(lint_units SYSTEM PRIVATE
    "$<FILTER:$<TARGET_PROPERTY:${target},INCLUDE_DIRECTORIES>,INCLUDE,^/usr/(include|lib)>")
  target_compile_definitions(lint_units PRIVATE "$<TARGET_PROPERTY:${target},COMPILE_DEFINITIONS>")
endforeach()
target_include_directories(lint_units PRIVATE "${PROJECT_SOURCE_DIR}" package/include)
target_link_libraries(lint_units PRIVATE vergence_warnings)
