# The Debian packages that tools/packages.txt lists for a job.
function(rkdleg_packages_of job result)
  file(STRINGS ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/../tools/packages.txt lines REGEX "^${job} ")
  list(TRANSFORM lines REPLACE "^[a-z]+ " "")
  set(${result} ${lines} PARENT_SCOPE)
endfunction()

# Whoever builds with pip may have no checkout, and so no tools/setup. This names all that is
# missing at once. It must come before project(), which needs the compiler.
function(rkdleg_require_debian_packages)
  find_program(RKDLEG_DPKG_QUERY dpkg-query)
  if(NOT RKDLEG_DPKG_QUERY OR DEAL_II_DIR OR DEFINED ENV{DEAL_II_DIR})
    return()
  endif()
  rkdleg_packages_of(build packages)
  set(missing "")
  foreach(package ${packages})
    execute_process(COMMAND ${RKDLEG_DPKG_QUERY} -W "-f=\${db:Status-Status}" ${package}
      OUTPUT_VARIABLE status ERROR_QUIET)
    if(NOT status STREQUAL "installed")
      string(APPEND missing " ${package}")
    endif()
  endforeach()
  if(missing)
    message(FATAL_ERROR "rkdleg needs some of the system's packages. Install them with:\n"
      "  sudo apt install --no-install-recommends${missing}\n"
      "In a checkout, \"tools/setup pip\" does that. For a deal.II of your own, set DEAL_II_DIR.")
  endif()
endfunction()
