"""Design questions: movement in service, the treatment that limits it, and its range."""
