"""The example workspace: six invented stations."""
