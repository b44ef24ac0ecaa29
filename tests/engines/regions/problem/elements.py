"""A tube or a sphere by finite elements and return mapping. It shares nothing with the engine."""

import numpy as np
from scipy.linalg import solve_banded


class Wall:
    """Linear elements over the radius, each with one stress point. A tube is in plane strain."""

    def __init__(self, spherical, a, b, E, nu, sigma_y, H=0.0, count=800):
        nodes = np.geomspace(a, b, count + 1)
        self.r, width = (nodes[1:] + nodes[:-1]) / 2, np.diff(nodes)
        self.area, self.weight = a ** (1 + spherical), self.r ** (1 + spherical) * width
        hoop = np.stack([0.5 / self.r] * 2, axis=1)
        self.B = np.stack([np.stack([-1 / width, 1 / width], 1), hoop, hoop * spherical], 1)
        self.C = E / (1 + nu) * (np.eye(3) + nu / (1 - 2 * nu))
        self.normal = np.array([-1, 0.5, 0.5] if spherical else [-1, 1, 0])
        self.sigma_y, self.H, self.p = sigma_y, H, 0.0
        self.u, self.flow, self.spent = np.zeros(count + 1), np.zeros(count), np.zeros(count)

    def go(self, target, steps=12):
        for p in np.linspace(self.p, target, steps + 1)[1:]:
            self._step(p)
        self.p = target
        return self

    def _step(self, p):
        pull = self.C @ self.normal
        modulus = self.normal @ pull + self.H
        for iteration in range(60):
            strain = np.einsum("eij,ej->ei", self.B, np.stack([self.u[:-1], self.u[1:]], 1))
            trial = (strain - self.flow[:, None] * self.normal) @ self.C
            shear = trial @ self.normal
            slip = np.maximum(np.abs(shear) - self.sigma_y - self.H * self.spent, 0) / modulus
            self.stress = trial - (slip * np.sign(shear))[:, None] * pull
            forces = np.einsum("eij,ei,e->ej", self.B, self.stress, self.weight)
            residual = np.r_[forces[:, 0], 0] + np.r_[0, forces[:, 1]]
            residual[0] -= p * self.area
            if np.abs(residual).max() < 1e-9 * self.sigma_y * self.area:
                self.flow, self.spent = self.flow + slip * np.sign(shear), self.spent + slip
                return
            flowing = (slip > 0) & (iteration > 0)
            tangent = self.C - flowing[:, None, None] * np.outer(pull, pull) / modulus
            K = np.einsum("eia,eij,ejb,e->eab", self.B, tangent, self.B, self.weight)
            diagonal = np.r_[K[:, 0, 0], 0] + np.r_[0, K[:, 1, 1]]
            bands = [np.r_[0, K[:, 0, 1]], diagonal, np.r_[K[:, 1, 0], 0]]
            self.u -= solve_banded((1, 1), bands, residual)
        raise ArithmeticError("no convergence")
