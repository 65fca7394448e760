"""What every layer shares: errors, blocks, models and the protocol of a source of uniforms."""
