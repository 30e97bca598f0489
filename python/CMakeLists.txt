# The launcher finds the package by a path relative to itself.
file(RELATIVE_PATH PACKAGE_PARENT ${PROJECT_BINARY_DIR} ${CMAKE_CURRENT_SOURCE_DIR})
configure_file(rkdleg-plot.in ${PROJECT_BINARY_DIR}/rkdleg-plot @ONLY)

file(RELATIVE_PATH PACKAGE_PARENT ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_DATADIR}/rkdleg)
configure_file(rkdleg-plot.in installed/rkdleg-plot @ONLY)
install(PROGRAMS ${CMAKE_CURRENT_BINARY_DIR}/installed/rkdleg-plot TYPE BIN)
install(DIRECTORY rkdleg_plot DESTINATION ${CMAKE_INSTALL_DATADIR}/rkdleg FILES_MATCHING PATTERN *.py)

if(NOT RKDLEG_PYTHON_PACKAGE)
  return()
endif()

# pip names its own interpreter.
if(NOT SKBUILD)
  set(Python_EXECUTABLE ${RKDLEG_PYTHON})
endif()
find_package(Python 3.9 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 2.10 CONFIG REQUIRED)

# pybind11_add_module() would add link-time optimisation, and hide deal.II's inline variables from
# deal.II itself. The library's calls to its own functions go straight to them, as in the program.
Python_add_library(rkdleg_python MODULE WITH_SOABI module/module.cc module/session.cc)
set(package ${CMAKE_CURRENT_BINARY_DIR}/rkdleg)
set_target_properties(rkdleg_python PROPERTIES OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package}
  INSTALL_RPATH_USE_LINK_PATH ON UNITY_BUILD ON)
target_include_directories(rkdleg_python PRIVATE ${PROJECT_SOURCE_DIR}/source)
target_compile_options(rkdleg_python PRIVATE $<$<NOT:$<CONFIG:Debug>>:-O1>)
target_link_options(rkdleg_python PRIVATE -Wl,-Bsymbolic-functions)
rkdleg_link_busy_libraries_first(rkdleg_python)
target_link_libraries(rkdleg_python PRIVATE rkdleg::rkdleg rkdleg_warnings pybind11::headers)

rkdleg_packages_of(build RKDLEG_PACKAGES)
list(JOIN RKDLEG_PACKAGES " " RKDLEG_PACKAGES)
configure_file(_build.py.in ${package}/_build.py @ONLY)
install(TARGETS rkdleg_python DESTINATION rkdleg COMPONENT python EXCLUDE_FROM_ALL)
install(FILES ${package}/_build.py DESTINATION rkdleg COMPONENT python EXCLUDE_FROM_ALL)

# With these links, this folder of the build serves as PYTHONPATH.
file(GLOB files RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} CONFIGURE_DEPENDS rkdleg/*.py*  rkdleg/py.typed)
foreach(name rkdleg_plot ${files})
  file(REMOVE ${CMAKE_CURRENT_BINARY_DIR}/${name})
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/${name} ${CMAKE_CURRENT_BINARY_DIR}/${name} SYMBOLIC)
endforeach()
