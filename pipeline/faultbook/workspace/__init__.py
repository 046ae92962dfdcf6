"""Making, running and replaying a workspace."""
