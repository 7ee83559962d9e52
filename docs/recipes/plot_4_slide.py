"""
Put an experiment on a slide
============================

Draw every possible result of one experiment, with labels that are large enough to
project. ``figure.savefig("results.pdf")`` saves the picture.
"""

import matplotlib.pyplot as plt

import nx_lazyiter as nxl

G = nxl.essential_graph(nxl.asia_dag())
figure = nxl.draw_intervention_results(G, "smoke", font_size=16)
plt.show()
