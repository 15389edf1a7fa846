cmake_minimum_required(VERSION 3.26)
project(graphkin LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)

set(GRAPHKIN_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module ${SKBUILD_SABI_COMPONENT})
find_package(nanobind CONFIG REQUIRED)
find_package(Threads REQUIRED)

add_library(options INTERFACE)
target_include_directories(options INTERFACE cpp)
target_link_libraries(options INTERFACE Threads::Threads)
if(NOT MSVC)
  # No fused multiply-add: every instruction set must round alike, to give the same results.
  target_compile_options(options INTERFACE -Wall -Wextra -Wno-psabi -ffp-contract=off)
endif()
if(GRAPHKIN_SANITIZE)
  target_compile_options(options INTERFACE
    -fsanitize=${GRAPHKIN_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer -O1 -g1)
  # Indices that stay inside an object escape the address sanitizer, but not these checks.
  target_compile_definitions(options INTERFACE _GLIBCXX_ASSERTIONS)
  target_link_options(options INTERFACE -fsanitize=${GRAPHKIN_SANITIZE})
endif()

set(instruction_sets PORTABLE)
if(NOT MSVC AND CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64" AND NOT CMAKE_OSX_ARCHITECTURES MATCHES "arm64")
  list(APPEND instruction_sets AVX2 AVX512)
  target_compile_definitions(options INTERFACE GRAPHKIN_X86)
endif()

file(GLOB_RECURSE sources CONFIGURE_DEPENDS cpp/*.cpp)
list(FILTER sources EXCLUDE REGEX "/cpp/bindings/")
set(vector_sources ${sources})
list(FILTER vector_sources INCLUDE REGEX "_simd\\.cpp$")
list(FILTER sources EXCLUDE REGEX "_simd\\.cpp$")

add_library(kernels STATIC ${sources})
target_link_libraries(kernels PUBLIC options)
# Parsing these is half of the time that a small source takes.
target_precompile_headers(kernels PRIVATE
  <algorithm> <atomic> <chrono> <cmath> <functional> <memory> <numeric> <span> <thread> <vector>)

# Each *_simd.cpp is compiled once per instruction set; cpp/runtime/isa.hpp chooses at run time.
if(vector_sources)
  foreach(isa IN LISTS instruction_sets)
    add_library(kernels_${isa} OBJECT ${vector_sources})
    target_compile_definitions(kernels_${isa} PRIVATE GRAPHKIN_ISA_${isa})
    target_link_libraries(kernels_${isa} PRIVATE options)
    target_sources(kernels PRIVATE $<TARGET_OBJECTS:kernels_${isa}>)
  endforeach()
endif()

# cpp/bindings/NAME.cpp becomes the module graphkin._kernels.NAME.
file(GLOB bindings CONFIGURE_DEPENDS cpp/bindings/*.cpp)
foreach(binding IN LISTS bindings)
  get_filename_component(name ${binding} NAME_WE)
  nanobind_add_module(${name} STABLE_ABI NOMINSIZE NB_SUPPRESS_WARNINGS NB_DOMAIN graphkin ${binding})
  target_link_libraries(${name} PRIVATE kernels)
  install(TARGETS ${name} LIBRARY DESTINATION graphkin/_kernels)
endforeach()
