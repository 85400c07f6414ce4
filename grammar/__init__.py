"""The .rules language: its grammar and syntax tree, the parser, and the editing of its files."""
