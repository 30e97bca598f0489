# Sorts the library's sources into units. Files that are compiled together share what they
# instantiate of deal.II, which halves the time of a first build.

# Adds a unit for each precision that includes these files. base/pack.h tells why.
function(rkdleg_add_in_both_precisions name)
  list(TRANSFORM ARGN REPLACE "(.+)" "#include \"\\1\"\n" OUTPUT_VARIABLE lines)
  string(JOIN "" text ${lines})
  set(double ${CMAKE_CURRENT_BINARY_DIR}/${name}_double.cc)
  set(single ${CMAKE_CURRENT_BINARY_DIR}/${name}_single.cc)
  file(CONFIGURE OUTPUT ${double} CONTENT "${text}" @ONLY)
  file(CONFIGURE OUTPUT ${single} CONTENT "#define RKDLEG_SINGLE\n${text}" @ONLY)
  target_sources(rkdleg_library PRIVATE ${double} ${single})
  set_source_files_properties(${double} ${single} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
endfunction()

file(GLOB sweep CONFIGURE_DEPENDS loop/*.cc)
file(GLOB terms CONFIGURE_DEPENDS loop/term_kernels/*.cc)
file(GLOB rest CONFIGURE_DEPENDS */*.cc */*/*.cc)
list(REMOVE_ITEM rest ${sweep} ${terms})
list(FILTER rest EXCLUDE REGEX "matrix_free_instantiations.cc$")

foreach(degree RANGE 1 ${RKDLEG_MAX_DEGREE})
  configure_file(loop/kernels/kernels_of_degree.cc.in kernels_${degree}.h)
  rkdleg_add_in_both_precisions(kernels_${degree} kernels_${degree}.h)
endforeach()
rkdleg_add_in_both_precisions(sweep ${sweep})
rkdleg_add_in_both_precisions(terms ${terms})

# The other files have a unit for each folder, unless the user has asked for larger ones.
target_sources(rkdleg_library PRIVATE ${rest})
if(NOT CMAKE_UNITY_BUILD)
  set_target_properties(rkdleg_library PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  foreach(file ${rest})
    cmake_path(GET file PARENT_PATH folder)
    cmake_path(GET folder FILENAME folder)
    set_source_files_properties(${file} PROPERTIES UNITY_GROUP ${folder})
  endforeach()
endif()
