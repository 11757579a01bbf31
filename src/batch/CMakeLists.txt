target_sources(glint_library PRIVATE
  batch.cpp bytes.cpp checkpoint.cpp collection.cpp fingerprint.cpp lookahead.cpp memory_guard.cpp output_guard.cpp
  plan.cpp refinement.cpp scene_files.cpp shard.cpp shoot.cpp shot_loader.cpp shot_progress.cpp statistics.cpp variations.cpp watch.cpp
  hints/dark_picture.cpp hints/empty_picture.cpp hints/hints.cpp hints/look_around.cpp)
