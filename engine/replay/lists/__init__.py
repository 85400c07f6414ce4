"""Fill the lists of a table's events: from other tables, and from the other rows of each one's group."""
