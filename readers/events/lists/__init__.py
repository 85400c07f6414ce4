"""Read a table whose rows are the items of a list, such as a day's trades."""
