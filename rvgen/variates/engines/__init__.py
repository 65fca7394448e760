"""Sources of uniforms."""
