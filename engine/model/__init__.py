"""What the passes work on: values, types, citations, versions and checked programs."""
