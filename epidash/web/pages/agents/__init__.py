"""`/agents`: a moving crowd, its ensemble, and the way from its curves to a formula."""
