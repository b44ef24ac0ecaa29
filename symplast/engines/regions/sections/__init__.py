"""What a cross-section does under bending and axial force, from its shape and its law."""
