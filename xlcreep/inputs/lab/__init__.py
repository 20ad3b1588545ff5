"""A laboratory's files and tables of oedometer tests."""
