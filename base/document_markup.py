"""The markup that the readers and the writers of Word and Markdown files must agree on."""

W = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"
"""Word's XML namespace, as lxml writes it before a name. Word files give it the prefix `w`."""

MARKDOWN_TEXT_BEGINS = "<!-- inforce: text -->"
"""The line between the front matter and the rule's text, in a Markdown file that inforce writes."""
