"""How far the ground settles, and when: at a point, and across a section."""
