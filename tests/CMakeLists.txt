find_package(GTest REQUIRED)

# One unit for each folder, since each file would spend most of its time on deal.II's headers.
foreach(kind unit library)
  file(GLOB sources CONFIGURE_DEPENDS ${kind}/*.cc)
  add_executable(${kind}_tests main.cc ${sources})
  set_target_properties(${kind}_tests PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  target_compile_definitions(${kind}_tests PRIVATE TEST_DATA="${CMAKE_CURRENT_SOURCE_DIR}/data")
  target_compile_options(${kind}_tests PRIVATE $<$<NOT:$<CONFIG:Debug>>:-O1>)
  target_link_libraries(${kind}_tests PRIVATE rkdleg::rkdleg rkdleg_warnings GTest::gtest)
endforeach()

# The library's tests see only the public headers. program/test_library.py runs them.
target_include_directories(unit_tests PRIVATE ${PROJECT_SOURCE_DIR}/source)
target_link_libraries(unit_tests PRIVATE nlohmann_json::nlohmann_json)
add_test(NAME unit COMMAND unit_tests)

add_executable(extended_program extended_program.cc)
target_link_libraries(extended_program PRIVATE rkdleg::rkdleg rkdleg_warnings)

# The tests preload these into the program.
foreach(module faulty_file_system fork_server)
  add_library(${module} MODULE ${module}.cc)
  target_link_libraries(${module} PRIVATE rkdleg_warnings ${CMAKE_DL_LIBS})
endforeach()
add_executable(fork_client fork_client.cc)
target_link_libraries(fork_client PRIVATE rkdleg_warnings)
add_dependencies(fork_client fork_server)

file(GLOB scripts CONFIGURE_DEPENDS program/test_*.py)
if(NOT RKDLEG_PYTHON_PACKAGE)
  list(FILTER scripts EXCLUDE REGEX "/test_(python_[a-z]*|turbulence).py$")
endif()
foreach(script ${scripts})
  get_filename_component(name ${script} NAME_WE)
  string(REPLACE test_ "" name ${name})
  add_test(NAME ${name} COMMAND ${RKDLEG_PYTHON} -B -m pytest -q -p no:cacheprovider ${script})
  set_tests_properties(${name} PROPERTIES TIMEOUT 1500 ENVIRONMENT "RKDLEG_BUILD=${PROJECT_BINARY_DIR}")
endforeach()

# The longest start first, so that no core is left idle at the end.
set_tests_properties(examples package reference_values paper library tutorial PROPERTIES COST 1000)

# These need no degree above 2, and tools/test_debug runs them.
set_tests_properties(unit library every_part PROPERTIES LABELS quick)
add_custom_target(quick_tests)
add_dependencies(quick_tests rkdleg unit_tests library_tests fork_client)
