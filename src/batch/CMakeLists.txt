target_sources(glint_library PRIVATE scene_files.cpp shard.cpp)
