add_executable(operator_benchmark operator.cc)
target_include_directories(operator_benchmark PRIVATE ${PROJECT_SOURCE_DIR}/source)
target_link_libraries(operator_benchmark PRIVATE rkdleg::rkdleg rkdleg_warnings CLI11::CLI11)
set_target_properties(operator_benchmark PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
