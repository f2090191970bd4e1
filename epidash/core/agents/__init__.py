"""A crowd of people who walk about in the unit square and infect their neighbours."""
