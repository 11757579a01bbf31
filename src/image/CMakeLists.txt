find_package(JPEG REQUIRED)
find_package(PNG REQUIRED)
find_package(ZLIB REQUIRED)
pkg_check_modules(DEFLATE REQUIRED IMPORTED_TARGET GLOBAL libdeflate)
# Not find_package: Debian's CMake files for Imath complain of Python bindings that are not installed.
pkg_check_modules(OPENEXR REQUIRED IMPORTED_TARGET GLOBAL OpenEXR>=3.1)
find_path(STB_INCLUDE_DIR stb/stb_image.h REQUIRED)

target_sources(glint_library PRIVATE
  apng_reader.cpp bitmap.cpp bmp_runs.cpp display.cpp exr.cpp exr_channels.cpp exr_writer.cpp frame_stack.cpp image.cpp
  image_formats.cpp jpeg.cpp lettering.cpp levels.cpp netpbm.cpp planes.cpp png_reader.cpp png_writer.cpp radiance.cpp
  rearranging.cpp sheet.cpp stamp.cpp stb_formats.cpp stb_writers.cpp tone_curves.cpp zlib_stream.cpp
  image_tags.cpp texture_image.cpp
  ktx/container.cpp ktx/etc1s.cpp ktx/huffman.cpp ktx/ktx2.cpp ktx/supercompression.cpp ktx/uastc.cpp)
target_include_directories(glint_library SYSTEM PRIVATE ${STB_INCLUDE_DIR})
target_link_libraries(glint_library PRIVATE JPEG::JPEG PNG::PNG ZLIB::ZLIB PkgConfig::DEFLATE PkgConfig::OPENEXR)

glint_optional_library(WEBP libwebpdemux "Read WebP images and animations")
if(GLINT_HAS_WEBP)
  target_sources(glint_library PRIVATE webp.cpp webp_frames.cpp)
endif()
glint_optional_library(WEBPMUX libwebpmux "Write WebP images and animations")
if(GLINT_HAS_WEBPMUX)
  target_sources(glint_library PRIVATE webp_writer.cpp)
endif()
glint_optional_library(GIF libgif "Write and compare GIF images and animations")
if(GLINT_HAS_GIF)
  target_sources(glint_library PRIVATE gif_frames.cpp gif_writer.cpp palette.cpp)
endif()
glint_optional_library(TIFF libtiff-4 "Read TIFF images" LATE)
if(GLINT_HAS_TIFF)
  target_sources(glint_library PRIVATE tiff.cpp tiff_file.cpp)
endif()
glint_optional_library(AVIF libavif>=0.11 "Read AVIF images" LATE)
if(GLINT_HAS_AVIF)
  target_sources(glint_library PRIVATE avif.cpp)
endif()
glint_optional_library(LCMS lcms2 "Obey the colour profiles of textures" LATE)
if(GLINT_HAS_LCMS)
  target_sources(glint_library PRIVATE color_profile.cpp)
endif()
glint_optional_library(ZSTD libzstd "Read KTX2 images that Zstandard has compressed" LATE)

# GCC vectorises loops of unknown length only from -O3 on. With the options of src/compare, they share a batch.
set_source_files_properties(display.cpp png_writer.cpp TARGET_DIRECTORY glint_library
  PROPERTIES COMPILE_OPTIONS "$<$<CONFIG:Release>:-O3>;-fno-trapping-math")

find_file(GLINT_FONT DejaVuSans.ttf PATHS /usr/share/fonts PATH_SUFFIXES truetype/dejavu dejavu-sans-fonts TTF dejavu
          DOC "The font of labels, which is built in" NO_CMAKE_FIND_ROOT_PATH REQUIRED)
file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/generated/image/font_file.hpp CONTENT "#define GLINT_FONT_FILE \"${GLINT_FONT}\"\n")
