"""Estimation for any `Task`: likelihoods, the search, intervals, profiles and bands."""
