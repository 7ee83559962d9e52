"""
Plan with prior knowledge
=========================

Read a CPDAG in the text format of the program DAGitty, add an arrow that is already
known, and plan one experiment. The picture shows the probability that the plan orients
each edge. To read a file instead of a string, use `~nx_lazyiter.read_graph`.
"""

import matplotlib.pyplot as plt

import nx_lazyiter as nxl

text = """pdag {
    PKA -- {PKC Raf Mek Erk Akt}
    PKC -- {Raf Mek}
    Raf -- Mek -- Erk -- Akt
}"""
G = nxl.add_knowledge(nxl.parse_graph(text), required=[("Raf", "Mek")])
plan = nxl.passive_design(G, budget=1, tie_break="average")
explanation = nxl.explain_design(G, plan)
print(explanation)

nxl.draw(G, explanation=explanation)
plt.show()
