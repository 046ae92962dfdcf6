"""What params.yaml holds, checked by pydantic."""
