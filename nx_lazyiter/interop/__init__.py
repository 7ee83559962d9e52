"""Other tools' matrices and files, and the networkx backend."""
