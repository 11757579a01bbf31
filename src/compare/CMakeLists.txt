target_sources(glint_library PRIVATE
  comparison.cpp file_comparison.cpp flip.cpp image_pair.cpp likely_cause.cpp noise.cpp noise_cells.cpp pictures.cpp ssim.cpp stored_light.cpp windows.cpp)

# Lets GCC vectorise the loops over pixels, selections included. Neither option changes a value.
set_source_files_properties(flip.cpp image_pair.cpp ssim.cpp windows.cpp TARGET_DIRECTORY glint_library
  PROPERTIES COMPILE_OPTIONS "$<$<CONFIG:Release>:-O3>;-fno-trapping-math")
