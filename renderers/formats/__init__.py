"""The formats that every report is set in: Word, PDF, HTML, Markdown and plain text, and the layout of a page."""
