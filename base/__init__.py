"""What every layer needs: text in two languages, diagnostics, decoding, whole-or-nothing writes and caches."""
