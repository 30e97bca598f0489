cmake_minimum_required(VERSION 3.20)
project(new_flux CXX)

find_package(rkdleg 0.1 REQUIRED)
add_executable(new_flux new_flux.cc)
target_link_libraries(new_flux PRIVATE rkdleg::rkdleg)
