"""Results to figures, HTML, PDF and XLSX. Computes no statistic."""
