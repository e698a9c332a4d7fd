# Most of the compiler's time goes into the same few headers, so each folder of a target is compiled
# as one unit. Names in anonymous namespaces must differ; see LintUnits.cmake.
function(vergence_compile_by_folder target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${VERGENCE_UNITY} UNITY_BUILD_MODE GROUP)
  get_target_property(sources ${target} SOURCES)
  list(FILTER sources EXCLUDE REGEX "_(egl|glx)\\.cpp$")  # Their headers define macros that clash.
  foreach(source IN LISTS sources)
    cmake_path(ABSOLUTE_PATH source)
    cmake_path(GET source PARENT_PATH folder)
    cmake_path(RELATIVE_PATH folder)
    string(MAKE_C_IDENTIFIER "${folder}" group)
    set_property(SOURCE "${source}" PROPERTY UNITY_GROUP ${group})
  endforeach()
endfunction()
