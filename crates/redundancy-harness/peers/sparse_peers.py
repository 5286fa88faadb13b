"""SelInv and CHOLMOD as rivals of the sparse engine, both on METIS's order.

Each imports its package when it is used, so that the other peers run without it.
"""

from typing import Any

import numpy as np
from dense_peers import Array
from scipy import sparse


def selected_diagonal(a: Any, c: Array) -> Array:
    """diag K⁻¹ alone, which is less than diag R needs."""
    import pymetis
    import selinv

    stiffness = (a.T @ sparse.diags_array(c) @ a).tocsc()
    graph = (stiffness - sparse.diags_array(stiffness.diagonal())).tocsr()
    graph.eliminate_zeros()
    order, _ = pymetis.nested_dissection(pymetis.CSRAdjacency(graph.indptr, graph.indices))
    return np.asarray(selinv.selinv(sparse.tril(stiffness, format="csc"), np.array(order)))


class Cholmod:
    """The least that an edit takes: one solve, and one update of the factor in place.

    diag R would follow from the solve and one more product with A, which is left out.
    """

    def __init__(self, a: Any, c: Array) -> None:
        from sksparse.cholmod import cholesky

        stiffness = sparse.csc_matrix(a.T @ sparse.diags_array(c) @ a)
        self.factor = cholesky(stiffness, ordering_method="metis")

    def toggle(self, column: Any, subtract: bool) -> None:
        self.factor(column.toarray().ravel())
        self.factor.update_inplace(column, subtract=subtract)
