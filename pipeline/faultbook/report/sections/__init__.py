"""The parts of the report, each from results to blocks of the document model."""
