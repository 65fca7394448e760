"""Numerical tools: quadrature, roots, special functions and meshes."""
