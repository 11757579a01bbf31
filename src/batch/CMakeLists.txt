target_sources(glint_library PRIVATE
  batch.cpp bytes.cpp checkpoint.cpp fingerprint.cpp passes.cpp plan.cpp revision_tag.cpp scene_files.cpp shard.cpp
  shoot.cpp shot_loader.cpp shot_progress.cpp statistics.cpp watch.cpp)
