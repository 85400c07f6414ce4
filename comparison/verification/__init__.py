"""Is every change marked? Find where a redline, accepted or rejected, differs from the text that it should give."""
