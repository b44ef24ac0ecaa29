"""The displacements and forces that an output may name."""

import sympy
from sympy.core.symbol import Str


class Response(sympy.Expr):
    """A displacement, reaction or member force, as a term of a SymPy expression."""

    is_commutative = True

    def __new__(cls, *names: str | Str) -> "Response":
        response: Response = super().__new__(cls, *(Str(str(name)) for name in names))
        return response

    @property
    def kind(self) -> str:
        """One of ux, uy, rz, Rx, Ry, N and M."""
        return str(self.args[0])

    @property
    def place(self) -> tuple[str, ...]:
        """The node, the member, or the member and the node."""
        return tuple(str(name) for name in self.args[1:])

    def _sympystr(self, printer: object) -> str:
        return f"{self.kind}({', '.join(self.place)})"


def ux(node: str) -> sympy.Expr:
    """Displacement of a node to the right."""
    return Response("ux", node)


def uy(node: str) -> sympy.Expr:
    """Displacement of a node upwards."""
    return Response("uy", node)


def rz(node: str) -> sympy.Expr:
    """Anticlockwise rotation of a node."""
    return Response("rz", node)


def Rx(node: str) -> sympy.Expr:
    """Force of a support on the structure, to the right."""
    return Response("Rx", node)


def Ry(node: str) -> sympy.Expr:
    """Force of a support on the structure, upwards."""
    return Response("Ry", node)


def N(member: str) -> sympy.Expr:
    """Axial force at mid-length, positive in tension."""
    return Response("N", member)


def M(member: str, node: str) -> sympy.Expr:
    """End moment, positive when it stretches the right-hand side seen from the first node."""
    return Response("M", member, node)
