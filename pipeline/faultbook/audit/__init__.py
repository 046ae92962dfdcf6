"""Provenance, sealing, verifying and comparing."""
