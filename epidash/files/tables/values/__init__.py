"""Which column holds the counts, how its rows are added up, and what kind of counts they are."""
