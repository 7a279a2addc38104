"""From the files that people bring to surfaces, meshes and numbers."""
