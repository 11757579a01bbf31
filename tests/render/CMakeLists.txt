glint_add_tests(render plain_tracer.cpp plain_tracer_test.cpp rendering.cpp
                beams_test.cpp
                bvh_test.cpp
                camera_test.cpp
                caustics_test.cpp
                daylight_test.cpp
                curves_test.cpp
                denoise_test.cpp
                depth_test.cpp
                facets_test.cpp
                film_test.cpp
                formula_test.cpp
                frosted_glass_test.cpp
                fur_test.cpp
                glass_alpha_test.cpp
                glass_test.cpp
                glide_test.cpp
                holes_test.cpp
                layers_test.cpp
                light_patterns_test.cpp
                lights_test.cpp
                literal_models_test.cpp
                material_choice_test.cpp
                media_test.cpp
                meeting_test.cpp
                mixes_test.cpp
                particles_test.cpp
                path_test.cpp
                photon_map_test.cpp
                reflection_test.cpp
                robustness_test.cpp
                rooms_test.cpp
                shutter_test.cpp
                solids_test.cpp
                stop_test.cpp
                textures_test.cpp
                torus_test.cpp
                volumes_test.cpp
                APART background_test.cpp identical_test.cpp regrouping_test.cpp)
target_compile_definitions(test_render PRIVATE GLINT_SCENES="${PROJECT_SOURCE_DIR}/scenes")

# The tests in kernels/ call the scalar kernels. identical_test.cpp extends their findings to the others.
if(TARGET glint_kernels_SCALAR)
  target_sources(test_render PRIVATE kernels/fibre_test.cpp kernels/frosted_test.cpp kernels/lane_math_test.cpp kernels/parts_test.cpp kernels/samplers_test.cpp)
  target_compile_definitions(
    test_render PRIVATE $<TARGET_PROPERTY:glint_kernels_SCALAR,INTERFACE_COMPILE_DEFINITIONS>)
  target_include_directories(
    test_render PRIVATE $<TARGET_PROPERTY:glint_kernels_SCALAR,INTERFACE_INCLUDE_DIRECTORIES>)
endif()
