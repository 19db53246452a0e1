"""The claims of Chen and Huang's paper on linear-quadratic mean field control (IEEE CDC 2018).

Each file restates those of one section or example. `lqmf verify` checks the files in the order of their
names, which is that of the paper.
"""
