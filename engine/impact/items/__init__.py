"""The numbered items of a report: the differences gathered by cause, each with its edits, its range and its date."""
