"""Paints the larger maps of `assets/textures/`, from published figures and from noise."""
