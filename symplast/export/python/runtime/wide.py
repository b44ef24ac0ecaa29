"""Numbers with any count of digits, for NumPy's arrays of objects."""

from typing import Any

import numpy as np

from symplast.export.python.runtime.precision import _Real


class _Wide:
    """The number `digits * 2**shift`, cut to `bits`. If it is not finite, `digits` is a float."""

    __slots__ = ("bits", "digits", "shift")

    def __init__(self, digits: Any, shift: int, bits: int) -> None:
        if digits.__class__ is int and digits:
            excess = digits.bit_length() - bits
            digits, shift = digits >> excess if excess > 0 else digits << -excess, shift + excess
        self.digits, self.shift, self.bits = digits, shift, bits

    def like(self, x: Any) -> Any:
        """A number as one of this kind."""
        if x.__class__ is _Wide:
            return x if x.bits == self.bits else _Wide(x.digits, x.shift, self.bits)
        if isinstance(x, int | np.integer):
            return _Wide(int(x), 0, self.bits)
        if not abs(x) < np.inf:
            return _Wide(float(x), 0, self.bits)
        above, below = x.as_integer_ratio()
        return _Wide(above, 1 - below.bit_length(), self.bits)

    def __float__(self) -> float:
        if self.digits.__class__ is not int:
            return float(self.digits)
        head, power = self.digits / (1 << self.bits), self.shift + self.bits
        return head * 2.0 ** max(power, -1100) if power < 1024 else head and head * np.inf

    def __add__(self, other: Any) -> Any:
        if other.__class__ is not _Wide:
            return NotImplemented if isinstance(other, np.ndarray) else self + self.like(other)
        a, b, gap, bits = self.digits, other.digits, self.shift - other.shift, self.bits
        if a.__class__ is not int or b.__class__ is not int:
            return _Wide(self.sign() + other.sign(), 0, bits)
        if not a or not b or abs(gap) > bits:
            return self if not b or (a and gap > 0) else other
        total = (a << gap) + b if gap > 0 else a + (b << -gap)
        # What is left after three quarters of the digits have cancelled is taken as rounding.
        total = total if total.bit_length() > bits >> 2 else 0
        return _Wide(total, other.shift if gap > 0 else self.shift, bits)

    def __mul__(self, other: Any) -> Any:
        if other.__class__ is not _Wide:
            return NotImplemented if isinstance(other, np.ndarray) else self * self.like(other)
        if self.digits.__class__ is not int or other.digits.__class__ is not int:
            return _Wide(self.sign() * other.sign(), 0, self.bits)
        return _Wide(self.digits * other.digits, self.shift + other.shift, self.bits)

    def __truediv__(self, other: Any) -> Any:
        if other.__class__ is not _Wide:
            return NotImplemented if isinstance(other, np.ndarray) else self / self.like(other)
        a, b, bits = self.digits, other.digits, self.bits
        if a.__class__ is not int or b.__class__ is not int or not b:
            return self.like(np.divide(self.sign(), other.sign()))
        return _Wide((a << bits) // b, self.shift - other.shift - bits, bits)

    def __pow__(self, other: Any) -> Any:
        if isinstance(other, np.ndarray):
            return NotImplemented
        if other.__class__ is int:
            if other < 2:
                return self if other == 1 else 1 / self**-other if other else self.like(1)
            half = self ** (other // 2)
            return half * half * self if other % 2 else half * half
        if (
            (power := float(other)).is_integer()
            and abs(power) < 2**20
            and not self.like(other) - power
        ):
            return self ** int(power)
        return (self.log() * other).exp()

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> Any:
        return _Wide(-self.digits, self.shift, self.bits)

    def __abs__(self) -> Any:
        return _Wide(abs(self.digits), self.shift, self.bits)

    def __sub__(self, other: Any) -> Any:
        return self + -other

    def __rsub__(self, other: Any) -> Any:
        return -self + other

    def __rtruediv__(self, other: Any) -> Any:
        return self.like(other) / self

    def __rpow__(self, other: Any) -> Any:
        return self.like(other) ** self

    def __bool__(self) -> bool:
        return bool(self.digits)

    def __gt__(self, other: Any) -> Any:
        return NotImplemented if isinstance(other, np.ndarray) else (self - other).digits > 0

    def __ge__(self, other: Any) -> Any:
        return NotImplemented if isinstance(other, np.ndarray) else (self - other).digits >= 0

    def __lt__(self, other: Any) -> Any:
        return -self > -other

    def __le__(self, other: Any) -> Any:
        return -self >= -other

    def __eq__(self, other: Any) -> Any:
        return (self >= other) & (self <= other)

    def sign(self) -> float:
        """-1, 0 or 1; or the number itself, if it is not finite."""
        x = self.digits
        return float((x > 0) - (x < 0)) if x.__class__ is int else x

    def sqrt(self) -> Any:
        if self.digits.__class__ is not int or self.digits <= 0:
            rounding = self.digits.__class__ is int and self.shift < -1.6 * self.bits
            return self.like(0 if rounding else np.sqrt(self.sign()))
        extra = self.bits + (self.shift - self.bits) % 2
        square = self.digits << extra
        cut = (square.bit_length() - 100) // 2
        root = int((square >> 2 * cut) ** 0.5) << cut
        for _ in range((self.bits // 50).bit_length()):
            root = (root + square // root) >> 1
        return _Wide(root, (self.shift - extra) // 2, self.bits)

    def pair(self, sign: int) -> Any:
        """The cosine and sine (`sign` -1), or the hyperbolic ones: a series, then doubling."""
        top, bits = self.shift + self.bits, self.bits
        if self.digits.__class__ is not int or (self.digits and top > 60):
            far = self.sign() * np.inf if sign > 0 else np.nan
            return self.like(abs(far)), self.like(far)
        if not self.digits or top < -bits:
            return self.like(1), self
        if sign > 0 and top > 6:
            grown = self.exp()
            return (grown + 1 / grown) / 2, (grown - 1 / grown) / 2
        halvings = max(top + 5, 0)
        point = bits + 16 + 2 * halvings + max(-top, 0)
        x = self.digits << point + self.shift - halvings
        even, odd, term, k = 1 << point, x, x, 2
        while abs(term) > 1:
            term = sign * (term * x >> point) // k
            even, term = even + term, (term * x >> point) // (k + 1)
            odd, k = odd + term, k + 2
        for _ in range(halvings):
            even, odd = (even * even + sign * odd * odd) >> point, even * odd >> point - 1
        return _Wide(even, -point, bits), _Wide(odd, -point, bits)

    def exp(self) -> Any:
        if not abs(float(self)) < 2.0**60:
            return self.like(np.exp(float(self)))
        halvings = max(self.shift + self.bits, 0) if self.digits else 0
        even, odd = _Wide(self.digits, self.shift - halvings, self.bits + halvings).pair(1)
        return self.like((even + odd) ** 2**halvings)

    def log(self) -> Any:
        if self.digits.__class__ is not int or self.digits <= 0:
            return self.like(np.log(self.sign()))
        x = _Wide(self.digits, self.shift, 3 * self.bits // 2)
        y = x.like(np.log(self.digits / (1 << self.bits)) + (self.shift + self.bits) * np.log(2))
        for _ in range(1 + int(np.log(self.bits / 40) / np.log(3))):  # Halley's method.
            grown = y.exp()
            y += 2 * (x - grown) / (x + grown)
        return self.like(y if self - 1 else 0)

    def arctan2(self, other: Any) -> Any:
        y = _Wide(self.digits, self.shift, 3 * self.bits // 2)
        x = y.like(other)
        angle = y.like(np.arctan2(float(y), float(x)))
        if not (abs(y.sign()) + abs(x.sign()) < np.inf and (x or y)):
            return self.like(angle)
        for _ in range(1 + int(np.log(self.bits / 40) / np.log(3))):
            cos, sin = angle.pair(-1)
            angle += (y * cos - x * sin) / (x * cos + y * sin)
        return self.like(angle)

    def cos(self) -> Any:
        return self.pair(-1)[0]

    def sin(self) -> Any:
        return self.pair(-1)[1]

    def tan(self) -> Any:
        cos, sin = self.pair(-1)
        return sin / cos

    def cosh(self) -> Any:
        return self.pair(1)[0]

    def sinh(self) -> Any:
        return self.pair(1)[1]

    def tanh(self) -> Any:
        cosh, sinh = self.pair(1)
        return self.like(np.sign(self.sign())) if abs(float(self)) > self.bits else sinh / cosh

    def arctan(self) -> Any:
        return self.arctan2(1)

    def arcsin(self) -> Any:
        return self.arctan2((1 - self * self).sqrt())

    def arccos(self) -> Any:
        return (1 - self * self).sqrt().arctan2(self)

    def arcsinh(self) -> Any:
        x = _Wide(abs(self.digits), self.shift, 2 * self.bits)
        return self.like(self.sign() * (x + (x * x + 1).sqrt()).log())

    def arccosh(self) -> Any:
        return (self + (self * self - 1).sqrt()).log()

    def arctanh(self) -> Any:
        return (self / (1 - self * self).sqrt()).arcsinh()


class _WideReal(_Real):
    """A formula may have only a limit at the end of a range, so it is taken `nudge` inside.

    Even the square root of that is negligible. It shrinks as `bits` grows, so that a pole shows.
    """

    block = 4

    def __init__(self, bits: int) -> None:
        self.eps, self.nudge = 2.0 ** max(-0.75 * bits, -400), 1e-15 / bits**5
        self.convert = np.frompyfunc(_Wide(0, 0, bits).like, 1, 1)

    def __call__(self, x: Any) -> Any:
        return self.convert(x)
