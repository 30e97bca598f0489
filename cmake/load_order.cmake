# deal.II brings some two hundred shared libraries. At each start, the loader looks up 340,000 of
# their symbols, library by library in the order of linking. Naming first those that define the most
# saves a fifth of the time before main().

# Call it before the program is linked to anything else.
function(rkdleg_link_busy_libraries_first program)
  get_target_property(libraries rkdleg_library LINK_LIBRARIES)
  list(FILTER libraries INCLUDE REGEX "libdeal.[iI][iI][.g]*\\.so|^dealii::")
  if(NOT libraries OR CMAKE_CROSSCOMPILING)
    return()
  endif()
  list(GET libraries 0 deal_ii)
  if(TARGET ${deal_ii})
    get_target_property(deal_ii ${deal_ii} LOCATION)
  endif()

  execute_process(COMMAND ldd ${deal_ii} OUTPUT_VARIABLE listing ERROR_QUIET)
  set(busy)
  foreach(name gmsh openblas trilinos_teuchosparameterlist TK alglib)
    string(REGEX MATCHALL "/[^ \n]*/lib${name}[^ /\n]*" paths "${listing}")
    list(APPEND busy ${paths})
  endforeach()
  target_link_libraries(${program} PRIVATE
    -Wl,--push-state,--no-as-needed ${deal_ii} ${busy} -Wl,--pop-state)
endfunction()
