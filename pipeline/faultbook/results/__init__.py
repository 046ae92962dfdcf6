"""What results.json holds, as frozen structs."""
