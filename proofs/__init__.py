"""Chen and Huang, "Linear-Quadratic Mean Field Control: The Hamiltonian Matrix and Invariant Subspace Method".

Each file restates the claims of one section or example. `lqmf verify` checks them in the order of their names.
"""
