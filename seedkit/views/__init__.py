"""Ways to look at data: a file's bytes explained, and plots as SVG."""
