"""Closed forms, and provers for scalar and matrix identities."""
