"""Tables in workbooks: a reader for each format, and what they share."""
